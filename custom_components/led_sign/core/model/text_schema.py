"""The schemas of a message's `text` and `rows`, and of the values that they show."""

import math
import re
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import voluptuous as vol

from . import values
from .colors import ground_color, text_color
from .durations import seconds
from .forms import list_of, takes
from .spans import MOMENT_KINDS, Rule, Scalar, Span, TableCell, TableRow, Term, Text, Value
from .values import Validator, at, choice, integer, name_or_integer, number, record, wrong
from .vocabulary import EFFECTS, FIELDS, SPEEDS

T = TypeVar("T")

MAX_CHARACTERS = 2000  # far beyond any sign; spares the work of laying out a huge text
MAX_ROWS, MAX_CELLS, MAX_RULES, MAX_TERMS = 32, 16, 16, 32
MAX_VALUES, MAX_VALUE_LENGTH = 64, 256
YEAR = 365 * 86400
EFFECT_CHOICES = ("auto", *EFFECTS, "bounce")
VALUE_KINDS = ("text", "time", "duration", "countdown", "elapsed", "days", "bar")

alignment = choice(("left", "center", "right"))
ROW_STYLE: dict[str, Validator[Any]] = {
    "font_size": name_or_integer(("fit",), 1, 128),
    "color": text_color,
    "background": ground_color,
    "align": alignment,
    "effect": name_or_integer(EFFECT_CHOICES, 0, 255),
    "speed": name_or_integer(SPEEDS, 0, 255),
}
_any_number, _width, _seconds = number(-1e15, 1e15), integer(1, 170), seconds(0, YEAR)


@takes({"const": "never"}, _seconds)
def seconds_or_never(value: Any) -> float:
    return 0.0 if value == "never" else _seconds(value)


def _list_of(item: Callable[[Any], T], most: int, what: str) -> Callable[[Any], tuple[T, ...]]:
    @takes(list_of(item, maxItems=most))
    def check(value: Any) -> tuple[T, ...]:
        if not isinstance(value, list | tuple):
            raise wrong(f"a list of {what}", value)
        if len(value) > most:
            raise vol.Invalid(f"has {len(value)} {what}; the limit is {most}")
        return tuple(at(index, item, one) for index, one in enumerate(value))

    return check


@takes({"allOf": [values.text], "maxLength": MAX_VALUE_LENGTH})
def short_text(value: Any) -> str:
    if len(text := values.text(value)) > MAX_VALUE_LENGTH:
        raise vol.Invalid(f"has {len(text)} characters; the limit is {MAX_VALUE_LENGTH}")
    return text


@takes({"type": "boolean"}, short_text)
def scalar(value: Any) -> Scalar:
    if isinstance(value, bool) or (isinstance(value, int) and abs(value) < 10**30):
        return value
    if isinstance(value, float) and math.isfinite(value):
        return float(value)
    return short_text(value)


@takes(
    {
        "type": "object",
        "minProperties": 1,
        "maxProperties": MAX_VALUES,
        "additionalProperties": {"anyOf": [scalar, {"type": "null"}]},
    }
)
def named_values(value: Any) -> dict[str, Scalar | None]:
    """Null deletes one."""
    if not isinstance(value, (dict, Mapping)) or not value:
        raise wrong('names, each with its value, such as {"b1": 42}', value)
    if len(value) > MAX_VALUES:
        raise vol.Invalid(f"has {len(value)} values; a sign holds {MAX_VALUES}")
    named = {}
    for key, one in value.items():
        name = at(str(key)[:40], values.label, key)
        named[name] = None if one is None else at(name, scalar, one)
    return named


_rule_keys = record(
    {
        "is": scalar,
        "above": _any_number,
        "below": _any_number,
        "at_least": _any_number,
        "at_most": _any_number,
        "text": short_text,
        "color": text_color,
        "background": ground_color,
    }
)


def _check_limits(keys: dict[str, Any]) -> None:
    lows = [key for key in ("above", "at_least") if key in keys]
    highs = [key for key in ("below", "at_most") if key in keys]
    if ("is" in keys) == bool(lows or highs):
        raise vol.Invalid("a rule needs either is, or limits: above, at_least, below or at_most")
    for given in (lows, highs):
        if len(given) > 1:
            raise vol.Invalid(f"cannot go together with {given[0]}", [given[1]])
    if lows and highs:
        low, high = keys[lows[0]], keys[highs[0]]
        if low > high or (low == high and ("above" in keys or "below" in keys)):
            raise vol.Invalid(f"must be more than {lows[0]}, or nothing can match", [highs[0]])


@takes(_rule_keys)
def _rule(value: Any) -> Rule:
    keys = _rule_keys(value)
    _check_limits(keys)
    if keys.keys().isdisjoint(("text", "color", "background")):
        raise vol.Invalid("a rule needs a text, a color or a background")
    return Rule(keys.pop("is", None), **keys)


@takes(list_of(_any_number, minItems=2, maxItems=2))
def _range(value: Any) -> tuple[float, float]:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise wrong("[lowest, highest]", value)
    low, high = (at(index, _any_number, end) for index, end in enumerate(value))
    if low == high:
        raise wrong("two different numbers", value)
    return low, high


@takes(_any_number, values.label)
def _term(value: Any) -> Term:
    if isinstance(value, str) and math.isnan(values.as_number(value)):
        if not (name := values.label(value)).strip("- "):
            raise wrong("a name or a number", value)
        return name
    term = _any_number(value)
    return int(term) if term.is_integer() else term


_terms = _list_of(_term, MAX_TERMS, "names and numbers")


@takes({"allOf": [_terms], "minItems": 1})
def _sum(value: Any) -> tuple[Term, ...]:
    if not (terms := _terms(value)):
        raise vol.Invalid("needs at least one name or number")
    return terms


_VALUE_KEYS: dict[str, Validator[Any]] = {
    "sum": _sum,
    "of": _term,
    "thousands": values.switch,
    "as": choice(VALUE_KINDS),
    "decimals": integer(0, 10),
    "digits": integer(1, 20),
    "unit": short_text,
    "when": _list_of(_rule, MAX_RULES, "rules"),
    "range": _range,
    "stale_after": seconds_or_never,
    "missing": short_text,
}
_SPAN_KEYS: dict[str, Validator[Any]] = {
    "text": values.text,
    "glyph": integer(0, 255),
    "field": choice(FIELDS),
    "value": values.label,
    "color": text_color,
    "background": ground_color,
    "font_group": integer(0, 3),
    "width": _width,
    **_VALUE_KEYS,
}
_SPAN_KINDS = ("text", "glyph", "field", "value", "sum")
_span_keys = record(_SPAN_KEYS)
_SPAN = {"allOf": [_span_keys], "oneOf": [{"required": [kind]} for kind in _SPAN_KINDS]}


def _span_of(keys: dict[str, Any]) -> Span:
    if len(keys.keys() & _SPAN_KINDS) != 1:
        raise vol.Invalid("a span needs exactly one of text, glyph, field, value and sum")
    for key in ("width", "range"):
        if key in keys and keys.get("as") != "bar":
            raise vol.Invalid("has a meaning only for a value as a bar", [key])
    how = {key: keys.pop(key) for key in _VALUE_KEYS if key in keys}
    if "sum" in how and how.get("as") in MOMENT_KINDS:
        raise vol.Invalid(f"is a number, and cannot be shown as {how['as']}", ["sum"])
    if "of" in how and how.get("as") in (*MOMENT_KINDS, "duration"):
        raise vol.Invalid(f"gives a percentage, which cannot be shown as {how['as']}", ["of"])
    if "value" in keys or "sum" in how:
        keys["value"] = Value(keys.get("value"), how.pop("as", None), **how)
    elif how:
        raise vol.Invalid("has a meaning only beside value or sum", [min(how)])
    return Span(**keys)


@takes(values.text, _SPAN)
def _span(value: Any) -> Span:
    return _span_of(_span_keys(value)) if isinstance(value, Mapping) else Span(values.text(value))


def _check_length(spans: list[Span]) -> None:
    if (length := sum(len(span.text or "x") for span in spans)) > MAX_CHARACTERS:
        raise vol.Invalid(f"has {length} characters, which is more than any sign holds")


# The forms of a text that may also stand for a whole message.
words = {"anyOf": [{"allOf": [values.text], "maxLength": MAX_CHARACTERS}, list_of(_span)]}


@takes(words, _SPAN)
def message_text(value: Any) -> Text:
    if not isinstance(value, list | tuple):
        spans = [_span(value)]
    elif len(value) > MAX_CHARACTERS:
        raise vol.Invalid(f"has {len(value)} spans, which is more than any sign holds")
    else:
        spans = [at(index, _span, item) for index, item in enumerate(value)]
    spans = [span for span in spans if span.text != ""]
    _check_length(spans)
    return tuple(spans)


_CELL_KEYS = {**_SPAN_KEYS, "text": message_text, "align": alignment}
_cell_keys, _lone_cell_keys = record(_CELL_KEYS), record(_CELL_KEYS | ROW_STYLE)


def _cell_of(keys: dict[str, Any]) -> TableCell:
    width, align = keys.pop("width", None), keys.pop("align", None)
    if "text" not in keys:
        return TableCell((_span_of(keys),), width, align)
    spans, style = keys["text"], _span_of(keys | {"text": ""})._asdict()
    shared = {key: style[key] for key in ("color", "background", "font_group")}
    styled = (
        span._replace(**{key: one for key, one in shared.items() if getattr(span, key) is None})
        for span in spans
    )
    return TableCell(tuple(styled), width, align)


@takes(values.text, {"type": "null"}, _cell_keys)
def _cell(value: Any) -> TableCell:
    if isinstance(value, Mapping):
        return _cell_of(_cell_keys(value))
    return TableCell(() if value is None else message_text(values.text(value)))


_cells = _list_of(_cell, MAX_CELLS, "cells")
_row_keys = record({"cells": _cells, **ROW_STYLE})


@takes(values.text, {"type": "null"}, _cells, _row_keys, _lone_cell_keys)
def _row(value: Any) -> TableRow:
    if isinstance(value, list | tuple):
        return TableRow(_cells(value))
    if not isinstance(value, Mapping):
        return TableRow((_cell(value),))
    if "cells" in value:
        return TableRow(**_row_keys(value))
    keys = _lone_cell_keys(value)
    own = ("background",) if keys.get("as") == "bar" else ()  # a bar's is its track
    style = {key: keys.pop(key) for key in ROW_STYLE if key in keys and key not in own}
    return TableRow((_cell_of(keys),), **style)


_rows = _list_of(_row, MAX_ROWS, "rows")


@takes(values.text, _rows)
def rows(value: Any) -> tuple[TableRow, ...]:
    if not isinstance(value, list | tuple | Mapping):
        lines = re.split("\r\n?|\n", values.text(value).rstrip("\r\n"), maxsplit=10 * MAX_ROWS)
        value = [line.split("\t") for line in lines] if lines != [""] else []
    table = _rows(value)
    _check_length([span for row in table for cell in row.cells for span in cell.text])
    return table
