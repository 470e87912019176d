"""What each slot of a sign should hold, for a scene as it is now."""

from .controls import CONTROLS
from .entries import OFF, Entry, SlotName
from .scene import Scene

_AWAKE, _NO_IMAGE = Entry(("fixed", 1), True), Entry(("fixed", 2), 0)

Sections = dict[int, Entry]  # by section. An entry of several parts is in several


def _sections_of(scene: Scene, cover: Entry | None) -> Sections:
    """Of all the sections that are ours, and any more that the picture needs."""
    if cover is None and (first := scene.in_section(0)).covers:
        cover = first
    if cover is None:
        return {section: scene.in_section(section) for section in scene.used}
    covered = dict.fromkeys(scene.used, OFF)
    return covered | dict.fromkeys(range(len(cover.layouts)), cover)


def view_of(scene: Scene) -> dict[SlotName, Entry]:
    """The sections come first, in their order."""
    controls = {name: entry for name in CONTROLS if (entry := scene.wanted.get((name, 0)))}
    if scene.woken and not controls.get("screen", OFF).value:
        controls["screen"] = _AWAKE
    cover = scene.top
    if scene.blank and (screen := controls.pop("screen", None)) and not screen.value:
        cover = scene.blank
        if "image" in controls:
            controls["image"] = _NO_IMAGE
    picture = _sections_of(scene, cover)
    return picture | controls | _fill_over(picture, scene)


def _fill_over(picture: Sections, scene: Scene) -> dict[SlotName, Entry]:
    if (fill := scene.fill) is None:
        return {}
    if fill.under is None:
        fill.under = list(picture.values())
    if scene.now >= fill.entry.expires or fill.under != list(picture.values()):
        scene.fill = None
        return {}
    return {"fill": fill.entry}
