"""A file beside the state file, for what changes too often to go with the signs' records."""

import asyncio
import json
import logging
import math
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from ..errors import ConfigError
from .whole_file import off_the_loop, patiently, write_whole

_LOGGER = logging.getLogger(__name__)
VERSION = 1
_RETRY = 5


class SideFile:
    """It is not made until there is something to keep in it."""

    def __init__(
        self, state_file: Path, ending: str, dump: Callable[[], Mapping[str, Any]]
    ) -> None:
        self._path = state_file.with_name(f"{state_file.name}.{ending}")
        self._dump = dump
        self._loop = asyncio.get_running_loop()
        self._due = math.inf
        self._timer: asyncio.TimerHandle | None = None
        self._saving: asyncio.Task[None] | None = None
        self._exists = self._failing = False

    def load(self) -> dict[str, Any]:
        try:
            data = json.loads(patiently(self._path.read_bytes))
            self._exists = True
            if data.pop("version") > VERSION:
                why = "was written by a newer release; upgrade, or move it away"
                raise ConfigError(f"{self._path}: {why}")
            return {key: dict(section) for key, section in data.items()}
        except FileNotFoundError:
            return {}
        except OSError as error:
            raise ConfigError(f"{self._path}: {error.strerror}") from None
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
            _LOGGER.error("%s is damaged (%r); its values are missing", self._path, error)
            return {}

    def changed(self, within: float) -> None:
        if (due := self._loop.time() + within) < self._due:
            self._due = due
            self._schedule()

    def _schedule(self) -> None:
        if self._timer:
            self._timer.cancel()
        if not self._saving and self._due < math.inf:
            self._timer = self._loop.call_at(self._due, self._begin)

    def _begin(self) -> None:
        self._saving = self._loop.create_task(self._save())

    async def _save(self) -> None:
        self._due, data = math.inf, self._dump()
        try:
            if data or self._exists:
                text = json.dumps({"version": VERSION, **data}, separators=(",", ":"))
                await off_the_loop(lambda: write_whole(self._path, [text]))
                self._exists, self._failing = True, False
        except OSError as error:
            if not self._failing:
                _LOGGER.error("Cannot save %s, but the signs keep working: %s", self._path, error)
            self._failing, self._due = True, self._loop.time() + _RETRY
        self._saving = None
        self._schedule()

    async def close(self) -> None:
        while self._saving:
            await self._saving
        if self._timer:
            self._timer.cancel()
        if self._due < math.inf:
            await self._save()
        if self._timer:
            self._timer.cancel()
