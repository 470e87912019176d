"""Home Assistant reads what a template renders as Python, so `12,500` arrives as a tuple."""

from collections.abc import Mapping
from typing import Any

from homeassistant.helpers.template import ResultWrapper

_WORDS = ("text", "id", "request_id", "pages")


def _is_structure(value: Any, key: str) -> bool:
    """Whether the template meant spans or pages, and not a text that looks like them."""
    if isinstance(value, Mapping):
        return not value.keys().isdisjoint(("text", "glyph", "field"))
    if not isinstance(value, list):
        return False
    return key == "pages" or any(isinstance(item, str | Mapping) for item in value)


def as_rendered(value: Any, key: str = "") -> Any:
    """An action's data, with each text as its template wrote it."""
    rendered = value.render_result if isinstance(value, ResultWrapper) else None
    if rendered is not None and key in _WORDS and not _is_structure(value, key):
        return rendered
    if isinstance(value, Mapping):
        return {name: as_rendered(item, name) for name, item in value.items()}
    if isinstance(value, list) and key in _WORDS:
        return [as_rendered(item, "text") for item in value]
    return value
