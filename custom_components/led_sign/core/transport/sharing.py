"""Which signs share a line, and whether they can."""

from collections.abc import Hashable, Iterable

from ..model.errors import InvalidInput
from ..model.settings import Settings
from ..protocols.registry import PROTOCOLS


def line_of(settings: Settings) -> Hashable:
    """Equal for signs on one line. Looks at the file system for a serial port."""
    if settings.url.scheme == "simulator":
        return "simulator", settings.id
    return *settings.url.identity(), settings.peer


def check_sharing(settings: Settings, neighbours: Iterable[Settings]) -> None:
    """Raise InvalidInput unless this sign can share a line with those."""
    for other in neighbours:
        same_line = f"'{other.name}' on the same line"
        if any(PROTOCOLS[s.protocol].driver.max_address == 0 for s in (settings, other)):
            raise InvalidInput("url", f"a sign without an address cannot be with {same_line}")
        if settings.address == other.address:
            raise InvalidInput("address", f"{settings.address} is taken by {same_line}")
        if settings.url.has_baudrate and settings.baudrate != other.baudrate:
            raise InvalidInput("baudrate", f"{same_line} uses {other.baudrate}")
        if settings.url.key != other.url.key:
            raise InvalidInput("url", f"{same_line} has another key")
        if settings.echo != other.echo:
            raise InvalidInput("echo", f"differs from {same_line}, which has the same adapter")
