"""Notices when the process has stood still, since a request may have waited for all that time."""

import asyncio

from led_sign.transport import uptime

_BEAT = 0.25  # seconds
_STALL = 1.0
_BACKLOG = 1.0  # after a stall, in which what has piled up is read


class Stalls:
    def __init__(self) -> None:
        self._beat_at = self._began = self._read_by = uptime()
        self._timer = asyncio.get_running_loop().call_later(_BEAT, self._beat)

    def close(self) -> None:
        self._timer.cancel()

    def _beat(self) -> None:
        self.earliest_arrival()
        self._timer = asyncio.get_running_loop().call_later(_BEAT, self._beat)

    def earliest_arrival(self) -> float:
        """The uptime at which bytes that are read now may have come."""
        now = uptime()
        if now - self._beat_at > _STALL:
            if self._beat_at >= self._read_by:  # else the last stall's backlog is still unread
                self._began = self._beat_at
            self._read_by = now + _BACKLOG
        self._beat_at = now
        return self._began if now < self._read_by else now
