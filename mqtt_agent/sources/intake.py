"""Takes the payloads of one topic or URL into the table, in their order."""

import asyncio
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from led_sign.transport import uptime

from ..config.sources import Count, Pick
from .budget import Budget, OverBudget
from .picking import Found, Payload
from .source import Source
from .table import Table

_AT_ONCE, _AT_MOST = 0.002, 2.0  # seconds for queries: on the loop, and else on a thread
_SMALL, _FEW = 64 * 1024, 200  # bytes and sources; beyond them nothing is done on the loop
_SLICE = 500  # sources that are set in one turn of the loop
_WORKER = ThreadPoolExecutor(1, "led-sign payloads")


class _Arrival(NamedTuple):
    payload: Payload
    sources: Sequence[Source]
    fresh_at: float  # in uptime
    is_replay: bool

    @property
    def picks(self) -> list[Pick]:
        return [Pick() if isinstance(s.spec, Count) else s.spec.pick for s in self.sources]


class Intake:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._waiting: _Arrival | None = None  # the newest wins
        self._task: asyncio.Task[None] | None = None

    def take(
        self,
        data: bytes,
        sources: Sequence[Source],
        age: float,
        *,
        is_replay: bool = False,
        charset: str | None = None,
    ) -> None:
        arrival = _Arrival(Payload(data, charset), sources, uptime() - age, is_replay)
        if not self._task and len(data) <= _SMALL and len(sources) <= _FEW:
            try:
                found = arrival.payload.find_all(arrival.picks, Budget(_AT_ONCE, is_the_last=False))
                for source, one in zip(sources, found, strict=True):
                    self._set(source, one, arrival)
                return
            except OverBudget:
                pass
        if not (is_replay and self._waiting):
            self._waiting = arrival
        self._task = self._task or asyncio.create_task(self._work())

    async def _work(self) -> None:
        loop = asyncio.get_running_loop()
        try:
            while arrival := self._waiting:
                self._waiting, began = None, loop.time()
                found = await loop.run_in_executor(_WORKER, _find_slowly, arrival)
                for number, pair in enumerate(zip(arrival.sources, found, strict=True), 1):
                    self._set(*pair, arrival)
                    if number % _SLICE == 0:
                        await asyncio.sleep(0)
                await asyncio.sleep(min(loop.time() - began, 1))  # the thread slows the loop too
        finally:
            self._task = None

    def _set(self, source: Source, found: Found, arrival: _Arrival) -> None:
        age = uptime() - arrival.fresh_at
        if arrival.is_replay and not source.has_read:
            age = max(age, source.age_on_a_sign(found.value))
        source.has_read = True
        source.note(found.trouble)
        if found.is_there:
            self._table.set(source, found.value, age)

    def close(self) -> None:
        if self._task:
            self._task.cancel()


def _find_slowly(arrival: _Arrival) -> list[Found]:
    """Each query has its own share, so that a hopeless one does not cost the others theirs."""
    picks = arrival.picks
    share = max(_AT_MOST / max(1, sum(bool(pick.query) for pick in picks)), 5 * _AT_ONCE)
    return [arrival.payload.find_all([one], Budget(share, is_the_last=True))[0] for one in picks]
