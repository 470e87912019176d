"""Actions: sent in order and at most once."""

import asyncio
import math
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Awaitable, Callable, Iterator

from ...model.commands import Output
from ...model.errors import InvalidInput, LimitReached
from ...model.results import (
    AWAY,
    DEFERRED,
    DONE,
    OK,
    QUEUED,
    RELAY_PATIENCE,
    SILENCE,
    SUPERSEDED,
    TOO_LATE,
    UNHEARD,
    Outcome,
    Status,
    Waiter,
)
from ...protocols.driver import Talk
from .pages import Book, Pages, Write
from .relays import Relays

MAX_WAITING = 64
_HELD = Outcome(Status.BUSY, "an alert holds this output on")


class Action(ABC):
    order = 0

    @property
    def ready(self) -> bool:
        return True

    @abstractmethod
    async def step(self, talk: Talk) -> bool:
        """Use the line once. Returns whether the action has ended."""

    @abstractmethod
    def abandon(self) -> None:
        """The sign is away."""


class SingleAction(Action):
    def __init__(self, run: Callable[[Talk], Awaitable[Outcome]], waiter: Waiter) -> None:
        self._run = run
        self._waiter = waiter

    async def step(self, talk: Talk) -> bool:
        self._waiter(await self._run(talk))
        return True

    def abandon(self) -> None:
        self._waiter(AWAY)


class PagesAction(Action):
    """Gives up the line between writes, so that an alert need not wait for ten pages."""

    def __init__(self, pages: Pages, book: Book, force: bool, waiter: Waiter) -> None:
        self._pages = pages
        self._book = book
        self._force = force
        self._waiter = waiter
        self._writes: list[Write] | None = None

    async def step(self, talk: Talk) -> bool:
        if self._writes is None:
            try:
                self._writes = self._pages.plan(self._book, force=self._force)
            except LimitReached as error:
                self._waiter(Outcome(Status.BUSY, str(error)))
                return True
        try:
            outcome = await self._pages.write(self._writes.pop(0), talk) if self._writes else OK
        except InvalidInput as error:  # the board has told its limits since the page was checked
            outcome = Outcome(Status.INVALID, str(error))
        if outcome.status in DONE and self._writes:
            return False
        self._waiter(outcome)
        return True

    def abandon(self) -> None:
        partly = Outcome(Status.UNCONFIRMED, "the sign went away after some of the pages")
        self._waiter(AWAY if self._writes is None else partly)


class RelayAction(Action):
    """One command's outputs, which share a frame."""

    def __init__(self, relays: Relays, outputs: dict[int, tuple[Output, Waiter]]) -> None:
        self.outputs = outputs
        self._relays = relays
        relays.asked({number: output for number, (output, _) in outputs.items()})
        self._cancels = relays.cancels.copy()
        loop = asyncio.get_running_loop()
        self._deadline = loop.time() + RELAY_PATIENCE
        self._timer = loop.call_at(self._deadline, self._drop_all_but_off, TOO_LATE)
        # After a kill, nothing must repeat what went out, nor restore an ON that it cancelled.
        must_wait = outputs.keys() != self.offs or relays.restores
        self._recorded = relays.record() if must_wait else None

    @property
    def ready(self) -> bool:
        return self._recorded is None or self._recorded.done()

    @property
    def offs(self) -> set[int]:
        return {number for number, (output, _) in self.outputs.items() if output == "OFF"}

    def absorb(self, newer: "RelayAction") -> None:
        newer._timer.cancel()
        for number in self.outputs.keys() & newer.outputs.keys():
            self.outputs[number][1](SUPERSEDED)
        self.outputs |= newer.outputs

    def _drop_all_but_off(self, outcome: Outcome) -> None:
        for number in self.outputs.keys() - self.offs:
            self.outputs.pop(number)[1](outcome)

    async def step(self, talk: Talk) -> bool:
        relays = self._relays
        self._timer.cancel()
        if asyncio.get_running_loop().time() > self._deadline:  # the host slept past the timer
            self._drop_all_but_off(TOO_LATE)
        for number in self.outputs.keys() & relays.held:
            if self.outputs[number][0] != "ON":
                output, waiter = self.outputs.pop(number)
                waiter(QUEUED if output == "OFF" else _HELD)
        if not self.outputs:
            return True
        ons = {number for number, (output, _) in self.outputs.items() if output == "ON"}
        outputs = {number: output for number, (output, _) in self.outputs.items()}
        deadline = math.inf if outputs.keys() == self.offs else self._deadline
        outcome = await relays.send(outputs, talk, deadline)
        last_word = {n for n in ons if relays.cancels[n] == self._cancels[n]}
        if outcome.status in DONE or outcome is SILENCE:
            relays.owed -= last_word
        if outcome.status in DONE:
            relays.latched |= last_word
        for output, waiter in self.outputs.values():
            waiter(DEFERRED if output == "OFF" and outcome.status in UNHEARD else outcome)
        return True

    def abandon(self) -> None:
        self._timer.cancel()
        self._drop_all_but_off(AWAY)
        for number, (_, waiter) in self.outputs.items():
            self._relays.owe(number)
            waiter(DEFERRED)


class Actions:
    def __init__(self, order: Iterator[int]) -> None:
        self._waiting: deque[Action] = deque()
        self._order = order

    def check_room(self, key: str, count: int) -> None:
        if len(self._waiting) + count > MAX_WAITING:
            raise LimitReached(key, f"{MAX_WAITING} actions are already waiting for this sign")

    def add(self, action: Action) -> None:
        # Only an OFF gets past the limit. It joins the one before it, to keep the queue bounded.
        last = self._waiting[-1] if len(self._waiting) > MAX_WAITING else None
        if isinstance(last, RelayAction) and isinstance(action, RelayAction):
            last.absorb(action)
        else:
            action.order = next(self._order)
            self._waiting.append(action)

    def next(self) -> Action | None:
        return self._waiting[0] if self._waiting and self._waiting[0].ready else None

    def waiting_offs(self) -> set[int]:
        return {n for a in self._waiting if isinstance(a, RelayAction) for n in a.offs}

    async def step(self, talk: Talk) -> None:
        action = self._waiting.popleft()
        if not await action.step(talk):
            action.order = next(self._order)
            self._waiting.appendleft(action)

    def abandon(self) -> None:
        while self._waiting:
            self._waiting.popleft().abandon()
