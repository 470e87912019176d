"""Which signs share a line, and whether they can."""

import asyncio
from collections.abc import Hashable, Iterable

from ..model.errors import InvalidInput
from ..model.settings import Settings
from ..protocols.registry import PROTOCOLS
from .line import Line, Member
from .link import Link
from .listen import Listener, ListenLink
from .serial_port import SerialLink
from .simulated import SimulatedLine, SimulatedLink
from .tcp import TcpLink
from .udp import UdpLink
from .worker import Worker


def line_of(settings: Settings) -> Hashable:
    """Equal for signs on one line. Looks at the file system for a serial port."""
    if settings.url.scheme == "simulator":
        return "simulator", settings.id
    return *settings.url.identity(), settings.peer


def refuse_proxy(settings: Settings) -> None:
    """Raise InvalidInput for an ESPHome serial proxy, whose link a front end must supply."""
    if settings.url.is_proxy:
        raise InvalidInput(
            "url",
            "only the Home Assistant integration opens an ESPHome serial proxy; "
            "use a local port, tcp:// or rfc2217://",
        )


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


class Buses:
    """The open lines of one program."""

    def __init__(self) -> None:
        self._lines: dict[Hashable, Line] = {}
        self._places: dict[Line, Hashable] = {}
        self._listeners: dict[Hashable, Listener] = {}
        self._closing: dict[Hashable, asyncio.Task[None]] = {}

    async def join(self, member: Member, *, any_address: bool = False) -> Line:
        """Put a sign on its line. An installer may use an address that is taken."""
        settings = member.settings
        local = settings.url.scheme == "serial"
        where = await Worker().run(lambda: line_of(settings)) if local else line_of(settings)
        while closing := self._closing.get(where):  # a port opens only once at a time
            await asyncio.wait([closing])
        if where not in self._lines:
            self._lines[where] = Line(self.link_for(settings))
            self._places[self._lines[where]] = where
        line = self._lines[where]
        if not any_address:
            check_sharing(settings, (other.settings for other in line.members))
        line.join(member)
        return line

    async def leave(self, line: Line, member: Member) -> None:
        """The last sign to leave closes the link."""
        line.members.remove(member)
        if line.members:
            return
        where = self._places.pop(line)
        del self._lines[where]
        closing = self._closing[where] = asyncio.create_task(line.close())
        closing.add_done_callback(lambda _: self._closing.pop(where))
        await asyncio.shield(closing)

    def link_for(self, settings: Settings) -> Link:
        """A front end overrides this to add links of its own."""
        refuse_proxy(settings)
        url = settings.url
        if url.has_baudrate:
            return SerialLink(url, settings.baudrate)
        if url.scheme == "tcp":
            return TcpLink(url)
        if url.scheme == "udp":
            return UdpLink(url)
        if url.scheme == "listen":
            listener = self._listeners.setdefault(url.identity(), Listener(url))
            return ListenLink(listener, settings.peer)
        board = PROTOCOLS[settings.protocol].simulator(settings)
        return SimulatedLink(SimulatedLine(board, echo=settings.echo))
