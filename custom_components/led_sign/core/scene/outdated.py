"""Which of a scene's messages to draw anew, now that time or values have changed.

Those on the screen are drawn at once. Of those that wait for their turn only so many are, and then
the sign rests, so that fifty large slides never hold up a gate.
"""

import math
from collections.abc import Iterator

from .entries import Drawn, Entry
from .fitting import length_of
from .scene import Scene

_WORK = 1000  # characters in one go
_OVERHEAD = 30  # of a message, in the same measure
_REST = 0.25  # seconds


def _is_on_screen(entry: Entry, scene: Scene) -> bool:
    return entry is scene.top or (not entry.alert and entry is scene.in_section(entry.section or 0))


def _due_at(entry: Entry, drawn: Drawn, scene: Scene) -> float:
    if drawn.seen != scene.values.revision:
        return 0
    return drawn.redraw_at if entry.is_active else math.inf


def outdated(scene: Scene) -> Iterator[tuple[Entry, Drawn]]:
    values, work = scene.values, 0
    due = [(e, e.drawn) for e in scene.wanted.values() if e.drawn]
    due = [(entry, drawn) for entry, drawn in due if scene.now >= _due_at(entry, drawn, scene)]
    due.sort(key=lambda one: (not _is_on_screen(one[0], scene), one[1].seen, one[1].redraw_at))
    for entry, drawn in due:
        if not _is_on_screen(entry, scene):
            if work >= _WORK:
                scene.rests_until = scene.now + _REST
            if scene.now < scene.rests_until:
                return
        work += len(drawn.names)
        if scene.now >= drawn.redraw_at or drawn.inputs != tuple(map(values.find, drawn.names)):
            work += length_of(drawn.drawing.message) + _OVERHEAD
            yield entry, drawn
        else:
            entry.drawn = drawn._replace(seen=values.revision)


def next_redraw(scene: Scene) -> float:
    moments = [math.inf]
    for entry in scene.wanted.values():
        if entry.drawn:
            due_at = _due_at(entry, entry.drawn, scene)
            is_put_off = due_at < scene.rests_until and not _is_on_screen(entry, scene)
            moments += scene.rests_until if is_put_off else due_at, entry.turns_at
    return min(moments)
