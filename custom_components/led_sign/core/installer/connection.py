"""A short visit to a sign, beside any others on its line: for set-up and an installer's tools."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager

from ..model.results import Outcome
from ..model.settings import Settings
from ..protocols.driver import Dialogue, Protocol
from ..protocols.registry import PROTOCOLS
from ..transport.buses import Buses
from ..transport.line import Bus, LinkState, Trace, log_frame


class Visit:
    online = False

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.echoed = False  # the last talk's first frame came back as it went out
        self.on_frame: Trace | None = None
        self.bus: Bus
        self._changed = asyncio.Event()

    def link_changed(self) -> None:
        self._changed.set()

    async def opened(self) -> None:
        """Raises OSError if the link will not open."""
        while self.bus.state is LinkState.OPENING:
            self._changed.clear()
            await self._changed.wait()
        if self.bus.state is LinkState.DOWN:
            raise OSError(f"cannot open {self.settings.url}: {self.bus.failure}")

    async def talk(
        self, ask: Callable[[Protocol], Dialogue], settings: Settings | None = None
    ) -> Outcome:
        settings = settings or self.settings
        dialogue = ask(PROTOCOLS[settings.protocol].driver(settings))
        traffic: list[tuple[str, bytes]] = []

        def trace(direction: str, data: bytes) -> None:
            traffic.append((direction, data))
            log_frame(settings, direction, data)
            if self.on_frame:
                self.on_frame(direction, data)

        await self.opened()
        await self.bus.acquire()
        try:
            return await self.bus.talk(dialogue, settings, trace)
        finally:
            self.bus.release()
            self.echoed = any(way == "rx" and traffic[0][1] in data for way, data in traffic[1:2])


@asynccontextmanager
async def visit(buses: Buses, settings: Settings) -> AsyncIterator[Visit]:
    """Raises OSError if the link will not open."""
    visitor = Visit(settings)
    visitor.bus = await buses.join(visitor, visiting=True)
    try:
        await visitor.opened()
        yield visitor
    finally:
        await buses.leave(visitor.bus, visitor)
