"""Finds the values of several sources in one payload, which is parsed once."""

import json
import math
import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

from led_sign.model import InvalidInput, Scalar, scalar, validate

from ..config.sources import Pick
from ..texts import bare_value, decoded
from .budget import Budget, OverBudget

MAX_BYTES = 1024 * 1024
# As C and Arduino print them. A string is matched too, so that it is passed over.
_NOT_JSON = re.compile(r""""(?:[^"\\]|\\.)*+"?|([+-]?\b(?:nan|inf|ovf)\b)""", re.IGNORECASE)
_MENDED_UP_TO = 64 * 1024  # characters


class Found(NamedTuple):
    value: Scalar | None = None
    trouble: str | None = None
    is_there: bool = True  # else the source keeps what it has


def _at_path(data: Any, path: str) -> Any:
    """Raises LookupError. A key may itself have dots in it, as `pm2.5` and addresses have."""
    if isinstance(data, dict) and path in data:
        return data[path]
    if isinstance(data, list):
        step, dot, rest = path.partition(".")
        found = data[int(step) if step.isdecimal() else len(data)]
        return _at_path(found, rest) if dot else found
    for at in (at for at, char in enumerate(path) if char == "." and isinstance(data, dict)):
        try:
            return _at_path(data[path[:at]], path[at + 1 :])
        except LookupError:
            continue
    raise LookupError(path)


class Payload:
    def __init__(self, data: bytes, charset: str | None = None) -> None:
        self._data, self._charset = data, charset

    @cached_property
    def _text(self) -> str | InvalidInput:
        if len(self._data) > MAX_BYTES:
            return InvalidInput(None, "the payload is longer than 1 MiB")
        try:
            return decoded(self._data, [], self._charset)
        except InvalidInput as error:
            return error

    @cached_property
    def _json(self) -> Any:
        text = str(self._text)
        try:
            try:
                return json.loads(text)
            except json.JSONDecodeError:
                if len(text) > _MENDED_UP_TO:
                    raise
                return json.loads(_NOT_JSON.sub(lambda it: "null" if it[1] else it[0], text))
        except json.JSONDecodeError as error:
            where = f"line {error.lineno}, column {error.colno}"
            return InvalidInput(None, f"not valid JSON at {where}: {error.msg}")
        except (RecursionError, ValueError):
            return InvalidInput(None, "the JSON is nested too deeply, or a number is too long")

    def find_all(self, picks: Sequence[Pick], budget: Budget) -> list[Found]:
        """Raises OverBudget, unless it is the last that they get."""
        return [self._find(pick, budget) for pick in picks]

    def _find(self, pick: Pick, budget: Budget) -> Found:
        try:
            value = self._value(pick, budget)
            if value is None or (isinstance(value, float) and not math.isfinite(value)):
                return Found()
            if isinstance(value, dict | list):
                raise InvalidInput(None, "it is a list or an object, and not one value")
            return Found(value if type(value) is bool else validate(scalar, value))
        except LookupError:  # many devices publish only what has changed
            what = f"no {pick.key}" if pick.key else "nothing for its query"
            return Found(None, f"a payload has {what}; left as it was", is_there=False)
        except InvalidInput as error:
            return Found(None, f"{error.cause}; shown as missing")
        except OverBudget:
            if not budget.is_the_last:
                raise
            return Found(None, "its query takes too much work; shown as missing")

    def _value(self, pick: Pick, budget: Budget) -> Any:
        if isinstance(text := self._text, InvalidInput):
            raise text.with_traceback(None)
        if not text or not (pick.key or pick.query):
            return bare_value(text)
        if isinstance(data := self._json, InvalidInput):
            raise data.with_traceback(None)
        if pick.key:
            return _at_path(data, pick.key)
        from .query import search  # JMESPath costs memory

        if (found := search(str(pick.query), data, budget)) is None:
            raise LookupError
        return found
