"""The sign's clock: its offset, its jumps, and when to correct it."""

import asyncio
import math
import time
from collections.abc import Callable
from datetime import datetime

from ...model.results import DONE, REFUSED, Outcome
from ...protocols.driver import Driver, Feature, Talk

MAX_OFFSET = 5
_AUTO_SYNC_EVERY = 3600
_JUMP = 1.5  # readings are whole seconds, so two can differ by one without a jump
_FRESH = 1.0  # seconds, in which no board loses power and comes back


class Clock:
    def __init__(self, driver: Driver, lost_power: Callable[[], None]) -> None:
        self.offset: int | None = None  # seconds that the sign is ahead
        self.sync_due = False
        self._driver = driver
        self._lost_power = lost_power
        self._last_reading: datetime | None = None
        self._standing = False
        self._anchor: tuple[datetime, float, float] | None = None  # its time, ours, and the doubt
        self._synced_at = -math.inf
        self._follows_host = False  # we set it to the host's time last
        self._misled = False  # and that time has since proved wrong

    @property
    def was_read(self) -> bool:
        """Whether the next reading has one to be compared with."""
        return self._anchor is not None

    def _local_now(self) -> datetime:
        now = datetime.fromtimestamp(time.time(), self._driver.settings.timezone)
        return now.replace(tzinfo=None)

    def forget(self) -> None:
        """After a power loss the clock may be corrected again at once."""
        self._synced_at = -math.inf

    def host_stepped(self) -> None:
        self._synced_at, self._misled = -math.inf, self._follows_host

    def read(self, reading: datetime | None, now: float, latency: float) -> bool:
        """Take a reading. Returns whether the clock jumped, which betrays a power loss."""
        # A board without a running clock reads the same for ever, and has not jumped.
        # One equal reading proves nothing: after two power cuts a clock may read the same.
        same = reading == self._last_reading
        jumped = self._anchor is not None and not (same and self._standing)
        self._standing = same
        if jumped and self._anchor and reading:
            then, at, doubt = self._anchor
            slip = abs((reading - then).total_seconds() - (now - at))
            jumped = slip > _JUMP + doubt + latency + (now - at) / 1000
        if jumped:
            self.forget()
        self._last_reading = reading
        self._anchor = (reading, now, latency) if reading else None
        offset = self._note_offset(reading)
        wanted = self._driver.settings.auto_sync_clock or self._misled
        self.sync_due = (
            wanted and abs(offset) > MAX_OFFSET and now - self._synced_at >= _AUTO_SYNC_EVERY
        )
        return jumped

    def _note_offset(self, reading: datetime | None) -> float:
        if reading is None:
            self.offset = None
            return math.inf
        offset = (reading - self._local_now()).total_seconds() + 0.5
        # Whole-second readings would make the offset flicker between two values.
        if self.offset is None or abs(offset - self.offset) >= 1.5:
            self.offset = round(offset)
        return offset

    async def set(self, moment: datetime | None, talk: Talk) -> Outcome:
        """Set the clock to a local time, or to the present."""
        await self._read_once_more(talk)
        now = asyncio.get_running_loop().time()
        self._follows_host, self._misled = moment is None, False
        if moment is None:
            moment = self._local_now()
        elif moment.tzinfo:
            moment = moment.astimezone(self._driver.settings.timezone).replace(tzinfo=None)
        offset = round((moment - self._local_now()).total_seconds())
        self.sync_due = False
        anchor, self._anchor = self._anchor, None
        outcome = await talk(self._driver.set_clock(moment), Feature.CLOCK)
        self._synced_at = now
        if outcome.status in DONE:
            self._anchor, self.offset = (moment, now, MAX_OFFSET), offset
        elif outcome.status in REFUSED:
            self._anchor = anchor
        return outcome

    async def _read_once_more(self, talk: Talk) -> None:
        """Setting it wipes out the only trace of a power cut since the last probe."""
        now = asyncio.get_running_loop().time
        began = now()
        if not (self._last_reading and self._anchor):
            return
        _, heard_at, latency = self._anchor
        if max(began - heard_at, latency) < _FRESH:  # a stall may have held its reply
            return
        outcome = await talk(self._driver.read_clock(), Feature.CLOCK)
        if outcome.status not in DONE or self.read(outcome.value, now(), now() - began):
            self._lost_power()
