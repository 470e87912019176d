"""Stands between the sockets and aiohttp, to bound their number and their time."""

import asyncio
import logging
import ssl
from enum import Enum, auto

from aiohttp import web

from led_sign.transport import uptime

from .stalls import Stalls

MOST = 100
PATIENCE = 5.0  # seconds for a whole request, from its first byte
_IDLE = 75.0  # longer than a reverse proxy keeps a connection
# aiohttp would log the line that it cannot parse, which may be the one with the token.
_SILENT = logging.Logger(__name__, logging.CRITICAL + 1)


def _refusal(status: str) -> bytes:
    head = "Connection: close\r\nRetry-After: 1\r\nContent-Length: 0"
    return f"HTTP/1.1 {status}\r\n{head}\r\n\r\n".encode()


_TOO_MANY, _TOO_SLOW = _refusal("503 Service Unavailable"), _refusal("408 Request Timeout")


class _Discreet(web.RequestHandler):
    def handle_error(
        self,
        request: web.BaseRequest,
        status: int = 500,
        exc: BaseException | None = None,
        message: str | None = None,
    ) -> web.StreamResponse:
        """Without quoting the request."""
        return super().handle_error(request, status, None, "The request is not valid HTTP.")


class _Stage(Enum):
    NEW = auto()
    READING = auto()
    ANSWERING = auto()
    IDLE = auto()


class Connection(asyncio.Protocol):
    def __init__(self, all_of_them: "Connections") -> None:
        self.has_token = False
        self.stage = _Stage.NEW
        self._all = all_of_them
        self._began = all_of_them.stalls.earliest_arrival()
        self._is_backlog = uptime() - self._began > 1
        self._transport: asyncio.Transport | None = None
        self._handler: web.RequestHandler | None = None
        self._is_last = False  # it is closed after the request under way
        self._early = b""  # may come before start_tls() has returned
        self._timer: asyncio.TimerHandle | None = None
        self._securing: asyncio.Task[None] | None = None

    @property
    def age(self) -> float:
        """Seconds for which its request may have been waiting."""
        return uptime() - self._began

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        assert isinstance(transport, asyncio.Transport)
        self._transport = transport
        if not self._all.admit(self):
            self.refuse(_TOO_MANY)
            return
        self._limit(PATIENCE)
        if self._all.tls:
            transport.pause_reading()
            self._securing = asyncio.create_task(self._secure(transport, self._all.tls))
        else:
            self._serve(transport)

    async def _secure(self, plain: asyncio.Transport, tls: ssl.SSLContext) -> None:
        try:
            loop = asyncio.get_running_loop()
            secure = await loop.start_tls(plain, self, tls, server_side=True)
        except OSError:
            secure = None
        if secure is None or secure.is_closing():
            self.close()
        else:
            self._serve(secure)

    def _serve(self, transport: asyncio.Transport) -> None:
        self._transport, self._handler = transport, self._all.new_handler()
        self._handler.connection_made(transport)
        if self._early:
            self.data_received(self._early)

    def data_received(self, data: bytes) -> None:
        if self._handler is None:
            self._early += data
            return
        if self.stage is _Stage.IDLE and not data.strip(b"\r\n"):  # some end a body with these
            return
        if self.stage in (_Stage.NEW, _Stage.IDLE):
            if not (self.stage is _Stage.NEW and self._is_backlog):
                self._began = self._all.stalls.earliest_arrival()
            if self.stage is _Stage.IDLE:
                self._limit(PATIENCE)
            self.stage = _Stage.READING
        self._handler.data_received(data)

    def eof_received(self) -> bool:
        """Some clients close their half as soon as they have asked. TLS cannot stay half open."""
        self._is_last = True
        return self.stage in (_Stage.READING, _Stage.ANSWERING) and not self._securing

    def retire(self) -> None:
        self._is_last = True
        if self.stage in (_Stage.NEW, _Stage.IDLE):
            self.close()

    def pause_writing(self) -> None:
        if self._handler:
            self._handler.pause_writing()

    def resume_writing(self) -> None:
        if self._handler:
            self._handler.resume_writing()

    def connection_lost(self, exc: Exception | None) -> None:
        self._limit(None)
        self._all.leave(self)
        if self._handler:
            self._handler.connection_lost(exc)

    def request_began(self) -> None:
        """One that was sent behind another has had no first byte of its own."""
        if self.stage is _Stage.IDLE:
            self.stage = _Stage.READING
            self._limit(PATIENCE)

    def request_read(self) -> None:
        self.stage = _Stage.ANSWERING
        self._limit(None)

    def request_answered(self) -> None:
        """Its client may yet stall in reading the answer."""
        self.stage = _Stage.IDLE
        if self._is_last and self._handler:
            self._handler.close()
        self._limit(_IDLE if self.has_token else PATIENCE)

    def _limit(self, seconds: float | None) -> None:
        if self._timer:
            self._timer.cancel()
        if seconds is not None:
            self._timer = asyncio.get_running_loop().call_later(seconds, self.refuse, _TOO_SLOW)

    def refuse(self, answer: bytes) -> None:
        """A connection that asks for nothing gets no answer, which a browser would misread."""
        may_speak = self._handler or not self._all.tls
        is_asking = self.stage is _Stage.READING or (
            self.stage is _Stage.NEW and answer is _TOO_MANY
        )
        if self._transport and may_speak and is_asking and not self._transport.is_closing():
            self._transport.write(answer)
        self.close()

    def close(self) -> None:
        self._limit(None)
        self._all.leave(self)
        if self._transport:
            self._transport.abort()


class Connections:
    def __init__(self, server: web.Server, stalls: Stalls) -> None:
        self.tls: ssl.SSLContext | None = None
        self.stalls = stalls
        self._server = server
        self._open: dict[Connection, None] = {}  # the oldest first

    def new_handler(self) -> web.RequestHandler:
        return _Discreet(
            self._server,
            loop=asyncio.get_running_loop(),
            logger=_SILENT,
            access_log=_SILENT,
            auto_decompress=False,
            lingering_time=1,
        )

    def admit(self, connection: Connection) -> bool:
        """Strangers make room first, so that they cannot lock out whoever has the token."""
        if len(self._open) >= MOST:
            strangers = (one for one in self._open if not one.has_token)
            idle = (one for one in self._open if one.stage is _Stage.IDLE)
            if (leaving := next(strangers, None) or next(idle, None)) is None:
                return False
            leaving.refuse(_TOO_MANY)
        self._open[connection] = None
        return True

    def leave(self, connection: Connection) -> None:
        self._open.pop(connection, None)

    def retire(self) -> None:
        """Those that came to another address, or without TLS, take no further request."""
        for connection in list(self._open):
            connection.retire()

    def close(self) -> None:
        self.stalls.close()
        for connection in list(self._open):
            connection.close()


def connection_of(request: web.Request) -> Connection:
    """Raises ConnectionError if its client has gone."""
    connection = request.transport and request.transport.get_protocol()
    if not isinstance(connection, Connection):
        raise ConnectionResetError
    return connection
