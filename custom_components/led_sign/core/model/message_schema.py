"""The schema of a message: its text and its style."""

from collections.abc import Mapping
from typing import Any

import voluptuous as vol

from .commands import MAX_SECTIONS, UNSTYLED, Area, Message
from .durations import seconds
from .forms import takes
from .text_schema import (
    EFFECT_CHOICES,
    ROW_STYLE,
    YEAR,
    message_text,
    rows,
    seconds_or_never,
    words,
)
from .values import Validator, choice, integer, name_or_integer, record, switch

up_to_a_year = seconds(0, YEAR)
_position, _size = integer(0, 1023), integer(1, 1024)
_area = record({"x": _position, "y": _position, "width": _size, "height": _size})


STYLE_KEYS: dict[str, Validator[Any]] = {
    **ROW_STYLE,
    "valign": choice(("top", "middle", "bottom")),
    "wrap": choice(("word", "character")),
    "exit_effect": name_or_integer(EFFECT_CHOICES, 0, 255),
    "hold": up_to_a_year,
    "repeat": name_or_integer(("forever",), 1, 98),
    "interrupt": switch,
    "section": integer(0, MAX_SECTIONS - 1),
    "area": takes(_area)(lambda value: Area(**_area(value))),
    "background_image": integer(0, 255),
    "expire_after": seconds_or_never,
    "spacing": integer(0, 5),
    "margin": integer(1, 30),
    "vertical": switch,
    "blink": switch,
}
MESSAGE_KEYS = {"text": message_text, "rows": rows, **STYLE_KEYS}
_message_keys = record(MESSAGE_KEYS)

_style_keys = record(STYLE_KEYS)


@takes(_style_keys)
def style_defaults(value: Any) -> Message:
    return Message(**keys) if (keys := _style_keys(value)) else UNSTYLED


def as_keys(value: Any) -> Any:
    """Wherever a message is expected, its text alone will do."""
    return value if isinstance(value, Mapping) else {"text": value}


def take_message(keys: dict[str, Any]) -> Message:
    if "rows" in keys:
        for key in ("text", "section", "area"):
            if key in keys:
                raise vol.Invalid("cannot go together with rows, which are the whole screen", [key])
        if not keys["rows"]:  # as an empty text does, it switches the section off
            keys.update(rows=None, text=(), section=0)
    return Message(**{key: keys.pop(key) for key in keys.keys() & MESSAGE_KEYS.keys()})


def worded(keys: object) -> dict[str, object]:
    """The form of keys that must have a text, or rows."""
    return {"allOf": [keys], "oneOf": [{"required": ["text"]}, {"required": ["rows"]}]}


def take_worded(keys: dict[str, Any]) -> Message:
    if not (message := take_message(keys)).has_words:
        raise vol.Invalid("is required, unless there are rows", ["text"])
    return message


@takes(worded(_message_keys), words)
def message(value: Any) -> Message:
    return take_worded(_message_keys(as_keys(value)))


@takes(message)
def stored_message(value: Any) -> Message:
    if (part := message(value)).value_names:
        cause = "cannot show a value, since a page is shown while nothing runs"
        raise vol.Invalid(cause, ["rows" if part.rows else "text"])
    return part


@takes(message)
def base_message(value: Any) -> Message:
    part = message(value)
    if part.section:
        raise vol.Invalid("must be 0, since that is where it shows", ["section"])
    for key in ("expire_after", "repeat"):
        if getattr(part, key) not in (None, 0, "forever"):
            raise vol.Invalid("has no meaning, since it never ends", [key])
    return part._replace(section=None if part.rows else 0, repeat="forever", expire_after=0)
