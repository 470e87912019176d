"""Falling back: each message gets a count of cycles, and is renewed well before that runs out.

So the board ends our messages by itself when we fall silent. A count is in the cycles that all
sections share, so it must follow what is beside it, and each interrupt uses one up.
"""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass

from ...protocols.driver import Driver
from ...scene.entries import SlotName
from ...typeset.layout import Layout
from .cycle import Cycle
from .slot import Slot
from .slot_state import SlotEvent, SlotState
from .slots import Slots

_MOST = 98  # 99 is for ever
_TRIES = 3  # renewals within the life of one count
_MOMENT, _FRAMES = 0.1, 3
TURNS = 5  # of other signs, which may come before our next
_FASTER = 0.88  # a board may scroll this much faster than we reckon


@dataclass(slots=True)
class _Lease:
    count: int
    cycle: float  # at least
    ends: float  # at the soonest

    @property
    def due(self) -> float:
        return self.ends - self.count * self.cycle * (_TRIES - 1) / _TRIES


def _shortest_cycle(layout: Layout) -> float:
    """Without the effects whose time we only guess."""
    moving = sum(move.seconds for move in layout.moves if move.start != move.end)
    return _FASTER * moving + sum(move.hold for move in layout.moves)


def _new_cycle(slot: Slot) -> float:
    return float(slot.value.cycle_seconds) if slot.value else 0


class Leases:
    def __init__(
        self, driver: Driver, slots: Slots, cycle: Cycle, now: Callable[[], float]
    ) -> None:
        self._driver = driver
        self._slots = slots
        self._cycle = cycle
        self._now = now
        self._leases: dict[SlotName, _Lease] = {}

    def _sharing(self, slot: Slot) -> list[Slot]:
        if self._driver.board.sections_apart:
            return [slot]
        return [other for other in self._slots if other.is_section]

    def most(self, slot: Slot, *, replacing: bool = False) -> int:
        """The count that ends in time, whichever of the frames to come is the last to arrive."""
        cycles = [] if replacing else [self._cycle.replaced_seconds]
        for other in self._sharing(slot):
            layouts = (other.value, None if replacing and other is slot else other.shown)
            cycles += (layout.cycle_seconds for layout in layouts if layout)
        # One more cycle may pass before the board takes a frame up.
        wait = max(*cycles, 0 if replacing else self._cycle.ends_within)
        return max(1, min(_MOST, int((self._driver.settings.fallback_after - wait) / max(cycles))))

    def count_for(self, slot: Slot, *, interrupts: bool) -> int | None:
        """None for a frame that is not to lapse."""
        if not (slot.is_section and slot.value and slot.entry and slot.entry.may_lapse):
            return None
        return self.most(slot, replacing=interrupts)

    def may_have_lapsed(self, slot: Slot) -> bool:
        """A count does not begin to run while a pass that was replaced is under way."""
        lease = self._leases.get(slot.name)
        return bool(lease and self._now() > lease.ends and not self._cycle.replaced_seconds)

    @property
    def _moment(self) -> float:
        """Seconds until the next message arrives. On Modbus it has several frames."""
        return _MOMENT + _FRAMES * self._driver.settings.gap

    def slower_first(self, slot: Slot, now: float, turns: int = 1) -> Slot | None:
        """A section that waits, with so long a cycle that this one would lapse before it came."""
        lasts = (self.most(slot) - 1) * _shortest_cycle(slot.value) if slot.value else math.inf
        if lasts > turns * self._moment:
            return None
        waiting = (o for o in self._sharing(slot) if o.is_due(now) and o.differs)
        return next((o for o in waiting if _new_cycle(o) > _new_cycle(slot)), None)

    def in_danger(self, slot: Slot, *, interrupts: bool) -> list[Slot]:
        """The sections that must be sent before this one, or they would last too long, or end."""

        def is_in_danger(other: Slot, lease: _Lease) -> bool:
            on_its_last = interrupts and lease.ends - self._now() <= lease.cycle + self._moment
            return (on_its_last or lease.count > self.most(other)) and not must_follow(other)

        def must_follow(other: Slot) -> bool:
            """Its new cycle is what makes the counts too high, so this one's is lowered first."""
            own = self._leases.get(slot.name)
            too_high = own is not None and own.count > self.most(slot)
            return too_high and other.differs and _new_cycle(other) > _new_cycle(slot)

        others = (other for other in self._slots if other is not slot and not other.is_stopped)
        return [
            other
            for other in others
            if (other.is_sure or other.staged or self._slots.may_have_kept(other))
            and other.name in self._leases
            and is_in_danger(other, self._leases[other.name])
        ]

    def outlasting(self, slot: Slot) -> list[Slot]:
        """The sections whose old messages would stay for too long in this one's new cycle."""
        limit = max(self._driver.settings.fallback_after, 2 * _new_cycle(slot))
        return [
            other
            for other in self._sharing(slot)
            if other is not slot and other.is_sure and other.differs and other.shown
            if (lease := self._leases.get(other.name)) and lease.count * _new_cycle(slot) > limit
        ]

    def doubt(self, slot: Slot) -> None:
        """Its count could not be lowered. It holds nothing up any more, but is due at once."""
        if lease := self._leases.get(slot.name):
            lease.count, lease.ends = 1, self._now()

    def taken(
        self, slot: Slot, count: int | None, *, interrupted: bool, guarded: Collection[Slot]
    ) -> None:
        """The `guarded` sections were renewed just before, so an interrupt only took that up."""
        now = self._now()
        self._leases.pop(slot.name, None)
        for other in self._slots:
            if lease := self._leases.get(other.name):
                cycle = self._least(other)
                if interrupted and other in guarded:
                    lease.cycle, lease.ends = cycle, now + max(1, lease.count - 1) * cycle
                elif cycle < lease.cycle:
                    lease.cycle, lease.ends = cycle, now + (lease.ends - now) * cycle / lease.cycle
                if interrupted and other not in guarded:
                    lease.ends -= lease.cycle
        if count:
            # On V8, the cycle that it has cut short counts against the newcomer too.
            others = (other for other in self._sharing(slot) if other is not slot)
            joins = any(other.shown or other in guarded for other in others)
            left = max(1, count - 1) if interrupted and joins else count
            self._leases[slot.name] = _Lease(count, cycle := self._least(slot), now + left * cycle)

    def spare_seconds(self, slot: Slot, count: int | None) -> float:
        """Within which an interrupt must come, or it may use up the last of a new count."""
        return (count - 1) * self._least(slot) if count else math.inf

    def _least(self, slot: Slot) -> float:
        shown = (other.shown for other in self._sharing(slot) if other.shown)
        return max(map(_shortest_cycle, shown), default=0)

    def _standing(self, also: SlotState | None = None) -> list[tuple[Slot, _Lease]]:
        return [
            (slot, self._leases[slot.name])
            for slot in self._slots
            if slot.name in self._leases
            and slot.state in (SlotState.CONFIRMED, also)
            and not slot.is_stopped
        ]

    def about_to_lapse(self, beside: Slot) -> list[Slot]:
        """Those that could not wait for another turn on a shared line, now that this has gone."""
        soon = self._now() + TURNS * self._moment
        return [
            slot
            for slot, lease in self._standing(also=SlotState.STALE)
            if slot is not beside and lease.due <= self._now() and lease.ends < soon
        ]

    def follow(self) -> None:
        for slot, lease in self._standing():
            if lease.due <= self._now():
                self.renew(slot)

    def renew(self, slot: Slot) -> None:
        slot.on(SlotEvent.REFRESH_DUE)
        self._slots.review(slot)

    def next_change(self) -> float:
        return min((lease.due for _, lease in self._standing()), default=math.inf)
