"""Takes rows on the event loop, and has a thread of its own write them."""

import asyncio
import logging
import math
import sqlite3
import threading
import time
from itertools import islice

from ..config.journal import JournalSettings
from .database import MICROSECONDS, Database, Row, is_damage

_LOGGER = logging.getLogger(__name__)
_PAUSE = 0.25  # seconds between two writes
_PRUNE_EVERY = 600
_PATIENCE = 10  # seconds for which rows wait for a file that fails
_MOST_WAITING = 100_000
_AT_ONCE = 5000
_LAST_WORDS = 2


class Writer:
    def __init__(self, settings: JournalSettings) -> None:
        self.settings = settings
        self.lost = 0  # rows
        self._last_id = 0
        self._waiting: dict[int, Row] = {}
        self._lock = threading.Lock()  # of those two, and never held while the disk works
        self._closing = threading.Event()
        self._failing_since = math.inf
        self._told_lost = 0
        self._pruned = settings, -math.inf
        self._database = Database()
        # A daemon, since a disk that hangs must not keep the agent from stopping.
        self._thread = threading.Thread(target=self._run, name="led-sign journal", daemon=True)
        self._thread.start()

    @property
    def failing(self) -> bool:
        return self._failing_since < math.inf

    def new_id(self) -> int:
        now = int(time.time() * MICROSECONDS)
        self._last_id = self._last_id + 1 if 0 <= self._last_id - now < MICROSECONDS else now
        return self._last_id

    def put(self, row: Row) -> None:
        with self._lock:
            if len(self._waiting) < _MOST_WAITING or row.id in self._waiting:
                self._waiting[row.id] = row
            else:
                self.lost += 1

    async def close(self) -> None:
        self._closing.set()
        await asyncio.to_thread(self._thread.join, _LAST_WORDS)

    # On its thread.

    def _run(self) -> None:
        while not self._closing.wait(_PAUSE):
            self._try()
        self._try()
        self._drop_all()
        self._tell_of_losses()
        self._database.close()

    def _try(self) -> None:
        try:
            self._write()
        except (sqlite3.Error, OSError) as error:
            self._failed(error)
        else:
            if self.failing:
                _LOGGER.info("The journal is being written again")
            self._failing_since = math.inf
            self._tell_of_losses()

    def _write(self) -> None:
        settings, wrote = self.settings, False
        while rows := self._oldest():
            self._database.add(settings.file, rows)
            with self._lock:
                for row in rows:
                    if self._waiting[row.id] is row:  # or its status has come meanwhile
                        del self._waiting[row.id]
            wrote = True
        if (
            wrote
            or self._pruned[0] != settings
            or time.monotonic() > self._pruned[1] + _PRUNE_EVERY
        ):
            has_more = self._database.prune(settings)
            self._pruned = settings, -math.inf if has_more else time.monotonic()
        elif self.failing:
            self._database.add(settings.file, [])

    def _oldest(self) -> list[Row]:
        with self._lock:
            return list(islice(self._waiting.values(), _AT_ONCE))

    def _failed(self, error: Exception) -> None:
        path = self.settings.file
        self._database.close()
        if is_damage(error):
            try:
                aside = self._database.set_aside(path)
                _LOGGER.error(
                    "The journal is damaged, and its rows are lost; a copy is in %s", aside
                )
                return
            except OSError as other:
                error = other
        if not self.failing:
            self._failing_since = time.monotonic()
            _LOGGER.error(
                "Cannot write the journal %s, but the signs keep working: %s", path, error
            )
        if time.monotonic() > self._failing_since + _PATIENCE:
            is_the_first = self.lost == self._told_lost
            self._drop_all()
            if is_the_first and self.lost > self._told_lost:
                _LOGGER.error("Rows of the journal are being lost")

    def _drop_all(self) -> None:
        with self._lock:
            self.lost += len(self._waiting)
            self._waiting.clear()

    def _tell_of_losses(self) -> None:
        if (lost := self.lost) > self._told_lost:
            _LOGGER.error("The journal has lost %d rows", lost - self._told_lost)
            self._told_lost = lost
