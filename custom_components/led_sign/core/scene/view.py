"""What each slot of a sign should hold, for a scene as it is now."""

from .entries import CONTROLS, OFF, Entry, SlotName
from .scene import Scene

_AWAKE, _NO_IMAGE = Entry(("fixed", 1), True), Entry(("fixed", 2), 0)


def view_of(scene: Scene) -> dict[SlotName, Entry]:
    """In the order in which to send it."""
    view: dict[SlotName, Entry] = {}
    for section in sorted(scene.used):
        view[section] = scene.in_section(section)
    for name in CONTROLS:
        if entry := scene.wanted.get((name, 0)):
            view[name] = entry
    if scene.woken and not view.get("screen", OFF).value:
        view["screen"] = _AWAKE
    cover = scene.top
    if scene.blank and (screen := view.pop("screen", None)) and not screen.value:
        cover = scene.blank
        if "image" in view:
            view["image"] = _NO_IMAGE
    if cover:
        view.update(dict.fromkeys(scene.used, OFF))
        view[0] = cover
    return view
