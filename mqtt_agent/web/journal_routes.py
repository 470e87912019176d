"""The routes that give the journal."""

import asyncio
import sqlite3
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import TypeVar
from urllib.parse import urlencode

from aiohttp import web

from ..config import Role
from ..journal.database import Search
from ..journal.reading import Reader
from .access import needs, user_of
from .answers import as_json, refusal
from .site import Site

_T = TypeVar("_T")
_READERS = ThreadPoolExecutor(2, "led-sign journal reader")  # no sign waits for these


async def _read(work: Callable[[], _T]) -> _T:
    try:
        return await asyncio.get_running_loop().run_in_executor(_READERS, work)
    except (sqlite3.Error, OSError) as error:
        raise refusal(web.HTTPServiceUnavailable, f"the journal cannot be read: {error}") from None


class JournalRoutes:
    def __init__(self, site: Site) -> None:
        self._site = site

    def table(self) -> list[web.RouteDef]:
        return [
            web.get(f"/{door}/journal{ending}", handler)
            for door in ("api", "console")
            for ending, handler in (("", self._page), (".csv", self._csv))
        ]

    def _asked(self, request: web.Request) -> tuple[Reader, Search]:
        if (journal := self._site.journal()) is None:
            raise refusal(web.HTTPNotFound, "the agent's config has no journal")
        user = user_of(request)
        if (sign := request.query.get("sign")) and not user.has(sign):
            raise refusal(web.HTTPNotFound, "this agent has no such sign")
        return journal.reader, journal.reader.search_of(request.query, user.signs)

    @needs(Role.MANAGE)
    async def _page(self, request: web.Request) -> web.Response:
        reader, search = self._asked(request)
        rows = await _read(partial(reader.page, search._replace(limit=search.limit + 1)))
        response = as_json(rows[: search.limit])
        if len(rows) > search.limit:
            query = urlencode({**request.query, "before": rows[-2]["id"]})
            response.headers["Link"] = f'<?{query}>; rel="next"'
        return response

    @needs(Role.MANAGE)
    async def _csv(self, request: web.Request) -> web.StreamResponse:
        reader, search = self._asked(request)
        pieces = reader.as_csv(search, is_whole="limit" not in request.query)
        piece = await _read(partial(next, pieces, b""))
        response = web.StreamResponse(
            headers={
                "Content-Type": "text/csv; charset=utf-8",
                "Content-Disposition": 'attachment; filename="journal.csv"',
            }
        )
        await response.prepare(request)
        try:
            while piece:
                await response.write(piece)
                piece = await _read(partial(next, pieces, b""))
        except web.HTTPError:
            if request.transport:  # so that the client does not take a part for the whole
                request.transport.abort()
        return response
