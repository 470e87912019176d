"""`listen://`: boards that dial in, told apart by the address that they call from."""

import asyncio
import logging
import math
from contextlib import suppress
from ipaddress import ip_address

from ..model.causes import Cause
from ..model.url import Url
from .host import Host
from .link import Link, Receiver
from .tcp import Connection

_LOGGER = logging.getLogger(__name__)
_PATIENCE = 1.5  # one try to open the link waits this long for a call


class Listener:
    """One port, open while it has links."""

    def __init__(self, url: Url) -> None:
        self.links: dict[str | None, ListenLink] = {}
        self._url = url
        self._host = Host(url.host)
        self._server: asyncio.Server | None = None
        self._starting = asyncio.Lock()
        self._stranger: str | None = None

    async def start(self) -> None:
        if self._server:
            return
        addresses = await self._host.addresses()
        async with self._starting:
            if self._server is None:
                self._server = await asyncio.get_running_loop().create_server(
                    lambda: _Call(self), addresses, self._url.port, backlog=1024
                )

    def answer(self, call: Connection, peer: str) -> None:
        if link := self.links.get(peer) or self.links.get(None):
            link.adopt(call)
            return
        if peer != self._stranger:
            self._stranger = peer
            _LOGGER.warning("%s: refused a call from %s, which is no sign's peer", self._url, peer)
        call.drop()

    def remove(self, peer: str | None) -> None:
        del self.links[peer]
        if self._server and not self.links:
            self._server.close()
            self._server = None


class _Call(Connection):
    def __init__(self, listener: Listener) -> None:
        super().__init__()
        self._listener = listener

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        super().connection_made(transport)
        if caller := transport.get_extra_info("peername"):
            address = ip_address(caller[0])
            self._listener.answer(self, str(getattr(address, "ipv4_mapped", None) or address))
        else:  # it has hung up already
            self.drop()


class ListenLink(Link):
    max_backoff = 0  # waiting for a call costs nothing
    holds_bytes = True

    def __init__(self, listener: Listener, peer: str | None) -> None:
        self._listener = listener
        self._peer = peer
        self._current, self._next = Connection(), Connection()
        self._ringing = asyncio.Event()
        listener.links[peer] = self

    def adopt(self, call: Connection) -> None:
        # A board that has restarted calls again, while its old connection still looks open.
        self._next.drop()
        self._next = call
        self._current.drop("the sign dialled in anew")
        self._ringing.set()

    async def open(self, receiver: Receiver) -> None:
        try:
            await self._listener.start()
        except OSError:
            await asyncio.sleep(_PATIENCE)
            raise
        with suppress(TimeoutError):
            async with asyncio.timeout(_PATIENCE):
                while self._next.transport is None:
                    self._ringing.clear()
                    await self._ringing.wait()
        if self._next.transport is None:
            raise ConnectionError(Cause.NOT_DIALLED_IN("the sign has not dialled in"))
        self._current, self._next = self._next, Connection()
        self._current.receiver = receiver

    async def write(self, data: bytes, deadline: float = math.inf) -> None:
        self._current.write(data, deadline)

    def write_now(self, data: bytes) -> bool:
        return self._current.write_now(data)

    async def close(self) -> None:
        self._current.drop()

    async def release(self) -> None:
        self._current.finish()
        self._next.drop()
        self._listener.remove(self._peer)
        await asyncio.sleep(0)
