"""The states as front ends show them. What has ended stays in for as long as the sign shows it."""

from typing import Any

from ...model.commands import on_off
from ...protocols.driver import Driver
from ...scene.entries import Entry
from ...scene.readout import CLOCK_FIELDS, clock_field
from ...scene.scene import Scene
from ...typeset.layout import Cell, Layout, cycle_of
from ...typeset.preview import Rotation, Screen
from ...typeset.together import all_beside
from .redraw import sign_time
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
    return {**keys, "text": entry.text, "expires_at": entry.expires_at}


def state(driver: Driver, scene: Scene, slots: Slots) -> dict[str, Any]:
    lingering = dict.fromkeys(entry for slot in slots if (entry := slots.lingering(slot)))
    texts = {
        str(section): entry
        for section in range(driver.sections)
        if (entry := scene.reported(("text", section)))
    }
    texts |= {str(entry.section): entry for entry in lingering if entry.key[0] == "text"}
    sections = {at: entry.text for at, entry in texts.items() if entry.message}
    ended = [entry for entry in lingering if entry.key not in scene.wanted]
    raised = [*scene.each("alert"), *(entry for entry in ended if entry.alert)]
    alerts = [_notice(entry) for entry in sorted(raised, key=lambda e: e.rank, reverse=True)]
    slides = [*scene.each("slide"), *(entry for entry in ended if entry.slide)]
    slide_notices = [_notice(entry) for entry in slides]
    ring = scene.ring(0)
    beside = not ring or not all(entry.covers for entry in ring)  # or no other section ever shows
    standing = [sections[at] for at in sorted(sections) if beside or at == "0"]
    standing += [slide["text"] for slide in slide_notices if beside or slide["section"] == 0]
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
        "values": scene.values.report(),
    }


def _with_the_time(driver: Driver, layout: Layout) -> Layout:
    """In the fields that the board keeps up to date by itself."""
    if not driver.has_fields or not any(cell.field in CLOCK_FIELDS for cell in layout.cells):
        return layout
    now = sign_time(driver)

    def told(cell: Cell) -> Cell:
        is_clock = cell.field and cell.field in CLOCK_FIELDS
        return cell._replace(char=clock_field(str(cell.field), now).text) if is_clock else cell

    return layout._replace(rows=tuple(tuple(map(told, row)) for row in layout.rows))


def _lit(driver: Driver, slots: Slots, layouts: list[Layout]) -> Screen:
    settings, slot = driver.settings, slots.get("brightness")
    level = slot.shown if slot else None
    return Screen(
        settings.width,
        settings.height,
        layouts=tuple(_with_the_time(driver, layout) for layout in layouts),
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


def _takes_turns(ring: list[Entry]) -> bool:
    return sum(len(entry.screenfuls) for entry in ring) > 1


def _turns_of(entry: Entry, seconds: float, beside: tuple[Layout, ...] = ()) -> Rotation:
    if len(entry.screenfuls) > 1:
        return tuple((screenful, cycle_of(screenful)) for screenful in entry.screenfuls)
    return ((entry.layouts + (() if entry.covers else beside), seconds),)


def with_slides(driver: Driver, screen: Screen, slots: Slots, scene: Scene) -> Screen:
    """Each section whose slides are taking turns, with all of them."""
    sections = [slot for slot in slots if isinstance(slot.name, int) and slot.shown]
    turning = {
        slot.shown_entry.section
        for slot in sections
        if slot.shown_entry and _takes_turns(ring := scene.ring(slot.shown_entry.section or 0))
        if any(entry.lineage is slot.shown_entry.lineage for entry in ring)
    }
    if not turning or not screen.layouts:
        return screen

    def rotation(section: int, beside: tuple[Layout, ...] = ()) -> Rotation:
        length = scene.turns[section].length
        turns = (turn for e in scene.ring(section) for turn in _turns_of(e, length(e), beside))
        return tuple((tuple(_with_the_time(driver, one) for one in p), n) for p, n in turns)

    if 0 in turning and any(entry.covers for entry in scene.ring(0)):
        # The other sections show only between the whole screens, each with its first message.
        beside = tuple(scene.ring(at)[0].value for at in sorted(scene.turns) if at)
        return screen._replace(layouts=(), rotations=(rotation(0, beside),))
    still = tuple(layout for layout in screen.layouts if layout.section not in turning)
    return screen._replace(
        layouts=still, rotations=tuple(rotation(at or 0) for at in sorted(turning, key=str))
    )


def with_draft(driver: Driver, slots: Slots, scene: Scene, draft: Entry) -> Screen:
    """As it will be once the draft has its turn, and the screen is on."""
    if len(draft.screenfuls) > 1:
        return _lit(driver, slots, [])._replace(rotations=(_turns_of(draft, 0),))
    entries = {} if draft.covers else {at: scene.in_section(at) for at in scene.used}
    entries = {at: entry for at, entry in entries.items() if not entry.covers}
    entries[draft.section or 0] = draft
    layouts = [one for at in sorted(entries) for one in entries[at].layouts]
    return _lit(driver, slots, list(all_beside(layouts, is_counted=False)))
