"""Reads moments as devices send them. Each comes out as a Unix time, which no clock change bends.

`now` is in the sign's zone, which is also that of a moment that names none.
"""

import re
from datetime import datetime, timedelta

from ..model.spans import Scalar
from .numbers import plain_number

_TIME_OF_DAY = re.compile(r"(\d{1,2}):([0-5]\d)(?::([0-5]\d)(?:\.\d+)?)?", re.ASCII)
_DIGITS = re.compile(r"((?:19|2\d)\d\d)(\d\d)(\d\d)(?:(\d\d)(\d\d)(\d\d)?)?", re.ASCII)
_DATE = re.compile(r"(\d{4})([./-]) ?(\d\d?)\2 ?(\d\d?)\.?(?=$|[ T])", re.ASCII)
_END_OF_DAY = re.compile(r"(?<=[ T])24(?=:00(:00(\.0+)?)?($| ?[Z+-]))")
_FIRST_MOMENT = 10**8  # a smaller number is no Unix time, but a count of something


def time_of_day(value: Scalar) -> timedelta | None:
    """Of a bare time such as `07:40`, since midnight on the wall."""
    if not (found := _TIME_OF_DAY.fullmatch(str(value).strip())):
        return None
    hours, minutes, seconds = (int(part or 0) for part in found.groups())
    since = timedelta(hours=hours, minutes=minutes, seconds=seconds)
    return since if since <= timedelta(days=1) else None


def on_day(now: datetime, days: int, time: timedelta) -> float:
    """That time, so many days from today."""
    midnight = now.replace(hour=0, minute=0, second=0, microsecond=0, fold=0)
    return (midnight + timedelta(days) + time).timestamp()


def moment_of(value: Scalar, now: datetime) -> float | None:
    if (time := time_of_day(value)) is not None:
        return on_day(now, 0, time)
    try:
        moment = _written(str(value).strip())
        if moment is None:
            seconds = _unix_time(value)
        elif moment.year == 1:  # some systems write that for no date
            return None
        else:
            seconds = (moment if moment.tzinfo else moment.replace(tzinfo=now.tzinfo)).timestamp()
        if seconds is not None:
            datetime.fromtimestamp(seconds, now.tzinfo)  # or it could not be shown
    except (ValueError, OverflowError, OSError):
        return None
    return seconds


def _unix_time(value: Scalar) -> float | None:
    if (number := plain_number(value)) is None or number <= _FIRST_MOMENT:
        return None
    return float(number) / (1000 if number > 10**11 else 1)  # JavaScript counts milliseconds


def _written(text: str) -> datetime | None:
    if found := _DIGITS.fullmatch(text):
        text = "{}-{}-{} {}:{}:{}".format(*found.groups("00"))
    elif plain_number(text) is not None:
        return None
    elif found := _DATE.match(text):
        text = f"{found[1]}-{found[3]:0>2}-{found[4]:0>2}{text[found.end() :]}"
    text, days = _END_OF_DAY.subn("00", re.sub(r" (\d:)", r" 0\1", text))
    try:
        return datetime.fromisoformat(text) + timedelta(days)
    except ValueError:
        return None
