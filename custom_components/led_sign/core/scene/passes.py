"""A pass is timed from when the board has the text, which on a slow line is well after we do."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from ..typeset.layout import cycle_of
from .entries import Entry
from .scene import Scene
from .turn import GLANCE, Turn

_WAIT_FOR_THE_LINE = 15  # seconds by which the next frame may be late


class Taken(NamedTuple):
    """The board has taken a section of this entry."""

    entry: Entry
    is_update: bool  # of what the section was showing, whose pass goes on counting
    wait: float  # within which the board shows it; 0 after an interrupt
    cycle: float  # its length from then on
    restarted: Mapping[int, Entry]  # what the board holds, if it has cut their passes short unasked
    is_last: bool = True  # of the frames of its change


def taken(scene: Scene, event: Taken) -> None:
    entry, now = event.entry, scene.now
    for section in scene.turns.keys() & event.restarted.keys():
        scene.turns[section].restarted(event.restarted[section], now)
    _let_the_alert_go_by(scene, event)
    if entry.once:
        entry.expires = min(entry.expires, now + event.wait + entry.value.repeat * event.cycle)
    if not event.is_update:
        _give_back_turn(scene, entry)
    if (its_turn := _turn_of(scene, entry)) and event.is_update:
        its_turn.updated(entry, now)
    elif its_turn:
        its_turn.taken(entry, now, event.wait)
    _wait_for_all_sections(scene, event)


def _wait_for_all_sections(scene: Scene, event: Taken) -> None:
    """A message can be read only once the last section has come, or has gone out of its way."""
    first = scene.in_section(0)
    for entry in [first] if first.covers else map(scene.in_section, scene.turns):
        if event.wait or not (turn := _turn_of(scene, entry)):
            continue
        held = entry if entry.covers else event.restarted.get(entry.section or 0, entry)
        needed = max(entry.rest_of_pass, held.rest_of_pass, GLANCE)
        if not event.is_last and event.entry is entry and not event.is_update:
            turn.read_by = scene.now + needed + _WAIT_FOR_THE_LINE
        elif event.is_last and len(entry.screenfuls) == 1:
            turn.read_by = min(turn.read_by, scene.now + needed)


def _let_the_alert_go_by(scene: Scene, event: Taken) -> None:
    """One without a duration lasts until it has been read."""
    top = scene.top
    if not (top and top.alert and top.alert.duration is None):
        return
    if event.restarted or not event.is_update:
        needed = (
            event.wait + top.duration if event.wait and top is event.entry else top.rest_of_pass
        )
        top.left = max(top.left, scene.now - top.since + needed)


def _give_back_turn(scene: Scene, entry: Entry) -> None:
    """On a busy line, a slide's turn may end while its frame is on the way."""
    section = entry.section or 0  # an update may have moved it to another
    if scene.top or not any(one.updates(entry) for one in scene.ring(section)):
        return
    if scene.turns[section].at != entry.born:
        scene.turns[section].go_back(entry, scene.now)
    if section and (rows := scene.in_section(0)).covers and rows.kept:  # or they may have come
        ring = scene.ring(0)
        if not (before := ring[ring.index(rows) - 1]).covers:
            scene.turns[0].go_back(before, scene.now)


def screenful_taken(scene: Scene, entry: Entry) -> None:
    """The board has all that is to show of this entry now. Its time begins only here."""
    if len(entry.screenfuls) == 1 or entry.turns_at < math.inf:
        return
    entry.turns_at = scene.now + cycle_of(entry.parts)
    if (to_come := len(entry.screenfuls) - 1 - entry.screenful) < 0:  # all have been read
        return
    needed = entry.rest_of_pass + (_WAIT_FOR_THE_LINE if to_come else 0)
    if turn := _turn_of(scene, entry):
        turn.read_by = scene.now + needed
    elif entry is scene.top and entry.alert and entry.alert.duration is None:
        entry.left = max(min(entry.left, entry.duration), scene.now - entry.since + needed)


def _turn_of(scene: Scene, entry: Entry) -> Turn | None:
    section = entry.section or 0
    if scene.top or not entry.value or scene.in_section(section).lineage is not entry.lineage:
        return None
    return scene.turns.get(section)
