"""Home Assistant reads what a template renders as Python, so `12,500` arrives as a tuple."""

from collections.abc import Mapping
from typing import Any

from homeassistant.helpers.template import ResultWrapper

_TABLE = ("rows", "cells")
_WORDS = ("text", "id", "request_id", "pages", "unit", "missing", "is", "table", *_TABLE)
_OBJECT_KEYS = ("text", "glyph", "field", "value", "sum", *_TABLE)


def _is_structure(value: Any, key: str) -> bool:
    """Whether the template meant spans, rows or pages, and not a text that looks like them."""
    if isinstance(value, Mapping):
        return not value.keys().isdisjoint(_OBJECT_KEYS)
    if not isinstance(value, list):
        return False
    return key in ("pages", *_TABLE) or any(isinstance(item, str | Mapping) for item in value)


def _as_written(value: Any) -> Any:
    rendered = value.render_result if isinstance(value, ResultWrapper) else None
    return value if rendered is None else rendered


def _is_lone_number(value: Any) -> bool:
    return isinstance(value, list) and len(value) == 1 and type(value[0]) in (int, float)


def as_rendered(value: Any, key: str = "") -> Any:
    """An action's data, with each text as its template wrote it."""
    if isinstance(value, ResultWrapper) and key in _WORDS and not _is_structure(value, key):
        written = _as_written(value)
        in_a_list = _is_lone_number(value) and isinstance(written, str)
        return written.strip()[1:-1].strip() if in_a_list else written
    if isinstance(value, Mapping) and key == "values":
        return {name: _as_written(item) for name, item in value.items()}
    if isinstance(value, Mapping):
        return {name: as_rendered(item, name) for name, item in value.items()}
    if isinstance(value, list) and key in (*_TABLE, "when", "slides"):
        return [as_rendered(item, key) for item in value]
    if isinstance(value, list) and key in _WORDS:
        return [as_rendered(item, "text") for item in value]
    return value
