"""A scene's slides as a whole: which are in their windows, the list, and room for more."""

import math
from collections.abc import Sequence

from ..model.causes import Cause
from ..model.commands import MAX_SLIDES
from ..model.errors import LimitReached
from .entries import Entry
from .scene import Scene
from .timetable import Phase

_KEPT_FOR = 7 * 86400  # seconds, from when we saw it end: the clock may be wrong


def phase_in(entry: Entry, moment: float) -> tuple[float, float]:
    """Gives it its phase at this Unix time. Returns from when and until when that holds."""
    if entry.timetable is None:
        return -math.inf, math.inf
    entry.phase, since, until, _ = entry.timetable.spell_at(moment)
    if entry.phase is not Phase.ENDED:
        entry.ended_at = None
        return since, until
    entry.ended_at = min(entry.ended_at or moment, moment)
    return since, entry.ended_at + _KEPT_FOR


def follow_windows(scene: Scene, moment: float) -> None:
    if scene.phases_hold[0] <= moment < scene.phases_hold[1]:
        return
    since, until, changed = -math.inf, math.inf, False
    for entry in list(scene.each("slide")):
        before = entry.phase, entry.ended_at
        start, end = phase_in(entry, moment)
        if end <= moment:
            scene.remove("slide", str(entry.id))
            continue
        since, until = max(since, start), min(until, end)
        changed |= entry.phase is not before[0]
        scene.revision += entry.ended_at != before[1]
    if changed:
        scene.redrawn()
    scene.phases_hold = since, until


def crowded_out(scene: Scene, coming: Sequence[Entry], *, is_a_list: bool) -> list[Entry]:
    """The ended slides that must make room for these, the oldest first. Raises LimitReached."""
    keys = {entry.key for entry in coming}
    staying = [e for e in scene.each("slide") if e.key not in keys and not (is_a_list and e.listed)]
    ended = sorted((e for e in staying if e.ended_at), key=lambda e: (e.ended_at, e.born))
    if (excess := max(0, len(staying) + len(keys) - MAX_SLIDES)) > len(ended):
        why = f"the sign holds {MAX_SLIDES} slides; remove {'some' if is_a_list else 'one'} first"
        raise LimitReached("slides" if is_a_list else "slide", Cause.FULL(why))
    return ended[:excess]


def replace_list(scene: Scene, coming: Sequence[Entry]) -> list[Entry]:
    """Returns the entries in force. They take the places of the last list's, in their own order."""
    showing = {section: scene.in_section(section) for section in scene.turns}
    keys, in_force = {entry.key for entry in coming}, []
    for gone in [e for e in scene.each("slide") if e.listed and e.key not in keys]:
        scene.remove("slide", str(gone.id), settle=False)
    for entry in coming:
        old = scene.wanted.get(entry.key)
        if not (old and old.slide == entry.slide and entry.expires == math.inf):
            old = scene.put(entry, settle=False)
        old.listed = old.kept = True
        in_force.append(old)
    for entry, born in zip(in_force, sorted(one.born for one in in_force), strict=True):
        entry.born = born
    for section, before in showing.items():
        newest = scene.wanted.get(before.key)
        if newest and newest.lineage is before.lineage and newest.section == section:
            scene.turns[section].at = newest.born
    scene.revision += 1
    scene.redrawn()
    return in_force
