"""ESPHome's serial proxies, opened through serialx.

An esphome-hass:// port rides on the ESPHome integration's own connection to the device, which
closing the port leaves open. An esphome:// port has a connection to itself.
"""

import asyncio
import fcntl
import logging
import math
import socket
import termios
from typing import Any
from urllib.parse import quote

import serialx

from .core import Buses
from .core.model import Settings
from .core.transport import Link, Receiver, reason_for, reset_on_close

_LOGGER = logging.getLogger(__name__)

OPEN_TIMEOUT = 10.0
CLOSE_TIMEOUT = 2.0


class ProxyBuses(Buses):
    def link_for(self, settings: Settings) -> Link:
        return ProxyLink(settings) if settings.url.is_proxy else super().link_for(settings)


class _DeviceConnection:
    """The TCP connection under a port. serialx has no public way to discard what waits in it."""

    def __init__(self, transport: serialx.BaseSerialTransport) -> None:
        port: Any = transport.serial
        self._connection = port._api._connection
        self._socket: socket.socket = self._connection._socket
        self.reset = self._connection.force_disconnect
        reset_on_close(self._socket)  # whoever closes it, and if Home Assistant is killed

    @property
    def holds_bytes(self) -> bool:
        """Whether the device has yet to acknowledge anything."""
        if self._socket.fileno() < 0:
            return False
        try:
            return any(fcntl.ioctl(self._socket, termios.TIOCOUTQ, bytes(4)))
        except OSError:  # only Linux tells
            return True


class _Events(asyncio.Protocol):
    """Passes a port's events to its receiver, while it has one."""

    receiver: Receiver | None = None

    def data_received(self, data: bytes) -> None:
        if self.receiver:
            self.receiver.received(data)

    def connection_lost(self, exc: Exception | None) -> None:
        receiver, self.receiver = self.receiver, None
        if receiver:
            receiver.lost(reason_for(exc))


class ProxyLink(Link):
    def __init__(self, settings: Settings) -> None:
        self._url = settings.url
        self._baudrate = settings.baudrate
        self._events = _Events()
        self._opening: asyncio.Task[serialx.BaseSerialTransport] | None = None
        self._transport: serialx.BaseSerialTransport | None = None
        self._device: _DeviceConnection | None = None
        self._warned = False

    @property
    def holds_bytes(self) -> bool:
        # Not always: a sign that is merely silent must not cost the device's other entities.
        return self._device is not None and self._device.holds_bytes

    async def open(self, receiver: Receiver) -> None:
        self._events = _Events()
        # A task of its own, as serialx takes up to 15 seconds to give up once it is cancelled.
        opening = self._opening = asyncio.create_task(self._connect(self._events))
        await asyncio.wait([opening], timeout=OPEN_TIMEOUT)
        if not opening.done():
            raise TimeoutError
        if opening.result().is_closing():
            raise OSError(reason_for(None))
        self._events.receiver = receiver

    async def _connect(self, events: _Events) -> serialx.BaseSerialTransport:
        url = self._url
        try:
            # Given the class, serialx does not queue in the executor to look it up.
            _, kind = serialx.get_serial_classes(url.text)
            self._transport, _ = await serialx.create_serial_connection(
                asyncio.get_running_loop(),
                lambda: events,
                f"{url}&key={quote(url.key, safe='')}" if url.key else url.text,
                self._baudrate,
                transport_cls=kind,
            )
        except serialx.common.UnknownUriScheme:
            raise OSError("add the ESPHome integration, and restart Home Assistant") from None
        except Exception as error:  # of any kind, such as ConfigEntryNotReady before ESPHome loads
            raise self._failure(error) from None
        self._device = self._device_under(self._transport)
        return self._transport

    def _device_under(self, transport: serialx.BaseSerialTransport) -> _DeviceConnection | None:
        try:
            return _DeviceConnection(transport)
        except AttributeError:
            if not (self._warned or transport.is_closing()):
                self._warned = True
                _LOGGER.warning(
                    "With this version of serialx or aioesphomeapi, a relay frame to an ESPHome "
                    "serial proxy may arrive late after a network outage"
                )
            return None

    def _failure(self, error: Exception) -> OSError:
        reason = reason_for(error)
        if key := self._url.key:  # a library's error may quote the URL
            reason = reason.replace(key, "<hidden>").replace(quote(key, safe=""), "<hidden>")
        return OSError(reason)

    async def write(self, data: bytes, deadline: float = math.inf) -> None:
        if self._transport is None or self._transport.is_closing():
            raise OSError("the port is closed")
        try:
            self._transport.write(data)
        except Exception as error:
            raise self._failure(error) from None

    async def close(self) -> None:
        self._events.receiver = None
        if self._device and self._device.holds_bytes:
            self._device.reset()  # the ESPHome integration connects again by itself
        await self.release()

    async def release(self) -> None:
        self._events.receiver = None
        opening, transport = self._opening, self._transport
        self._opening = self._transport = self._device = None
        if transport:
            transport.close()
            ending = asyncio.create_task(transport.wait_closed())
            await asyncio.wait([ending], timeout=CLOSE_TIMEOUT)
        elif opening:
            opening.cancel()
            opening.add_done_callback(lambda task: task.cancelled() or task.exception())
            await asyncio.wait([opening], timeout=CLOSE_TIMEOUT)
