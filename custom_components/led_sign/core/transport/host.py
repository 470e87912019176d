"""A host's addresses. asyncio would look a name up in its shared pool, where DNS can hang."""

import asyncio
import socket
from collections.abc import Awaitable, Callable
from contextlib import suppress
from ipaddress import ip_address

from ..model.causes import Cause
from .worker import Worker

LOOKUP_TIMEOUT = 3.0


class Host:
    def __init__(self, name: str) -> None:
        self._name = name
        self._lookup: asyncio.Future[list[str]] | None = None

    async def addresses(self) -> list[str]:
        """A lookup that takes too long goes on, and serves the next try."""
        with suppress(ValueError):
            return [str(ip_address(self._name))]
        if self._lookup is None:
            self._lookup = Worker().run(self._look_up)
        lookup = self._lookup
        await asyncio.wait([lookup], timeout=LOOKUP_TIMEOUT)
        if not lookup.done():
            raise OSError(Cause.NO_SUCH_HOST(f"the lookup of {self._name} timed out"))
        self._lookup = None
        return lookup.result()

    def _look_up(self) -> list[str]:
        found = []
        for *_, address in socket.getaddrinfo(self._name, None, type=socket.SOCK_STREAM):
            if len(address) == 4 and address[3]:  # link-local IPv6 needs its interface
                found.append(f"{address[0]}%{address[3]}")
            else:
                found.append(str(address[0]))
        return found


async def first_to_connect(addresses: list[str], connect: Callable[[str], Awaitable[None]]) -> None:
    for address in addresses[:-1]:
        with suppress(OSError):
            await connect(address)
            return
    await connect(addresses[-1])
