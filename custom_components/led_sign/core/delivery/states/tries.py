"""One try at sending a slot, and what follows: a result, a retry, or the value before it."""

import asyncio
import logging
import math
from collections.abc import Collection
from functools import partial
from typing import Any, NamedTuple

from ...model.results import DEFERRED, DONE, REFUSED, TOO_LATE, UNHEARD, Outcome, Status, split
from ...protocols.driver import Driver, Talk
from ...scene.entries import OFF, Entry
from ...scene.scene import Scene
from ...typeset.layout import Layout
from ..retry import MAX_REFUSALS, PUT_BACK_DELAY, QUICK_TRIES, TAKE_DOWN_DELAY
from .cycle import Cycle
from .leases import Leases
from .ration import Ration
from .requests import request_for, until_outdated
from .slot import Sent, Slot, Waiting
from .slot_state import SlotEvent, SlotState, Stop
from .slots import Slots
from .timeline import Timeline

_LOGGER = logging.getLogger(__name__)
_LATE = 1.0  # seconds


class Way(NamedTuple):
    """What is special about a try."""

    as_probe: bool = False
    before_an_interrupt: bool = False  # which will have the board take it up
    guarded: Collection[Slot] = ()  # the sections that were sent just before, for a fallback's sake


def _good_until(entry: Entry) -> float:
    """When time alone changes one of its values."""
    return entry.drawn.redraw_at if entry.drawn else math.inf


class Tries:
    def __init__(
        self, driver: Driver, scene: Scene, slots: Slots, ration: Ration, timeline: Timeline
    ) -> None:
        now = timeline.now
        self.cycle = Cycle(scene, slots, now)
        self.leases = (
            Leases(driver, slots, self.cycle, now) if driver.settings.fallback_after else None
        )
        self._driver = driver
        self._scene = scene
        self._slots = slots
        self._ration = ration
        self._timeline = timeline

    def waits(self, slot: Slot) -> bool:
        """Whether its frame is to leave the board's cycle alone."""
        assert slot.entry is not None
        if self.leases and self.leases.may_have_lapsed(slot):
            return False
        if self.leases and slot.is_section and any(other.staged for other in self._slots):
            return False
        if slot.is_due_again and slot.value == slot.shown:
            return not (slot.is_section and self.cycle.is_one_long_hold)
        return self.cycle.lets_the_pass_end(slot, slot.entry)

    async def send(self, slot: Slot, talk: Talk, way: Way) -> Outcome | None:
        """Returns None if the value was given up instead, or must be drawn anew."""
        entry = slot.entry
        assert entry is not None
        if self._is_past(_good_until(entry)):
            return None  # after a stall it is drawn anew first, since a value may be stale by now
        if slot.failures >= QUICK_TRIES and entry.value is not None and not way.as_probe:
            if self._slots.lingering(slot):
                return await self._take_down(slot, entry, talk)
            if self._scene.is_new(entry):
                slot.settle(Outcome(Status.ERROR, f"failed {QUICK_TRIES} times; given up"))
                self._give_up(slot, entry, f"it failed {QUICK_TRIES} times")
                return None
        outcome = await self._send_its_value(slot, entry, talk, way)
        return None if outcome is TOO_LATE else outcome

    async def _send_its_value(self, slot: Slot, entry: Entry, talk: Talk, way: Way) -> Outcome:
        waiting, value, good_until = slot.take_waiting(), slot.value, _good_until(entry)
        again = slot.is_due_again and value == slot.shown
        sent = Sent(entry, entry.look, slot.shown_entry, slot.shown, again, slot.is_unseen)
        gently = way.before_an_interrupt or self.waits(slot)
        staged = way.before_an_interrupt and slot.differs
        waits = gently or bool(slot.is_section and value and not value.interrupt)
        count = self.leases.count_for(slot, interrupts=not waits) if self.leases else None
        if entry.once:
            self._scene.spend(entry)
        if entry.alert and not self._slots.has_ended_alert(slot):
            slot.may_show(entry, slot.shown_look)
        # Its cycle may begin just before the interrupt, which would then use up a count of 1.
        on_the_wire = 2 if count == 1 and way.before_an_interrupt else count
        began = self._timeline.now()
        outcome = await self._talk(
            slot, value, talk, gently=gently, count=on_the_wire, good_until=good_until
        )
        if outcome.status in REFUSED:
            slot.may_show(sent.entry_before, slot.shown_look)
        if outcome.status in DONE:
            slot.stays_good_until(good_until)
            if slot.is_section and self.leases:
                shown = [] if waits else self._show_the_staged(outcome)
                guarded = (*way.guarded, *shown)
                self.leases.taken(slot, count, interrupted=not waits, guarded=guarded)
            if staged and self.leases:
                spare = self.leases.spare_seconds(slot, on_the_wire)
                self._stage(slot, sent, waiting, until=began + spare)
            else:
                self._taken(slot, sent, waiting, outcome, waits=waits)
        elif outcome is TOO_LATE:
            slot.wait_again(waiting)
        elif outcome.status in REFUSED and not self._may_be_noise(slot, entry, outcome):
            self._refused(slot, entry, waiting, outcome)
        else:
            self._failed(slot, entry, waiting, outcome)
        self._slots.review(slot)
        return outcome

    def _is_past(self, moment: float) -> bool:
        timeline = self._timeline
        return moment < math.inf and (timeline.has_slept or moment + _LATE < timeline.now())

    async def _talk(
        self,
        slot: Slot,
        value: Any,
        talk: Talk,
        *,
        gently: bool,
        count: int | None = None,
        good_until: float = math.inf,
    ) -> Outcome:
        slots, before, written_last = self._slots, slot.state, self._ration.last
        dialogue, feature = request_for(self._driver, slot, value, gently=gently, count=count)
        if good_until < math.inf:
            dialogue = until_outdated(dialogue, partial(self._is_past, good_until))
        if slot.name == "brightness":  # first: a frame whose reply is lost has still worn the flash
            self._ration.spend(value)
        intact = []
        if not slot.is_section:
            intact = [(other, other.state) for other in slots.undone_by(slot) if other.is_intact]
            slots.put_back_after(slot, SlotEvent.RECONNECTED if gently else SlotEvent.LOST)
        renews = count and gently and value == slot.shown
        slot.on(SlotEvent.RENEWED if renews else SlotEvent.SENT)
        slot.queue(None)
        outcome = await talk(dialogue, feature)
        if outcome.status in REFUSED and slot.entry is OFF and before is SlotState.UNTOUCHED:
            outcome = slots.done  # the board may lack this section, which has nothing of ours
        if outcome.status in DONE:
            if isinstance(outcome.value, Layout):
                self._scene.set_anew(value, outcome.value)
                value = outcome.value if outcome.value.rows else None
            slot.taken(value)
        elif outcome.status not in REFUSED:
            slot.on(SlotEvent.FAILED)
        else:
            slot.refused(before)
            for other, its_state in intact:
                other.refused(its_state)
                slots.review(other)
            if slot.name == "brightness":
                self._ration.refund(written_last)
        return outcome

    async def shorten(self, slot: Slot, talk: Talk) -> Outcome:
        """Send what the section has again, with the lower count of the picture that is coming.

        If a value in it may be stale by now, switch it off instead.
        """
        assert self.leases
        count: int | None
        if self._is_past(slot.good_until):
            count = None
            off = Sent(OFF, OFF.look, slot.shown_entry, slot.shown, again=False, anew=False)
            outcome = await self._talk(slot, None, talk, gently=True)
            if outcome.status in DONE:
                slot.stage(off, math.inf)
        else:
            count = max(2, self.leases.most(slot))  # an interrupt may use one up
            outcome = await self._talk(
                slot, slot.shown, talk, gently=True, count=count, good_until=slot.good_until
            )
        if outcome.status in DONE:
            self.leases.taken(slot, count, interrupted=False, guarded=())
        else:
            self.leases.doubt(slot)
        self._slots.review(slot)
        return outcome

    async def switch_off(self, slot: Slot, talk: Talk) -> Outcome:
        """Whatever the section should hold."""
        outcome = await self._talk(slot, None, talk, gently=False)
        if outcome.status in DONE:
            self._show_the_staged(outcome)
            slot.may_show(None)
            slot.stays_good_until(math.inf)
            if self.leases:
                self.leases.taken(slot, None, interrupted=True, guarded=[])
        return outcome

    async def _take_down(self, slot: Slot, entry: Entry, talk: Talk) -> Outcome:
        """The next message keeps failing, so at least switch the ended one off."""
        outcome = await self.switch_off(slot, talk)
        if outcome.status not in DONE:
            slot.settle(DEFERRED if outcome.status in UNHEARD else outcome)
            self._retry_later(slot, entry)
            believed = outcome.status in REFUSED and slot.failures > MAX_REFUSALS
            slot.stop(Stop.GIVEN_UP if believed else Stop.NONE)
        self._slots.review(slot)
        return outcome

    def _may_be_noise(self, slot: Slot, entry: Entry, refusal: Outcome) -> bool:
        by_the_board = refusal.status is not Status.INVALID
        return by_the_board and not self._scene.is_new(entry) and slot.failures < MAX_REFUSALS

    def _stage(self, slot: Slot, sent: Sent, waiting: Waiting, *, until: float) -> None:
        slot.stage(sent, until)
        slot.wait_again(waiting)
        if slot.entry is not sent.entry:  # it will not show now, and those who wait must hear
            self._slots.follow_scene()

    def _show_the_staged(self, outcome: Outcome) -> list[Slot]:
        """The board has taken an interrupt. Returns the sections that it has taken up."""
        staged = {slot: slot.staged for slot in self._slots if slot.staged}
        for slot, (sent, until) in staged.items():
            if self._timeline.now() > until or self._timeline.has_slept:
                slot.on(SlotEvent.LOST)
            else:
                slot.on(SlotEvent.INTERRUPTED)
                waiting = [] if slot.differs else slot.take_waiting()
                self._taken(slot, sent, waiting, outcome, waits=False)
            self._slots.review(slot)
        return list(staged)

    def _taken(
        self, slot: Slot, sent: Sent, waiting: Waiting, outcome: Outcome, *, waits: bool
    ) -> None:
        entry = sent.entry
        if slot.is_section and not sent.again:
            self.cycle.taken(
                slot, entry, sent.entry_before, sent.value_before, waits=waits, anew=sent.anew
            )
        slot.may_show(entry, sent.look)
        self._slots.confirm(entry)
        if slot.is_section:
            self._slots.end_fill()
        dropped = self._slots.waiting_to_be_put_back(slot)
        parts = self._slots.dropped_parts(entry, slot)
        for subject, waiter in waiting:
            share = split(waiter, len(dropped) + len(parts) + 1)
            share(outcome)
            for other in dropped:
                other.wait(None, share)
            for other in parts:
                other.wait(subject, share)

    def _refused(self, slot: Slot, entry: Entry, waiting: Waiting, outcome: Outcome) -> None:
        if slot.entry is entry:
            waiting += slot.take_waiting()
        self._give_up(slot, entry, outcome.message)
        for subject, waiter in waiting:
            if subject is None and not slot.is_stopped:  # the value before it may serve them
                slot.wait(subject, waiter)
            else:
                waiter(outcome)

    def _failed(self, slot: Slot, entry: Entry, waiting: Waiting, outcome: Outcome) -> None:
        kept = outcome.status in UNHEARD and not entry.once
        for _, waiter in waiting:
            waiter(DEFERRED if kept else outcome)
        if entry.once:  # it gets no second try, and must not leave the old text standing
            self._give_up(slot, entry, outcome.message)
        elif slot.entry is entry:
            self._retry_later(slot, entry)

    def _retry_later(self, slot: Slot, entry: Entry) -> None:
        takes_down = slot.is_section and (entry.value is None or self._slots.lingering(slot))
        now = asyncio.get_running_loop().time()
        slot.failed(now, TAKE_DOWN_DELAY if takes_down else PUT_BACK_DELAY)

    def _give_up(self, slot: Slot, entry: Entry, why: str | None) -> None:
        what = f"section {slot.name}" if slot.is_section else slot.name
        _LOGGER.warning("%s: gave up a value for %s: %s", self._driver.settings.name, what, why)
        if slot.entry is entry:
            slot.stop(Stop.GIVEN_UP)
        self._scene.advance(self._timeline.now())
        self._scene.withdraw(entry)
        if isinstance(slot.name, int) and slot.state is SlotState.UNTOUCHED:
            self._scene.release(slot.name)
        self._slots.follow_scene()
