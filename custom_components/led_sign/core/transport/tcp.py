"""TCP, to a board's own port or to a serial converter."""

import asyncio
import logging
import math
import re
import socket
import struct
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import cast

from ..model.url import Url
from .host import Host, first_to_connect
from .link import Link, Receiver, reason_for

_LOGGER = logging.getLogger(__name__)
CONNECT_TIMEOUT = 3
_MAX_BACKLOG = 16384
# A sign that never replies can be found dead only by the kernel.
_KEEPALIVE = {"TCP_KEEPIDLE": 30, "TCP_KEEPINTVL": 5, "TCP_KEEPCNT": 3}
_PATIENCE, _LEAST_PATIENCE = 45, 0.5  # seconds for which the kernel sends a frame again
_TELNET_GREETING = re.compile(rb"\xff[\xfb-\xfe][\x00-\x31]")  # IAC, WILL to DONT, and an option


def reset_on_close(sock: socket.socket, reset: bool = True) -> None:
    """Else the kernel goes on sending a closed socket's bytes, even after our process has died."""
    linger = struct.pack("HH" if sys.platform == "win32" else "ii", reset, 0)
    with suppress(OSError):
        sock.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, linger)


def prepare(sock: socket.socket) -> None:
    """Set a new connection up for a cable that may be cut."""
    reset_on_close(sock)
    with suppress(OSError, AttributeError):  # not every system has every option
        sock.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        for name, value in _KEEPALIVE.items():
            sock.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)
    give_up_after(sock, math.inf)


def give_up_after(sock: socket.socket, seconds: float) -> None:
    """We reset a connection that holds a late frame, but not while our process is stalled."""
    patience = round(1000 * min(max(seconds, _LEAST_PATIENCE), _PATIENCE))
    with suppress(OSError, AttributeError):  # only Linux has it
        sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, patience)


class Connection(asyncio.BufferedProtocol):
    """Passes a socket's events to its receiver, while it has one."""

    def __init__(self, receiver: Receiver | None = None) -> None:
        self.receiver = receiver
        self.transport: asyncio.Transport | None = None
        # A plain Protocol would allocate 256 KiB for every read of a nine-byte reply.
        self._buffer = bytearray(128)
        self._deadline = math.inf  # of the last write

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.transport = cast("asyncio.Transport", transport)
        prepare(transport.get_extra_info("socket"))

    def get_buffer(self, sizehint: int) -> bytearray:
        return self._buffer

    def buffer_updated(self, nbytes: int) -> None:
        if self.receiver:
            self.receiver.received(bytes(self._buffer[:nbytes]))

    def connection_lost(self, exc: Exception | None) -> None:
        self.transport = None
        self.drop(reason_for(exc))

    def write(self, data: bytes, deadline: float = math.inf) -> None:
        if self.transport is None or self.transport.is_closing():
            raise ConnectionError("the connection is closed")
        if self.transport.get_write_buffer_size() > _MAX_BACKLOG:
            raise ConnectionError("the other side has stopped reading")
        if deadline != self._deadline:
            self._deadline = deadline
            seconds = deadline - asyncio.get_running_loop().time()
            give_up_after(self.transport.get_extra_info("socket"), seconds)
        self.transport.write(data)

    def write_now(self, data: bytes) -> bool:
        try:
            self.write(data)
        except ConnectionError:
            return False
        return True

    def finish(self) -> None:
        """Close the socket, but let the kernel deliver the rest."""
        if self.transport and not self.transport.is_closing():
            reset_on_close(self.transport.get_extra_info("socket"), False)
        self.drop()

    def drop(self, reason: str | None = None) -> None:
        """Reset the connection. With a reason, the receiver hears of it."""
        receiver, self.receiver = self.receiver, None
        if self.transport:
            self.transport.abort()
        if receiver and reason:
            receiver.lost(reason)


class _Dialled(Connection):
    """Also hands over its first three bytes."""

    def __init__(self, receiver: Receiver, greeted: Callable[[bytes], None]) -> None:
        super().__init__(receiver)
        self._greeted = greeted
        self._first = b""

    def buffer_updated(self, nbytes: int) -> None:
        if len(self._first) < 3:
            self._first += self._buffer[: min(nbytes, 3)]
            self._greeted(self._first)
        super().buffer_updated(nbytes)


class TcpLink(Link):
    holds_bytes = True

    def __init__(self, url: Url) -> None:
        self._host = Host(url.host)
        self._url = url
        self._connection = Connection()
        self._told_of_telnet = False

    def _greeted(self, first: bytes) -> None:
        if _TELNET_GREETING.match(first) and not self._told_of_telnet:
            self._told_of_telnet = True
            host = f"[{self._url.host}]" if ":" in self._url.host else self._url.host
            _LOGGER.warning(
                "%s is in Telnet mode, which loses every frame that holds the byte FF; use "
                "rfc2217://%s:%d, or set the server to raw TCP",
                self._url,
                host,
                self._url.port,
            )

    async def open(self, receiver: Receiver) -> None:
        async def connect(address: str) -> None:
            _, self._connection = await asyncio.get_running_loop().create_connection(
                lambda: _Dialled(receiver, self._greeted), address, self._url.port
            )

        addresses = await self._host.addresses()
        async with asyncio.timeout(CONNECT_TIMEOUT):
            await first_to_connect(addresses, connect)

    async def write(self, data: bytes, deadline: float = math.inf) -> None:
        self._connection.write(data, deadline)

    def write_now(self, data: bytes) -> bool:
        return self._connection.write_now(data)

    async def close(self) -> None:
        self._connection.drop()
        await asyncio.sleep(0)  # the transport closes its socket on the next turn of the loop

    async def release(self) -> None:
        self._connection.finish()
        await asyncio.sleep(0)
