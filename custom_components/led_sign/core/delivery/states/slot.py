"""A place on the board that holds one value: a section, or the screen, brightness or image."""

import math
from typing import Any, NamedTuple

from ...model.results import Outcome, Waiter
from ...scene.entries import Entry, Look, SlotName
from ..retry import Retry
from .slot_state import ON_ITS_WAY, SlotEvent, SlotState, Stop, after

Waiting = list[tuple[Entry | None, Waiter]]  # each with the entry that it waits for, if one
_SURE = (SlotState.CONFIRMED, SlotState.STALE)
_DUE_AGAIN = (SlotState.STALE, SlotState.LIKELY)


class Sent(NamedTuple):
    """A slot as it was when its frame was made."""

    entry: Entry
    look: Look
    entry_before: Entry | None
    value_before: Any
    again: bool  # the board had it already
    anew: bool  # the board had lost the entry before, or may have


class Staged(NamedTuple):
    """What the board has taken, and will show with the next interrupt."""

    sent: Sent
    until: float  # a later interrupt may use up its count


class Slot:
    __slots__ = (
        "_ahead",
        "_retry",
        "_staged",
        "_stop",
        "_waiting",
        "entry",
        "good_until",
        "is_section",
        "name",
        "order",
        "shown",
        "shown_entry",
        "shown_look",
        "state",
    )

    def __init__(self, name: SlotName, state: SlotState = SlotState.UNTOUCHED) -> None:
        self.name = name
        self.is_section = isinstance(name, int)
        self.state = state
        self.entry: Entry | None = None  # what it should hold
        self.shown: Any = None  # what it held when the board last confirmed
        self.shown_entry: Entry | None = None  # the entry of that, or an alert that may be up
        self.shown_look: Look | None = None
        self.good_until = math.inf  # when time alone changes a value in what it held
        self.order: int | None = None  # its place in the sign's work, while it has to be sent
        self._retry = Retry()
        self._stop = Stop.NONE
        self._waiting: Waiting = []
        self._ahead: Any = None  # a value whose frame has gone out before its turn
        self._staged: Staged | None = None

    @property
    def value(self) -> Any:
        """What it should hold of its entry."""
        return self.entry.value_for(self.name) if self.entry else None

    @property
    def is_on_its_way(self) -> bool:
        return self.state in ON_ITS_WAY

    @property
    def is_sure(self) -> bool:
        return self.state in _SURE

    @property
    def is_unseen(self) -> bool:
        """Whether the screen may lack even what the board last took."""
        return self.state in (SlotState.UNKNOWN, SlotState.STAGED)

    @property
    def staged(self) -> Staged | None:
        return self._staged if self.state is SlotState.STAGED else None

    @property
    def is_due_again(self) -> bool:
        return self.state in _DUE_AGAIN

    @property
    def is_stopped(self) -> bool:
        return self._stop is not Stop.NONE

    @property
    def is_under_fill(self) -> bool:
        return self._stop is Stop.UNDER_FILL

    @property
    def failures(self) -> int:
        return self._retry.failures

    @property
    def retry_at(self) -> float:
        return self._retry.at

    @property
    def is_awaited(self) -> bool:
        return bool(self._waiting)

    @property
    def went_ahead(self) -> bool:
        return self._ahead is not None

    @property
    def is_intact(self) -> bool:
        return self.is_sure and not self.went_ahead

    @property
    def differs(self) -> bool:
        entry = self.entry
        if entry is None or entry.spent:
            return False
        return self.state not in _SURE or entry.once or entry.value_for(self.name) != self.shown

    @property
    def is_pending(self) -> bool:
        """The board has yet to take it. What gets only one try no longer differs once sent."""
        return self.differs or self.is_on_its_way

    def is_due(self, now: float) -> bool:
        return self.order is not None and (self.is_awaited or now >= self._retry.at)

    def on(self, event: SlotEvent) -> None:
        if event in (SlotEvent.SENT, SlotEvent.RENEWED, SlotEvent.OVERTAKEN):
            self._ahead = None
        may_repeat = self.entry is not None and not self.entry.once
        self.state = after(self.state, event, may_repeat=may_repeat)

    def begin_anew(self) -> None:
        """Its failures so far no longer count, and nothing stops it."""
        self._retry.reset()
        self._stop = Stop.NONE

    def failed(self, now: float, longest: float) -> None:
        self._retry.failed(now, longest)

    def stop(self, why: Stop) -> None:
        self._stop = why

    def refused(self, before: SlotState) -> None:
        self.state = after(before, SlotEvent.REFUSED)

    def taken(self, value: Any) -> None:
        self.on(SlotEvent.TAKEN)
        self.shown = value
        self.begin_anew()

    def stage(self, sent: Sent, until: float) -> None:
        self.on(SlotEvent.STAGED)
        self._staged = Staged(sent, until)

    def stays_good_until(self, moment: float) -> None:
        self.good_until = moment

    def should_hold(self, entry: Entry | None) -> None:
        self.entry = entry
        if self._ahead and self.value != self._ahead:
            self.on(SlotEvent.OVERTAKEN)

    def sent_ahead(self, value: Any) -> None:
        self._ahead = value

    def may_show(self, entry: Entry | None, look: Look | None = None) -> None:
        """`look` is the entry's when its frame was made, if that may be another by now."""
        self.shown_entry, self.shown_look = (
            entry,
            look or (entry.look if entry and entry.drawn else None),
        )

    def queue(self, order: int | None) -> None:
        self.order = order

    def wait(self, subject: Entry | None, waiter: Waiter) -> None:
        self._waiting.append((subject, waiter))

    def wait_again(self, waiting: Waiting) -> None:
        self._waiting += waiting

    def take_waiting(self) -> Waiting:
        waiting, self._waiting = self._waiting, []
        return waiting

    def settle(self, outcome: Outcome) -> None:
        for _, waiter in self.take_waiting():
            waiter(outcome)
