"""A sign's state as front ends show it, and its screen as the preview draws it."""

from contextlib import suppress
from typing import Any

from ..model.errors import InvalidInput
from ..model.settings import SENSORS
from ..scene.entries import Entry
from ..typeset.layout import Layout
from ..typeset.preview import Screen
from .parts import Parts


def _switch(on: bool | None) -> str | None:
    return None if on is None else "ON" if on else "OFF"


def _setting(parts: Parts, name: str) -> Any:
    entry = parts.scene.reported((name, 0))
    return entry.value if entry else None


def _brightness(parts: Parts) -> dict[str, Any]:
    level = _setting(parts, "brightness")
    if level is None:
        return {
            "brightness": None,
            "auto_brightness": _switch(parts.protocol.board.auto_brightness),
        }
    percent = None if level.automatic else level.percent
    return {"brightness": percent, "auto_brightness": _switch(level.automatic)}


def _notice(entry: Entry) -> dict[str, Any]:
    notice = entry.alert or entry.slide
    own = {"section": entry.section} if entry.slide else {}
    own |= {
        key: value
        for key, value in (notice._asdict() if notice else {}).items()
        if key != "message"
    }
    return {
        **own,
        "text": entry.message and entry.message.plain_text,
        "expires_at": entry.expires_at,
    }


def state(parts: Parts) -> dict[str, Any]:
    """What has ended stays in it for as long as the sign still shows it."""
    scene, states = parts.scene, parts.states
    lingering = [entry for slot in states.slots.values() if (entry := states.lingering(slot))]
    texts = {
        str(section): entry
        for section in range(parts.protocol.sections)
        if (entry := scene.reported(("text", section)))
    }
    texts |= {str(entry.section): entry for entry in lingering if entry.key[0] == "text"}
    sections = {at: entry.message.plain_text for at, entry in texts.items() if entry.message}
    ended = [entry for entry in lingering if entry.key not in scene.wanted]
    raised = [*scene.each("alert"), *(entry for entry in ended if entry.alert)]
    alerts = [_notice(entry) for entry in sorted(raised, key=lambda e: e.rank, reverse=True)]
    slides = [*scene.each("slide"), *(entry for entry in ended if entry.slide)]
    outputs = range(1, parts.settings.relays + 1)
    return {
        "text": sections.get("0"),
        "sections": sections,
        "expires_at": {at: entry.expires_at for at, entry in texts.items() if entry.expires_at},
        "screen": _switch(scene.woken or _setting(parts, "screen")),
        **_brightness(parts),
        "image": _setting(parts, "image"),
        **{f"relay_{n}": _switch(parts.relays.state.get(n)) for n in outputs},
        "alert": alerts[0] if alerts else None,
        "alerts": alerts,
        "slides": [_notice(entry) for entry in slides],
        "groups": list(parts.settings.groups),
        "last_reply": parts.health.last_reply,
        "clock_offset": parts.clock.offset,
        "model": parts.protocol.board.model,
        "firmware": parts.protocol.board.firmware,
        **{name: parts.readings.values.get(name) for name in SENSORS},
    }


def _first_page(parts: Parts) -> list[Layout]:
    with suppress(InvalidInput):  # the settings may have changed since it was stored
        stored = parts.pages.stored.items()
        return [parts.protocol.lay_out(part) for (page, _), part in stored if part and page == 1]
    return []


def screen(parts: Parts) -> Screen:
    """What the sign has confirmed. A sign that is away is dark."""
    settings, slots = parts.settings, parts.states.slots
    shown = {name: slot.shown for name, slot in slots.items()}
    if not parts.health.online or shown.get("screen") is False:
        return Screen(settings.width, settings.height)
    level = shown.get("brightness")
    live = [layout for section in range(parts.protocol.sections) if (layout := shown.get(section))]
    return Screen(
        settings.width,
        settings.height,
        layouts=() if parts.states.fill else tuple(live or _first_page(parts)),
        brightness=level.percent if level and not level.automatic else 100,
        fill=parts.states.fill,
        glyphs=settings.glyphs,
    )
