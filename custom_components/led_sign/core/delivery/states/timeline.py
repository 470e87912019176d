"""The scene's clock. It is monotonic, and goes on from where it was after a restart."""

import asyncio
import time
from collections.abc import Mapping
from typing import Any, NamedTuple

from ...transport import clock

_CLOCK_STEP = 2.0  # seconds; less is drift


class ClockStep(NamedTuple):
    seconds: float
    unseen: float  # the downtime that was not counted, or was counted too much


class Timeline:
    def __init__(self) -> None:
        self._loop_time = asyncio.get_running_loop().time
        self._origin = self._loop_time()
        self._slept = clock.slept()
        self._downtime = 0.0  # before this boot, by the host's clock, so it may be negative
        self._host_offset = time.time() - self._loop_time()

    def now(self) -> float:
        return self._loop_time() - self._origin

    def on_the_loop(self, moment: float) -> float:
        return self._origin + moment

    @property
    def clock_is_behind(self) -> bool:
        """The host's clock stands before the time of the record that was loaded."""
        return self._downtime < 0

    @property
    def has_slept(self) -> bool:
        """And host_step() has yet to count that time."""
        return clock.slept() - self._slept > _CLOCK_STEP

    def host_step(self) -> ClockStep | None:
        """As when NTP sets a host that booted without the time, or one wakes from its sleep."""
        if self.has_slept:
            asleep = clock.slept() - self._slept
            self._slept += asleep
            self._origin -= asleep
            self._host_offset += asleep
            return self.host_step() or ClockStep(0, 0)
        step = time.time() - self._loop_time() - self._host_offset
        self._host_offset += step
        if abs(step) < _CLOCK_STEP:
            return None
        unseen = max(0, self._downtime + step) - max(0, self._downtime)
        self._downtime += step
        return ClockStep(step, unseen)

    def dump(self, moment: float) -> dict[str, Any]:
        """One moment on both clocks. A record's other times are on the scene's."""
        host = {"offset": round(self._host_offset, 3), "downtime": round(self._downtime, 3)}
        # By the clock as we last saw it, so that the next run finds a step that we have not.
        unix_time = self._host_offset + self.on_the_loop(moment)
        return {"now": round(moment, 3), "unix_time": round(unix_time, 3), "host_clock": host}

    def load(self, data: Mapping[str, Any]) -> bool:
        """Returns whether the downtime rests on the host's clock: it has booted since."""
        downtime = time.time() - data["unix_time"]
        self._origin -= float(data["now"]) + max(0, downtime)
        host = data.get("host_clock")
        if host and abs(host["offset"] - self._host_offset) < _CLOCK_STEP:
            self._downtime = host["downtime"]
            return False
        self._downtime = downtime
        return True
