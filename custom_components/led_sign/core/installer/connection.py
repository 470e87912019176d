"""A short connection to a sign, beside any others on its line, for set-up and other tools."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager

from ..model.results import Outcome
from ..model.settings import Settings
from ..protocols.driver import Dialogue, Driver
from ..protocols.registry import PROTOCOLS
from ..transport.buses import Buses
from ..transport.line import Line, LinkState, Trace, log_frame
from ..transport.turns import Priority


class Connection:
    online = False

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.echoed = False  # the last talk's first frame came back as it went out
        self.on_frame: Trace | None = None
        self.line: Line
        self._changed = asyncio.Event()

    def link_changed(self) -> None:
        self._changed.set()

    async def move(self) -> None:
        """It stays, as it is soon over: its line does not open, and `opened` raises."""

    async def opened(self) -> None:
        """Raises OSError if the link will not open."""
        while self.line.state is LinkState.OPENING:
            self._changed.clear()
            await self._changed.wait()
        if self.line.state is LinkState.DOWN:
            raise OSError(f"cannot open {self.settings.url}: {self.line.failure}")

    async def talk(
        self, ask: Callable[[Driver], Dialogue], settings: Settings | None = None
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
        await self.line.turns.acquire(dialogue, Priority.MESSAGE)
        try:
            return await self.line.talk(dialogue, settings, trace)
        finally:
            self.line.turns.release()
            self.echoed = any(way == "rx" and traffic[0][1] in data for way, data in traffic[1:2])


@asynccontextmanager
async def connect(buses: Buses, settings: Settings) -> AsyncIterator[Connection]:
    """Raises OSError if the link will not open."""
    connection = Connection(settings)
    connection.line = await buses.join(connection, any_address=True)
    try:
        await connection.opened()
        yield connection
    finally:
        await buses.leave(connection.line, connection)
