"""The `ON`s and pulses that came by HTTP, so that a client's retry opens no gate a second time.

They are in a file beside the state file, which is only added to, so that a pulse costs the same
however many are remembered. Its first line is its version, and a later line replaces an earlier.
"""

import asyncio
import json
import os
import time
from collections import OrderedDict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from led_sign.transport import uptime

from ..errors import ConfigError
from .whole_file import patiently, write_whole

KEPT_FOR = 600  # seconds
MOST = 50_000
VERSION = 1
_SPARE_LINES = 200


@dataclass(slots=True)
class Switching:
    sign: str
    request: str
    digest: str  # of its command
    ends: float  # by uptime()
    result: dict[str, Any] | None = None
    place: str | None = None  # the board's, by which it is known if its sign is renamed
    pending: asyncio.Future[dict[str, Any]] | None = (
        None  # with no result either, a kill came between
    )
    line: str = ""  # as it is stored


def _records_in(path: Path) -> Iterator[object]:
    """A kill may have cut the last line short. Raises ConfigError."""
    try:
        lines = patiently(path.read_bytes).splitlines()
    except FileNotFoundError:
        return
    except OSError as error:
        raise ConfigError(f"{path}: {error.strerror}") from None
    for line in lines:
        with suppress(ValueError, RecursionError):
            if isinstance(record := json.loads(line), int) and record > VERSION:
                raise ConfigError(
                    f"{path}: was written by a newer release; upgrade, or move it away"
                )
            yield record


class Switchings:
    def __init__(self, state_file: Path, stored: object, on_store: Callable[[], None]) -> None:
        """`stored` are those that release 1.2 kept in the state file. Raises ConfigError."""
        self._path = state_file.with_name(f"{state_file.name}.switchings")
        self._known: OrderedDict[tuple[str, str], Switching] = OrderedDict()  # the oldest first
        self._by_place: dict[tuple[str | None, str], Switching] = {}
        self._unsaved: list[str] = []
        self._lines: int | None = None  # in the file. None if it must be written anew
        self._on_store = on_store
        for record in (*(stored if isinstance(stored, list) else ()), *_records_in(self._path)):
            match record:
                case [
                    str(sign),
                    str(request),
                    str(digest),
                    float(ends),
                    dict() | None as result,
                    *more,
                ]:
                    # If the clock has gone back, it is kept for no longer than a new one.
                    left, place = (
                        min(ends - time.time(), KEPT_FOR),
                        str(more[0]) if any(more) else None,
                    )
                    self._keep(Switching(sign, request, digest, uptime() + left, result, place))

    def _keep(self, one: Switching) -> None:
        ends = round(one.ends + time.time() - uptime(), 3)
        one.line = (
            json.dumps([one.sign, one.request, one.digest, ends, one.result, one.place]) + "\n"
        )
        self._unsaved.append(one.line)
        self._known[one.sign, one.request] = self._by_place[one.place, one.request] = one
        if one.ends <= uptime():
            self._forget(one)

    def _forget(self, one: Switching) -> None:
        del self._known[one.sign, one.request]
        if self._by_place.get((one.place, one.request)) is one:
            del self._by_place[one.place, one.request]

    def _expire(self) -> None:
        now = uptime()
        while self._known and (oldest := next(iter(self._known.values()))).ends <= now:
            self._forget(oldest)

    def find(self, sign: str, place: str | None, request: str) -> Switching | None:
        self._expire()
        return self._known.get((sign, request)) or (
            self._by_place.get((place, request)) if place else None
        )

    def has_room_for(self, count: int) -> bool:
        return len(self._known) + count <= MOST

    def begin(self, sign: str, place: str | None, request: str, digest: str) -> None:
        """A relay frame waits for the next save, which then has this in it."""
        pending = asyncio.get_running_loop().create_future()
        self._keep(Switching(sign, request, digest, uptime() + KEPT_FOR, None, place, pending))
        self._on_store()

    def end(self, sign: str, request: str, result: dict[str, Any], *, is_final: bool) -> None:
        """Unless it is final, the same request may be tried again."""
        if (one := self._known.get((sign, request))) and one.pending:
            one.pending.set_result(result)
            one.result, one.pending = result, None
            one.ends = one.ends if is_final else uptime() - KEPT_FOR
            self._keep(one)
            self._on_store()

    def writer(self) -> Callable[[], None]:
        """What brings the file up to date, off the loop. One runs at a time, and raises OSError."""
        self._expire()
        new, self._unsaved = self._unsaved, []
        had, self._lines = self._lines, None  # until it has worked
        if had is None or had > (4 * len(self._known) + _SPARE_LINES if self._known else 0):
            return partial(self._write, [one.line for one in self._known.values()])
        return partial(self._append, new, had) if had else partial(self._write, new)

    def _write(self, lines: list[str]) -> None:
        if lines:
            write_whole(self._path, [f"{VERSION}\n", *lines])
        elif self._path.exists():
            self._path.unlink()
        self._lines = len(lines)

    def _append(self, lines: list[str], had: int) -> None:
        if lines:
            with patiently(lambda: self._path.open("a", encoding="utf-8")) as file:
                file.writelines(lines)
                file.flush()
                os.fsync(file.fileno())
        self._lines = had + len(lines)
