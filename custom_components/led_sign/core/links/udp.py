"""UDP. There is no connection to lose, so only replies tell whether the sign is there."""

import asyncio
import math
from typing import Any

from .base import Link, Receiver
from .url import Url


class UdpLink(Link, asyncio.DatagramProtocol):
    def __init__(self, url: Url) -> None:
        self._url = url
        self._receiver: Receiver | None = None
        self._transport: asyncio.DatagramTransport | None = None

    async def open(self, receiver: Receiver) -> None:
        self._receiver = receiver
        self._transport, _ = await asyncio.get_running_loop().create_datagram_endpoint(
            lambda: self, remote_addr=(self._url.host, self._url.port)
        )

    def datagram_received(self, data: bytes, addr: Any) -> None:
        if self._receiver:
            self._receiver.received(data)

    async def write(self, data: bytes, deadline: float = math.inf) -> None:
        if self._transport is None:
            raise OSError("the socket is closed")
        self._transport.sendto(data)

    async def close(self) -> None:
        transport, self._transport, self._receiver = self._transport, None, None
        if transport:
            transport.abort()
            await asyncio.sleep(0)
