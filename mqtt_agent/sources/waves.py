"""Work for many signs that must never hold up the loop, and that a flood cannot multiply."""

import asyncio
from collections.abc import Callable, Iterable

from led_sign import Sign

_SLICE = 0.003  # seconds of work in one turn of the loop; their frames take as long again


class Waves:
    """A wave serves each sign that has asked since the last one. The first begins at once."""

    def __init__(self, work: Callable[[Sign], None], apart: float) -> None:
        self._work = work
        self._apart = apart
        self._loop = asyncio.get_running_loop()
        self._asked: dict[Sign, None] = {}
        self._all: Iterable[Sign] = ()
        self._wave: dict[Sign, None] = {}
        self._began = self._next_at = 0.0
        self._timer: asyncio.TimerHandle | None = None

    def ask(self, signs: Iterable[Sign]) -> None:
        self._asked |= dict.fromkeys(signs)
        self._schedule()

    def ask_all(self, signs: Iterable[Sign]) -> None:
        """Who they are is looked up only when the wave begins."""
        self._all = signs
        self._schedule()

    def drop(self, sign: Sign) -> None:
        self._asked.pop(sign, None)
        self._wave.pop(sign, None)

    def close(self) -> None:
        if self._timer:
            self._timer.cancel()

    def _schedule(self) -> None:
        if self._timer is None and (self._asked or self._all):
            self._timer = self._loop.call_at(self._next_at, self._begin)

    def _begin(self) -> None:
        self._wave, self._asked, self._all = self._asked | dict.fromkeys(self._all), {}, ()
        self._began = self._loop.time()
        self._run()

    def _run(self) -> None:
        until = self._loop.time() + _SLICE
        while self._wave and self._loop.time() < until:
            self._work(self._wave.popitem()[0])
        if self._wave:
            self._timer = self._loop.call_later(0, self._run)
            return
        # A long wave is followed by as long a rest, so that it takes half of the loop at most.
        self._next_at = self._began + max(self._apart, 2 * (self._loop.time() - self._began))
        self._timer = None
        self._schedule()
