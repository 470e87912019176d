"""What a sign will show at another time, with the values that it has now."""

import time
from collections.abc import Sequence
from typing import NamedTuple

from .delivery import Composer
from .model.commands import Slide
from .protocols import Driver
from .scene.entries import Entry
from .scene.listing import Listing
from .scene.scene import Scene
from .typeset.layout import cycle_of
from .typeset.preview import Rotation, Screen, first_of, render


class Foreseen(NamedTuple):
    svg: str
    showing: str


def _scene_at(driver: Driver, now: Scene, moment: float, slides: Sequence[Slide] | None) -> Scene:
    then = Scene()
    then.now, then.values, then.ahead_by = now.now, now.values, moment - time.time()
    compose = Composer(driver, then)
    for entry in sorted(now.wanted.values(), key=lambda one: one.born):
        is_over = min(entry.expires, now.now + entry.left) <= now.now + then.ahead_by
        if is_over or not entry.message or (entry.listed and slides is not None):
            continue
        if entry.alert:
            copy = compose.alert(entry.alert, [])
        elif entry.slide:
            copy = compose.slide(entry.slide, [])
        else:
            copy = compose.text(entry.message, entry.key[0])
        then.keep(then.put(copy, settle=False))
    for slide in slides or ():
        then.put(compose.slide(slide, []), settle=False)
    then.redrawn()
    return then


def _rotation(entries: list[Entry], beside: tuple[Entry, ...] = ()) -> Rotation:
    return first_of(
        (
            screenful + tuple(other.value for other in beside if not entry.covers),
            cycle_of(screenful) if len(entry.screenfuls) > 1 else entry.turn,
        )
        for entry in entries
        for screenful in entry.screenfuls
    )


def foresee(driver: Driver, now: Scene, moment: float, slides: Sequence[Slide] | None) -> Foreseen:
    """`moment` is a Unix time, and `slides` stand in for the last list. Raises InvalidInput."""
    scene, settings = _scene_at(driver, now, moment, slides), driver.settings
    rings = [[scene.top]] if scene.top else [scene.ring(at) for at in sorted(scene.turns)]
    if rings and any(entry.covers for entry in rings[0]):
        rotations = [_rotation(rings[0], tuple(ring[0] for ring in rings[1:]))]
    else:
        rotations = [_rotation(ring) for ring in rings]
    screen = Screen(
        settings.width,
        settings.height,
        layouts=tuple(layout for turns in rotations if len(turns) == 1 for layout in turns[0][0]),
        rotations=tuple(turns for turns in rotations if len(turns) > 1),
        glyphs=settings.glyphs,
        user_font=settings.user_font,
    )
    return Foreseen(render(screen), Listing(scene, driver.sections, []).showing())
