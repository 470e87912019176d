"""The `ON`s and pulses that came by HTTP, so that a client's retry opens no gate a second time."""

import asyncio
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from led_sign.transport import uptime

KEPT_FOR = 600  # seconds
MOST = 50_000

Key = tuple[str, str]  # a sign's id, and the request's


@dataclass(slots=True)
class Switching:
    digest: str  # of its command
    ends: float  # by uptime()
    result: dict[str, Any] | None = None
    pending: asyncio.Future[dict[str, Any]] | None = None  # with neither, a kill came between


class Switchings:
    def __init__(self, stored: object, on_store: Callable[[], None]) -> None:
        self._known: dict[Key, Switching] = {}  # the oldest first
        self._on_store = on_store
        for record in stored if isinstance(stored, list) else ():
            match record:
                case [str(sign), str(name), str(digest), float(ends), dict() | None as result]:
                    # If the clock has gone back, it is kept for no longer than a new one.
                    left = min(ends - time.time(), KEPT_FOR)
                    self._known[sign, name] = Switching(digest, uptime() + left, result)

    def _expire(self) -> None:
        now = uptime()
        while self._known and self._known[oldest := next(iter(self._known))].ends <= now:
            del self._known[oldest]

    def find(self, key: Key) -> Switching | None:
        self._expire()
        return self._known.get(key)

    def has_room_for(self, count: int) -> bool:
        return len(self._known) + count <= MOST

    def begin(self, key: Key, digest: str) -> None:
        """A relay frame waits for the next save, which then has this in it."""
        pending = asyncio.get_running_loop().create_future()
        self._known[key] = Switching(digest, uptime() + KEPT_FOR, pending=pending)
        self._on_store()

    def end(self, key: Key, result: dict[str, Any], *, is_final: bool) -> None:
        """Unless it is final, the same request may be tried again."""
        if (switching := self._known.get(key)) and switching.pending:
            switching.pending.set_result(result)
            switching.result, switching.pending = result, None
            if not is_final:
                del self._known[key]
            self._on_store()

    def dump(self) -> dict[str, Any]:
        self._expire()
        offset = time.time() - uptime()
        records = [
            [*key, one.digest, round(one.ends + offset, 3), one.result]
            for key, one in self._known.items()
        ]
        return {"switchings": records} if records else {}
