"""Lays out a message that has rows, values or a clock, and again whenever those change it."""

import math
import time
from collections.abc import Mapping
from datetime import datetime
from functools import partial
from operator import attrgetter

from ...model.commands import Message
from ...model.errors import InvalidInput
from ...model.spans import Scalar
from ...model.warnings import Warn
from ...protocols.driver import Driver
from ...scene.drawing import Drawing
from ...scene.entries import Drawn, Entry
from ...scene.fitting import fitted
from ...scene.outdated import outdated
from ...scene.scene import Scene
from ...scene.values import Values, tell_of_unreadable
from ...typeset.layout import screenfuls_of

_PLACE_AND_TIME = attrgetter("box", "moves")
_SOONEST = 0.005  # a timer may fire just before the second that it waits for


def sign_time(driver: Driver, scene: Scene) -> datetime:
    return datetime.fromtimestamp(time.time() + scene.ahead_by, driver.settings.timezone)


def draw(
    entry: Entry,
    message: Message,
    driver: Driver,
    scene: Scene,
    as_if: Mapping[str, Scalar | None] | None = None,
) -> None:
    """Raises InvalidInput, and then leaves the entry as it was. A draft has values `as_if`."""
    values = scene.values
    if as_if:
        values = Values(scene.values.source)
        values.update(scene.values)
        values.take(as_if, message.value_names, scene.now)
    moments = scene.now, sign_time(driver, scene)
    drawer = partial(Drawing, message, values, moments, driver.has_fields)
    drawing, layouts, without = fitted(drawer, driver.picture)
    tell_of_unreadable(drawing.unreadable)
    names = entry.drawn.names if entry.drawn else message.value_names
    inputs = tuple(map(scene.values.find, names)), scene.values.revision
    redraw_at = scene.now + max(drawing.changes_in, _SOONEST)
    warnings = tuple(Warn.VALUE_TOO_LONG(name=name) for name in without) if without else ()
    screenfuls = screenfuls_of(layouts)
    entry.drawn = Drawn(message, names, *inputs, redraw_at, drawing, layouts, screenfuls, warnings)
    entry.turn_to(entry.screenful)


def _timing(entry: Entry) -> list[object]:
    """All of its layouts that the scene's turns and the other sections depend on."""
    return list(map(_PLACE_AND_TIME, entry.layouts))


def redraw(driver: Driver, scene: Scene, *, all_of_them: bool = False) -> None:
    for entry in scene.wanted.values() if all_of_them else ():
        entry.drawn = entry.drawn and entry.drawn._replace(redraw_at=0)
    changed = False
    for entry, drawn in outdated(scene):
        before = _timing(entry)
        try:
            draw(entry, drawn.message, driver, scene)
        except InvalidInput:  # the board has told of a smaller memory, and will refuse it
            entry.drawn = drawn._replace(seen=scene.values.revision, redraw_at=math.inf)
        changed |= _timing(entry) != before
    for entry in scene.wanted.values():
        if entry.screenful or entry.turns_at < math.inf:
            _turn_over(entry, scene)
    if changed:
        scene.redrawn()
        redraw(driver, scene)  # another may have its turn now


def _turn_over(entry: Entry, scene: Scene) -> None:
    if entry is not (scene.top or scene.in_section(0)):  # it begins anew when it is back
        entry.turn_to(0)
        entry.turns_at = math.inf
    elif scene.now >= entry.turns_at:
        entry.turn_to(entry.screenful + 1)
