"""The signs' `schedule`s. What is due is worked out from the clock, so nothing has to catch up.

Each sign notes, with its state, the last entry that each setting has followed. So an entry applies
once, and what someone sets by hand stays until the next.
"""

import asyncio
import logging
import time
from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import timedelta
from functools import partial
from typing import Any, NamedTuple

from led_sign import Sign
from led_sign.model import WORKDAYS, parse_command
from led_sign.scene import Calendar

from ..config.commands import ScheduleEntry
from ..config.sources import Count
from ..sources.table import Table
from ..sources.waves import Waves
from .dispatcher import CONFIG, Dispatcher, Order
from .show import tell_result

_LOGGER = logging.getLogger(__name__)
_LOOK_EVERY = 1  # seconds, since the host's clock may step
_DAYS_BACK = 370
Entries = tuple[ScheduleEntry, ...]


class Due(NamedTuple):
    at: float  # Unix time
    key: str  # a command's, or a value's name
    value: Any


class Schedule:
    def __init__(self, entries: Entries, calendar: Calendar) -> None:
        self.due: dict[str, Due] = {}  # by setting
        self._entries, self._calendar = entries, calendar
        self._since = self._until = 0.0

    def follow(self, now: float) -> bool:
        """Returns whether anything else is due than before."""
        if self._since <= now < self._until:
            return False
        before, self.due = self.due, {}
        for entry in sorted(self._entries, key=lambda one: one.at):
            if (at := self._last_passed(entry, now)) is None:
                continue
            for setting, (key, value) in entry.settings:
                if setting not in self.due or at >= self.due[setting].at:
                    self.due[setting] = Due(at, key, value)
        today = self._calendar.local(now).date()
        days, times = (today, today + timedelta(1)), {entry.at for entry in self._entries}
        moments = (self._calendar.at(day, seconds) for day in days for seconds in times)
        self._since, self._until = now, min(at for at in moments if at > now)
        return self.due != before

    def is_dark_at(self, moment: float) -> bool:
        then = Schedule(self._entries, self._calendar)
        then.follow(moment)
        return "screen" in then.due and not then.due["screen"].value

    def _last_passed(self, entry: ScheduleEntry, now: float) -> float | None:
        calendar, today = self._calendar, self._calendar.local(now).date()
        for back in range(_DAYS_BACK):
            day = today - timedelta(back)
            if calendar.has(entry.days, day) and (at := calendar.at(day, entry.at)) <= now:
                return at
        return None


class Schedules:
    def __init__(self, dispatcher: Dispatcher, table: Table) -> None:
        self._dispatcher, self._table = dispatcher, table
        self._signs: dict[Schedule, list[Sign]] = {}
        self._of: dict[Sign, Schedule] = {}
        self._waves: Waves | None = None
        self._timer: asyncio.TimerHandle | None = None

    def follow(self, signs: Iterable[Sign], wanted: Mapping[str, Entries]) -> None:
        """Applies what is due at once, so that a sign starts with it."""
        self.close()
        alike: dict[tuple[Entries, Calendar], list[Sign]] = defaultdict(list)
        for sign in signs:
            if entries := wanted.get(sign.settings.id):
                alike[entries, Calendar(sign.settings.timezone, sign.settings.country)].append(sign)
            elif "schedule" in sign.notes:
                sign.notes = {key: one for key, one in sign.notes.items() if key != "schedule"}
        if any(WORKDAYS in (e.days or ()) for one, at in alike if not at.country for e in one):
            _LOGGER.warning(
                "schedule: without a country, workdays are Monday to Friday, holidays too"
            )
        self._signs = {Schedule(*key): group for key, group in alike.items()}
        self._of = {sign: one for one, group in self._signs.items() for sign in group}
        for sign, schedule in self._of.items():
            schedule.follow(time.time())
            self._apply(sign)
        if self._signs:
            self._waves = Waves(self._apply, 0)
            self._look(self._waves)

    def of(self, sign: Sign) -> Schedule | None:
        return self._of.get(sign)

    def _look(self, waves: Waves) -> None:
        now = time.time()
        for schedule, signs in self._signs.items():
            if schedule.follow(now):
                waves.ask(signs)
        pause = _LOOK_EVERY - now % _LOOK_EVERY + 0.002  # entries are on whole seconds
        self._timer = asyncio.get_running_loop().call_later(pause, self._look, waves)

    def _apply(self, sign: Sign) -> None:
        followed, keys, values = sign.notes.get("schedule", {}), {}, {}
        notes = {setting: list(due) for setting, due in self._of[sign].due.items()}
        for setting, due in self._of[sign].due.items():
            if (last := followed.get(setting)) == notes[setting]:
                continue
            if not setting.startswith("values."):
                keys[due.key] = due.value
            elif not self._is_a_count(sign, due.key) or (last and due.at > last[0]):
                values[due.key] = due.value
            elif last:  # a clock that has stepped back must not have it set twice
                notes[setting] = last
        if notes != followed:
            sign.notes = {**sign.notes, "schedule": notes}
        # One at a time, so that none is refused for another's sake.
        for command in (
            *({k: one} for k, one in keys.items()),
            *({"values": {n: v}} for n, v in values.items()),
        ):
            order = Order(CONFIG, sign.settings.id, [sign], keys=command)
            [result] = self._dispatcher.submit(order, parse_command(command), 0)
            result.add_done_callback(partial(tell_result, sign.settings.name, "schedule"))

    def _is_a_count(self, sign: Sign, name: str) -> bool:
        source = self._table.find(sign, name)
        return source is not None and isinstance(source.spec, Count)

    def close(self) -> None:
        if self._timer:
            self._timer.cancel()
        if self._waves:
            self._waves.close()
