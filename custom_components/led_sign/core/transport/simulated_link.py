"""`simulator://`: signs in software, inside this process."""

import asyncio
import math

from .link import Link, Receiver
from .simulated_line import SimulatedLine


class SimulatedLink(Link):
    def __init__(self, line: SimulatedLine) -> None:
        self._line = line
        self._receiver: Receiver | None = None

    async def open(self, receiver: Receiver) -> None:
        self._receiver = receiver

    async def write(self, data: bytes, deadline: float = math.inf) -> None:
        asyncio.get_running_loop().call_soon(self._line.hear, data, self._deliver)

    def _deliver(self, data: bytes) -> None:
        if self._receiver:
            self._receiver.received(data)

    async def close(self) -> None:
        self._receiver = None
