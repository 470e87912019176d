"""Voluptuous validators for single values, read as people write them."""

import math
import re
import reprlib
import unicodedata
from collections.abc import Callable, Collection, Mapping
from difflib import get_close_matches
from typing import Any, TypeVar

import voluptuous as vol

from .errors import InvalidInput
from .forms import Keys, Names, Number, takes

T = TypeVar("T")
Validator = Callable[[Any], T]

# Java writes 60 as 6E+1. An exponent ends at 299, as a float would make 0 of 1e-400.
UNSIGNED = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-2]?[0-9]{1,2})?"
_NUMBER = re.compile(f"[+-]?{UNSIGNED}")
_SURROGATE = re.compile("[\ud800-\udfff]")
_SWITCH = {"on": True, "true": True, "yes": True, "off": False, "false": False, "no": False}


def wrong(expected: str, value: object) -> vol.Invalid:
    return vol.Invalid(f"expected {expected}, got {reprlib.repr(value)}")


def hint(word: object, known: Collection[str], also: Collection[str] = ()) -> str:
    """`also` may be proposed, but are too many to list."""
    typed = str(word)[:40].lower()
    nearest = [name for name in known if name.startswith(f"{typed}_")]
    nearest = nearest or get_close_matches(typed, [*known, *also], 1, 0.7)
    return f"did you mean '{nearest[0]}'?" if nearest else f"choose from {', '.join(known)}"


def _shown(key: object) -> str:
    """In YAML, `password:secret` without its space is one key. Keep the secret out."""
    name, colon, _ = str(key)[:40].partition(":")
    return f"{name}:…" if colon else name


def validate(validator: Validator[T], data: object) -> T:
    """Run a validator, and turn its complaint into one that names the field."""
    try:
        return validator(data)
    except vol.Invalid as error:
        raise InvalidInput(_place(error.path) or None, error.msg) from None


def _place(path: list[Any]) -> str:
    """Such as `pages.0.text`, or in rows and rules `rows[1][0].when[0].below`."""
    place, in_brackets = "", False
    for step in path:
        place += f"[{step}]" if in_brackets and isinstance(step, int) else f".{step}"
        in_brackets |= step in ("rows", "when")
    return place.removeprefix(".")


def at(key: str | int, validator: Validator[T], value: object) -> T:
    """Validate a value that sits under `key`."""
    try:
        return validator(value)
    except vol.Invalid as error:
        raise vol.Invalid(error.msg, [key, *error.path]) from None


def record(keys: Mapping[str, Validator[Any]], *required: str) -> Validator[dict[str, Any]]:
    """An object with these keys. An unknown key is told the nearest one."""

    @takes(Keys(keys, required))
    def check(value: Any) -> dict[str, Any]:
        if not isinstance(value, Mapping):
            raise vol.Invalid(f"expected keys with values, got {type(value).__name__}")
        for key in value:
            if key not in keys:
                raise vol.Invalid(f"unknown key; {hint(key, keys)}", [_shown(key)])
        for key in required:
            if key not in value:
                raise vol.Invalid("is required", [key])
        # A vol.Schema takes five times as long, and a board has hundreds of these.
        checked = {}
        for key, one in value.items():
            try:
                checked[key] = at(key, keys[key], one)
            except ValueError:
                raise vol.Invalid("not a valid value", [key]) from None
        return checked

    return check


def as_number(value: Any) -> float:
    """NaN for what is none."""
    if isinstance(value, str | float):  # a float from JSON shows as it was written
        return float(written) if _NUMBER.fullmatch(written := str(value).strip()) else math.nan
    return value if isinstance(value, int) and not isinstance(value, bool) else math.nan


def number(low: float, high: float) -> Validator[float]:
    @takes(Number(low, high))
    def check(value: Any) -> float:
        if not low <= (parsed := as_number(value)) <= high:
            raise wrong(f"a number from {low:.10g} to {high:.10g}", value)
        return float(parsed)

    return check


def integer(low: int, high: int) -> Validator[int]:
    in_range = number(low, high)

    @takes(Number(low, high, whole=True))
    def check(value: Any) -> int:
        parsed = in_range(value)
        if not parsed.is_integer():
            raise wrong("a whole number", value)
        return int(parsed)

    return check


@takes({"type": "boolean"}, Names(_SWITCH), Number(0, 1, whole=True))
def switch(value: Any) -> bool:
    if isinstance(value, str | bool) and (word := str(value).strip().lower()) in _SWITCH:
        return _SWITCH[word]
    if (level := as_number(value)) in (0, 1):
        return level == 1
    raise wrong("on or off", value)


def choice(names: Collection[str]) -> Validator[str]:
    @takes(Names(names))
    def check(value: Any) -> str:
        if not isinstance(value, str | int):
            raise wrong(f"one of {', '.join(names)}", value)
        name = re.sub("[ -]", "_", str(value).strip().lower())
        if name not in names:
            raise vol.Invalid(f"{reprlib.repr(value)} is not known; {hint(name, names)}")
        return name

    return check


def name_or_integer(names: Collection[str], low: int, high: int) -> Validator[str | int]:
    by_name, by_number = choice(names), integer(low, high)

    @takes(by_name, by_number)
    def check(value: Any) -> str | int:
        named = isinstance(value, str) and not _NUMBER.fullmatch(value.strip())
        return by_name(value) if named else by_number(value)

    return check


@takes({"type": ["string", "number"]})
def text(value: Any) -> str:
    """A string or a number, in composed form."""
    if type(value) is str and value.isascii():
        return value
    finite = not isinstance(value, float) or math.isfinite(value)
    if isinstance(value, bool) or not isinstance(value, str | int | float) or not finite:
        raise wrong("text or a number", value)
    return unicodedata.normalize("NFC", _SURROGATE.sub("\ufffd", str(value)))


@takes({"allOf": [text], "pattern": r"^\s*\S[\s\S]{0,127}\s*$"})
def label(value: Any) -> str:
    name = text(value).strip()
    if not 0 < len(name) <= 128:
        raise wrong("1 to 128 characters", value)
    return name
