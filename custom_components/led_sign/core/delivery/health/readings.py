"""What is read from a board after a probe: who it is, and its sensors.

A board may ignore any of these requests, so silence here says nothing of its health.
"""

import logging
from collections.abc import Awaitable, Callable

from ...model.results import UNHEARD, Outcome
from ...model.settings import SENSORS
from ...protocols.driver import Dialogue, Driver
from .health import HOUR

_LOGGER = logging.getLogger(__name__)
_BOARD = ("board",)
_CLIMATE, _LIGHT = ("temperature", "humidity"), ("light",)  # one request reads each of these

Reading = tuple[str, ...]


class Readings:
    def __init__(self, driver: Driver) -> None:
        self._values: dict[str, float] = {}  # by sensor
        self.waiting: list[Reading] = []
        self.overdue = False  # commands have kept them waiting since the probe before
        self._driver = driver
        self._silences: dict[Reading, int] = {}
        self._resting_until: dict[Reading, float] = {}
        self._warned_of: tuple[int, int] | None = None

    def report(self) -> dict[str, object]:
        board, values = self._driver.board, {name: self._values.get(name) for name in SENSORS}
        return {"model": board.model, "firmware": board.firmware, **values}

    def forget(self) -> None:
        self._driver.doubt_board()
        self._resting_until.clear()

    def probed(self, now: float) -> None:
        """The board has answered a probe."""
        sensors = set(self._driver.settings.sensors)
        self.overdue = bool(self.waiting)
        self.waiting = [_BOARD] if self._driver.board_due else []
        for reading in (_CLIMATE, _LIGHT):
            if not sensors.isdisjoint(reading) and now >= self._resting_until.get(reading, 0):
                self.waiting.append(reading)
        self._compare_size()

    async def read_next(
        self, exchange: Callable[[Dialogue], Awaitable[Outcome]], now: float
    ) -> None:
        reading, driver = self.waiting.pop(0), self._driver
        if reading is not _BOARD:
            dialogue = driver.read_light() if reading is _LIGHT else driver.read_climate()
            self._note(reading, await exchange(dialogue), now)
        elif driver.board_due:  # else a long text has asked meanwhile
            await exchange(driver.read_board())
            self._compare_size()

    def _note(self, reading: Reading, outcome: Outcome, now: float) -> None:
        settings = self._driver.settings
        silences = self._silences.get(reading, 0) + 1 if outcome.status in UNHEARD else 0
        self._silences[reading] = silences
        if silences == 1:  # one lost reply does not make a value unknown
            return
        if silences:  # each costs the line two timeouts
            rest = settings.poll_interval * 2 ** min(silences, 20)
            self._resting_until[reading] = now + min(rest, HOUR)
        for name in reading:
            self._values.pop(name, None)
            if outcome.value and name in settings.sensors:
                self._values[name] = outcome.value[name]

    def _compare_size(self) -> None:
        board, settings = self._driver.board, self._driver.settings
        if not board.width or not board.height:
            return
        size = board.width, board.height
        if size not in (self._warned_of, (settings.width, settings.height)):
            self._warned_of = size
            _LOGGER.warning(
                "%s is set to %d x %d pixels, but its board says %d x %d; text may be misplaced",
                *(settings.name, settings.width, settings.height, *size),
            )
