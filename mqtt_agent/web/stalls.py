"""Notices when the process has stood still, since a request may have waited for all that time."""

import asyncio
from collections import deque

from led_sign.transport import uptime

_BEAT = 0.25  # seconds
_STALL = 1.0
_BACKLOG = 1.0  # after a stall, in which what has piled up is read
_TURNS = 4  # of the loop, after which each socket that was ready has been seen


class Stalls:
    def __init__(self) -> None:
        self._loop = asyncio.get_running_loop()
        self._beat_at = self._began = self._read_by = uptime()
        self._unseen: deque[float] = deque()  # the beginnings of those whose backlog may be unseen
        self._lags: deque[float] = deque(maxlen=int(60 / _BEAT))
        self._beat(self._loop.time())

    @property
    def worst_lag(self) -> float:
        """The seconds by which a timer was late, within about the last minute."""
        return max(self._lags)

    def close(self) -> None:
        self._timer.cancel()

    def _beat(self, due: float) -> None:
        self._lags.append(max(0, (now := self._loop.time()) - due))
        self.earliest_arrival()
        self._timer = self._loop.call_at(now + _BEAT, self._beat, now + _BEAT)

    def _count_down(self, turns: int) -> None:
        if turns:
            self._loop.call_soon(self._count_down, turns - 1)
        else:
            self._unseen.popleft()

    def earliest_arrival(self) -> float:
        """The uptime at which bytes that are read now may have come."""
        now = uptime()
        if now - self._beat_at > _STALL:
            self._unseen.append(self._beat_at)
            self._count_down(_TURNS)
            self._began, self._read_by = self._unseen[0], now + _BACKLOG
        self._beat_at = now
        return self._began if now < self._read_by else now
