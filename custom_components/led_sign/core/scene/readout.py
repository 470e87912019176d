"""One value or clock field as the text that a sign shows for it. No I/O, and no clock."""

import math
import operator
import re
from datetime import date, datetime
from decimal import ROUND_HALF_UP, Decimal, localcontext
from typing import NamedTuple

from ..model.spans import Reading, Rule, Scalar, Value

_NUMBER = re.compile(r"[+-]?(\d{1,30}(\.\d{0,40})?|\.\d{1,40})([eE][+-]?\d{1,2})?", re.ASCII)
_CLOCK_TIME = re.compile(r"(\d{1,2}):(\d\d)(?::(\d\d)(?:\.\d+)?)?", re.ASCII)
_DURATION = re.compile(r"(\d{1,6}):([0-5]\d):([0-5]\d)(?:\.\d+)?", re.ASCII)
_SIGNIFICANT = 12  # digits of a fraction; beyond them is a float's noise
_FIRST_MOMENT = 10**8  # a smaller number is no Unix time, but a count of something
_MONTHS = "JanFebMarAprMayJunJulAugSepOctNovDec"
_FORMATS = {"year": "%y", "month": "%m", "day": "%d", "hour": "%H", "hour_12": "%I"}
_FORMATS |= {"minute": "%M", "second": "%S", "colon": ":"}
_LIMITS = {
    "above": operator.gt,
    "at_least": operator.ge,
    "below": operator.lt,
    "at_most": operator.le,
}
CLOCK_FIELDS = frozenset({*_FORMATS, "am_pm", "weekday", "weekday_korean", "month_name"})


class Readout(NamedTuple):
    text: str
    number: Decimal | None = None  # what rules compare, and a bar measures
    changes_in: float = math.inf  # seconds until time alone changes it
    ticks: bool = False  # every second


def clock_field(name: str, now: datetime) -> Readout:
    """By our own names for days and months, which no locale changes."""
    words = {
        "am_pm": "AM" if now.hour < 12 else "PM",
        "weekday": "MonTueWedThuFriSatSun"[3 * now.weekday() :][:3],
        "weekday_korean": "월화수목금토일"[now.weekday()],
        "month_name": _MONTHS[3 * now.month - 3 :][:3],
    }
    text = words.get(name) or now.strftime(_FORMATS[name])
    period = {"second": 1, "minute": 60, "colon": math.inf}.get(name, 3600)
    return Readout(text, None, _until_next(period, now), ticks=period == 1)


def _until_next(period: float, now: datetime) -> float:
    return period - (60 * now.minute + now.second + now.microsecond / 1e6) % period


def number_of(value: Scalar) -> Decimal | None:
    if isinstance(value, bool):
        return None
    written = str(value).strip()
    return Decimal(written) if isinstance(value, int) or _NUMBER.fullmatch(written) else None


def _moment_of(value: Scalar, now: datetime) -> datetime | None:
    """In the sign's zone, which is also that of a time that names none."""
    try:
        if (number := number_of(value)) is not None:
            seconds = float(number) / (1000 if number > 10**11 else 1)  # JavaScript counts ms
            return datetime.fromtimestamp(seconds, now.tzinfo) if number > _FIRST_MOMENT else None
        if found := _CLOCK_TIME.fullmatch(str(value).strip()):
            hour, minute, second = (int(part or 0) for part in found.groups())
            return now.replace(hour=hour, minute=minute, second=second, microsecond=0)
        moment = datetime.fromisoformat(str(value).strip())
        if moment.tzinfo is None:
            return moment.replace(tzinfo=now.tzinfo)
        return moment.astimezone(now.tzinfo).replace(tzinfo=now.tzinfo)
    except (ValueError, OverflowError, OSError):
        return None


def _figure(number: Decimal, how: Value) -> str:
    with localcontext(prec=200, rounding=ROUND_HALF_UP):
        if number != number.to_integral_value():
            places = max(1, _SIGNIFICANT - number.adjusted() - 1)
            number = round(number, min(places, _SIGNIFICANT))
        shown = (
            f"{abs(number.normalize()):f}"
            if how.decimals is None
            else f"{abs(number):.{how.decimals}f}"
        )
    whole, point, fraction = shown.partition(".")
    sign = "-" if number < 0 and shown.strip("0.") else ""
    return f"{sign}{whole.zfill(how.digits or 0)}{point}{fraction}"


def _as_duration(seconds: int) -> str:
    hours, (minutes, rest) = abs(seconds) // 3600, divmod(abs(seconds) % 3600, 60)
    clock = f"{hours}:{minutes:02}:{rest:02}" if hours else f"{minutes}:{rest:02}"
    return f"-{clock}" if seconds < 0 else clock


def _plain(value: Scalar, how: Value) -> Readout | None:
    if type(value) is int and how.decimals is None and how.digits is None:  # most are
        return Readout(str(value), Decimal(value))
    number = number_of(value)
    if number is None:
        needs_a_number = how.kind == "bar" or how.decimals is not None or how.digits is not None
        return (
            None
            if needs_a_number
            else Readout(str(value).lower() if isinstance(value, bool) else str(value))
        )
    as_typed = isinstance(value, str) and how.decimals is None and how.digits is None
    return Readout(str(value) if as_typed else _figure(number, how), number)


def _duration(value: Scalar) -> Readout | None:
    if found := _DURATION.fullmatch(str(value).strip()):
        value = 3600 * int(found[1]) + 60 * int(found[2]) + int(found[3])
    number = number_of(value)
    return None if number is None else Readout(_as_duration(round(number)), number)


def _days(moment: date, how: Value, now: datetime) -> Readout:
    days = Decimal(abs((now.date() - moment).days))
    return Readout(_figure(days, how), days, _until_next(3600, now))


def as_its_source_says(reading: Reading, how: Value) -> tuple[Scalar | None, Value]:
    """What the span leaves open comes from the reading."""
    kind = how.kind or reading.kind
    if {kind, reading.kind} == {"countdown", "duration"}:  # a timer, which runs or is paused
        kind = reading.kind
    how = how._replace(kind=kind)
    if reading.kind == "duration" and kind in ("time", "days"):
        return None, how
    if kind == "duration" and reading.seconds is not None:
        return reading.seconds, how
    if kind in (None, "text"):
        is_number = reading.value is not None and number_of(reading.value) is not None
        if is_number and how.decimals is None:
            how = how._replace(decimals=reading.decimals)
        if is_number and how.unit is None:
            how = how._replace(unit=reading.unit)
    return reading.value, how


def word_of(reading: Reading, how: Value) -> str | None:
    """What its source would have shown in place of its value, unless the span has an `as`."""
    if reading.word is None or how.kind:
        return None
    word, how = as_its_source_says(reading._replace(value=reading.word, kind=None), how)
    readout = None if word is None else _plain(word, how)
    return readout and readout.text + (how.unit or "")


def read_out(value: Scalar, how: Value, now: datetime) -> Readout | None:
    """None if the value is not of the kind that `as` needs."""
    if how.kind == "duration":
        return _duration(value)
    if how.kind not in ("time", "countdown", "days"):
        return _plain(value, how)
    if (moment := _moment_of(value, now)) is None:
        return None
    if how.kind == "time":
        return Readout(f"{moment.hour:02}:{moment.minute:02}")
    if how.kind == "days":
        return _days(moment.date(), how, now)
    try:
        left = max(0, moment.timestamp() - now.timestamp())
    except (ValueError, OverflowError, OSError):
        return None
    whole = math.ceil(left)
    changes_in = left - whole + 1 if left else math.inf
    return Readout(_as_duration(whole), Decimal(whole), changes_in, ticks=left > 0)


def matches(rule: Rule, value: Scalar, readout: Readout) -> bool:
    number = readout.number
    if rule.equals is None:
        limits = [(getattr(rule, key), holds) for key, holds in _LIMITS.items()]
        return number is not None and all(
            limit is None or holds(float(number), limit) for limit, holds in limits
        )
    if number is not None and (wanted := number_of(rule.equals)) is not None:
        return number == wanted
    return _word(rule.equals) in (_word(value), _word(readout.text))


def _word(value: Scalar) -> str:
    """YAML reads a bare `on` as true, and Home Assistant says `on`."""
    word = str(value).strip().casefold()
    return {"on": "true", "off": "false"}.get(word, word)
