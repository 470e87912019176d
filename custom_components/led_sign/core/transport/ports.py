"""One opening of a serial port. pyserial opens and configures every kind.

Whatever may block runs on the port's own worker, so it is closed only after its last write.
"""

import asyncio
import math
import os
import socket
import threading
from abc import ABC, abstractmethod
from contextlib import suppress
from functools import partial

import serial

from ..model.causes import Cause
from ..model.url import Url
from .link import Receiver, TooLate, reason_for
from .tcp import give_up_after, prepare, reset_on_close
from .worker import Worker, start_thread, tell

WRITE_TIMEOUT = 5.0
_READ_TIMEOUT = 0.1  # how soon a reading thread notices that it should stop


class Port(ABC):
    _serial: serial.Serial  # once it is open

    def __init__(self, url: Url, baudrate: int) -> None:
        self._url = url
        self._baudrate = baudrate
        self._loop = asyncio.get_running_loop()
        self._worker = Worker()
        self._opened = False
        self._receiver: Receiver | None = None

    async def open(self, receiver: Receiver) -> None:
        """Call close() even if this fails or is cancelled: the thread may still open the port."""
        await self._worker.run(self._open)
        self._receiver = receiver
        self._start_reading()

    @property
    def holds_bytes(self) -> bool:
        try:
            return self._receiver is not None and self._serial.out_waiting > 0
        except OSError:
            return True

    @abstractmethod
    async def write(self, data: bytes, deadline: float) -> None: ...

    def close(self, *, discard: bool) -> asyncio.Future[None]:
        self._receiver = None
        return self._worker.run(partial(self._close, discard))

    @abstractmethod
    def _start_reading(self) -> None: ...

    def _received(self, data: bytes) -> None:
        if self._receiver:
            self._receiver.received(data)

    def _lost(self, reason: str) -> None:
        if self._receiver:
            self._receiver.lost(reason)

    # The rest runs on the worker.

    def _open(self) -> None:
        try:
            self._serial = self._connect()
        except OSError:
            raise
        except Exception as error:  # pyserial lets ValueError and termios.error through
            raise OSError(reason_for(error)) from error
        self._opened = True

    def _connect(self) -> serial.Serial:
        return serial.Serial(
            self._url.text,
            self._baudrate,
            timeout=_READ_TIMEOUT,
            write_timeout=WRITE_TIMEOUT,
            exclusive=True,
        )

    def _close(self, discard: bool) -> None:
        if self._opened:
            self._disconnect(discard)

    def _disconnect(self, discard: bool) -> None:
        if discard:
            with suppress(Exception):  # an unplugged port raises termios.error
                self._serial.reset_output_buffer()
        with suppress(OSError):
            self._serial.close()


class PosixPort(Port):
    """The loop reads and writes it, as pyserial's select() takes no descriptor past 1,023."""

    _room: asyncio.Event | None = None  # while a write waits

    def _start_reading(self) -> None:
        self._loop.add_reader(self._serial.fileno(), self._read)

    def _read(self) -> None:
        try:
            data = os.read(self._serial.fileno(), 4096)  # pyserial opens it non-blocking
        except BlockingIOError:
            return
        except OSError as error:
            self._give_up(reason_for(error))
            return
        if data:
            self._received(data)
        else:
            self._give_up(Cause.NO_PORT("the port was unplugged, or another program reads it"))

    def _give_up(self, reason: str) -> None:
        self._loop.remove_reader(self._serial.fileno())  # it would be readable for ever
        self._lost(reason)

    async def write(self, data: bytes, deadline: float) -> None:
        sent = self._write_some(data)
        while not sent:
            await self._wait_for_room(deadline)
            if self._loop.time() >= deadline:
                raise TooLate
            sent = self._write_some(data)
        while sent < len(data):
            await self._wait_for_room(math.inf)
            sent += self._write_some(data[sent:])

    def _write_some(self, data: bytes) -> int:
        if self._receiver is None:
            raise OSError("the port is closed")
        try:
            return os.write(self._serial.fileno(), data)
        except BlockingIOError:
            return 0

    async def _wait_for_room(self, until: float) -> None:
        self._room = asyncio.Event()
        self._loop.add_writer(self._serial.fileno(), self._room.set)
        try:
            with suppress(TimeoutError):
                async with asyncio.timeout_at(until if until < math.inf else None):
                    await self._room.wait()
        finally:
            if self._receiver:  # else the descriptor may be another's by now
                self._loop.remove_writer(self._serial.fileno())

    def close(self, *, discard: bool) -> asyncio.Future[None]:
        if self._receiver:
            self._loop.remove_reader(self._serial.fileno())
            self._loop.remove_writer(self._serial.fileno())
        if self._room:
            self._room.set()
        return super().close(discard=discard)


class ThreadedPort(Port):
    """A port that the loop cannot watch, as on Windows. pyserial reads and writes it."""

    _reader: threading.Thread | None = None

    def _start_reading(self) -> None:
        self._reader = start_thread(self._read)

    def _read(self) -> None:
        try:
            while self._receiver:
                if data := self._serial.read(self._serial.in_waiting or 1):
                    tell(self._loop, self._received, data)
        except Exception as error:
            tell(self._loop, self._lost, reason_for(error))

    async def write(self, data: bytes, deadline: float) -> None:
        await self._worker.run(partial(self._write, data, deadline))

    def _write(self, data: bytes, deadline: float) -> None:
        if self._receiver is None:
            raise OSError("the port is closed")
        if self._loop.time() > deadline:
            raise TooLate
        self._serial.write(data)

    def _close(self, discard: bool) -> None:
        if self._reader:
            self._reader.join(1)
        super()._close(discard)


class RemotePort(ThreadedPort):
    """RFC 2217."""

    _socket: socket.socket

    @property
    def holds_bytes(self) -> bool:
        return True

    def _write(self, data: bytes, deadline: float) -> None:
        give_up_after(self._socket, deadline - self._loop.time())
        super()._write(data, deadline)

    def _connect(self) -> serial.Serial:
        # Signs use no control lines, and servers without them never confirm setting one.
        url = f"{self._url}{'&' if '?' in self._url.text else '?'}ign_set_control"
        port = serial.serial_for_url(url, self._baudrate, timeout=_READ_TIMEOUT)
        self._socket = vars(port)["_socket"]  # pyserial has no public way to it
        prepare(self._socket)
        return port

    def _disconnect(self, discard: bool) -> None:
        # reset_output_buffer() would only ask the server, behind the very bytes to be discarded.
        reset_on_close(self._socket, discard)
        self._serial.close()
        self._socket.close()  # pyserial skips this if the other side has reset the connection
