"""Serves simulated boards on a socket or a pseudo-terminal."""

import asyncio
import os
from contextlib import suppress
from typing import Any, cast

from led_sign.protocols import SimulatedBoard
from led_sign.transport import SimulatedLine


class ServedLine(SimulatedLine):
    def __init__(self, *boards: SimulatedBoard, echo: bool = False) -> None:
        super().__init__(*boards, echo=echo)
        self._transports: set[asyncio.BaseTransport] = set()
        self._server: asyncio.Server | None = None
        self._terminal: tuple[int, ...] = ()

    async def serve_tcp(self, port: int = 0, host: str = "127.0.0.1") -> str:
        self._server = await self._loop.create_server(lambda: _Stream(self), host, port)
        return f"tcp://{host}:{self._server.sockets[0].getsockname()[1]}"

    async def serve_udp(self, port: int = 0, host: str = "127.0.0.1") -> str:
        transport, _ = await self._loop.create_datagram_endpoint(
            lambda: _Datagrams(self), local_addr=(host, port)
        )
        self._transports.add(transport)
        return f"udp://{host}:{transport.get_extra_info('sockname')[1]}"

    async def dial(self, host: str, port: int, source: str | None = None) -> None:
        """Call a listen:// port, as a board in client mode does."""
        local = (source, 0) if source else None
        await self._loop.create_connection(lambda: _Stream(self), host, port, local_addr=local)

    def serve_pty(self, baudrate: int | None = None) -> str:
        """With a baud rate, the boards are deaf at any other."""
        import termios  # not on Windows
        import tty

        # Our own copy of the far end stays open, or each close by a client would hang up.
        ours, theirs = self._terminal = os.openpty()
        tty.setraw(theirs)
        os.set_blocking(ours, False)
        terminal = self._terminal

        def write(data: bytes) -> None:
            if self._terminal is terminal:
                with suppress(BlockingIOError):
                    os.write(ours, data)

        def read() -> None:
            with suppress(BlockingIOError):
                data = os.read(ours, 4096)
                speed = termios.tcgetattr(theirs)[5]
                if baudrate is None or speed == getattr(termios, f"B{baudrate}", speed):
                    self.hear(data, write)

        self._loop.add_reader(ours, read)
        return os.ttyname(theirs)

    def hang_up(self) -> None:
        """Drop the connections, but go on listening."""
        for transport in list(self._transports):
            transport.close()

    async def close(self) -> None:
        if self._server:
            self._server.close()
        self.hang_up()
        terminal, self._terminal = self._terminal, ()
        for descriptor in terminal:
            self._loop.remove_reader(descriptor)
            os.close(descriptor)
        await asyncio.sleep(0)


class _Stream(asyncio.Protocol):
    def __init__(self, line: ServedLine) -> None:
        self._line = line

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast("asyncio.Transport", transport)
        self._line._transports.add(transport)

    def connection_lost(self, exc: Exception | None) -> None:
        self._line._transports.discard(self._transport)

    def data_received(self, data: bytes) -> None:
        self._line.hear(data, self._write)

    def _write(self, data: bytes) -> None:
        if not self._transport.is_closing():
            self._transport.write(data)


class _Datagrams(asyncio.DatagramProtocol):
    def __init__(self, line: ServedLine) -> None:
        self._line = line

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast("asyncio.DatagramTransport", transport)

    def datagram_received(self, data: bytes, addr: Any) -> None:
        self._line.hear(data, lambda reply: self._transport.sendto(reply, addr))
