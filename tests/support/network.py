"""A cut cable on loopback that needs no privileges, and an RFC 2217 server to put behind it."""

import asyncio
import socket
import struct
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import serial
from serial.rfc2217 import PortManager

from mqtt_agent.simulator.served_line import ServedLine, _Stream

from .site import HOST, until

_IP_MINTTL = 21  # Linux drops a packet with less time to live than this option asks for
_LONGEST_CUT = 5


class Cable(ServedLine):
    async def serve_rfc2217(self):
        self._server = await self._loop.create_server(lambda: _Telnet(self), HOST, 0)
        return f"rfc2217://{HOST}:{self._server.sockets[0].getsockname()[1]}"

    def cut(self):
        """The kernel drops all that comes over the one connection, and acknowledges nothing."""
        [transport] = self._transports
        self._socket = transport.get_extra_info("socket")
        self._ends = [
            _as_listed(self._socket.getpeername()),
            _as_listed(self._socket.getsockname()),
        ]
        self._socket.setsockopt(socket.IPPROTO_IP, _IP_MINTTL, 255)  # packets are sent with 64

    @property
    def waiting(self):
        """The bytes that the sender's kernel keeps, to send them again."""
        return self._queues(self._ends)[0]

    async def mend(self):
        """Returns when the signs have heard all that can still come over that connection."""
        with suppress(TimeoutError):  # the cut ends early once there is nothing left to prove
            async with asyncio.timeout(_LONGEST_CUT):
                await until(lambda: not self.waiting)
        self._socket.setsockopt(socket.IPPROTO_IP, _IP_MINTTL, 0)
        await until(lambda: not self.waiting, timeout=60)
        await until(lambda: not self._queues(self._ends[::-1])[1])

    def _queues(self, ends):
        """A socket's unacknowledged and unread bytes, even if its process is gone."""
        for row in map(str.split, Path("/proc/net/tcp").read_text().splitlines()):
            if row[1:3] == ends:
                return [int(count, 16) for count in row[4].split(":")]
        return [0, 0]


def _as_listed(address):
    [host] = struct.unpack("I", socket.inet_aton(address[0]))
    return f"{host:08X}:{address[1]:04X}"


class _Telnet(_Stream):
    def connection_made(self, transport):
        super().connection_made(transport)
        port = serial.serial_for_url("loop://")
        self._manager = PortManager(port, SimpleNamespace(write=self._write))

    def data_received(self, data):
        if plain := b"".join(self._manager.filter(data)):
            self._line.hear(plain, lambda reply: self._write(b"".join(self._manager.escape(reply))))
