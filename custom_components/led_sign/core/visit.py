"""A short visit to a sign, beside any others on its line: for set-up and an installer's tools."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager

from .bus import Bus, LinkState
from .buses import Buses
from .protocols.base import Dialogue, Feature, Protocol
from .registry import PROTOCOLS
from .results import DONE, Outcome
from .settings import Settings


class Visit:
    online = False

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.heard = b""  # all that came back during the last talk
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
        self.heard = b""

        def trace(direction: str, data: bytes) -> None:
            self.heard += data * (direction == "rx")

        await self.opened()
        await self.bus.acquire()
        try:
            return await self.bus.talk(dialogue, settings, trace)
        finally:
            self.bus.release()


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


def first_contact(protocol: Protocol) -> Dialogue:
    """Read the clock, or failing that anything harmless."""
    if Feature.CLOCK in protocol.features:
        outcome = yield from protocol.read_clock()
        if outcome.status in DONE:
            return outcome
    return (yield from protocol.ping())
