"""Finds one request's reply among the bytes that follow it."""

import asyncio

from ..model.results import SILENCE, Outcome
from ..protocols.driver import Request

MAX_BUFFER = 2048


class Reply:
    __slots__ = ("_echo", "heard", "outcome", "request")

    def __init__(self, request: Request, loop: asyncio.AbstractEventLoop, *, echo: bool) -> None:
        self.request = request
        self.heard = b""
        self.outcome: asyncio.Future[Outcome] = loop.create_future()
        self._echo = request.frame if echo else b""

    def feed(self, data: bytes) -> None:
        self.heard = (self.heard + data)[-MAX_BUFFER - len(self._echo) :]
        if self._echo:
            _, echoed, rest = self.heard.partition(self._echo)
            if not echoed:
                return
            self._echo, self.heard = b"", rest
        if self.request.parse and (outcome := self.request.parse(self.heard)):
            self.outcome.set_result(outcome)

    def give_up(self) -> None:
        if not self.outcome.done():
            self.outcome.set_result(SILENCE)

    async def within(self, seconds: float) -> Outcome:
        if self.outcome.done():
            return self.outcome.result()
        timer = self.outcome.get_loop().call_later(seconds, self.give_up)
        try:
            return await self.outcome
        finally:
            timer.cancel()
