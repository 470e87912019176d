"""Serial ports, local or over RFC 2217. No wait for one is without end."""

import asyncio
import math
import os

from ..model.url import Url
from .link import Link, Receiver
from .ports import WRITE_TIMEOUT, Port, PosixPort, RemotePort, ThreadedPort

OPEN_TIMEOUT = 30.0  # pyserial gives up on a silent server well before this
CLOSE_TIMEOUT = 2.0

LocalPort: type[Port] = PosixPort if os.name == "posix" else ThreadedPort


class SerialLink(Link):
    def __init__(self, url: Url, baudrate: int) -> None:
        self._url = url
        self._baudrate = baudrate
        self._port: Port | None = None
        self._closing: asyncio.Future[None] | None = None

    @property
    def holds_bytes(self) -> bool:
        return self._port is not None and self._port.holds_bytes

    async def open(self, receiver: Receiver) -> None:
        if self._closing and not self._closing.done():  # or each try would strand another thread
            raise OSError("the port is stuck")
        kind = LocalPort if self._url.scheme == "serial" else RemotePort
        self._port = kind(self._url, self._baudrate)
        async with asyncio.timeout(OPEN_TIMEOUT):
            await self._port.open(receiver)

    async def write(self, data: bytes, deadline: float = math.inf) -> None:
        if self._port is None:
            raise OSError("the port is closed")
        async with asyncio.timeout(WRITE_TIMEOUT):
            await self._port.write(data, deadline)

    async def close(self) -> None:
        await self._close(discard=True)

    async def release(self) -> None:
        await self._close(discard=False)

    async def _close(self, *, discard: bool) -> None:
        port, self._port = self._port, None
        if port:
            self._closing = port.close(discard=discard)
        if self._closing:  # a stuck port is left to its thread
            await asyncio.wait([self._closing], timeout=CLOSE_TIMEOUT)
