"""One value or clock field as the text that a sign shows for it. No I/O, and no clock."""

import math
import operator
import re
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from ..model.spans import MOMENT_KINDS, Reading, Rule, Scalar, Value
from .moments import moment_of, on_day, time_of_day
from .numbers import figure, number_of, plain_number

_DURATION = re.compile(r"(\d{1,6}):([0-5]\d):([0-5]\d)(?:\.\d+)?", re.ASCII)
_NO_VALUE = ("nan", "-nan", "none", "unavailable", "unknown")
_AHEAD = 3 * 3600  # a countdown to a bare time goes to tomorrow's once that is so near
_MONTHS = "JanFebMarAprMayJunJulAugSepOctNovDec"
_FORMATS = {"year": "%y", "month": "%m", "day": "%d", "hour": "%H", "hour_12": "%I"}
_FORMATS |= {"minute": "%M", "second": "%S", "colon": ":"}
_LIMITS = {
    "above": operator.gt,
    "at_least": operator.ge,
    "below": operator.lt,
    "at_most": operator.le,
}
_IN_WORDS = ("am_pm", "am_pm_korean", "weekday", "weekday_korean", "month_name")
CLOCK_FIELDS = frozenset({*_FORMATS, *_IN_WORDS})


class Readout(NamedTuple):
    text: str
    number: Decimal | None = None  # what rules compare, and a bar measures
    changes_in: float = math.inf  # seconds until time alone changes it
    ticks: bool = False  # every second


def clock_field(name: str, now: datetime) -> Readout:
    """By our own names for days and months, which no locale changes."""
    words = {
        "am_pm": "AM" if now.hour < 12 else "PM",
        "am_pm_korean": "오전" if now.hour < 12 else "오후",
        "weekday": "MonTueWedThuFriSatSun"[3 * now.weekday() :][:3],
        "weekday_korean": "월화수목금토일"[now.weekday()],
        "month_name": _MONTHS[3 * now.month - 3 :][:3],
    }
    text = words.get(name) or now.strftime(_FORMATS[name])
    period = {"second": 1, "minute": 60, "colon": math.inf}.get(name, 3600)
    return Readout(text, None, _until_next(period, now), ticks=period == 1)


def _until_next(period: float, now: datetime) -> float:
    return period - (60 * now.minute + now.second + now.microsecond / 1e6) % period


def _as_duration(seconds: int) -> str:
    hours, (minutes, rest) = abs(seconds) // 3600, divmod(abs(seconds) % 3600, 60)
    clock = f"{hours}:{minutes:02}:{rest:02}" if hours else f"{minutes}:{rest:02}"
    return f"-{clock}" if seconds < 0 else clock


def says_nothing(value: Scalar | Decimal) -> bool:
    """Whether it is a program's way to say that it has no value."""
    return isinstance(value, str) and value.strip().casefold() in _NO_VALUE


def _plain(value: Scalar | Decimal, how: Value) -> Readout | None:
    asks = how.asks_for_a_number
    if type(value) is int and not asks:  # most are
        return Readout(str(value), Decimal(value))
    number = number_of(value)
    if number is not None and (asks or not isinstance(value, str)):
        return Readout(figure(number, how), number)
    if asks:
        return None
    readout = Readout(str(value).lower() if isinstance(value, bool) else str(value), number)
    if (how.unit or how.when) and says_nothing(value):
        is_named = any(matches(rule, value, readout) for rule in how.when or ())
        return readout if is_named else None
    return readout


def _duration(value: Scalar | Decimal) -> Readout | None:
    if found := _DURATION.fullmatch(str(value).strip()):
        value = 3600 * int(found[1]) + 60 * int(found[2]) + int(found[3])
    number = _seconds(value)
    return None if number is None else Readout(_as_duration(round(number)), number)


def _seconds(value: Scalar | Decimal) -> Decimal | None:
    """Any other unit would be misread."""
    return number_of(re.sub(r" ?(s|secs?|seconds?|초)$", "", str(value)), with_unit=False)


def _countdown(moment: float, bare: timedelta | None, now: datetime) -> Readout:
    left, rests = moment - now.timestamp(), math.inf
    if bare is not None and left <= 0:
        to_tomorrows = on_day(now, 1, bare) - now.timestamp()
        left = to_tomorrows if to_tomorrows < _AHEAD else 0
        rests = min(max(to_tomorrows - _AHEAD, 0), _until_next(3600, now))
    if left <= 0:
        return Readout(_as_duration(0), Decimal(0), rests)
    whole = math.ceil(left)
    return Readout(_as_duration(whole), Decimal(whole), left - whole + 1, ticks=True)


def _elapsed(moment: float, bare: timedelta | None, now: datetime) -> Readout:
    if bare is not None and moment > now.timestamp():
        moment = on_day(now, -1, bare)
    whole = max(0, math.floor(since := now.timestamp() - moment))
    return Readout(_as_duration(whole), Decimal(whole), whole + 1 - since, ticks=since >= 0)


def as_its_source_says(reading: Reading, how: Value) -> tuple[Scalar | None, Value]:
    """What the span leaves open comes from the reading."""
    kind = how.kind or reading.kind
    if {kind, reading.kind} == {"countdown", "duration"}:  # a timer, which runs or is paused
        kind = reading.kind
    how = how._replace(kind=kind)
    if reading.kind == "duration" and kind in ("time", "days", "elapsed"):
        return None, how
    if kind == "duration" and reading.seconds is not None:
        return reading.seconds, how
    if kind in (None, "text"):
        is_number = reading.value is not None and plain_number(reading.value) is not None
        if is_number and how.decimals is None:
            how = how._replace(decimals=reading.decimals)
        if is_number and how.unit is None:
            how = how._replace(unit=reading.unit)
    return reading.value, how


def as_its_parts_say(readings: list[Reading], how: Value) -> Value:
    """A sum has what all of its parts' readings have in common."""
    if readings and all(one.kind == "duration" for one in readings):
        return how._replace(kind=how.kind or "duration")
    units, places = {one.unit for one in readings}, [one.decimals for one in readings]
    if how.unit is None and len(units) == 1 and how.kind != "duration":
        how = how._replace(unit=units.pop())
    if how.decimals is None and places and None not in places:
        how = how._replace(decimals=max(filter(None, places), default=0))
    return how


def word_of(reading: Reading, how: Value) -> str | None:
    """What its source would have shown in place of its value, unless the span has an `as`."""
    if reading.word is None or how.kind:
        return None
    word, how = as_its_source_says(reading._replace(value=reading.word, kind=None), how)
    readout = None if word is None else _plain(word, how)
    return readout and readout.text + (how.unit or "")


def read_out(value: Scalar | Decimal, how: Value, now: datetime) -> Readout | None:
    """None if the value is not of the kind that the span needs."""
    if how.kind == "duration":
        return _duration(value)
    if how.kind not in MOMENT_KINDS or isinstance(value, Decimal):
        return _plain(value, how)
    if (moment := moment_of(value, now)) is None:
        return None
    if how.kind in ("countdown", "elapsed"):
        return (_countdown if how.kind == "countdown" else _elapsed)(
            moment, time_of_day(value), now
        )
    local = datetime.fromtimestamp(moment, now.tzinfo)
    if how.kind == "time":
        return Readout(f"{local.hour:02}:{local.minute:02}")
    days = Decimal(abs((now.date() - local.date()).days))
    return Readout(figure(days, how), days, _until_next(3600, now))


def matches(rule: Rule, value: Scalar | Decimal, readout: Readout) -> bool:
    number = readout.number
    if rule.equals is None:
        limits = [(getattr(rule, key), holds) for key, holds in _LIMITS.items()]
        return number is not None and all(
            limit is None or holds(float(number), limit) for limit, holds in limits
        )
    wanted = number_of(rule.equals, with_unit=False)
    is_a_name = isinstance(value, str) and re.fullmatch(r"\d+[^\W\d_]+", value)  # such as 1A
    if number is not None and wanted is not None and not (is_a_name and readout.text == value):
        return number == wanted
    return _word(rule.equals) in (_word(value), _word(readout.text))


def _word(value: Scalar | Decimal) -> str:
    """YAML reads a bare `on` as true, and Home Assistant says `on`."""
    word = str(value).strip().casefold()
    return {"on": "true", "off": "false"}.get(word, word)
