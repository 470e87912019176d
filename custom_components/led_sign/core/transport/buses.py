"""Which signs share a bus, and whether they can."""

import asyncio
from collections.abc import Hashable, Iterable

from ..model.errors import InvalidInput
from ..model.settings import Settings
from ..protocols.registry import PROTOCOLS
from .line import Bus, Member
from .link import Link
from .listen import Listener, ListenLink
from .serial_port import SerialLink
from .simulated_line import Line
from .simulated_link import SimulatedLink
from .tcp import TcpLink
from .udp import UdpLink
from .worker import Worker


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
        if settings.echo != other.echo:
            raise InvalidInput("echo", f"differs from {same_line}, which has the same adapter")


class Buses:
    """The open buses of one program."""

    def __init__(self) -> None:
        self._buses: dict[Hashable, Bus] = {}
        self._lines: dict[Bus, Hashable] = {}
        self._listeners: dict[Hashable, Listener] = {}
        self._closing: dict[Hashable, asyncio.Task[None]] = {}

    async def join(self, member: Member, *, visiting: bool = False) -> Bus:
        """Put a sign on its bus. A visitor may use an address that is taken."""
        settings = member.settings
        local = settings.url.scheme == "serial"
        line = await Worker().run(lambda: line_of(settings)) if local else line_of(settings)
        while closing := self._closing.get(line):  # a port opens only once at a time
            await asyncio.wait([closing])
        if line not in self._buses:
            self._buses[line] = Bus(self.link_for(settings))
            self._lines[self._buses[line]] = line
        bus = self._buses[line]
        if not visiting:
            check_sharing(settings, (other.settings for other in bus.members))
        bus.join(member)
        return bus

    async def leave(self, bus: Bus, member: Member) -> None:
        """The last sign to leave closes the link."""
        bus.members.remove(member)
        if bus.members:
            return
        line = self._lines.pop(bus)
        del self._buses[line]
        closing = self._closing[line] = asyncio.create_task(bus.close())
        closing.add_done_callback(lambda _: self._closing.pop(line))
        await asyncio.shield(closing)

    def link_for(self, settings: Settings) -> Link:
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
        sign = PROTOCOLS[settings.protocol].simulator(settings)
        return SimulatedLink(Line(sign, echo=settings.echo))
