"""A pass is timed from when the board has the text, which on a slow line is well after we do."""

import math

from ..typeset.layout import cycle_of
from .entries import Entry
from .scene import Scene
from .turn import Turn


def cycle_begins(scene: Scene, entry: Entry, wait: float, seconds: float) -> None:
    """The board has taken this entry, and within `wait` begins a cycle of so many seconds."""
    top, now = scene.top, scene.now
    if top and top.alert and top.alert.duration is None:
        needed = wait + top.duration if wait and top is entry else top.rest_of_pass
        top.left = max(top.left, now - top.since + needed)
    if entry.once:
        entry.expires = min(entry.expires, now + wait + entry.value.repeat * seconds)
    _give_back_turn(scene, entry)
    if turn := _turn_of(scene, entry):
        turn.taken(entry, now, wait)


def _give_back_turn(scene: Scene, entry: Entry) -> None:
    """On a busy line, a slide's turn may end while its frame is on the way."""
    ring = scene.ring(entry.section or 0)  # an update may have moved it to another
    if entry.pass_seconds and not scene.top and any(one.updates(entry) for one in ring):
        turn = scene.turns[entry.section or 0]
        if turn.at != entry.born and turn.begun_by is None:
            turn.at = entry.born
            turn.begin(scene.now)


def screenful_taken(scene: Scene, entry: Entry) -> None:
    """The board has all that is to show of this entry now. Its time begins only here."""
    if len(entry.screenfuls) == 1 or entry.turns_at < math.inf:
        return
    entry.turns_at = scene.now + cycle_of(entry.parts)
    if turn := _turn_of(scene, entry):
        turn.read_by = max(turn.read_by, scene.now + entry.rest_of_pass)
    elif entry is scene.top and entry.alert and entry.alert.duration is None:
        entry.left = max(entry.left, scene.now - entry.since + entry.rest_of_pass)


def restarted(scene: Scene, seconds: float) -> None:
    """One more section of a new picture has come, and has begun the others' passes anew."""
    for turn in scene.turns.values():
        turn.read_by = max(turn.read_by, scene.now + seconds)


def updated(scene: Scene, entry: Entry) -> None:
    """The board has taken this update, and will show it when its cycle ends."""
    if turn := _turn_of(scene, entry):
        turn.updated(entry, scene.now)


def keeps_step(scene: Scene, section: int) -> bool:
    """Whether the turns of its slides must leave the cycle alone."""
    return section in scene.turns and scene.turns[section].step > 0


def _turn_of(scene: Scene, entry: Entry) -> Turn | None:
    section = entry.section or 0
    if scene.top or not entry.value or scene.in_section(section).lineage is not entry.lineage:
        return None
    return scene.turns.get(section)
