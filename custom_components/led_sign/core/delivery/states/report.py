"""The states as front ends show them. What has ended stays in for as long as the sign shows it."""

from functools import partial
from typing import Any

from ...model.commands import on_off
from ...protocols.driver import Driver
from ...scene.entries import Entry
from ...scene.readout import CLOCK_FIELDS, clock_field
from ...scene.scene import Scene
from ...typeset.layout import Cell, Layout, cycle_of
from ...typeset.preview import Rotation, Screen
from ...typeset.together import all_beside
from .picture import FILL
from .redraw import sign_time
from .states import States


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


def _showing(scene: Scene, sections: dict[str, str], slides: list[dict[str, Any]]) -> str:
    ring = scene.ring(0)
    beside = not ring or not all(entry.covers for entry in ring)  # or no other section ever shows
    standing = [sections[at] for at in sorted(sections) if beside or at == "0"]
    standing += [slide["text"] for slide in slides if beside or slide["section"] == 0]
    return " | ".join(filter(None, standing))


def _texts(driver: Driver, scene: Scene, lingering: list[Entry]) -> dict[str, Entry]:
    reported = {str(at): scene.reported(("text", at)) for at in range(type(driver).sections)}
    texts = {at: entry for at, entry in reported.items() if entry}
    return texts | {str(entry.section): entry for entry in lingering if entry.key[0] == "text"}


def state(driver: Driver, scene: Scene, states: States) -> dict[str, Any]:
    lingering = [] if FILL in states.picture.parts else states.lingering()
    texts = _texts(driver, scene, lingering)
    sections = {at: entry.text for at, entry in texts.items() if entry.message}
    ended = [entry for entry in lingering if entry.key not in scene.wanted]
    raised = [*scene.each("alert"), *(entry for entry in ended if entry.alert)]
    alerts = [_notice(entry) for entry in sorted(raised, key=lambda e: e.rank, reverse=True)]
    slides = [*scene.each("slide"), *(entry for entry in ended if entry.slide)]
    slide_notices = list(map(_notice, slides))
    return {
        "showing": alerts[0]["text"] if alerts else _showing(scene, sections, slide_notices),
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


def _lit(driver: Driver, states: States, layouts: list[Layout]) -> Screen:
    settings, level = driver.settings, states.belief.held("brightness").part.value
    return Screen(
        settings.width,
        settings.height,
        layouts=tuple(_with_the_time(driver, layout) for layout in layouts),
        brightness=level.percent if level and not level.automatic else 100,
        glyphs=settings.glyphs,
        user_font=settings.user_font,
    )


def screen(driver: Driver, states: States, first_page: list[Layout] | None) -> Screen:
    """What the sign has confirmed. `first_page` is None if it is known to have no page."""
    shown = {name: held.part.value for name, held in states.belief.slots.items()}
    if shown.get("screen") is False:
        return Screen(driver.settings.width, driver.settings.height)
    if fill := shown.get(FILL):
        return _lit(driver, states, [])._replace(fill=driver.fill_color(fill))
    live = [layout for _, layout in sorted(states.belief.layouts().items())]
    if not live and first_page is None:
        return _lit(driver, states, [])._replace(diagonals=not shown.get("image"))
    return _lit(driver, states, live or first_page or [])


def _takes_turns(entry: Entry, scene: Scene) -> bool:
    ring = scene.ring(entry.section or 0)
    is_in_it = any(other.lineage is entry.lineage for other in ring)
    return is_in_it and sum(len(other.screenfuls) for other in ring) > 1


def _rotation(
    driver: Driver, scene: Scene, section: int, beside: tuple[Layout, ...] = ()
) -> Rotation:
    length = scene.turns[section].length
    turns = (turn for e in scene.ring(section) for turn in _turns_of(e, length(e), beside))
    return tuple((tuple(_with_the_time(driver, one) for one in p), n) for p, n in turns)


def _turns_of(entry: Entry, seconds: float, beside: tuple[Layout, ...] = ()) -> Rotation:
    if len(entry.screenfuls) > 1:
        return tuple((screenful, cycle_of(screenful)) for screenful in entry.screenfuls)
    return ((entry.layouts + (() if entry.covers else beside), seconds),)


def with_slides(driver: Driver, screen: Screen, states: States, scene: Scene) -> Screen:
    """Each section whose slides are taking turns, with all of them."""
    shown = (held.part.entry for _, held in states.belief.sections() if held.part.value)
    turning = {entry.section for entry in shown if _takes_turns(entry, scene)}
    if not turning or not screen.layouts:
        return screen
    rotation = partial(_rotation, driver, scene)
    if 0 in turning and any(entry.covers for entry in scene.ring(0)):
        # The other sections show only between the whole screens, each with its first message.
        beside = tuple(scene.ring(at)[0].value for at in sorted(scene.turns) if at)
        return screen._replace(layouts=(), rotations=(rotation(0, beside),))
    still = tuple(layout for layout in screen.layouts if layout.section not in turning)
    return screen._replace(
        layouts=still, rotations=tuple(rotation(at or 0) for at in sorted(turning, key=str))
    )


def with_draft(driver: Driver, states: States, scene: Scene, draft: Entry) -> Screen:
    """As it will be once the draft has its turn, and the screen is on."""
    if len(draft.screenfuls) > 1:
        return _lit(driver, states, [])._replace(rotations=(_turns_of(draft, 0),))
    entries = {} if draft.covers else {at: scene.in_section(at) for at in scene.used}
    entries = {at: entry for at, entry in entries.items() if not entry.covers}
    entries[draft.section or 0] = draft
    layouts = [one for at in sorted(entries) for one in entries[at].layouts]
    return _lit(driver, states, list(all_beside(layouts, is_counted=False)))
