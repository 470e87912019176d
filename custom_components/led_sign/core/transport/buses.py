"""Puts each sign on its line, and makes that line's link."""

import asyncio
from collections.abc import Hashable

from ..model.errors import InvalidInput
from ..model.settings import Settings
from ..protocols.registry import PROTOCOLS
from .line import Line, Member
from .link import Link
from .listen import Listener, ListenLink
from .local import LocalLine, LocalLines
from .serial_port import SerialLink
from .sharing import check_sharing, line_of
from .simulated import SimulatedLine, SimulatedLink
from .tcp import TcpLink
from .udp import UdpLink


def refuse_proxy(settings: Settings) -> None:
    """Raise InvalidInput for an ESPHome serial proxy, whose link a front end must supply."""
    if settings.url.is_proxy:
        raise InvalidInput(
            "url",
            "only the Home Assistant integration opens an ESPHome serial proxy; "
            "use a local port, tcp:// or rfc2217://",
        )


class Buses:
    """The open lines of one program."""

    def __init__(self) -> None:
        self._lines: dict[Hashable, Line] = {}
        self._places: dict[Line, Hashable] = {}
        self._listeners: dict[Hashable, Listener] = {}
        self._closing: dict[Hashable, asyncio.Task[None]] = {}
        self._local = LocalLines(self.link_for)

    async def join(self, member: Member, *, any_address: bool = False) -> Line:
        """Put a sign on its line. An installer may use an address that is taken."""
        settings = member.settings
        if settings.url.is_path:
            return await self._local.join(member, any_address=any_address)
        where = line_of(settings)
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

    def move(self, line: Line, member: Member) -> Line:
        """For a sign that its line has told to move. Returns the line that it is on now."""
        assert isinstance(line, LocalLine)
        self._local.leave(line, member)
        return self._local.seat(member)

    async def leave(self, line: Line, member: Member) -> None:
        """The last sign to leave closes the link."""
        if isinstance(line, LocalLine):
            if closing := self._local.leave(line, member):
                await asyncio.shield(closing)
            return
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
