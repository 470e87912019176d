"""The routes of the clerk's page."""

import asyncio
from typing import Any

from aiohttp import web

from led_sign import InvalidInput

from ..config import Role
from ..dispatch import payload
from ..dispatch.roster import Roster
from .access import needs
from .answers import as_json, refusal
from .commands import Commands
from .notices import as_csv, command_of, is_in_force, pasted, revision_of, rows_in, table_of
from .outlook import Outlook
from .targets import TARGET, order_of, signs_of
from .uploads import body_of
from .view import sample_of


def _posted(request: web.Request) -> dict[str, Any]:
    posted = payload.read(body_of(request), None, [])
    if not isinstance(posted, dict):
        raise InvalidInput(None, "the body is empty")
    return posted


class NoticeRoutes:
    def __init__(self, roster: Roster, commands: Commands) -> None:
        self._roster, self._commands = roster, commands

    def table(self) -> list[web.RouteDef]:
        under = f"/console/{TARGET}/notices"
        return [
            web.get(under, self._table),
            web.post(f"{under}/check", self._check),
            web.post(f"{under}/read", self._read),
            web.post(f"{under}/csv", self._csv),
            web.post(under, self._save),
        ]

    @needs(Role.VIEW)
    async def _table(self, request: web.Request) -> web.Response:
        return as_json(table_of(signs_of(request, self._roster)))

    @needs(Role.VIEW)
    async def _check(self, request: web.Request) -> web.Response:
        sign, posted = sample_of(signs_of(request, self._roster)), _posted(request)
        outlook, rows = Outlook(sign, posted.get("at")), []
        for place, row in enumerate(rows_in(posted.get("rows")), 1):
            rows.append(outlook.row(place, row))
            await asyncio.sleep(0)
        return as_json({"rows": rows, **outlook.whole(self._roster.schedules.of(sign))})

    @needs(Role.WRITE)
    async def _read(self, request: web.Request) -> web.Response:
        signs_of(request, self._roster)
        return as_json(pasted(body_of(request), is_a_file="file" in request.query))

    @needs(Role.VIEW)
    async def _csv(self, request: web.Request) -> web.Response:
        signs_of(request, self._roster)
        posted = _posted(request)
        return as_json(as_csv(rows_in(posted.get("rows")), in_korean=posted.get("in") == "ko"))

    @needs(Role.VIEW)
    async def _save(self, request: web.Request) -> web.Response:
        posted, signs = _posted(request), signs_of(request, self._roster)
        keys = command_of(rows_in(posted.get("rows")))
        # Nothing is awaited from here until the signs have the list.
        if posted.get("revision") != revision_of(signs) and not is_in_force(keys, signs):
            raise refusal(web.HTTPConflict, "someone else has changed the notices meanwhile")
        order = order_of(request, "console", signs)
        results = await self._commands.run(order, lambda _: keys, 0)
        table = table_of(signs) if is_in_force(keys, signs) else None  # or it is another's by now
        return as_json({"results": results, "table": table})
