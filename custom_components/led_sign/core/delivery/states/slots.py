"""Keeps a sign's slots equal to the scene. The newest value wins, and nothing is sent twice."""

import asyncio
import logging
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from ...model.commands import Message
from ...model.results import (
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
    Waiter,
    split,
)
from ...protocols.driver import Dialogue, Driver, Feature, Talk
from ...scene.entries import Entry, SlotName
from ...scene.scene import Scene
from ...typeset.layout import Layout
from ..retry import MAX_REFUSALS, PUT_BACK_DELAY, QUICK_TRIES, TAKE_DOWN_DELAY, retry_delay
from .ration import Ration

_LOGGER = logging.getLogger(__name__)
MAX_STRIKES = QUICK_TRIES
# On old boards an image lights the screen, and both drop the live messages. So they go first.
_BEFORE_SECTIONS = ("image", "screen")

Tickets = list[tuple[Entry | None, Waiter]]  # each with the entry that it waits for, if one


@dataclass(eq=False, slots=True)
class Slot:
    name: SlotName
    entry: Entry | None = None  # what it should hold
    shown: Any = None  # what it held when the sign last confirmed
    shown_entry: Entry | None = None  # the entry of that, or an alert that may have replaced it
    touched: bool = False  # the sign may have taken a value from us
    sure: bool = False  # `shown` still holds
    dropped: bool = False  # an image or screen command undid it, and it is not yet put back
    stale: bool = False  # due again with no sign that it was lost, so it must not interrupt
    paused: bool = False  # given up, or under a fill
    sending: bool = False
    strikes: int = 0
    retry_at: float = 0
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

    def begin_anew(self) -> None:
        self.strikes, self.retry_at, self.paused = 0, 0, False

    def is_due(self, now: float) -> bool:
        return bool(self.order and (self.tickets or now >= self.retry_at))


class States:
    def __init__(
        self,
        scene: Scene,
        driver: Driver,
        ration: Ration,
        order: Iterator[int],
        catch_up: Callable[[], None],
    ) -> None:
        self.slots: dict[SlotName, Slot] = {}
        self.fill: str | None = None
        self.messages = 0  # how many commands have brought one
        self.done = OK if driver.replies else SENT
        self._scene = scene
        self._driver = driver
        self._ration = ration
        self._order = order
        self._now = asyncio.get_running_loop().time
        self._catch_up = catch_up  # brings the scene to the present

    def update(self) -> None:
        """Follow the scene."""
        view = self._scene.view()
        for name in view:
            if name not in self.slots:
                self.slots[name] = Slot(name)
        for name in (*view, *(name for name in self.slots if name not in view)):
            slot, entry = self.slots[name], view.get(name)
            if entry is not slot.entry:
                if not (entry and slot.entry and entry.value == slot.entry.value):
                    slot.begin_anew()
                    if slot.is_section:
                        self.end_fill()
                elif entry.key != slot.entry.key and not slot.paused:  # the failures are not its
                    slot.begin_anew()
                if slot.entry and self._scene.wanted.get(slot.entry.key) is slot.entry:
                    slot.entry.kept = True  # covered before the sign took it: as good as queued
                slot.entry = entry
            if slot.tickets:
                self._drop_covered(slot, view)
            self._review(slot)

    def _drop_covered(self, slot: Slot, view: dict[SlotName, Entry]) -> None:
        waiting, slot.tickets = slot.tickets, []
        for subject, waiter in waiting:
            if subject is None or subject in view.values():
                slot.tickets.append((subject, waiter))
            elif self._scene.wanted.get(subject.key) is subject:
                waiter(QUEUED)
            else:
                waiter(SUPERSEDED)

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
                slot.shown_entry = slot.entry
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
        for _, waiter in waiting:
            waiter(outcome)

    def watch(self, slot: Slot, subject: Entry | None, waiter: Waiter) -> None:
        """Call the waiter once the slot is as it should be, or will not be."""
        slot.tickets.append((subject, waiter))
        if slot.paused:  # asked for anew, so it gets another chance
            slot.begin_anew()
        self._review(slot)

    def defer(self, *, sections: bool = True) -> None:
        for slot in self.slots.values():
            if sections or not slot.is_section:
                self._settle(slot, DEFERRED)

    def next(self) -> Slot | None:
        """The slot that has waited longest, or one that must go before it, in its place."""
        first, earliest, now = None, math.inf, self._now()
        for slot in self.slots.values():
            if slot.order and slot.order < earliest and slot.is_due(now):
                first, earliest = slot, slot.order
        if first is None or first.name == "brightness":
            return first
        for name in _BEFORE_SECTIONS:
            if (before := self.slots.get(name)) and before.is_due(now):
                before.order = first.order
                return before
        return first

    def next_retry(self) -> float:
        return min((slot.retry_at for slot in self.slots.values() if slot.order), default=math.inf)

    def lingering(self, slot: Slot) -> Entry | None:
        """A message that has ended, and that the sign has not yet taken down."""
        entry = None if self.fill else slot.shown_entry
        if entry and entry.message and entry.value and self._scene.has_ended(entry):
            return entry
        return None

    def ended_alert(self) -> Entry | None:
        entry = self.lingering(self.slots[0]) if 0 in self.slots else None
        return entry if entry and entry.alert else None

    def restore(self, alert: Entry | None) -> None:
        """The sign may still show what an earlier run sent it, this alert among it."""
        for section in sorted(self._scene.used):
            self.slots[section] = Slot(section, touched=True)
        if 0 in self.slots:
            self.slots[0].shown_entry = alert

    def _undone_by(self, slot: Slot) -> list[Slot]:
        """The slots that an old board loses when this one is sent."""
        if slot.name not in _BEFORE_SECTIONS or not self._driver.drops_messages:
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

    def _put_back_after(self, slot: Slot, order: int | None, *, gently: bool) -> None:
        for other in self._undone_by(slot):
            other.stale = gently and self._is_repeatable(other)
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
        self._driver.forget()
        for slot in self.slots.values():
            slot.sure = slot.stale = False
            self._review(slot)

    def _is_repeatable(self, slot: Slot) -> bool:
        """Whether it holds what it should, as far as we know, and may be sent again."""
        return bool(slot.entry and not slot.entry.once and (slot.sure or slot.stale))

    def _would_blank_the_text(self, slot: Slot) -> bool:
        """For nothing: a power cut leaves a DABIT screen on, and without an image."""
        as_at_power_up = (slot.name, slot.shown) in (("screen", True), ("image", 0))
        return as_at_power_up and self._driver.drops_messages

    def reconnected(self) -> None:
        """Many converters hang up when they are idle, so put all back without a trace of it."""
        self.end_fill()
        self._driver.forget()
        for slot in self.slots.values():
            if slot.name != "brightness" and not self._would_blank_the_text(slot):
                slot.stale, slot.sure = self._is_repeatable(slot), False
                self._review(slot)

    def pardon(self) -> None:
        """The sign fails its probes too, so no value is to blame."""
        for slot in self.slots.values():
            slot.begin_anew()
            self._review(slot)

    def refresh(self) -> None:
        """Send the text again, and the screen's power. Brightness lives in flash, so not that."""
        if self.fill:
            return
        self._driver.forget()
        for slot in self.slots.values():
            if slot.paused:
                slot.begin_anew()
            lit = slot.is_section and slot.entry and slot.entry.value
            power = slot.name == "screen" and not self._would_blank_the_text(slot)
            if lit or power or not self._driver.replies:  # OCS never says that a frame was lost
                slot.stale = self._is_repeatable(slot)
            self._review(slot)

    def filled(self, color: str, *, lasting: bool) -> None:
        """A fill has covered the sections. It does not last if a message came in behind it."""
        self.fill = color
        for slot in self.slots.values():
            if slot.is_section:
                slot.stale = False
                slot.sure, slot.paused = False, lasting and not slot.tickets
                self._review(slot)

    def end_fill(self) -> None:
        if self.fill:
            self.fill = None
            self._driver.forget()
            self.pardon()

    def _request(self, slot: Slot, value: Any, gently: bool) -> tuple[Dialogue, Feature | None]:
        driver = self._driver
        match slot.name:
            case int(section):
                layout = value or section_off(driver, section, slot.shown)
                if gently:
                    layout = layout._replace(interrupt=False)
                return driver.show(layout), None
            case "screen":
                return driver.screen(value), Feature.SCREEN
            case "image":
                return driver.image(value), Feature.IMAGE
            case _ if value.automatic:
                return driver.auto_brightness(), Feature.AUTO_BRIGHTNESS
            case _:
                return driver.brightness(value.percent), Feature.BRIGHTNESS

    async def _talk(self, slot: Slot, value: Any, talk: Talk) -> Outcome:
        gently = slot.stale and value == slot.shown
        request = self._request(slot, value, gently)
        order, was_sure, written_last = slot.order, slot.sure, self._ration.last
        slot.sending, slot.order, slot.sure, slot.stale = True, None, False, False
        if slot.name == "brightness":  # first: a frame whose reply is lost has still worn the flash
            self._ration.spend(value)
        intact = [other for other in self._undone_by(slot) if other.sure]
        self._put_back_after(slot, order, gently=gently)
        outcome = await talk(*request)
        slot.sending = False
        if outcome.status in REFUSED:
            slot.sure = was_sure
            for other in intact:
                other.sure, other.stale = True, False
                self._review(other)
            if slot.name == "brightness":
                self._ration.refund(written_last)
            return outcome
        slot.touched = True
        if outcome.status in DONE:
            slot.shown, slot.sure = value, True
            slot.begin_anew()
        return outcome

    def _is_take_down(self, slot: Slot, entry: Entry) -> bool:
        return slot.is_section and (entry.value is None or self.lingering(slot) is not None)

    def _failed(self, slot: Slot, entry: Entry) -> None:
        slot.strikes += 1
        longest = TAKE_DOWN_DELAY if self._is_take_down(slot, entry) else PUT_BACK_DELAY
        slot.retry_at = self._now() + retry_delay(slot.strikes, longest)

    async def _take_down(self, slot: Slot, entry: Entry, talk: Talk) -> Outcome:
        """The next message keeps failing, so at least switch the ended one off."""
        outcome = await self._talk(slot, None, talk)
        if outcome.status in DONE:
            slot.shown_entry = None
        else:
            self._settle(slot, DEFERRED if outcome.status in UNHEARD else outcome)
            self._failed(slot, entry)
            slot.paused = outcome.status in REFUSED and slot.strikes > MAX_REFUSALS
        self._review(slot)
        return outcome

    async def send(self, slot: Slot, talk: Talk, *, probing: bool = False) -> Outcome | None:
        """Make one try. Returns None if the value was given up instead."""
        entry, scene = slot.entry, self._scene
        assert entry is not None
        if slot.strikes >= MAX_STRIKES and entry.value is not None and not probing:
            if self.lingering(slot):
                return await self._take_down(slot, entry, talk)
            if self._is_new(entry):
                self._settle(slot, Outcome(Status.ERROR, f"failed {MAX_STRIKES} times; given up"))
                self._give_up(slot, entry, f"it failed {MAX_STRIKES} times")
                return None
        tickets, slot.tickets = slot.tickets, []
        if entry.once:
            scene.spend(entry)
        shown_before = slot.shown_entry
        if entry.alert and not self.ended_alert():
            slot.shown_entry = entry
        outcome = await self._talk(slot, entry.value, talk)
        if outcome.status in REFUSED:
            slot.shown_entry = shown_before
        if outcome.status in DONE:
            slot.shown_entry = entry
            scene.confirm(entry)
            if slot.is_section:
                self.end_fill()
            self._pass_on(slot, tickets, outcome)
        elif outcome.status in REFUSED and not self._may_be_noise(slot, entry, outcome):
            self._refused(slot, entry, tickets, outcome)
        else:
            unheard = outcome.status in UNHEARD and not entry.once
            for _, waiter in tickets:
                waiter(DEFERRED if unheard else outcome)
            if entry.once:  # it gets no second try, and must not leave the old text standing
                self._give_up(slot, entry, outcome.message)
            elif slot.entry is entry:
                self._failed(slot, entry)
        self._review(slot)
        return outcome

    def _may_be_noise(self, slot: Slot, entry: Entry, refusal: Outcome) -> bool:
        by_the_board = refusal.status is not Status.INVALID
        return by_the_board and not self._is_new(entry) and slot.strikes < MAX_REFUSALS

    def _is_new(self, entry: Entry) -> bool:
        """Only a value that the sign has never taken can be to blame for a failure."""
        scene = self._scene
        ours = entry.value is None or entry.key[0] in ("fixed", "blank")
        return not ours and (entry.once or not scene.has_taken(entry))

    def _pass_on(self, slot: Slot, tickets: Tickets, outcome: Outcome) -> None:
        dropped = self.waiting_to_be_put_back(slot)
        for _, waiter in tickets:
            share = split(waiter, len(dropped) + 1)
            share(outcome)
            for other in dropped:
                other.tickets.append((None, share))

    def _refused(self, slot: Slot, entry: Entry, tickets: Tickets, outcome: Outcome) -> None:
        if slot.entry is entry:
            tickets, slot.tickets = tickets + slot.tickets, []
        self._give_up(slot, entry, outcome.message)
        for subject, waiter in tickets:
            if subject is None and not slot.paused:  # the value before it may serve them
                slot.tickets.append((subject, waiter))
            else:
                waiter(outcome)

    def _give_up(self, slot: Slot, entry: Entry, why: str | None) -> None:
        what = f"section {slot.name}" if slot.is_section else slot.name
        _LOGGER.warning("%s: gave up a value for %s: %s", self._driver.settings.name, what, why)
        if slot.entry is entry:
            slot.paused = True
        self._catch_up()
        self._scene.withdraw(entry)
        if isinstance(slot.name, int) and not slot.touched:
            self._scene.release(slot.name)
        self.update()


def section_off(driver: Driver, section: int, last: Layout | None = None) -> Layout:
    """The manual switches a section off with the area that it had."""
    off = driver.lay_out(Message(text=(), section=section))
    return off._replace(interrupt=True, edges=(last or off).edges)
