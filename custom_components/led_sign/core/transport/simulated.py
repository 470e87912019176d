"""`simulator://`: signs in software, inside this process."""

import asyncio
import math
from collections.abc import Callable

from ..protocols.simulator import SimulatedBoard
from .link import Link, Receiver

Write = Callable[[bytes], None]


class SimulatedLine:
    """The boards on one wire."""

    def __init__(self, *boards: SimulatedBoard, echo: bool = False) -> None:
        self.boards = boards
        self.echo = echo
        self.on_traffic: Callable[[bytes, bytes], None] | None = None
        self._loop = asyncio.get_running_loop()

    def hear(self, data: bytes, write: Write) -> None:
        if self.echo:
            write(data)
        replies = b""
        for board in self.boards:
            if reply := board.feed(data):
                replies += reply
                self.reply(board, reply, write)
        if self.on_traffic:
            self.on_traffic(data, replies)

    def reply(self, board: SimulatedBoard, data: bytes, write: Write) -> None:
        if board.delay:
            self._loop.call_later(board.delay, write, data)
        else:
            write(data)


class SimulatedLink(Link):
    def __init__(self, line: SimulatedLine) -> None:
        self._line = line
        self._receiver: Receiver | None = None

    async def open(self, receiver: Receiver) -> None:
        self._receiver = receiver

    async def write(self, data: bytes, deadline: float = math.inf) -> None:
        self.write_now(data)

    def write_now(self, data: bytes) -> bool:
        asyncio.get_running_loop().call_soon(self._line.hear, data, self._deliver)
        return True

    def _deliver(self, data: bytes) -> None:
        if self._receiver:
            self._receiver.received(data)

    async def close(self) -> None:
        self._receiver = None
