"""Lays out a message that has rows, values or a clock, and again whenever those change it."""

import math
import time
from collections.abc import Mapping
from datetime import datetime
from operator import attrgetter

from ...model.commands import Message
from ...model.errors import InvalidInput
from ...model.spans import Scalar
from ...model.warnings import Warn
from ...protocols.driver import Driver
from ...scene.drawing import Drawing
from ...scene.entries import Drawn, Entry
from ...scene.scene import Scene
from ...scene.values import Values
from ...typeset.layout import Layout, screenfuls_of

_PLACE_AND_TIME = attrgetter("box", "moves")
_SOONEST = 0.005  # a timer may fire just before the second that it waits for


def sign_time(driver: Driver) -> datetime:
    return datetime.fromtimestamp(time.time(), driver.settings.timezone)


def _drawn(
    message: Message, driver: Driver, now: float, values: Values
) -> tuple[Drawing, tuple[Layout, ...], list[str]]:
    """Values that make the message too long count as missing, the longest first."""
    moments = now, sign_time(driver)
    without: list[str] = []
    while True:
        drawing = Drawing(
            message, values, moments, board_has_fields=driver.has_fields, without=without
        )
        try:
            return drawing, driver.picture(drawing.message), without
        except InvalidInput:
            found = {n: values.find(n) for n in message.value_names if n not in without}
            lengths = {name: len(str(one.value)) for name, one in found.items() if one}
            if not lengths:
                raise
            without.append(max(lengths, key=lengths.__getitem__))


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
    drawing, layouts, without = _drawn(message, driver, scene.now, values)
    names = entry.drawn.names if entry.drawn else message.value_names
    inputs = tuple(map(scene.values.find, names))
    redraw_at = scene.now + max(drawing.changes_in, _SOONEST)
    warnings = tuple(Warn.VALUE_TOO_LONG(name=name) for name in without) if without else ()
    screenfuls = screenfuls_of(layouts)
    entry.drawn = Drawn(message, names, inputs, redraw_at, drawing, layouts, screenfuls, warnings)
    entry.turn_to(entry.screenful)


def _timing(entry: Entry) -> list[object]:
    """All of its layouts that the scene's turns and the other sections depend on."""
    return list(map(_PLACE_AND_TIME, entry.layouts))


def redraw(driver: Driver, scene: Scene, *, all_of_them: bool = False) -> None:
    changed = False
    for entry in scene.wanted.values():
        if (drawn := entry.drawn) is None:
            continue
        inputs = tuple(map(scene.values.find, drawn.names))
        if all_of_them or scene.now >= drawn.redraw_at or inputs != drawn.inputs:
            before = _timing(entry)
            try:
                draw(entry, drawn.message, driver, scene)
            except InvalidInput:  # the board has told of a smaller memory, and will refuse it
                entry.drawn = drawn._replace(inputs=inputs, redraw_at=math.inf)
            changed |= _timing(entry) != before
        if entry.screenful or entry.turns_at < math.inf:
            _turn_over(entry, scene)
    if changed:
        scene.redrawn()


def _turn_over(entry: Entry, scene: Scene) -> None:
    if entry is not (scene.top or scene.in_section(0)):  # it begins anew when it is back
        entry.turn_to(0)
        entry.turns_at = math.inf
    elif scene.now >= entry.turns_at:
        entry.turn_to(entry.screenful + 1)


def next_redraw(scene: Scene) -> float:
    moments = (min(e.drawn.redraw_at, e.turns_at) for e in scene.wanted.values() if e.drawn)
    return min(moments, default=math.inf)
