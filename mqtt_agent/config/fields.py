"""Validators that several parts of the config share."""

import re
from typing import Any

import voluptuous as vol

from led_sign.model import takes


@takes({"type": ["string", "number"]})
def string(value: Any) -> str:
    """Never quotes the value, which may be a secret."""
    if not isinstance(value, str):
        raise vol.Invalid("expected one value; put it in quotes")
    return value


@takes(string)
def file_name(value: Any) -> str:
    name = string(value)
    if "\0" in name:
        raise vol.Invalid("has a NUL in it; put a path with \\ in single quotes")
    return name


@takes(string)
def host(value: Any) -> str:
    name = string(value).strip().strip("[]")
    if not re.fullmatch(
        r"[\w-]{1,63}(\.[\w-]{1,63})*\.?|[0-9a-fA-F:.]*:.*:[0-9a-fA-F.]*(%\w+)?", name[:253]
    ):
        raise vol.Invalid("expected a host name or address alone, with no scheme or port")
    return name


def given(value: Any) -> Any:
    """A key with nothing after it counts as left out, but `{key:value}` lacks a space."""
    if isinstance(value, dict):
        return {key: item for key, item in value.items() if item is not None or ":" in key}
    return {} if value is None else value
