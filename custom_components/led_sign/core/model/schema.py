"""The command schema that every front end uses."""

import math
from collections.abc import Mapping
from datetime import datetime
from functools import partial
from typing import Any

import voluptuous as vol

from . import values
from .colors import color_levels
from .commands import (
    MAX_PAGES,
    MAX_RELAYS,
    MAX_SECTIONS,
    MAX_SLIDES,
    Alert,
    Command,
    Message,
    Output,
    Slide,
)
from .durations import seconds
from .forms import Names, Number, list_of, matching, takes
from .message_schema import (
    MESSAGE_KEYS,
    as_keys,
    message,
    stored_message,
    take_message,
    take_worded,
    up_to_a_year,
    worded,
)
from .results import RequestId
from .spans import Span
from .text_schema import MAX_CHARACTERS, YEAR, named_values, words
from .values import Validator, as_number, at, integer, number, record, switch, wrong
from .windows import during


@takes({"const": True}, values.label)
def _id_or_all(value: Any) -> str | bool:
    if value is False:
        raise wrong("an id, or true for all", value)
    name = "true" if value is True else values.label(value)
    return True if name.lower() == "true" else name


@takes(values.label)
def _id(value: Any) -> str:
    if isinstance(name := _id_or_all(value), bool):
        raise vol.Invalid("cannot be true, which stands for all")
    return name


ALERT_KEYS: dict[str, Validator[Any]] = {
    "id": _id,
    "priority": integer(-1_000_000, 1_000_000),
    "duration": up_to_a_year,
    "wake": switch,
    "relay": integer(1, MAX_RELAYS),
}
SLIDE_KEYS: dict[str, Validator[Any]] = {
    "id": _id,
    "duration": seconds(0.1, YEAR),
    "during": during,
}
_alert_keys = record(MESSAGE_KEYS | ALERT_KEYS)
_slide_keys = record(MESSAGE_KEYS | SLIDE_KEYS)


def _notice(keys: dict[str, Any], remover: str) -> dict[str, Any]:
    key = "rows" if "rows" in keys else "text"
    notice = take_worded(keys)
    if not (notice.text or notice.rows):
        raise vol.Invalid(f"is empty; {remover} takes one down", [key])
    return {"message": notice, **keys}


@takes(worded(_alert_keys), words)
def alert(value: Any) -> Alert:
    return Alert(**_notice(_alert_keys(as_keys(value)), "dismiss"))


@takes(worded(_slide_keys), words)
def slide(value: Any) -> Slide:
    return Slide(**_notice(_slide_keys(as_keys(value)), "remove_slide"))


@takes(list_of(slide, maxItems=MAX_SLIDES))
def _slides(value: Any) -> tuple[Slide, ...]:
    if not isinstance(value, list | tuple):
        raise wrong("a list of slides", value)
    if len(value) > MAX_SLIDES:
        raise vol.Invalid(f"has {len(value)} slides; a sign holds {MAX_SLIDES}")
    slides: dict[str, Slide] = {}
    for index, item in enumerate(value):
        one = at(index, slide, {"id": index + 1, **as_keys(item)})
        if slides.setdefault(one.id, one) is not one:
            why = f"{one.id!r} is given twice; one without an id is named by its place"
            raise vol.Invalid(why, [index, "id"])
    return tuple(slides.values())


@takes(message, list_of(message, minItems=1, maxItems=MAX_SECTIONS))
def _page(value: Any) -> tuple[Message, ...]:
    if not isinstance(value, list | tuple):
        return (stored_message(value),)
    if not 1 <= len(value) <= MAX_SECTIONS:
        raise vol.Invalid(f"a page has 1 to {MAX_SECTIONS} sections, not {len(value)}")
    parts = [at(index, stored_message, item) for index, item in enumerate(value)]
    if any(part.rows for part in parts):
        if len(parts) > 1:
            raise vol.Invalid("has rows, which are the whole screen, beside other sections")
        return tuple(parts)
    parts = [p._replace(section=i) if p.section is None else p for i, p in enumerate(parts)]
    if len({part.section for part in parts}) < len(parts):
        raise vol.Invalid("names one section twice")
    return tuple(parts)


@takes(list_of(_page, maxItems=MAX_PAGES))
def _pages(value: Any) -> tuple[tuple[Message, ...], ...]:
    if not isinstance(value, list | tuple) or len(value) > MAX_PAGES:
        raise wrong(f"a list of at most {MAX_PAGES} pages", value)
    return tuple(at(index, _page, item) for index, item in enumerate(value))


_percent = number(0, 100)
_PRESSES = ("true", "on", "yes", "press")


@takes(_percent, matching(rf"\s*\+?{values.UNSIGNED}\s*%\s*"))
def _brightness(value: Any) -> int:
    percent = _percent(value.strip().removesuffix("%") if isinstance(value, str) else value)
    return max(1, round(percent)) if percent else 0


def _is_press(value: Any) -> bool:
    return str(value).strip().lower() in _PRESSES or as_number(value) == 1


@takes({"const": True}, Names(_PRESSES), Number(1, 1))
def _press(value: Any) -> bool:
    if not _is_press(value):
        raise wrong("true", value)
    return True


@takes(_press, matching(r"\s*20[0-9]{2}.+"))
def _clock(value: Any) -> datetime | bool:
    if _is_press(value):
        return True
    try:
        moment = value if isinstance(value, datetime) else datetime.fromisoformat(value.strip())
    except (AttributeError, TypeError, ValueError):
        raise wrong("true, or a time such as 2026-01-31T09:00:00", value) from None
    if not 2000 <= moment.year <= 2099:
        raise wrong("a year from 2000 to 2099", value)
    return moment


@takes({"type": ["string", "number", "null"], "maxLength": 256})
def _request_id(value: Any) -> RequestId:
    if isinstance(value, str) and len(value) <= 256:
        return value
    if value is None or (isinstance(value, int) and not isinstance(value, bool)):
        return value
    if isinstance(value, float) and math.isfinite(value):
        return float(value)
    raise wrong("a number or at most 256 characters", value)


_OUTPUTS = range(1, MAX_RELAYS + 1)
COMMAND_KEYS: dict[str, Validator[Any]] = {
    **MESSAGE_KEYS,
    "screen": switch,
    "brightness": _brightness,
    "auto_brightness": switch,
    "image": integer(0, 255),
    "values": named_values,
    "alert": alert,
    "slide": slide,
    "slides": _slides,
    "dismiss": _id_or_all,
    "remove_slide": _id_or_all,
    **{f"relay_{n}": switch for n in _OUTPUTS},
    **{f"pulse_{n}": seconds(0.1, 6143.9) for n in _OUTPUTS},
    "sync_clock": _clock,
    "pages": _pages,
    "force": switch,
    "fill": color_levels,
    "restart": _press,
    "request_id": _request_id,
}
_command_keys = record(COMMAND_KEYS)
_just_values = partial(at, "values", named_values)


def _take_outputs(keys: dict[str, Any]) -> dict[int, Output]:
    outputs: dict[int, Output] = {}
    for n in _OUTPUTS:
        if (on := keys.pop(f"relay_{n}", None)) is not None:
            outputs[n] = "ON" if on else "OFF"
        if (length := keys.pop(f"pulse_{n}", None)) is not None:
            if n in outputs:
                raise vol.Invalid(f"cannot go together with relay_{n}", [f"pulse_{n}"])
            outputs[n] = length
    return outputs


def _command(value: Any) -> Command:
    if isinstance(value, Mapping) and (astray := SLIDE_KEYS.keys() & value.keys()):
        home = "alert or slide" if min(astray) in ALERT_KEYS else "slide"
        raise vol.Invalid(f"unknown key here; it belongs inside {home}", [min(astray)])
    keys = _command_keys(value)
    if "force" in keys and "pages" not in keys:
        raise vol.Invalid("has a meaning only beside pages", ["force"])
    if not keys.keys() - {"request_id"}:
        raise vol.Invalid("the command has no key to act on, such as text")
    if keys.get("brightness") == 0:
        if keys.get("screen"):
            raise vol.Invalid("0 switches the screen off, but screen is ON", ["brightness"])
        keys.update(brightness=None, screen=False)
    if keys.get("brightness") and keys.get("auto_brightness"):
        raise vol.Invalid("cannot be ON beside a brightness", ["auto_brightness"])
    styled = None if keys.keys().isdisjoint(MESSAGE_KEYS) else take_message(keys)
    outputs = _take_outputs(keys)
    return Command(message=styled, outputs=outputs, **keys)


@takes(
    {
        "allOf": [_command_keys],
        "minProperties": 1,
        "dependencies": {
            "force": ["pages"],
            "rows": {"not": {"anyOf": [{"required": [k]} for k in ("text", "section", "area")]}},
            "request_id": {"minProperties": 2},
            **{f"pulse_{n}": {"not": {"required": [f"relay_{n}"]}} for n in _OUTPUTS},
        },
    }
)
def parse_command(data: object) -> Command:
    """Check a command whole. Raises InvalidInput."""
    text = data.get("text") if isinstance(data, dict) and len(data) == 1 else None
    if isinstance(text, str) and 0 < len(text) <= MAX_CHARACTERS:
        # By far the most common command, and the schema would be a tenth of its latency.
        return Command(message=Message(text=(Span(text=values.text(text)),)))
    if isinstance(data, dict) and len(data) == 1 and "values" in data:  # the next most common
        return Command(values=values.validate(_just_values, data["values"]))
    return values.validate(_command, data)


def request_id_of(data: object) -> RequestId:
    """The request id of a command that may be wrong in other ways."""
    if isinstance(data, Command):
        return data.request_id
    try:
        return _request_id(data.get("request_id")) if isinstance(data, Mapping) else None
    except vol.Invalid:
        return None
