"""Under a fallback, the frames that go with a section's, in the same turn on the line.

The counts of all sections are in cycles that they share. So a frame that interrupts, or that brings
another length of cycle, could make the others end too soon or stay too long. In this order:

1. A waiting section with a much longer cycle goes in its place.
2. Sections that its frame would put in danger are renewed. One that has a new message is staged.
3. Its own frame goes.
4. A much slower section follows, or else those that could not wait for another turn.
"""

import asyncio

from ...model.results import DONE, Outcome, Status
from ...protocols.driver import Talk
from .leases import TURNS, Leases
from .slot import Slot
from .slot_state import SlotState
from .slots import Slots
from .tries import Tries, Way

NOTHING_NEW = Outcome(Status.OK)  # of a renewal, which no user can see
_PLANS = 3  # or a flood of commands could keep a section's own frame back for ever


def _is_done(outcome: Outcome | None) -> bool:
    return outcome is not None and outcome.status in DONE


class Escort:
    def __init__(self, tries: Tries, leases: Leases, slots: Slots) -> None:
        self._tries = tries
        self._leases = leases
        self._slots = slots

    async def send(self, slot: Slot, talk: Talk) -> Outcome | None:
        before = self._slots.summary() if slot.state is SlotState.STALE else None
        outcome = await self._in_order(slot, talk)
        if before and _is_done(outcome) and before == self._slots.summary():
            self._leases.follow()
            return NOTHING_NEW
        return outcome

    async def _in_order(self, slot: Slot, talk: Talk, plans: int = _PLANS) -> Outcome | None:
        leases, waits, now = self._leases, self._tries.waits, asyncio.get_running_loop().time()
        if (slower := leases.slower_first(slot, now)) and not waits(slower):
            return await self._in_order(slower, talk)

        interrupts = not waits(slot)
        in_danger = leases.in_danger(slot, interrupts=interrupts)
        guarded = [other for other in in_danger if now >= other.retry_at]  # or it has just failed
        planned = guarded and (self._longest_cycle, interrupts)
        for other in guarded:
            leases.renew(other)
            if not other.order:
                continue
            if not (interrupts or waits(other)):
                return await self._in_order(other, talk)
            outcome = await self._try(other, talk, Way(before_an_interrupt=interrupts))
            if not _is_done(outcome):
                return outcome
        if (
            plans > 1
            and planned
            and slot.order
            and planned != (self._longest_cycle, not waits(slot))
        ):
            return await self._in_order(slot, talk, plans - 1)  # a command has come meanwhile

        outcome = await self._try(slot, talk, Way(guarded=guarded)) if slot.order else None
        if not _is_done(outcome):
            return outcome

        if slower := leases.slower_first(slot, now, TURNS):
            return await self._in_order(slower, talk)
        for other in leases.about_to_lapse(slot):
            leases.renew(other)
            if other.order and not other.differs:
                await self._try(other, talk, Way())
        return outcome

    @property
    def _longest_cycle(self) -> float:
        """Of the picture that is wanted."""
        layouts = (slot.value for slot in self._slots if slot.is_section)
        return max((layout.cycle_seconds for layout in layouts if layout), default=0)

    async def _try(self, slot: Slot, talk: Talk, way: Way) -> Outcome | None:
        """An old message that would stay too long in this one's cycle first gets a lower count."""
        for other in self._leases.outlasting(slot):
            if not _is_done(outcome := await self._tries.shorten(other, talk)):
                return outcome
        return await self._tries.send(slot, talk, way)
