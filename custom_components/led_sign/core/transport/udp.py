"""UDP. There is no connection to lose, so only replies tell whether the sign is there.

Nor is there one to reset: a datagram that the network holds up or doubles cannot be called back.
"""

import asyncio
import math
from typing import Any

from ..model.url import Url
from .host import Host, first_to_connect
from .link import Link, Receiver


class UdpLink(Link, asyncio.DatagramProtocol):
    def __init__(self, url: Url) -> None:
        self._host = Host(url.host)
        self._port = url.port
        self._receiver: Receiver | None = None
        self._transport: asyncio.DatagramTransport | None = None

    async def open(self, receiver: Receiver) -> None:
        self._receiver = receiver
        await first_to_connect(await self._host.addresses(), self._connect)

    async def _connect(self, address: str) -> None:
        self._transport, _ = await asyncio.get_running_loop().create_datagram_endpoint(
            lambda: self, remote_addr=(address, self._port)
        )

    def datagram_received(self, data: bytes, addr: Any) -> None:
        if self._receiver:
            self._receiver.received(data)

    async def write(self, data: bytes, deadline: float = math.inf) -> None:
        if self._transport is None:
            raise OSError("the socket is closed")
        self._transport.sendto(data)

    def write_now(self, data: bytes) -> bool:
        if self._transport:
            self._transport.sendto(data)
        return self._transport is not None

    async def close(self) -> None:
        transport, self._transport, self._receiver = self._transport, None, None
        if transport:
            transport.abort()
            await asyncio.sleep(0)
