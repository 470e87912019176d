"""One timer that is set again and again, mostly to the time that it has."""

import asyncio
import math
from collections.abc import Callable


class Alarm:
    __slots__ = ("_at", "_ring", "_timer")

    def __init__(self, ring: Callable[[], None]) -> None:
        self._ring = ring
        self._at = math.inf
        self._timer: asyncio.TimerHandle | None = None

    def set(self, at: float) -> None:
        """On the loop's clock. It rings just after that, or never for infinity."""
        if at == self._at:
            return
        self._at = at
        if self._timer:
            self._timer.cancel()
        if at < math.inf:
            self._timer = asyncio.get_running_loop().call_at(at + 0.001, self._rang)

    def _rang(self) -> None:
        self._at = math.inf
        self._ring()
