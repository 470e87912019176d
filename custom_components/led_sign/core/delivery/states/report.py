"""The states as front ends show them. What has ended stays in for as long as the sign shows it."""

from typing import Any

from ...model.commands import on_off
from ...protocols.driver import Driver
from ...scene.entries import Entry
from ...scene.scene import Scene
from ...typeset.layout import Layout
from ...typeset.preview import Screen
from .slots import Slots


def _control(scene: Scene, name: str) -> Any:
    entry = scene.reported((name, 0))
    return entry.value if entry else None


def _brightness(driver: Driver, scene: Scene) -> dict[str, Any]:
    level = _control(scene, "brightness")
    if level is None:
        return {"brightness": None, "auto_brightness": on_off(driver.board.auto_brightness)}
    percent = None if level.automatic else level.percent
    return {"brightness": percent, "auto_brightness": on_off(level.automatic)}


def _notice(entry: Entry) -> dict[str, Any]:
    notice = entry.alert or entry.slide
    assert notice is not None
    keys: dict[str, Any] = {"section": entry.section} if entry.slide else {}
    keys |= {key: value for key, value in notice._asdict().items() if key != "message"}
    keys["duration"] = entry.duration
    return {**keys, "text": notice.message.plain_text, "expires_at": entry.expires_at}


def state(driver: Driver, scene: Scene, slots: Slots) -> dict[str, Any]:
    lingering = [entry for slot in slots if (entry := slots.lingering(slot))]
    texts = {
        str(section): entry
        for section in range(driver.sections)
        if (entry := scene.reported(("text", section)))
    }
    texts |= {str(entry.section): entry for entry in lingering if entry.key[0] == "text"}
    sections = {at: entry.message.plain_text for at, entry in texts.items() if entry.message}
    ended = [entry for entry in lingering if entry.key not in scene.wanted]
    raised = [*scene.each("alert"), *(entry for entry in ended if entry.alert)]
    alerts = [_notice(entry) for entry in sorted(raised, key=lambda e: e.rank, reverse=True)]
    slides = [*scene.each("slide"), *(entry for entry in ended if entry.slide)]
    slide_notices = [_notice(entry) for entry in slides]
    standing = [sections[at] for at in sorted(sections)] + [s["text"] for s in slide_notices]
    return {
        "showing": alerts[0]["text"] if alerts else " | ".join(filter(None, standing)),
        "text": sections.get("0"),
        "sections": sections,
        "expires_at": {at: entry.expires_at for at, entry in texts.items() if entry.expires_at},
        "screen": "ON" if scene.woken else on_off(_control(scene, "screen")),
        **_brightness(driver, scene),
        "image": _control(scene, "image"),
        "alert": alerts[0] if alerts else None,
        "alerts": alerts,
        "slides": slide_notices,
    }


def _lit(driver: Driver, slots: Slots, layouts: list[Layout]) -> Screen:
    settings, slot = driver.settings, slots.get("brightness")
    level = slot.shown if slot else None
    return Screen(
        settings.width,
        settings.height,
        layouts=tuple(layouts),
        brightness=level.percent if level and not level.automatic else 100,
        glyphs=settings.glyphs,
        user_font=settings.user_font,
    )


def screen(driver: Driver, slots: Slots, first_page: list[Layout] | None) -> Screen:
    """What the sign has confirmed. `first_page` is None if it is known to have no page."""
    shown = {slot.name: slot.shown for slot in slots}
    if shown.get("screen") is False:
        return Screen(driver.settings.width, driver.settings.height)
    if slots.fill:
        return _lit(driver, slots, [])._replace(fill=slots.fill)
    live = [layout for section in range(driver.sections) if (layout := shown.get(section))]
    if not live and first_page is None:
        return _lit(driver, slots, [])._replace(diagonals=not shown.get("image"))
    return _lit(driver, slots, live or first_page or [])


def with_slides(screen: Screen, scene: Scene) -> Screen:
    """Each section whose slides are taking turns, with all of them."""
    still, rotations = [], []
    for layout in screen.layouts:
        ring = scene.ring(layout.section)
        turns = tuple((entry.value, scene.turns[layout.section].length(entry)) for entry in ring)
        if len(turns) > 1 and any(layout == slide for slide, _ in turns):
            rotations.append(turns)
        else:
            still.append(layout)
    return screen._replace(layouts=tuple(still), rotations=tuple(rotations))


def with_draft(driver: Driver, slots: Slots, scene: Scene, draft: Entry) -> Screen:
    """As it will be once the draft has its turn, and the screen is on."""
    layouts = {} if draft.alert else {at: scene.in_section(at).value for at in scene.used}
    layouts[draft.section or 0] = draft.value
    return _lit(driver, slots, [layout for _, layout in sorted(layouts.items()) if layout])
