"""What is wrong with a table of notices that has not been sent, and what it will show."""

import time
from datetime import date, datetime, timedelta
from typing import Any

from led_sign import InvalidInput, Sign
from led_sign.model import (
    During,
    Slide,
    Warn,
    cause_of,
    column_of,
    kind_of,
    kinds_of,
    parse_command,
    slide_of,
)
from led_sign.scene import Calendar, timetable_of

from ..dispatch.schedule import Schedule
from .notices import Row

_WEEK = 7


class Outlook:
    """Of a table that has not been sent, at a moment of the sign's own time."""

    def __init__(self, sign: Sign, written: object) -> None:
        self._sign, self._calendar = sign, Calendar(sign.settings.timezone, sign.settings.country)
        try:
            wall = datetime.fromisoformat(str(written)) if written else None
            self._moment = (
                self._calendar.unix(wall) if wall and 1971 <= wall.year <= 9000 else time.time()
            )
        except ValueError:
            raise InvalidInput("at", "expected a moment") from None
        today = self._calendar.local(self._moment).date()
        self._days: list[date] = [
            today + timedelta(at - today.weekday()) for at in range(_WEEK + 1)
        ]
        self._slides: dict[str, Slide] = {}

    def row(self, place: int, row: Row) -> dict[str, Any]:
        keys, mistakes = slide_of(*row)
        told: dict[str, Any] = {}
        try:
            if not mistakes:
                told = self._of_its_slide({"id": place, **keys})
        except InvalidInput as error:
            mistakes[column_of(error.field)] = error
        causes = {
            one: {"message": e.cause, "cause_kind": cause_of(e.cause)}
            for one, e in mistakes.items()
        }
        return told | {"mistakes": causes}

    def _of_its_slide(self, keys: dict[str, Any]) -> dict[str, Any]:
        command = parse_command({"slide": keys})
        slide, found = command.slide, dict.fromkeys(self._sign.views.check(command))
        assert slide is not None
        if self._slides.setdefault(slide.id, slide) is not slide:
            raise InvalidInput("id", "is that of an earlier row")
        warnings = [one for one in found if kind_of(one) is not Warn.HAS_ENDED]
        told = {"warnings": warnings, "warning_kinds": kinds_of(warnings)}
        start, end = (self._calendar.at(self._days[at], 0) for at in (0, -1))
        if slide.during is None:
            return told | {"phase": "active", "opens": None, "strip": [[0, 1]]}
        timetable = timetable_of(slide.during, self._calendar)
        spell = timetable.spell_at(time.time())
        strip = [[self._share(one) for one in both] for both in timetable.open_between(start, end)]
        return told | {
            "phase": spell.phase,
            "opens": spell.opens and self._wall(spell.opens),
            "strip": strip,
            "renewed": self._renewed(slide.during) if spell.phase == "ended" else None,
        }

    def _renewed(self, during: During) -> dict[str, str] | None:
        """The same dates from today on. With no first day, it gets a week."""
        (window, *others), today = during.windows, self._calendar.local(time.time()).date()
        if others or not window.until:
            return None
        first = window.since or window.until - timedelta(_WEEK - 1)
        later = timedelta(today.toordinal() - first.toordinal())
        dates = {"from": window.since, "until": window.until}
        return {column: str(when + later) for column, when in dates.items() if when}

    def _wall(self, moment: float) -> str:
        return f"{self._calendar.local(moment):%Y-%m-%dT%H:%M}"

    def _share(self, moment: float) -> float:
        """Of the week, by the clock on the wall."""
        wall = self._calendar.local(moment).replace(tzinfo=None)
        since = wall - datetime.combine(self._days[0], datetime.min.time())
        return round(since / timedelta(_WEEK), 4)

    def whole(self, schedule: Schedule | None) -> dict[str, Any]:
        """Call it once it has had all rows."""
        foreseen = self._sign.foresee(self._moment, list(self._slides.values()))
        return {
            "at": self._wall(self._moment),
            "share": self._share(self._moment),
            "days": [str(day) for day in self._days[:_WEEK]],
            "is_dark": schedule is not None and schedule.is_dark_at(self._moment),
            **foreseen._asdict(),
        }
