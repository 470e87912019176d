"""Actions: sent in order and at most once."""

import asyncio
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Callable, Iterator

from ...model.causes import Cause
from ...model.commands import Output
from ...model.errors import InvalidInput, LimitReached
from ...model.results import (
    AWAY,
    DEFERRED,
    DONE,
    OK,
    QUEUED,
    RELAY_PATIENCE,
    SUPERSEDED,
    TOO_LATE,
    UNHEARD,
    Outcome,
    Status,
    Waiter,
)
from ...protocols.driver import Talk
from ...transport.clock import uptime
from .pages import Book, Pages, Write
from .relays import Relays

MAX_WAITING = 64
_HELD = Outcome(Status.BUSY, Cause.HELD_BY_ALERT("an alert holds this output on"))


class Action(ABC):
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
            except InvalidInput as error:
                status = Status.BUSY if isinstance(error, LimitReached) else Status.INVALID
                self._waiter(Outcome(status, str(error)))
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

    def __init__(
        self,
        relays: Relays,
        told: dict[int, Output],
        waiters: dict[int, Waiter],
        source: str,
        age: float,
    ) -> None:
        self._source = source
        self._relays = relays
        self._told = told
        self._waiters = waiters
        self._cancels = relays.asked(told)
        loop, patience = asyncio.get_running_loop(), RELAY_PATIENCE - age
        self._deadline = uptime() + patience
        self._timer = loop.call_later(patience, self._drop_all_but_off, TOO_LATE)
        self._recorded = relays.record(told)

    @property
    def ready(self) -> bool:
        return self._recorded is None or self._recorded.done()

    @property
    def offs(self) -> set[int]:
        return {number for number, output in self._told.items() if output == "OFF"}

    def absorb(self, newer: "RelayAction") -> None:
        newer._timer.cancel()
        for number in self._told.keys() & newer._told.keys():
            self._end(number, SUPERSEDED)
        self._told |= newer._told
        self._waiters |= newer._waiters

    def _end(self, number: int, outcome: Outcome) -> None:
        del self._told[number]
        self._waiters[number](outcome)

    def _drop_all_but_off(self, outcome: Outcome) -> None:
        for number in self._told.keys() - self.offs:
            self._end(number, outcome)

    async def step(self, talk: Talk) -> bool:
        self._timer.cancel()
        if uptime() > self._deadline:  # the host slept past the timer
            self._drop_all_but_off(TOO_LATE)
        for number in self._told.keys() & self._relays.held:
            if self._told[number] != "ON":
                self._end(number, QUEUED if self._told[number] == "OFF" else _HELD)
        if self._told:
            outcome = await self._relays.switch(
                self._told, self._cancels, talk, self._deadline, self._source
            )
            for number, output in self._told.items():
                kept = output == "OFF" and outcome.status in UNHEARD
                self._waiters[number](DEFERRED if kept else outcome)
        return True

    def abandon(self) -> None:
        self._timer.cancel()
        self._drop_all_but_off(AWAY)
        for number in self._told:
            self._relays.owe_off(number)
            self._waiters[number](DEFERRED)


class Queue:
    def __init__(self, order: Iterator[int]) -> None:
        self._waiting: list[tuple[int, Action]] = []  # each with its order
        self._order = order

    def check_room(self, key: str, count: int) -> None:
        if len(self._waiting) + count > MAX_WAITING:
            raise LimitReached(key, f"{MAX_WAITING} actions are already waiting for this sign")

    def add(self, action: Action) -> None:
        # Only an OFF gets past the limit. It joins the one before it, to keep the queue bounded.
        last = self._waiting[-1][1] if len(self._waiting) > MAX_WAITING else None
        if isinstance(last, RelayAction) and isinstance(action, RelayAction):
            last.absorb(action)
        else:
            self._waiting.append((next(self._order), action))

    def next_order(self) -> int | None:
        """Of the next action, if it is ready."""
        return self._waiting[0][0] if self._waiting and self._waiting[0][1].ready else None

    @property
    def has_relays(self) -> bool:
        return any(isinstance(action, RelayAction) for _, action in self._waiting)

    def waiting_offs(self) -> set[int]:
        return {n for _, a in self._waiting if isinstance(a, RelayAction) for n in a.offs}

    async def step(self, talk: Talk) -> None:
        _, action = self._waiting.pop(0)
        if not await action.step(talk):
            self._waiting.insert(0, (next(self._order), action))

    def abandon(self) -> None:
        while self._waiting:
            self._waiting.pop(0)[1].abandon()
