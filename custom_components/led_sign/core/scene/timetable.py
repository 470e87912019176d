"""When a slide's windows are open. All is worked out from the time that is asked about.

Times are Unix times. A window that crosses midnight belongs to the day on which it begins, for its
days and for its dates.
"""

import math
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta, tzinfo
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from ..model.calendar_words import DAY, HOLIDAYS, WORKDAYS, Days
from ..model.countries import holidays_of
from ..model.windows import During, Window

_OPEN_AHEAD, _SHUT_AHEAD = 8, 370  # days that we look through for a change
_QUARTER = 900  # clocks change at a multiple of this


class Phase(StrEnum):
    ACTIVE = "active"
    WAITING = "waiting"
    ENDED = "ended"


class Spell(NamedTuple):
    """A time through which the phase stays."""

    phase: Phase
    since: float
    until: float
    opens: float | None = None  # of one that waits, if that is in sight


class Calendar(NamedTuple):
    zone: tzinfo | None  # None is the host's
    country: str | None

    def local(self, moment: float) -> datetime:
        return datetime.fromtimestamp(moment, self.zone)

    def at(self, day: date, seconds: int, fold: int = 0) -> float:
        wall = datetime.combine(day, time(), self.zone) + timedelta(seconds=seconds)
        return wall.replace(fold=fold).timestamp()

    def unix(self, moment: datetime) -> float:
        return (moment if moment.tzinfo else moment.replace(tzinfo=self.zone)).timestamp()

    def has(self, days: Days | None, day: date) -> bool:
        if days is None or day.weekday() in days:
            return True
        if HOLIDAYS not in days and WORKDAYS not in days:
            return False
        is_holiday = self.country is not None and day in holidays_of(self.country)
        return HOLIDAYS in days if is_holiday else WORKDAYS in days and day.weekday() < 5


class Timetable:
    def __init__(self, during: During, calendar: Calendar) -> None:
        self._windows, self.calendar = during.windows, calendar
        self._last = Spell(Phase.ENDED, 0, 0)

    def spell_at(self, moment: float) -> Spell:
        if not self._last.since <= moment < self._last.until:
            self._last = self._work_out(moment)
        return self._last

    def open_between(self, start: float, end: float) -> Iterator[tuple[float, float]]:
        while start < end:
            spell = self._work_out(start)
            if spell.phase is Phase.ACTIVE:
                yield start, min(spell.until, end)
            start = spell.until

    def _is_open(self, moment: float) -> bool:
        return any(self._holds(window, moment) for window in self._windows)

    def _holds(self, window: Window, moment: float) -> bool:
        local = self.calendar.local(moment)
        day, seconds = local.date(), 3600 * local.hour + 60 * local.minute + local.second
        start, end = window.time or (0, DAY)
        if start > end > seconds:
            day -= timedelta(1)
        elif not start <= seconds < (end if start < end else DAY):
            return False
        return self._is_within_its_dates(window, day, moment) and self.calendar.has(
            window.days, day
        )

    def _is_within_its_dates(self, window: Window, day: date, moment: float) -> bool:
        since, until, unix = window.since, window.until, self.calendar.unix
        if since and (moment < unix(since) if isinstance(since, datetime) else day < since):
            return False
        return not until or (moment < unix(until) if isinstance(until, datetime) else day <= until)

    def _day_of(self, when: date) -> date:
        return (
            self.calendar.local(self.calendar.unix(when)).date()
            if isinstance(when, datetime)
            else when
        )

    def _edges(self, windows: tuple[Window, ...], day: date) -> set[float]:
        """All the moments of a day at which one of them may open or close."""
        calendar = self.calendar
        times = {0, *(edge % DAY for one in windows for edge in one.time or ())}
        edges = {calendar.at(day, seconds) for seconds in times}
        first, last = calendar.at(day, 0), calendar.at(day, DAY)
        if last - first != DAY:  # the clocks change
            edges.update(calendar.at(day, seconds, fold=1) for seconds in times)
            edges.update(range(int(first), int(last), _QUARTER))
        moments = (when for one in windows for when in (one.since, one.until))
        own = (calendar.unix(when) for when in moments if isinstance(when, datetime))
        return edges.union(moment for moment in own if first <= moment < last)

    def _work_out(self, moment: float) -> Spell:
        today = self.calendar.local(moment).date()
        if self._is_open(moment):
            for ahead in range(_OPEN_AHEAD):
                for edge in sorted(self._edges(self._windows, today + timedelta(ahead))):
                    if edge > moment and not self._is_open(edge):
                        return Spell(Phase.ACTIVE, moment, edge)
            return Spell(Phase.ACTIVE, moment, self.calendar.at(today, (_OPEN_AHEAD - 1) * DAY))
        openings = [self._next_opening(window, moment, today) for window in self._windows]
        until, is_sure = min(openings)
        phase = Phase.ENDED if until == math.inf else Phase.WAITING
        return Spell(phase, moment, until, until if is_sure else None)

    def _next_opening(self, window: Window, moment: float, today: date) -> tuple[float, bool]:
        """Or, with False, until when it surely has none."""
        first = max(today, self._day_of(window.since)) if window.since else today
        for ahead in range(_SHUT_AHEAD):
            day = first + timedelta(ahead)
            if window.until and day > self._day_of(window.until) + timedelta(1):
                return math.inf, False
            for edge in sorted(self._edges((window,), day)):
                if edge > moment and self._holds(window, edge):
                    return edge, True
        return self.calendar.at(day, 0), False


@lru_cache(maxsize=1024)  # once for all the signs of a group
def timetable_of(during: During, calendar: Calendar) -> Timetable:
    return Timetable(during, calendar)
