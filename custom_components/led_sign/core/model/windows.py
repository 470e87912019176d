"""A slide's `during`: the windows in which it shows."""

import json
from collections.abc import Mapping
from datetime import UTC, date, datetime, time, timedelta
from typing import Any, NamedTuple

import voluptuous as vol

from .calendar_words import Days, date_or_moment, days, hours
from .causes import Cause
from .forms import list_of, takes
from .values import at, record, wrong

MAX_WINDOWS = 8


class Window(NamedTuple):
    """All of its keys must hold."""

    time: tuple[int, int] | None = None  # seconds since midnight
    days: Days | None = None
    since: date | None = None  # or a datetime
    until: date | None = None


class During(NamedTuple):
    windows: tuple[Window, ...]  # any of which will do
    written: str  # as JSON

    def as_given(self) -> Any:
        return json.loads(self.written)

    def names(self, kind: str) -> bool:
        """Whether it has `workdays`, or `holidays`."""
        return any(kind in (window.days or ()) for window in self.windows)


_window_keys = record(
    {"time": hours, "days": days, "from": date_or_moment, "until": date_or_moment}
)


def _as_moment(when: date, later_by: int) -> datetime:
    if isinstance(when, datetime):
        return when
    return datetime.combine(when + timedelta(later_by), time())


def _is_backwards(since: date, until: date) -> bool:
    start, end = _as_moment(since, 0), _as_moment(until, 1)
    if bool(start.tzinfo) == bool(end.tzinfo):
        return end <= start
    # Only the sign knows the zone of the other.
    return end.replace(tzinfo=UTC) + timedelta(1) <= start.replace(tzinfo=UTC)


@takes({"allOf": [_window_keys], "minProperties": 1})
def _window(value: Any) -> Window:
    if not (keys := _window_keys(value)):
        raise vol.Invalid("needs time, days, from or until")
    if "from" in keys and "until" in keys and _is_backwards(keys["from"], keys["until"]):
        raise vol.Invalid(Cause.BACKWARDS("is not later than from"), ["until"])
    return Window(keys.get("time"), keys.get("days"), keys.get("from"), keys.get("until"))


@takes(_window, list_of(_window, minItems=1, maxItems=MAX_WINDOWS))
def during(value: Any) -> During:
    if isinstance(value, Mapping):
        windows: tuple[Window, ...] = (_window(value),)
    elif isinstance(value, list | tuple) and 1 <= len(value) <= MAX_WINDOWS:
        windows = tuple(at(index, _window, one) for index, one in enumerate(value))
    else:
        raise wrong(f"a window, or a list of 1 to {MAX_WINDOWS}", value)
    return During(windows, json.dumps(value, default=_plain, ensure_ascii=False))


def _plain(value: Any) -> Any:
    """YAML makes a date of one that has no quotes."""
    return value.isoformat() if isinstance(value, date) else dict(value)
