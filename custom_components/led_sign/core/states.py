"""Keeps a sign's slots equal to the scene. The newest value wins, and nothing is sent twice."""

import logging
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from .commands import Message
from .entries import Entry, SlotName
from .layout import Layout
from .protocols.base import Dialogue, Feature, Protocol, Talk
from .results import (
    DEFERRED,
    DONE,
    OK,
    QUEUED,
    REFUSED,
    SENT,
    SUPERSEDED,
    UNHEARD,
    Outcome,
    Status,
    Ticket,
)
from .scene import Scene

_LOGGER = logging.getLogger(__name__)
MAX_STRIKES = 3


@dataclass(eq=False, slots=True)
class Slot:
    name: SlotName
    entry: Entry | None = None  # what it should hold
    shown: Any = None  # what it held when the sign last confirmed
    touched: bool = False  # the sign may have taken a value from us
    sure: bool = False  # `shown` still holds
    stale: bool = False  # due for a refresh
    paused: bool = False  # given up, or under a fill
    sending: bool = False
    strikes: int = 0
    order: int | None = None  # its place in the sign's work, while it has to be sent
    tickets: list[tuple[Entry | None, Ticket]] = field(default_factory=list)

    @property
    def is_section(self) -> bool:
        return isinstance(self.name, int)

    @property
    def differs(self) -> bool:
        entry = self.entry
        if entry is None or entry.spent:
            return False
        return not self.sure or entry.once or entry.value != self.shown


class States:
    def __init__(
        self, scene: Scene, protocol: Protocol, order: Iterator[int], catch_up: Callable[[], None]
    ) -> None:
        self.slots: dict[SlotName, Slot] = {}
        self.fill: str | None = None
        self.messages = 0  # how many commands have brought one
        self.done = OK if protocol.replies else SENT
        self._scene = scene
        self._protocol = protocol
        self._order = order
        self._catch_up = catch_up  # brings the scene to the present

    def update(self) -> None:
        """Follow the scene."""
        view = self._scene.view()
        for name in view:
            if name not in self.slots:
                self.slots[name] = Slot(name)
        for name in (*view, *(self.slots.keys() - view.keys())):
            slot, entry = self.slots[name], view.get(name)
            if entry is not slot.entry:
                if not (entry and slot.entry and entry.value == slot.entry.value):
                    slot.strikes, slot.paused = 0, False
                    if slot.is_section:
                        self.end_fill()
                if slot.entry and self._scene.wanted.get(slot.entry.key) is slot.entry:
                    slot.entry.kept = True  # covered before the sign took it: as good as queued
                slot.entry = entry
            if slot.tickets:
                self._drop_covered(slot, view)
            self._review(slot)

    def _drop_covered(self, slot: Slot, view: dict[SlotName, Entry]) -> None:
        waiting, slot.tickets = slot.tickets, []
        for subject, ticket in waiting:
            if subject is None or subject in view.values():
                slot.tickets.append((subject, ticket))
            elif self._scene.wanted.get(subject.key) is subject:
                ticket(QUEUED)
            else:
                ticket(SUPERSEDED)

    def _review(self, slot: Slot) -> None:
        if slot.sending:
            return
        differs = slot.differs
        if not slot.paused and slot.entry and (differs or slot.stale):
            slot.order = slot.order or next(self._order)
        else:
            slot.order = None
        if not differs:
            if slot.entry and not slot.entry.spent:
                self._scene.confirm(slot.entry)
            self._settle(slot, self.done)

    def _settle(self, slot: Slot, outcome: Outcome) -> None:
        waiting, slot.tickets = slot.tickets, []
        for _, ticket in waiting:
            ticket(outcome)

    def watch(self, slot: Slot, subject: Entry | None, ticket: Ticket) -> None:
        """Call the ticket once the slot is as it should be, or will not be."""
        slot.tickets.append((subject, ticket))
        if slot.paused:  # asked for anew, so it gets another chance
            slot.strikes, slot.paused = 0, False
        self._review(slot)

    def defer(self, *, sections: bool = True) -> None:
        for slot in self.slots.values():
            if sections or not slot.is_section:
                self._settle(slot, DEFERRED)

    def next(self) -> Slot | None:
        first, earliest = None, math.inf
        for slot in self.slots.values():
            if slot.order and slot.order < earliest:
                first, earliest = slot, slot.order
        return first

    def witness(self) -> Slot | None:
        """A section that can be sent again to learn whether the sign is there."""
        able = [s for s in self.slots.values() if s.is_section and s.entry and not s.entry.spent]
        return max(able, key=lambda slot: bool(slot.tickets), default=None)

    def forget(self) -> None:
        """The sign may have lost its memory."""
        self.end_fill()
        self._protocol.forget()
        for slot in self.slots.values():
            slot.sure = False
            self._review(slot)

    def pardon(self) -> None:
        """The sign fails its probes too, so no value is to blame."""
        for slot in self.slots.values():
            slot.strikes, slot.paused = 0, False
            self._review(slot)

    def refresh(self) -> None:
        """Send text and screen power again. Brightness may live in flash, so not that."""
        if self.fill:
            return
        self._protocol.forget()
        for slot in self.slots.values():
            entry = slot.entry
            lit = slot.is_section and entry and entry.value and not entry.once
            if slot.paused:
                slot.strikes, slot.paused = 0, False
            slot.stale = bool(lit or slot.name == "screen")
            self._review(slot)

    def filled(self, color: str, *, lasting: bool) -> None:
        """A fill has covered the sections. It does not last if a message came in behind it."""
        self.fill = color
        for slot in self.slots.values():
            if slot.is_section:
                slot.sure, slot.paused = False, lasting and not slot.tickets
                self._review(slot)

    def end_fill(self) -> None:
        if self.fill:
            self.fill = None
            self._protocol.forget()
            self.pardon()

    def _dialogue(self, slot: Slot, value: Any, *, gently: bool) -> Dialogue:
        protocol = self._protocol
        if isinstance(slot.name, str):
            dialogue: Dialogue = getattr(protocol, slot.name)(value)
            return dialogue
        if value is None:
            value = section_off(protocol, slot.name, slot.shown)
        return protocol.show(value._replace(interrupt=False) if gently else value)

    async def send(self, slot: Slot, talk: Talk, *, probing: bool = False) -> Outcome | None:
        """Make one try. Returns None if the value was given up instead."""
        entry = slot.entry
        assert entry is not None
        if slot.strikes >= MAX_STRIKES and not probing:
            self._settle(slot, Outcome(Status.ERROR, f"failed {MAX_STRIKES} times; given up"))
            self._give_up(slot, entry, f"it failed {MAX_STRIKES} times", refused=False)
            return None
        value = entry.value  # new defaults may restyle the entry while it is on its way
        dialogue = self._dialogue(slot, value, gently=not slot.differs)
        tickets, slot.tickets = slot.tickets, []
        slot.sending, slot.stale, slot.order = True, False, None
        was_sure, slot.sure = slot.sure, False
        if entry.once:
            self._scene.spend(entry)
        outcome = await talk(dialogue, None if slot.is_section else Feature(str(slot.name)))
        slot.sending = False
        slot.touched |= outcome.status not in REFUSED
        unheard = outcome.status in UNHEARD
        for _, ticket in tickets:
            ticket(DEFERRED if unheard and not entry.once else outcome)
        if outcome.status in DONE:
            slot.shown, slot.sure, slot.strikes = value, True, 0
            self._scene.confirm(entry)
            if slot.is_section:
                self.end_fill()
        elif outcome.status in REFUSED:
            slot.sure = was_sure
            if slot.entry is entry:
                self._settle(slot, outcome)
            self._give_up(slot, entry, outcome.message, refused=True)
        elif entry.once:  # it gets no second try, and must not leave the old text standing
            self._give_up(slot, entry, outcome.message, refused=True)
        elif slot.entry is entry:
            slot.strikes += 1
        self._review(slot)
        return outcome

    def _give_up(self, slot: Slot, entry: Entry, why: str | None, *, refused: bool) -> None:
        what = f"section {slot.name}" if slot.is_section else slot.name
        _LOGGER.warning("%s: gave up a value for %s: %s", self._protocol.settings.name, what, why)
        if slot.entry is entry:
            slot.paused = True
            if isinstance(slot.name, int) and not slot.touched:
                self._scene.release(slot.name, entry)
        self._catch_up()
        self._scene.withdraw(entry, refused=refused)
        self.update()


def section_off(protocol: Protocol, section: int, last: Layout | None = None) -> Layout:
    """The manual switches a section off with the area that it had."""
    off = protocol.lay_out(Message(text=(), section=section))
    return off._replace(interrupt=True, edges=(last or off).edges)
