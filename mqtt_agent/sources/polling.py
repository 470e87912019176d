"""Sources that come from a URL. Nothing here quotes its query string or its headers."""

import asyncio
import os
import zlib
from collections import defaultdict

import aiohttp
from yarl import URL

from ..config.sources import Poll, Request
from .intake import Intake
from .picking import MAX_BYTES
from .source import Source
from .table import Table

_PATIENCE = 10
_MOST_REDIRECTS = 5
_AT_ONCE = 100
_STARTS_APART = 0.005  # seconds
_SOONER = 60  # after a failure, if `every` is longer
_REDIRECTS = (301, 302, 303, 307, 308)


class _Failed(Exception):
    pass


def _why(error: Exception) -> str:
    if isinstance(error, _Failed):
        return str(error)
    if isinstance(error, TimeoutError):
        return f"gave no answer within {_PATIENCE} seconds"
    if isinstance(error, aiohttp.ClientSSLError):
        return "has a certificate that is not trusted, or does not speak TLS"
    if isinstance(error, aiohttp.ClientConnectorDNSError):
        return "has a host name that is not known"
    if isinstance(error, OSError) and error.errno and error.errno > 0:
        return f"cannot be reached: {os.strerror(error.errno)}"
    return f"gave no proper answer ({type(error).__name__})"


async def _body_of(answer: aiohttp.ClientResponse) -> bytes:
    body = bytearray()
    async for chunk in answer.content.iter_any():
        if len(body := body + chunk) > MAX_BYTES:
            break
    if answer.headers.get("Content-Encoding", "").lower() in ("gzip", "deflate"):
        body = bytearray(zlib.decompressobj(32 + zlib.MAX_WBITS).decompress(body, MAX_BYTES + 1))
    if len(body) > MAX_BYTES:
        raise _Failed("answered with more than 1 MiB")
    return bytes(body)


class Polling:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._sources: dict[Request, list[Source]] = {}
        self._tasks: dict[tuple[Request, float], asyncio.Task[None]] = {}
        self._room = asyncio.Semaphore(_AT_ONCE)
        self._session = aiohttp.ClientSession(
            connector=aiohttp.TCPConnector(limit=0, force_close=True),
            cookie_jar=aiohttp.DummyCookieJar(),
            auto_decompress=False,  # a small answer could unpack to gigabytes
            headers={"Accept-Encoding": "gzip", "User-Agent": "led-sign"},
        )

    def follow(self) -> None:
        """Sources that ask for the same share one request."""
        self._sources, every = defaultdict(list), dict[Request, float]()
        for source in self._table:
            if isinstance(spec := source.spec, Poll):
                self._sources[spec.request].append(source)
                every[spec.request] = min(spec.every, every.get(spec.request, spec.every))
        for request, period in list(self._tasks):
            is_new = any(not source.has_read for source in self._sources.get(request, ()))
            if every.get(request) != period or is_new:
                self._tasks.pop((request, period)).cancel()
        for number, key in enumerate(every.items() - self._tasks.keys()):
            self._tasks[key] = asyncio.create_task(self._poll(*key, number * _STARTS_APART))

    async def _poll(self, request: Request, every: float, delay: float) -> None:
        loop, intake = asyncio.get_running_loop(), Intake(self._table)
        while True:
            await asyncio.sleep(delay)
            async with self._room:
                began, pause = loop.time(), every
                try:
                    async with asyncio.timeout(_PATIENCE):
                        body, charset = await self._get(request)
                except (_Failed, aiohttp.ClientError, OSError, ValueError, zlib.error) as error:
                    pause = min(every, _SOONER)
                    for source in self._sources[request]:
                        source.note(f"{request.place} {_why(error)}; left as it was")
                else:
                    intake.take(body, self._sources[request], loop.time() - began, charset=charset)
            delay = began + pause - loop.time()

    async def _get(self, request: Request) -> tuple[bytes, str | None]:
        url = first = URL(request.url, encoded=request.url.isascii() and " " not in request.url)
        for _ in range(_MOST_REDIRECTS + 1):
            headers = dict(request.headers)
            async with self._session.get(url, headers=headers, allow_redirects=False) as answer:
                if answer.status == 200:
                    return await _body_of(answer), answer.charset
                if answer.status not in _REDIRECTS or "Location" not in answer.headers:
                    raise _Failed(f"answered with the status {answer.status}")
                before, url = url, url.join(URL(answer.headers["Location"]))
            is_upgrade = (before.scheme, url.scheme) == ("http", "https")
            if url.host != first.host or not (is_upgrade or url.origin() == before.origin()):
                raise _Failed("redirects to another host, which we do not follow")
        raise _Failed("redirects without end")

    async def close(self) -> None:
        for task in self._tasks.values():
            task.cancel()
        await asyncio.gather(*self._tasks.values(), return_exceptions=True)
        await self._session.close()
