"""A length of time, however people write it."""

import re
from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from .forms import matching, takes
from .values import UNSIGNED, Validator, number, record, wrong

_PARTS = {"days": 86400, "hours": 3600, "minutes": 60, "seconds": 1, "milliseconds": 0.001}
_SPELLINGS = {
    "days": "d day days 일",
    "hours": "h hr hrs hour hours 시간",
    "minutes": "m min mins minute minutes 분",
    "seconds": "s sec secs second seconds 초",
    "milliseconds": "ms millisecond milliseconds",
}
_UNITS = {word: _PARTS[part] for part, words in _SPELLINGS.items() for word in words.split()}
_AMOUNT = f"({UNSIGNED}) ?([a-z가-힣]{{1,12}}) ?"
_CLOCK = re.compile(r"(\d{1,6}):([0-5]?\d):([0-5]?\d(?:\.\d+)?)", re.ASCII)
_parts = record(dict.fromkeys(_PARTS, number(0, 1e12)))


@takes(
    {"allOf": [_parts], "minProperties": 1},
    matching(rf"\s*(?:{_CLOCK.pattern}|(?:{UNSIGNED} ?[A-Za-z가-힣]+ ?)+)\s*"),
)
def _in_seconds(value: Any) -> Any:
    """What is in none of these forms comes back as it is."""
    if isinstance(value, timedelta):
        return value.total_seconds()
    if isinstance(value, Mapping) and value:
        return round(sum(_PARTS[part] * amount for part, amount in _parts(value).items()), 6)
    if not isinstance(value, str):
        return value
    text = value.strip().lower()
    if clock := _CLOCK.fullmatch(text):
        return int(clock[1]) * 3600 + int(clock[2]) * 60 + float(clock[3])
    if re.fullmatch(r"\d+:\d+", text):  # hours and minutes to Home Assistant, but not to everyone
        raise wrong("all of hours, minutes and seconds, as in 00:05:00", value)
    if re.fullmatch(f"(?:{_AMOUNT}){{1,5}}", text):
        amounts = re.findall(_AMOUNT, text)
        if any(unit not in _UNITS for _, unit in amounts):
            raise wrong("a time in ms, s, min, h or d", value)
        return round(sum(float(amount) * _UNITS[unit] for amount, unit in amounts), 6)
    return value


def seconds(low: float, high: float) -> Validator[float]:
    """Such as 30, `30s`, `1 h 5 min`, `00:00:30` or `{minutes: 5}`."""
    in_range = number(low, high)

    @takes(in_range, _in_seconds)
    def check(value: Any) -> float:
        amount = _in_seconds(value)
        if amount is not value and not low <= amount <= high:
            raise wrong(f"a time from {_spoken(low)} to {_spoken(high)}", value)
        return in_range(amount)

    return check


def _spoken(amount: float) -> str:
    """In the largest unit that gives a whole number."""
    units = ((part, size) for part, size in _PARTS.items() if amount >= size > 1)
    part, size = next(((p, s) for p, s in units if amount % s == 0), ("seconds", 1))
    return f"{amount / size:.10g} {part.removesuffix('s') if amount == size else part}"
