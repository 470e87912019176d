"""Who gets a shared line next.

Each who waits has a rank: the time at which it began to wait, plus the delay of its priority. The
lowest goes first, so a low priority waits longer, but never for ever.
"""

import asyncio
import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto

# A sign in doubt may be dead, and each silence costs the line a timeout and a quiet period. Where
# messages wait, such signs get this share. It finds five dead ones in under two minutes.
_DOUBTED_SHARE = 0.18
_FREE_SILENCE = 2.0  # seconds that they need not earn, so that one lost reply delays nothing
_MOST_DEBT = 30.0


class Priority(Enum):
    URGENT = auto()  # an alert or a relay frame
    URGENT_PROBE = auto()  # of a sign in doubt, for which one of those waits
    FINISHING = auto()  # the rest of a change, of which a part shows already
    MESSAGE = auto()
    DOUBTED_PROBE = auto()  # as a message, once the line has made up for the last silences
    PROBE = auto()


_DELAYS = {  # seconds
    Priority.URGENT: -120,
    Priority.URGENT_PROBE: -60,
    Priority.FINISHING: -3,
    Priority.MESSAGE: 0,
    Priority.DOUBTED_PROBE: 0,
    Priority.PROBE: 2,
}


@dataclass(slots=True, eq=False)
class _Waiting:
    priority: Priority
    since: float
    granted: asyncio.Future[None]


class Turns:
    def __init__(self, free_at: Callable[[], float]) -> None:
        self._taken = False
        self._free_at = free_at  # the end of the line's quiet period
        self._loop = asyncio.get_running_loop()
        self._waiting: dict[object, _Waiting] = {}
        self._timer: asyncio.TimerHandle | None = None
        self._made_up_at = -math.inf

    @property
    def is_free(self) -> bool:
        return not self._taken and not self._waiting and self._loop.time() >= self._free_at()

    async def acquire(self, who: object, priority: Priority) -> bool:
        """Wait until the line is ours and quiet. Returns whether there was a wait."""
        if self.is_free:
            self._taken = True
            return False
        granted = self._loop.create_future()
        self._waiting[who] = _Waiting(priority, self._loop.time(), granted)
        self._grant()
        try:
            await granted
        except asyncio.CancelledError:
            if self._waiting.pop(who, None) is None and not granted.cancelled():
                self.release()
            if self._timer and not self._waiting:
                self._timer.cancel()
                self._timer = None
            raise
        return True

    def is_waiting(self, who: object) -> bool:
        return who in self._waiting

    def change(self, who: object, priority: Priority) -> None:
        self._waiting[who].priority = priority

    def release(self, *, more_is_urgent: bool = False) -> None:
        self._taken = False
        if more_is_urgent:  # let it ask again first
            self._loop.call_soon(self._grant)
        else:
            self._grant()

    def note_silence(self, seconds: float) -> None:
        now = self._loop.time()
        earliest = now - _FREE_SILENCE / _DOUBTED_SHARE
        made_up_at = max(self._made_up_at, earliest) + seconds / _DOUBTED_SHARE
        self._made_up_at = min(made_up_at, now + _MOST_DEBT)

    def _next(self) -> object:
        busy = any(waiting.priority is Priority.MESSAGE for waiting in self._waiting.values())

        def rank(who: object) -> float:
            waiting = self._waiting[who]
            if busy and waiting.priority is Priority.DOUBTED_PROBE:
                return max(waiting.since, self._made_up_at)
            return waiting.since + _DELAYS[waiting.priority]

        return min(self._waiting, key=rank)

    def _grant(self) -> None:
        while self._waiting and not self._taken and not self._timer:
            if self._loop.time() < self._free_at():  # an alert may yet come, so choose only then
                self._timer = self._loop.call_at(self._free_at() + 1e-4, self._quiet_ended)
                return
            granted = self._waiting.pop(self._next()).granted
            if not granted.cancelled():
                self._taken = True
                granted.set_result(None)

    def _quiet_ended(self) -> None:
        self._timer = None
        self._grant()
