"""The ration of brightness writes. Old boards save each one to flash, which wears out."""

import logging
import math
from collections.abc import Callable, Mapping
from typing import Any

from ...model.commands import Brightness
from ...model.results import Outcome, Status
from ...model.settings import Settings

_LOGGER = logging.getLogger(__name__)
MOST_IN_HAND = 200
RESERVE = 50  # the last writes are kept for large changes
LARGE_CHANGE = 25  # points
_DAY = 86400
_FACTORY = Brightness(100)


def _is_large(before: Brightness | None, after: Brightness) -> bool:
    if before is None or before.automatic != after.automatic:
        return True
    change = abs((before.percent or 0) - (after.percent or 0))
    return not after.automatic and change >= LARGE_CHANGE


class Ration:
    """Times are on the scene's clock, which runs on across restarts."""

    def __init__(self, settings: Settings, now: Callable[[], float]) -> None:
        self.in_hand, self._counted_at = float(MOST_IN_HAND), 0.0
        self.last: Brightness | None = None  # the value that was written last
        self._name = settings.name
        self._per_day = settings.brightness_writes
        self._now = now
        self._due = math.inf  # when the value that waits may go
        self._ran_out = False

    def _time_of(self, writes: float) -> float:
        """When there will be this many in hand."""
        if not self._per_day:
            return -math.inf
        return self._counted_at + (writes - self.in_hand) * _DAY / self._per_day

    def hold_back(self, value: Brightness | None, *, sure: bool) -> Outcome | None:
        """Take note of the value that wants to be written. Returns why it must wait, if it must."""
        self._due = math.inf
        if value is None:
            return None
        # A board that has lost power may be back at its factory brightness.
        large = _is_large(self.last, value) or (not sure and _is_large(_FACTORY, value))
        due = self._time_of(1 if large else RESERVE + 1)
        if (wait := due - self._now()) <= 0:
            return None
        why = (
            f"each brightness change wears the sign's flash, so it gets {self._per_day} a day "
            "(setting: brightness_writes)"
        )
        if not self.ran_out:
            _LOGGER.warning("%s: %s, and they are used up; changes will be late", self._name, why)
        self._due, self._ran_out = due, True
        return Outcome(Status.QUEUED, f"{why}; the next is due in {math.ceil(wait / 60)} minutes")

    def spend(self, value: Brightness) -> None:
        self._ran_out = self.ran_out
        self.last = value
        if self._per_day:
            now = self._now()
            earned = (now - self._counted_at) * self._per_day / _DAY
            self.in_hand, self._counted_at = min(self.in_hand + earned, MOST_IN_HAND) - 1, now

    def refund(self, last: Brightness | None) -> None:
        """The board refused the write."""
        self.last = last
        if self._per_day:
            self.in_hand += 1

    @property
    def _recovered_at(self) -> float:
        """A source that takes each write as it comes never gets this far."""
        return self._time_of(RESERVE + 2)

    @property
    def ran_out(self) -> bool:
        return self._ran_out and self._now() < self._recovered_at

    def next_change(self) -> float:
        return min(self._due, self._recovered_at) if self.ran_out else self._due

    def dump(self) -> dict[str, Any]:
        last = list(self.last) if self.last else None
        return {"in_hand": self.in_hand, "counted_at": round(self._counted_at, 3), "last": last}

    def load(self, data: Mapping[str, Any]) -> None:
        self.in_hand, self._counted_at = float(data["in_hand"]), float(data["counted_at"])
        self.last = Brightness(*data["last"]) if data["last"] else None
