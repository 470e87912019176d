"""The cycle that a board's sections share, as far as we know it, and who may interrupt it."""

from collections.abc import Callable

from ...scene.entries import Entry
from ...scene.scene import Scene
from ...typeset.layout import Layout
from .slot import Slot
from .slots import Slots


class Cycle:
    def __init__(self, scene: Scene, slots: Slots, now: Callable[[], float]) -> None:
        self._scene = scene
        self._slots = slots
        self._now = now
        self._moves_until = 0.0  # a pass may still be under way, though its text was replaced

    def _layouts(self) -> list[Layout]:
        return [slot.shown for slot in self._slots if slot.is_section and slot.shown]

    @property
    def seconds(self) -> float:
        """0 where no live message of ours is up."""
        return max((layout.cycle_seconds for layout in self._layouts()), default=0)

    def lets_the_pass_end(self, slot: Slot, entry: Entry) -> bool:
        """Whether this entry's frame goes without interrupt, and shows when the cycle ends."""
        before, layout = slot.shown_entry, entry.value
        if not (slot.is_section and slot.shown and before and (slot.is_sure or slot.is_due_again)):
            return False
        if layout is None:  # the board has ended a finite repeat by itself, or is about to
            return before.once and before.expires <= self._now() and not before.expires_at
        message = layout.source.message
        if entry.alert or before.alert or before is entry or (message and message.interrupt):
            return False
        if entry.slide and before.lineage is entry.lineage:
            moves = any(layout.pass_seconds for layout in self._layouts())
            return moves or self._now() < self._moves_until
        takes_its_turn = entry.slide is not None or self._scene.has_taken(entry)
        return takes_its_turn and self._scene.keeps_step(layout.section)

    def taken(self, entry: Entry, replaced: Layout | None, *, interrupted: bool) -> None:
        """The board has a message that is new to it, or has switched a section off."""
        now, wait = self._now(), 0.0
        if interrupted:
            self._moves_until = 0
        elif replaced:
            wait = max(self.seconds, replaced.cycle_seconds)
            if replaced.pass_seconds:
                self._moves_until = max(self._moves_until, now + wait)
        if self._scene.follows_passes:
            self._scene.advance(now)
            self._scene.cycle_begins(entry, wait, self.seconds)
