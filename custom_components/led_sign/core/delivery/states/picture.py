"""What a sign should show now: for each slot, the part of the scene that belongs there."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from ...model.results import Outcome
from ...scene.entries import BASE, OFF, Entry, Key, Look, SlotName
from ...scene.scene import Scene
from ...scene.view import view_of
from ...typeset.layout import Layout

FILL = "fill"  # the slot of one colour over all sections


class Part(NamedTuple):
    """One slot's share of an entry, as it is at this moment. The entry itself may change."""

    entry: Entry
    value: Any  # a Layout, None for a section that is off, or a control's value
    look: Look = ((), ())
    good_until: float = math.inf  # when time alone changes one of its values
    is_counted: bool = False  # the board is to end it if we fall silent
    is_new: bool = False  # the sign has never taken it, so it may be to blame for a failure
    keeps_step: bool = False  # its section's slides change only between cycles


NOTHING = Part(OFF, None)


class Picture(NamedTuple):
    parts: Mapping[SlotName, Part]  # sections first, in their order
    wanted: Mapping[Key, Entry]  # with those that wait for their turn, or behind an alert
    rationed: Outcome | None = None  # why the brightness is left out for now

    def sections(self) -> Iterator[tuple[int, Part]]:
        return ((name, part) for name, part in self.parts.items() if isinstance(name, int))

    def layouts(self) -> dict[int, Layout]:
        return {section: part.value for section, part in self.sections() if part.value}

    def sendable(self) -> list[int]:
        """A finite repeat is sent only once."""
        return [section for section, part in self.sections() if not part.entry.spent]

    def shows(self, entry: Entry) -> bool:
        return any(part.entry is entry for part in self.parts.values())

    def wants(self, entry: Entry) -> bool:
        return self.wanted.get(entry.key) is entry

    def newest_of(self, entry: Entry) -> Entry | None:
        """The entry itself, or its update. None if it was ended, or its time is over."""
        newest = self.wanted.get(entry.key)
        return newest if newest and newest.lineage is entry.lineage and newest.is_active else None

    def has_ended(self, entry: Entry | None) -> bool:
        """Whether it is a message that must be taken down."""
        is_message = entry and entry.message and entry.value and entry.key != BASE
        return bool(entry and is_message and not self.newest_of(entry))


def parts_of(scene: Scene, sections: int) -> dict[SlotName, Part]:
    """`sections`: how many the board has."""
    parts: dict[SlotName, Part] = {}
    for name, entry in view_of(scene).items():
        if not isinstance(name, int):
            parts[name] = Part(entry, entry.value, is_new=scene.is_new(entry))
        elif name < sections:
            parts[name] = _part(scene, name, entry)
    if scene.timekeeper and not parts[0].value:
        parts[0] = _keeping_time(scene.timekeeper, parts)
    return parts


def _part(scene: Scene, section: int, entry: Entry) -> Part:
    if entry is OFF:
        return NOTHING
    good_until = entry.drawn.redraw_at if entry.drawn else math.inf
    turn, value = scene.turns.get(section), entry.value_for(section)
    keeps_step = turn is not None and turn.step > 0
    is_new = scene.is_new(entry)
    return Part(entry, value, entry.look, good_until, entry.may_lapse, is_new, keeps_step)


def _keeping_time(blank: Layout, parts: dict[SlotName, Part]) -> Part:
    """Section 0, if it is empty and must hold for the others."""
    lit = [part for name, part in parts.items() if isinstance(name, int) and part.value]
    if not lit:
        return parts[0]
    finite = tuple(part.entry for part in lit if part.entry.once)  # it counts anew with each
    return Part(parts[0].entry, blank, ((), finite), is_counted=lit[0].is_counted)
