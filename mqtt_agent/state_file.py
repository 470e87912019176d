"""The state file: replaced whole, off the event loop, and never more often than it must be."""

import asyncio
import json
import logging
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import Any

from .lock import lock
from .whole_file import patiently, write_whole
from .yaml_file import ConfigError

_LOGGER = logging.getLogger(__name__)
VERSION = 1
_BURST = 30  # saves that may follow each other at once; after them, one a second
_PATIENCE = 0.25  # a slow disk holds a result back no longer than this
_RETRY = 5
# A large site's snapshot holds up the loop, so the next comes only after this many times as long.
_REST, _LONGEST_REST = 10, 0.5


def load(path: Path) -> dict[str, Any]:
    try:
        data = json.loads(patiently(path.read_bytes))
        sections = (data[key] for key in ("signs", "retained", "announced"))
        if data["version"] > VERSION:
            raise ConfigError(f"{path}: was written by a newer release; upgrade, or move it away")
        if not all(isinstance(section, dict) for section in sections):
            raise TypeError("a section is of the wrong kind")
    except FileNotFoundError:
        return {}
    except OSError as error:
        raise ConfigError(f"{path}: {error.strerror}") from None
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        aside = path.with_name(f"{path.name}.damaged")
        _LOGGER.error("%s is damaged (%r); starting afresh, with a copy in %s", path, error, aside)
        with suppress(OSError):
            patiently(lambda: path.replace(aside))
        return {}
    return dict(data)


def to_lines(
    agent_id: str, retained: object, announced: object, signs: Mapping[str, str]
) -> Iterator[str]:
    """Each sign's record comes as JSON, so that only those that changed are encoded anew."""
    head = {"version": VERSION, "agent_id": agent_id, "retained": retained, "announced": announced}
    members = [f"{json.dumps(key)}: {json.dumps(value)},\n" for key, value in head.items()]
    return chain("{", members, ['"signs": {'], _records(dict(signs)), ["}}\n"])


def _records(signs: dict[str, str]) -> Iterator[str]:
    """Read as the file is written, so that a large site's is never in memory whole."""
    for number, (sign_id, record) in enumerate(signs.items()):
        yield f"{',' if number else ''}\n{json.dumps(sign_id)}: {record}"


class StateFile:
    def __init__(self, path: Path, snapshot: Callable[[], Iterator[str]]) -> None:
        self._path = path
        self._lock = lock(path)
        self._snapshot = snapshot
        self._loop = asyncio.get_running_loop()
        self._dirty = self._failing = False
        self._credit, self._credit_at = float(_BURST), self._loop.time()
        self._rest_until = 0.0
        self._timer: asyncio.TimerHandle | None = None
        self._saving: asyncio.Task[bool] | None = None
        self._urgent: asyncio.Future[bool] | None = None  # the outcome of the next save
        self._waiting: list[Callable[[], None]] = []  # for the next save
        self._covered: list[Callable[[], None]] = []  # for the one under way
        self._impatience: asyncio.TimerHandle | None = None

    def changed(self) -> None:
        if not self._dirty:
            self._dirty = True
            self._schedule()

    def save_now(self) -> asyncio.Future[bool]:
        """Even in a flood, or after a failure. Tells whether all changes so far are on disk."""
        if self._dirty:
            if not self._urgent:
                self._urgent = self._loop.create_future()
                self._credit = max(self._credit, 1)
                self._schedule()
            return self._urgent
        if self._saving:
            return self._saving
        known = self._loop.create_future()
        known.set_result(True)
        return known

    def after_save(self, callback: Callable[[], None]) -> None:
        """Call back once all changes so far are on disk; in a flood or on a bad disk, at once."""
        if self._failing or not (self._dirty or self._saving) or (self._dirty and self._credit < 1):
            self._release()
            callback()
            return
        (self._waiting if self._dirty else self._covered).append(callback)
        self._impatience = self._impatience or self._loop.call_later(_PATIENCE, self._release)

    def _release(self, *, only_covered: bool = False) -> None:
        due, self._covered = self._covered, []
        if not only_covered:
            due, self._waiting = due + self._waiting, []
        if self._impatience and not self._waiting:
            self._impatience.cancel()
            self._impatience = None
        for callback in due:
            callback()

    def _schedule(self) -> None:
        if self._saving or not self._dirty:
            return
        now = self._loop.time()
        self._credit, self._credit_at = min(_BURST, self._credit + now - self._credit_at), now
        if self._timer:
            self._timer.cancel()
        # Never in this very turn of the loop: the frames of the change go out first.
        delay = _RETRY if self._failing and not self._urgent else max(0.002, 1 - self._credit)
        self._timer = self._loop.call_later(max(delay, self._rest_until - now), self._begin)

    def _begin(self) -> None:
        self._timer = None
        self._credit -= 1
        self._saving = self._loop.create_task(self._save())

    async def _save(self) -> bool:
        self._dirty = False
        urgent, self._urgent = self._urgent, None
        self._covered, self._waiting = self._covered + self._waiting, []
        try:
            began, lines = self._loop.time(), self._snapshot()
            self._rest_until = began + min(_REST * (self._loop.time() - began), _LONGEST_REST)
            # A refusal that has lasted is not waited for again, or each pulse would be late.
            await asyncio.to_thread(write_whole, self._path, lines, patient=not self._failing)
        except OSError as error:
            if not self._failing:
                _LOGGER.error("Cannot save %s, but the signs keep working: %s", self._path, error)
            self._failing = self._dirty = True
        else:
            if self._failing:
                _LOGGER.info("Saved %s again", self._path)
            self._failing = False
        self._saving = None
        if urgent:
            urgent.set_result(not self._failing)
        self._release(only_covered=not self._failing)
        self._schedule()
        return not self._failing

    async def close(self) -> None:
        while self._saving:
            await self._saving
        if self._timer:
            self._timer.cancel()
        if self._dirty:
            await self._save()
        if self._timer:
            self._timer.cancel()
        self._release()

    def unlock(self) -> None:
        self._lock.close()
