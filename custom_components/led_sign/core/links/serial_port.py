"""Serial ports, local or over RFC 2217, through pyserial. An open one has a reading thread."""

import asyncio
import math
import threading
from contextlib import suppress

import serial

from .base import Link, Receiver, reason_for
from .url import Url

_READ_TIMEOUT = 0.1  # how soon the thread notices that it should stop


class SerialLink(Link):
    def __init__(self, url: Url, baudrate: int) -> None:
        self.holds_bytes = url.scheme != "serial"
        self._url = url
        self._baudrate = baudrate
        self._port: serial.Serial | None = None
        self._reader: threading.Thread | None = None

    def _open(self) -> serial.Serial:
        try:
            if self._url.scheme != "serial":  # pyserial has neither option for a remote port
                # Signs use no control lines, and servers without them never confirm setting one.
                url = f"{self._url}{'&' if '?' in self._url.text else '?'}ign_set_control"
                return serial.serial_for_url(url, self._baudrate, timeout=_READ_TIMEOUT)
            return serial.Serial(
                self._url.text,
                self._baudrate,
                timeout=_READ_TIMEOUT,
                write_timeout=5,
                exclusive=True,
            )
        except OSError:
            raise
        except Exception as error:  # pyserial lets ValueError and termios.error through
            raise OSError(reason_for(error)) from error

    async def open(self, receiver: Receiver) -> None:
        loop = asyncio.get_running_loop()
        opening = loop.run_in_executor(None, self._open)
        try:
            self._port = await asyncio.shield(opening)
        except asyncio.CancelledError:
            # The thread cannot be stopped: keep what it opens, so that close() finds it.
            with suppress(OSError):
                self._port = await opening
            raise
        self._reader = threading.Thread(
            target=self._read, args=(self._port, receiver, loop), name="led-sign port", daemon=True
        )
        self._reader.start()

    def _read(
        self, port: serial.Serial, receiver: Receiver, loop: asyncio.AbstractEventLoop
    ) -> None:
        def deliver(data: bytes, failure: str | None) -> None:
            if self._port is not port:
                return
            if failure:
                receiver.lost(failure)
            else:
                receiver.received(data)

        try:
            while self._port is port:
                if data := port.read(port.in_waiting or 1):
                    loop.call_soon_threadsafe(deliver, data, None)
        except Exception as error:
            with suppress(RuntimeError):  # the loop may be gone
                loop.call_soon_threadsafe(deliver, b"", reason_for(error))

    async def write(self, data: bytes, deadline: float = math.inf) -> None:
        if self._port is None:
            raise OSError("the port is closed")
        try:
            await asyncio.to_thread(self._port.write, data)
        except (TypeError, ValueError, AttributeError) as error:  # closed under the write
            raise OSError("the port is closed") from error

    async def close(self) -> None:
        port, reader, self._port, self._reader = self._port, self._reader, None, None

        def shut(port: serial.Serial) -> None:
            if reader:
                reader.join(2)
            with suppress(OSError):
                port.close()

        if port:
            await asyncio.to_thread(shut, port)
