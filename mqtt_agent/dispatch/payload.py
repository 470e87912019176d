"""Turns what people publish or type into the keys of a command."""

import json
import re
from typing import Any

from led_sign.model import COMMAND_KEYS, InvalidInput

from ..texts import bare_value, decoded

MAX_PAYLOAD = 64 * 1024
VALUE_KEY = "values/"  # and the name
KEYS = (*COMMAND_KEYS, "preset")  # of a command to the agent
_DEEPEST = 100
# JSON in a string: encoded twice or more, with a shell's quotes left on, or as Python's b'...'.
_QUOTED_JSON = re.compile(r"""\s*b?["'](\\[nrt]|[\\"'\s\[])*\{""")
_JSON_LIST = re.compile(r"\s*\[\s*\{")


class _AsTyped(float):
    """A number that shows as it was written: a price of 4.50 keeps its zero."""

    def __init__(self, source: str) -> None:
        self._source = source

    def __str__(self) -> str:
        return self._source


def _no_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for key, value in pairs:
        if key in data:
            raise InvalidInput(key[:40], "is given twice")
        data[key] = value
    return data


_DECODER = json.JSONDecoder(parse_float=_AsTyped, object_pairs_hook=_no_duplicates)


def _is_too_deep(data: Any) -> bool:
    level = [data]
    for _ in range(_DEEPEST):
        nests = (one for one in level if isinstance(one, dict | list))
        level = [item for one in nests for item in (one.values() if isinstance(one, dict) else one)]
    return bool(level)


def parse_json(text: str, field: str | None = None) -> Any:
    try:
        data = _DECODER.decode(text)
        if text.count("[") + text.count("{") > _DEEPEST and _is_too_deep(data):
            raise RecursionError  # as whoever walks it later would
        return data
    except InvalidInput:
        raise
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise InvalidInput(field, f"not valid JSON at {where}: {error.msg}") from None
    except RecursionError:
        raise InvalidInput(field, "the JSON is nested too deeply") from None
    except ValueError:
        raise InvalidInput(field, "the JSON has a number that is too long") from None


def text_of(
    payload: bytes, key: str | None, warnings: list[str], charset: str | None = None
) -> str:
    if len(payload) > MAX_PAYLOAD:
        raise InvalidInput(key, f"the payload has {len(payload)} bytes; the limit is 64 KiB")
    try:
        return decoded(payload, warnings, charset)
    except InvalidInput as error:
        raise InvalidInput(key, error.cause) from None


def read(
    payload: bytes, key: str | None, warnings: list[str], charset: str | None = None
) -> dict[str, Any] | None:
    """The command in a payload for `set` or `set/<key>`; None for one to ignore."""
    text = text_of(payload, key, warnings, charset)
    if key and key.startswith(VALUE_KEY):
        return {"values": {key.removeprefix(VALUE_KEY): bare_value(text)}}
    if key in (None, "text", "alert", "slide") and _QUOTED_JSON.match(text):
        warnings.append("the payload is JSON in quotes, so it is shown as text; encoded twice?")
    elif key in (None, "alert", "slide") and _JSON_LIST.match(text):
        warnings.append("the payload does not begin with {, so it is shown as text")
    if key == "text":
        return {"text": text}
    if not text:
        return None
    if key is None:
        return parse_json(text) if text.lstrip().startswith("{") else {"text": text}
    openers = {"alert": ("{",), "slide": ("{",), "preset": ()}.get(key, ("{", "["))
    return {key: parse_json(text, key) if text.lstrip().startswith(openers) else text}
