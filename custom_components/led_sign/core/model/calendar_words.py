"""Dates, times of day and days of the week, as people write them in English and Korean."""

import re
import unicodedata
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import Any

import voluptuous as vol

from .causes import Cause
from .forms import list_of, takes
from .values import wrong

WORKDAYS, HOLIDAYS = "workdays", "holidays"
Days = frozenset[int | str]  # Monday is 0
DAY = 86400

_ENGLISH = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DAY_NUMBERS = {name[:size]: at for at, name in enumerate(_ENGLISH) for size in (3, 4, 5, 9)}
_DAY_NUMBERS |= {day + end: at for at, day in enumerate("월화수목금토일") for end in ("", "요일")}
_DAY_WORDS: dict[str, tuple[int | str, ...]] = {
    **dict.fromkeys(("daily", "매일"), tuple(range(7))),
    **dict.fromkeys(("workdays", "평일", "주중"), (WORKDAYS,)),
    "weekdays": tuple(range(5)),
    **dict.fromkeys(("weekend", "weekends", "주말"), (5, 6)),
    **dict.fromkeys(("holidays", "공휴일"), (HOLIDAYS,)),
}
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_TO = r"\s*[-~∼〜–—]\s*"
_TIME = re.compile(
    r"(?P<before>오전|오후|am|pm)? ?(?P<hour>\d\d?)"
    r"(?::?(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d))?|시(?: ?(?P<minutes>[0-5]?\d)분)?)?"
    r" ?(?P<after>am|pm)?",
    re.ASCII,
)
_HALF = re.compile("오전|오후|am|pm")
_OF_EITHER_HALF = re.compile(r"([1-9]|1[0-2])(?!\d)[^apm]*")  # unlike 09:00 or 9 am
_TWO_DIGITS = re.compile(r"\d\d:.*")
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_WEEKDAY = re.compile(r" ?(\(.{1,9}\)|[월화수목금토일]요일)")
_YEAR_FIRST = re.compile(r"(\d{4}) ?[-./년] ?(\d\d?) ?[-./월] ?(\d\d?)(?!\d)[.일]? ?(.*)")
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)(?: (.*))?")
_YEAR_LAST = re.compile(r"(\d\d?) ?[-./] ?(\d\d?) ?[-./] ?(\d{4})(?: (.*))?")
_NAMED = re.compile(r"(?:(\d\d?)[ -])?([a-z]{3})[a-z]*\.?(?: (\d\d?),?)?[ -](\d{4})(?: (.*))?")
_UNCLEAR = re.compile(r"'?\d\d? ?[-./월년] ?\d\d?[.일월]?( ?[-./]? ?\d\d?[.일]?)?( .*)?")


def _tidy(value: Any, expected: str) -> str:
    if not isinstance(value, str) or len(value) > 200:
        raise wrong(expected, value)
    return " ".join(unicodedata.normalize("NFC", value).translate(_FULL_WIDTH).split()).lower()


def _days_in(word: str) -> tuple[int | str, ...]:
    if word in _DAY_WORDS:
        return _DAY_WORDS[word]
    first, _, last = word.partition("-")
    if first in _DAY_NUMBERS and (last or first) in _DAY_NUMBERS and not word.endswith("-"):
        start, end = _DAY_NUMBERS[first], _DAY_NUMBERS[last or first]
        return tuple((start + step) % 7 for step in range((end - start) % 7 + 1))
    return tuple(_DAY_NUMBERS[day] for day in word) if set(word) <= {*"월화수목금토일"} else ()


@takes({"type": "string"}, list_of({"type": "string"}, minItems=1, maxItems=16))
def days(value: Any) -> Days:
    expected = "days such as mon-fri, sat,sun, daily, workdays or holidays"
    items = value if isinstance(value, list | tuple) and len(value) <= 16 else [value]
    text = re.sub(_TO, "-", ",".join(_tidy(item, expected) for item in items))
    found = [_days_in(word) for word in re.split(r"[\s,/·ㆍ]+", text) if word and word != "매주"]
    if not found or not all(found):
        raise wrong(expected, value)
    return frozenset(day for some in found for day in some)


def _seconds(text: str) -> int | None:
    """Since midnight, up to the next."""
    if not (found := _TIME.fullmatch(text)):
        return None
    hour, half = int(found["hour"]), found["before"] or found["after"]
    if half:
        if hour > 12:
            return None
        hour = hour % 12 + 12 * (half in ("오후", "pm"))
    minute = int(found["minute"] or found["minutes"] or 0)
    seconds = 3600 * hour + 60 * minute + int(found["second"] or 0)
    return seconds if seconds <= DAY else None


@takes({"type": ["string", "integer"]})  # an editor reads 19:00 as a number
def time_of_day(value: Any) -> int:
    expected = "a time such as 19:00"
    text = _tidy(value, expected)
    if text.isdigit() or (seconds := _seconds(text)) is None or seconds == DAY:
        raise wrong(expected, value)
    return seconds


@takes({"type": "string"})
def hours(value: Any) -> tuple[int, int]:
    """Its start and its end. An end that is not the later one is on the next day."""
    expected = "two times, such as 11:30-13:00"
    ends = re.split(_TO, _tidy(value, expected))
    if len(ends) != 2 or None in (both := [_seconds(end) for end in ends]):
        raise wrong(expected, value)
    start, end = int(both[0] or 0) % DAY, int(both[1] or 0) or DAY
    halves = _HALF.findall(" ".join(ends))
    bare = [at for at, one in enumerate(ends) if _OF_EITHER_HALF.fullmatch(one)]
    if len(halves) == 1 and bare:  # in `2-5 pm`, both are of that half
        later = DAY // 2 if halves[0] in ("오후", "pm") else 0
        start, end = (start, end + later) if bare[0] else (start % (DAY // 2) + later, end)
        is_doubtful = not start <= end <= DAY
    else:  # `9:00-6:00` is hardly 21 hours
        is_doubtful = 1 in bare and end < start < 13 * 3600 and not _TWO_DIGITS.fullmatch(ends[1])
    if is_doubtful:
        raise wrong("two times on the 24-hour clock, such as 09:00-17:00", value)
    if start == end:
        raise vol.Invalid("ends when it begins; leave it out for the whole day")
    return start, end


def _two_days(value: object) -> vol.Invalid:
    why = f"{str(value)[:40]!r} could mean more than one day; write it as 2027-01-31"
    return vol.Invalid(Cause.TWO_DAYS(why))


def _date_and_rest(text: str, value: object) -> tuple[date, str | None]:
    """Raises ValueError."""
    if found := _YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
        return date(int(found[1]), int(found[2]), int(found[3])), found[4]
    if found := _YEAR_LAST.fullmatch(text):
        low, high = sorted((int(found[1]), int(found[2])))
        if low != high <= 12:
            raise _two_days(value)
        return date(int(found[3]), low, high), found[4]
    if found := _NAMED.fullmatch(text):
        day = int(found[1] or found[3] or 0)
        return date(int(found[4]), _MONTHS.index(found[2]) + 1, day), found[5]
    if _UNCLEAR.fullmatch(text):
        raise _two_days(value)
    raise ValueError(text)


def _moment(value: Any, expected: str) -> date:
    """Raises ValueError."""
    if isinstance(value, date):
        return value
    text = _tidy(str(value) if type(value) is int else value, expected)
    if ":" in text and re.match(r"\d{4}-\d\d-\d\d[t ]", text):
        with suppress(ValueError):
            return datetime.fromisoformat(text.upper())
    day, rest = _date_and_rest(_WEEKDAY.sub("", text), value)
    named = _WEEKDAY.search(text)
    if named and _DAY_NUMBERS.get(named[1].strip("(.)"), day.weekday()) != day.weekday():
        why = f"{text[:40]!r} names another day, as {day} is a {_ENGLISH[day.weekday()].title()}"
        raise vol.Invalid(Cause.TWO_DAYS(why))
    if not rest:
        return day
    if rest.isdigit() or (seconds := _seconds(rest.removeprefix("t"))) is None:
        raise ValueError(rest)
    return datetime.combine(day, time()) + timedelta(seconds=seconds)


@takes({"type": ["string", "integer"]})
def date_or_moment(value: Any) -> date:
    expected = "a date such as 2027-01-31, or a moment such as 2027-01-31 09:00"
    try:
        moment = _moment(value, expected)
    except (ValueError, OverflowError):
        raise wrong(expected, value) from None
    if not 1971 <= moment.year <= 9000:
        raise wrong("a year from 1971 to 9000", value)
    return moment
