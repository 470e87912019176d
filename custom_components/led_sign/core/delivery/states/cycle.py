"""The cycle that a board's sections share, as far as we know it, and who may interrupt it."""

from collections.abc import Callable

from ...scene import passes
from ...scene.entries import Entry, SlotName
from ...scene.scene import Scene
from ...typeset.layout import Layout
from .slot import Slot
from .slots import Slots

_LONG_HOLD = 10  # seconds


def _is_updating(slot: Slot) -> bool:
    """Its slide is in the middle of a pass, and has an update that is to wait for the end."""
    is_update = slot.entry and slot.differs and slot.entry.updates(slot.shown_entry)
    return bool(is_update and slot.shown and slot.shown.pass_seconds)


def _has_yet_to_change(slot: Slot) -> bool:
    is_update = slot.entry and slot.entry.updates(slot.shown_entry) and not slot.entry.covers
    was_covered = slot.shown_entry and slot.shown_entry.covers
    return slot.is_section and slot.differs and bool(was_covered or not is_update)


class Cycle:
    __slots__ = ("_ends_by", "_lifted", "_now", "_replaced", "_scene", "_slots", "_uncovered")

    def __init__(self, scene: Scene, slots: Slots, now: Callable[[], float]) -> None:
        self._scene = scene
        self._slots = slots
        self._now = now
        self._replaced: dict[SlotName, float] = {}  # until when a replaced pass may be under way
        self._ends_by = 0.0  # the cycle for whose end some frames wait
        self._uncovered: tuple[Slot, ...] = ()  # by an alert's end; their messages are to follow
        self._lifted: Entry | None = None  # that alert, or whole screen

    def _layouts(self) -> list[Layout]:
        return [slot.shown for slot in self._slots if slot.is_section and slot.shown]

    @property
    def seconds(self) -> float:
        """0 where no live message of ours is up."""
        return max((layout.cycle_seconds for layout in self._layouts()), default=0)

    @property
    def _longest_pass(self) -> float:
        return max((layout.pass_seconds for layout in self._layouts()), default=0)

    @property
    def replaced_seconds(self) -> float:
        """The longest that a pass may still take whose text was replaced."""
        return max((0, *(until - self._now() for until in self._replaced.values())))

    @property
    def ends_within(self) -> float:
        return self._ends_by - self._now()

    def _still_passing(self) -> set[SlotName]:
        return {section for section, until in self._replaced.items() if until > self._now()}

    @property
    def is_one_long_hold(self) -> bool:
        """Then a refresh interrupts. Nobody sees that, and a text that was lost need not wait."""
        if self._longest_pass or self._still_passing() or self.seconds <= _LONG_HOLD:
            return False
        return not any(layout.repeat for layout in self._layouts())

    def lets_the_pass_end(self, slot: Slot, entry: Entry) -> bool:
        """Whether this entry's frame goes without interrupt, and shows when the cycle ends."""
        before, layout = slot.shown_entry, slot.value
        if not slot.is_section or slot.is_unseen or not self._scene.follows_passes:
            return False
        if layout is None:  # the board has ended a finite repeat by itself, or is about to
            return bool(before and before.has_played(self._now()))
        is_hurried = bool(slot.shown and layout.hold < slot.shown.hold)
        if before is entry and entry.drawn and (entry.parts or not is_hurried):
            return slot.shown_look == entry.look and not entry.says_interrupt and self._moves
        if entry.alert or entry.says_interrupt or slot in self._uncovered:
            return False
        if entry.updates(before):
            places = slot.shown_look[0] if slot.shown_look else ()
            return places == entry.look[0] and self._moves
        if entry.covers or self._is_covered:
            return False
        if before is entry:  # with another style. A hold that stalls a scroll must end at once
            stalls = not self._still_passing() and slot.shown.cycle_seconds > self._longest_pass
            return not (is_hurried and stalls) and layout.box == slot.shown.box
        if not (
            entry.slide or entry.kept
        ):  # a new standing text, which has not waited for its turn
            return False
        passing = self._still_passing() | {one.name for one in self._slots if _is_updating(one)}
        return passes.keeps_step(self._scene, layout.section) or bool(passing - {slot.name})

    @property
    def _moves(self) -> bool:
        for slot in self._slots:
            if slot.is_section and slot.shown and slot.shown.pass_seconds:
                return True
        return bool(self._replaced and self._still_passing())

    @property
    def _is_covered(self) -> bool:
        return any(slot.shown_entry and slot.shown_entry.covers for slot in self._slots)

    def taken(
        self,
        slot: Slot,
        entry: Entry,
        before: Entry | None,
        old: Layout | None,
        *,
        waits: bool,
        anew: bool,
    ) -> None:
        """The board has a message in the place of `before`, which was laid out as `old`.

        `anew`: it had lost that, or may have.
        """
        now, wait = self._now(), 0.0
        if waits:
            others = (one.shown for one in self._slots if one.is_section and one is not slot)
            cycles = (layout.cycle_seconds for layout in (old, *others) if layout)
            wait = max((0, self.ends_within, *cycles))  # a replaced hold may still be running
            self._ends_by = now + wait
            if old and old.pass_seconds:
                self._replaced[slot.name] = now + wait
        else:
            self._replaced.clear()
            self._ends_by = now
        completes = slot in self._uncovered
        uncovers = before and before.covers and before is not entry and not entry.updates(before)
        if uncovers and before is not self._lifted:
            self._uncovered = tuple(one for one in self._slots if _has_yet_to_change(one))
            self._lifted = before
        if entry.covers:
            self._lifted = None
        if slot in self._uncovered:
            self._uncovered = tuple(one for one in self._uncovered if one is not slot)
        if self._scene.follows_passes:
            self._scene.advance(now)
            if completes and not waits:
                passes.restarted(self._scene, self._longest_pass)
            is_redrawn = before is entry and entry.drawn and old is not None and not anew
            is_read_anew = entry.alert and not waits and not entry.says_interrupt
            if (is_redrawn and not is_read_anew) or (
                waits and (before is entry or entry.updates(before))
            ):
                passes.updated(self._scene, entry)
            else:
                passes.cycle_begins(self._scene, entry, wait, self.seconds)
