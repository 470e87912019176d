"""The state file: replaced whole, off the event loop, and never more often than it must be."""

import asyncio
import json
import logging
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

from ..errors import ConfigError
from .lock import lock
from .whole_file import off_the_loop, patiently, write_whole

_LOGGER = logging.getLogger(__name__)
VERSION = 1
_BURST = 30  # saves that may follow each other at once; after them, one a second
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


class Packed:
    """A large section that seldom changes. Deflated, it takes little memory."""

    def __init__(self, section: object) -> None:
        self._deflated = zlib.compress(json.dumps(section).encode(), 1)

    def __str__(self) -> str:
        return zlib.decompress(self._deflated).decode()


def to_lines(sections: Mapping[str, object], signs: Mapping[str, str]) -> Iterator[str]:
    """Each sign's record comes as JSON, so that only those that changed are encoded anew."""
    head = {"version": VERSION, **sections}
    encoded = {
        key: one if isinstance(one, Packed) else json.dumps(one) for key, one in head.items()
    }
    members = (f"{json.dumps(key)}: {one},\n" for key, one in encoded.items())
    return chain("{", members, ['"signs": {'], _records(dict(signs)), ["}}\n"])


def _records(signs: dict[str, str]) -> Iterator[str]:
    """Read as the file is written, so that a large site's is never in memory whole."""
    for number, (sign_id, record) in enumerate(signs.items()):
        yield f"{',' if number else ''}\n{json.dumps(sign_id)}: {record}"


def _known(on_disk: bool) -> asyncio.Future[bool]:
    known: asyncio.Future[bool] = asyncio.get_running_loop().create_future()
    known.set_result(on_disk)
    return known


class StateFile:
    def __init__(
        self,
        path: Path,
        snapshot: Callable[[], Iterator[str]],
        first: Callable[[], Callable[[], None]] = lambda: lambda: None,
    ) -> None:
        """`first` gives the work for another file, which is part of each save."""
        self._first = first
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
        self._next: asyncio.Future[bool] | None = None  # the same, for those who can wait

    @property
    def failing(self) -> bool:
        return self._failing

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
        return self._saving or _known(True)

    def save_soon(self) -> asyncio.Future[bool]:
        """The same, without hurrying. In a flood or on a bad disk, it tells at once."""
        if self._failing or (self._dirty and self._credit < 1):
            self._tell_next(False)  # first, so that results keep their order
            return _known(False)
        if not self._dirty:
            return self._saving or _known(True)
        self._next = self._next or self._loop.create_future()
        return self._next

    def _tell_next(self, on_disk: bool) -> None:
        told, self._next = self._next, None
        if told:
            told.set_result(on_disk)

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
        waiting, self._next, self._urgent = (self._next, self._urgent), None, None
        try:
            began, first, lines = self._loop.time(), self._first(), self._snapshot()
            self._rest_until = began + min(_REST * (self._loop.time() - began), _LONGEST_REST)
            await off_the_loop(partial(self._write, first, lines))
        except OSError as error:
            if not self._failing:
                _LOGGER.error("Cannot save %s, but the signs keep working: %s", self._path, error)
            self._failing = self._dirty = True
        else:
            if self._failing:
                _LOGGER.info("Saved %s again", self._path)
            self._failing = False
        self._saving = None
        for saved in filter(None, waiting):
            saved.set_result(not self._failing)
        self._schedule()
        return not self._failing

    def _write(self, first: Callable[[], None], lines: Iterator[str]) -> None:
        first()
        # A refusal that has lasted is not waited for again, or each pulse would be late.
        write_whole(self._path, lines, patient=not self._failing)

    async def close(self) -> None:
        while self._saving:
            await self._saving
        if self._timer:
            self._timer.cancel()
        if self._dirty:
            await self._save()
        if self._timer:
            self._timer.cancel()

    def unlock(self) -> None:
        self._lock.close()
