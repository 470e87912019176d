"""Which signs share a line, and whether they can."""

from collections.abc import Hashable, Iterable

from ..model.errors import InvalidInput
from ..model.settings import Settings
from ..model.warnings import Warn
from ..protocols.registry import PROTOCOLS

_FALLBACK_FOR_A_PAIR = 30  # seconds more, for each two signs on a slow line


def line_of(settings: Settings) -> Hashable:
    """Equal for signs on one line. Looks at the file system for a serial port."""
    if settings.url.scheme == "simulator":
        return "simulator", settings.id
    return *settings.url.identity(), settings.peer


def busy_line(settings: Settings, signs: int) -> str | None:
    """A warning, if a renewal may come too late behind the messages of the line's other signs."""
    least = _FALLBACK_FOR_A_PAIR * (signs // 2 + 1)
    is_slow = PROTOCOLS[settings.protocol].driver.is_slow
    if signs > 1 and is_slow and 0 < settings.fallback_after < least:
        return Warn.BUSY_LINE(signs=signs, least=least)
    return None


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
