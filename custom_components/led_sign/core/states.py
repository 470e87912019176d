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
from .ration import Ration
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
    split,
)
from .scene import Scene

_LOGGER = logging.getLogger(__name__)
MAX_STRIKES = 3
# On old boards an image lights the screen, and both drop the live messages. So they go first.
_BEFORE_SECTIONS = ("image", "screen")

Tickets = list[tuple[Entry | None, Ticket]]  # each with the entry that it waits for, if one


@dataclass(eq=False, slots=True)
class Slot:
    name: SlotName
    entry: Entry | None = None  # what it should hold
    shown: Any = None  # what it held when the sign last confirmed
    touched: bool = False  # the sign may have taken a value from us
    sure: bool = False  # `shown` still holds
    dropped: bool = False  # an image or screen command undid it, and it is not yet put back
    stale: bool = False  # due for a refresh
    paused: bool = False  # given up, or under a fill
    sending: bool = False
    strikes: int = 0
    order: int | None = None  # its place in the sign's work, while it has to be sent
    tickets: Tickets = field(default_factory=list)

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
        self,
        scene: Scene,
        protocol: Protocol,
        ration: Ration,
        order: Iterator[int],
        catch_up: Callable[[], None],
    ) -> None:
        self.slots: dict[SlotName, Slot] = {}
        self.fill: str | None = None
        self.messages = 0  # how many commands have brought one
        self.done = OK if protocol.replies else SENT
        self._scene = scene
        self._protocol = protocol
        self._ration = ration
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
        if slot.name == "brightness" and self._waits_for_ration(slot):
            slot.order = None
        elif not slot.paused and slot.entry and (differs or slot.stale):
            slot.order = slot.order or next(self._order)
        else:
            slot.order = None
        if not differs:
            slot.dropped = False
            if slot.entry and not slot.entry.spent:
                self._scene.confirm(slot.entry)
            self._settle(slot, self.done)

    def _waits_for_ration(self, slot: Slot) -> bool:
        entry = slot.entry if slot.differs else None
        outcome = self._ration.hold_back(entry.value if entry else None, sure=slot.sure)
        if entry and outcome:
            entry.kept = True
            self._settle(slot, outcome)
        return outcome is not None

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
        """The slot that has waited longest, or one that must go before it, in its place."""
        first, earliest = None, math.inf
        for slot in self.slots.values():
            if slot.order and slot.order < earliest:
                first, earliest = slot, slot.order
        if first is None or first.name == "brightness":
            return first
        for name in _BEFORE_SECTIONS:
            if (before := self.slots.get(name)) and before.order:
                before.order = first.order
                return before
        return first

    def _undone_by(self, slot: Slot) -> list[Slot]:
        """The slots that an old board loses when this one is sent."""
        if slot.name not in _BEFORE_SECTIONS or not self._protocol.drops_messages:
            return []
        return [
            other
            for other in self.slots.values()
            if (other.is_section and other.shown)
            or (slot.name == "image" and other.name == "screen" and other.shown is False)
        ]

    def waiting_to_be_put_back(self, slot: Slot) -> list[Slot]:
        """An image or screen command has done its work only when these have."""
        return [other for other in self._undone_by(slot) if other.dropped and not other.paused]

    def _put_back_after(self, slot: Slot, order: int | None) -> None:
        for other in self._undone_by(slot):
            other.sure, other.dropped = False, True
            other.order = other.order or order  # before any action that came behind
            self._review(other)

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
        """Send the text again, and the screen's power. Brightness lives in flash, so not that."""
        if self.fill:
            return
        self._protocol.forget()
        for slot in self.slots.values():
            entry = slot.entry
            lit = slot.is_section and entry and entry.value and not entry.once
            if slot.paused:
                slot.strikes, slot.paused = 0, False
            if slot.name == "screen" and entry:
                # An ON would blank the text, and no power cut leaves a DABIT screen off.
                slot.stale = not (entry.value and self._protocol.drops_messages)
            else:
                slot.stale = bool(lit)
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

    def _request(self, slot: Slot, value: Any) -> tuple[Dialogue, Feature | None]:
        protocol = self._protocol
        match slot.name:
            case int(section):
                layout = value or section_off(protocol, section, slot.shown)
                if not slot.differs:  # only a refresh
                    layout = layout._replace(interrupt=False)
                return protocol.show(layout), None
            case "screen":
                return protocol.screen(value), Feature.SCREEN
            case "image":
                return protocol.image(value), Feature.IMAGE
            case _ if value.automatic:
                return protocol.auto_brightness(), Feature.AUTO_BRIGHTNESS
            case _:
                return protocol.brightness(value.percent), Feature.BRIGHTNESS

    async def _talk(self, slot: Slot, entry: Entry, value: Any, talk: Talk) -> Outcome:
        request = self._request(slot, value)
        was_sure, slot.sure = slot.sure, False
        if entry.once:
            self._scene.spend(entry)
        written_last = self._ration.last
        if slot.name == "brightness":  # first: a frame whose reply is lost has still worn the flash
            self._ration.spend(value)
        outcome = await talk(*request)
        if outcome.status in REFUSED:
            slot.sure = was_sure
            if slot.name == "brightness":
                self._ration.refund(written_last)
        return outcome

    async def send(self, slot: Slot, talk: Talk, *, probing: bool = False) -> Outcome | None:
        """Make one try. Returns None if the value was given up instead."""
        entry = slot.entry
        assert entry is not None
        if slot.strikes >= MAX_STRIKES and not probing:
            self._settle(slot, Outcome(Status.ERROR, f"failed {MAX_STRIKES} times; given up"))
            self._give_up(slot, entry, f"it failed {MAX_STRIKES} times", refused=False)
            return None
        value = entry.value  # new defaults may restyle the entry while it is on its way
        tickets, slot.tickets = slot.tickets, []
        order, slot.order = slot.order, None
        slot.sending, slot.stale = True, False
        outcome = await self._talk(slot, entry, value, talk)
        slot.sending = False
        if outcome.status not in REFUSED:
            slot.touched = True
            self._put_back_after(slot, order)
        if outcome.status in DONE:
            slot.shown, slot.sure, slot.strikes = value, True, 0
            self._scene.confirm(entry)
            if slot.is_section:
                self.end_fill()
            self._pass_on(slot, tickets, outcome)
        elif outcome.status in REFUSED:
            self._refused(slot, entry, tickets, outcome)
        else:
            unheard = outcome.status in UNHEARD and not entry.once
            for _, ticket in tickets:
                ticket(DEFERRED if unheard else outcome)
            if entry.once:  # it gets no second try, and must not leave the old text standing
                self._give_up(slot, entry, outcome.message, refused=True)
            elif slot.entry is entry:
                slot.strikes += 1
        self._review(slot)
        return outcome

    def _pass_on(self, slot: Slot, tickets: Tickets, outcome: Outcome) -> None:
        dropped = self.waiting_to_be_put_back(slot)
        for _, ticket in tickets:
            share = split(ticket, len(dropped) + 1)
            share(outcome)
            for other in dropped:
                other.tickets.append((None, share))

    def _refused(self, slot: Slot, entry: Entry, tickets: Tickets, outcome: Outcome) -> None:
        if slot.entry is entry:
            tickets, slot.tickets = tickets + slot.tickets, []
        self._give_up(slot, entry, outcome.message, refused=True)
        for subject, ticket in tickets:
            if subject is None and not slot.paused:  # the value before it may serve them
                slot.tickets.append((subject, ticket))
            else:
                ticket(outcome)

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
