"""The schema of a message: its text and its style."""

from collections.abc import Mapping
from typing import Any

import voluptuous as vol

from . import values
from .colors import ground_color, text_color
from .commands import MAX_SECTIONS, UNSTYLED, Area, Message, Span
from .durations import seconds
from .forms import list_of, takes
from .values import Validator, at, choice, integer, name_or_integer, record, switch
from .vocabulary import EFFECTS, FIELDS, SPEEDS

MAX_CHARACTERS = 2000  # far beyond any sign; spares the work of laying out a huge text
YEAR = 365 * 86400
EFFECT_CHOICES = ("auto", *EFFECTS, "bounce")

_SPAN_KINDS = ("text", "glyph", "field")
_span_keys = record(
    {
        "text": values.text,
        "glyph": integer(0, 255),
        "field": choice(FIELDS),
        "color": text_color,
        "background": ground_color,
        "font_group": integer(0, 3),
    }
)


@takes(values.text, {"allOf": [_span_keys], "oneOf": [{"required": [k]} for k in _SPAN_KINDS]})
def _span(value: Any) -> Span:
    if not isinstance(value, Mapping):
        return Span(text=values.text(value))
    keys = _span_keys(value)
    if len(keys.keys() & _SPAN_KINDS) != 1:
        raise vol.Invalid("a span needs exactly one of text, glyph and field")
    return Span(**keys)


@takes({"allOf": [values.text], "maxLength": MAX_CHARACTERS}, list_of(_span))
def message_text(value: Any) -> tuple[Span, ...]:
    if not isinstance(value, list | tuple):
        spans = [Span(text=values.text(value))]
    elif len(value) > MAX_CHARACTERS:
        raise vol.Invalid(f"has {len(value)} spans, which is more than any sign holds")
    else:
        spans = [at(index, _span, item) for index, item in enumerate(value)]
    if (length := sum(len(span.text or "") for span in spans)) > MAX_CHARACTERS:
        raise vol.Invalid(f"has {length} characters, which is more than any sign holds")
    return tuple(span for span in spans if span.text != "")


up_to_a_year = seconds(0, YEAR)
_position, _size = integer(0, 1023), integer(1, 1024)
_area = record({"x": _position, "y": _position, "width": _size, "height": _size})


@takes({"const": "never"}, up_to_a_year)
def _lifetime(value: Any) -> float:
    return 0.0 if value == "never" else up_to_a_year(value)


STYLE_KEYS: dict[str, Validator[Any]] = {
    "color": text_color,
    "background": ground_color,
    "font_size": name_or_integer(("fit",), 1, 128),
    "align": choice(("left", "center", "right")),
    "valign": choice(("top", "middle", "bottom")),
    "wrap": choice(("word", "character")),
    "effect": name_or_integer(EFFECT_CHOICES, 0, 255),
    "exit_effect": name_or_integer(EFFECT_CHOICES, 0, 255),
    "speed": name_or_integer(SPEEDS, 0, 255),
    "hold": up_to_a_year,
    "repeat": name_or_integer(("forever",), 1, 98),
    "interrupt": switch,
    "section": integer(0, MAX_SECTIONS - 1),
    "area": takes(_area)(lambda value: Area(**_area(value))),
    "background_image": integer(0, 255),
    "expire_after": _lifetime,
    "spacing": integer(0, 5),
    "margin": integer(1, 30),
    "vertical": switch,
    "blink": switch,
}
MESSAGE_KEYS = {"text": message_text, **STYLE_KEYS}
_message_keys = record(MESSAGE_KEYS, "text")


_style_keys = record(STYLE_KEYS)


@takes(_style_keys)
def style_defaults(value: Any) -> Message:
    return Message(**keys) if (keys := _style_keys(value)) else UNSTYLED


def as_keys(value: Any) -> Any:
    """Wherever a message is expected, its text alone will do."""
    return value if isinstance(value, Mapping) else {"text": value}


def take_message(keys: dict[str, Any]) -> Message:
    return Message(**{key: keys.pop(key) for key in keys.keys() & MESSAGE_KEYS.keys()})


@takes(_message_keys, message_text)
def message(value: Any) -> Message:
    return Message(**_message_keys(as_keys(value)))
