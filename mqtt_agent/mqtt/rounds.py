"""Spreads publishing over the turns of the loop."""

import asyncio
from collections.abc import Callable
from itertools import islice

from led_sign import Sign

from .broker import Broker

_SLICE = 10


class Rounds:
    """Work that signs ask for again and again, and that is done once for each after a delay."""

    def __init__(self, broker: Broker, work: Callable[[Sign], None], delay: float) -> None:
        self._broker = broker
        self._work = work
        self._delay = delay
        self._asked: dict[Sign, None] = {}
        self._round: dict[Sign, None] = {}
        self._timer: asyncio.TimerHandle | None = None
        self._then: Callable[[], None] | None = None  # called once, when the round ends

    def ask(self, sign: Sign) -> None:
        if sign not in self._round:
            self._asked[sign] = None
            self._wait(self._delay)

    def after_all(self, callback: Callable[[], None]) -> None:
        """Call back once all that have asked so far are served."""
        self._round |= self._asked
        self._asked, self._then = {}, callback

    def drop(self, sign: Sign) -> None:
        self._asked.pop(sign, None)
        self._round.pop(sign, None)

    def hurry(self, sign: Sign) -> None:
        """If the sign has asked, do its work now."""
        if sign in self._asked or sign in self._round:
            self.drop(sign)
            self._work(sign)

    def _wait(self, delay: float) -> None:
        if self._timer is None:
            self._timer = asyncio.get_running_loop().call_later(delay, self._run)

    def _run(self) -> None:
        self._timer = None
        if self._broker.backed_up:
            self._wait(self._delay)
            return
        if not self._round:
            self._round, self._asked = self._asked, {}
        for sign in list(islice(self._round, _SLICE)):
            del self._round[sign]
            self._work(sign)
        if self._round or self._asked:
            self._wait(0 if self._round else self._delay)
        if not self._round and (then := self._then):
            self._then = None
            then()
