"""The routes under /console/, which only the console uses."""

import asyncio
from functools import partial

from aiohttp import web

from led_sign.model import RELAY_PATIENCE, kinds_of
from led_sign.transport import age_of, stamp

from ..config import Role
from ..dispatch import payload
from ..dispatch.history import History
from .access import needs, user_of
from .answers import as_json
from .commands import Commands
from .site import Site
from .targets import TARGET, all_of, chosen_of, is_group, order_of, signs_of
from .uploads import body_of
from .values import sources_of
from .view import Viewer, sample_of, view_of, with_output
from .wall import Wall

_MOST_PICTURES = 100


class ConsoleRoutes:
    def __init__(self, site: Site, commands: Commands, wall: Wall, history: History) -> None:
        self._site, self._roster, self._commands = site, site.roster, commands
        self._wall, self._history = wall, history

    def table(self) -> list[web.RouteDef]:
        return [
            web.get("/console/wall", self._changes),
            web.get("/console/pictures", self._pictures),
            web.get("/console/sources", self._sources),
            web.get("/console/history", self._last_commands),
            web.get(f"/console/{TARGET}", self._view),
            web.post(f"/console/{TARGET}", self._command),
            web.post(f"/console/{TARGET}/press/{{number:[1-4]}}", self._press),
            web.post(f"/console/{TARGET}/draft", self._draft),
            web.get(f"/console/{TARGET}/written", self._written),
        ]

    @needs(Role.VIEW)
    async def _command(self, request: web.Request) -> web.Response:
        order = order_of(request, "console", chosen_of(request, self._roster))
        return as_json(await self._commands.run_body(order, request))

    @needs(Role.VIEW)
    async def _press(self, request: web.Request) -> web.Response:
        number, signs = int(request.match_info["number"]), signs_of(request, self._roster)
        order = order_of(request, "console", with_output(signs, number) or signs)
        order.is_press = True
        since_the_tap = age_of(request.query.get("stamp", ""))
        # With a stamp from before our restart, it has either its first result or none.
        age = RELAY_PATIENCE if since_the_tap is None else since_the_tap
        keys = {f"pulse_{number}": 1, "request_id": request.query.get("id")}
        return as_json(await self._commands.run(order, lambda _: keys, age))

    @needs(Role.VIEW)
    async def _changes(self, request: web.Request) -> web.Response:
        user, journal = user_of(request), self._site.journal()
        manages = user.role is Role.MANAGE
        lacks_rows = manages and journal and journal.writer.failing
        return as_json(
            {
                **await self._wall.since(request.query.get("since", ""), user),
                "user": {"name": user.name, "role": user.role.name.lower()},
                "troubles": [*self._site.troubles(), *(["journal"] if lacks_rows else [])],
                "pages": {
                    "values": self._roster.table.has_sources,
                    "commands": manages,
                    "journal": manages and journal is not None,
                },
            }
        )

    @needs(Role.VIEW)
    async def _pictures(self, request: web.Request) -> web.Response:
        pictures = {}
        for name in request.query.get("of", "").split(",")[:_MOST_PICTURES]:
            if (sign := self._roster.signs.get(name)) and user_of(request).has(name):
                pictures[name] = self._wall.picture(sign)
                await asyncio.sleep(0)
        return as_json(pictures)

    @needs(Role.VIEW)
    async def _sources(self, request: web.Request) -> web.Response:
        signs, search = all_of(request, self._roster), request.query.get("search", "")
        may = partial(self._site.dispatcher.may, user_of(request))
        return as_json(sources_of(self._roster.table, signs, search, may))

    @needs(Role.MANAGE)
    async def _last_commands(self, request: web.Request) -> web.Response:
        return as_json(list(self._history.lines(user_of(request))))

    @needs(Role.VIEW)
    async def _view(self, request: web.Request) -> web.Response:
        group = request.match_info["name"] if is_group(request) else None
        viewer = Viewer(user_of(request), self._site.dispatcher, signs_of(request, self._roster))
        return as_json(await view_of(self._wall, viewer, group) | {"stamp": stamp()})

    @needs(Role.WRITE)
    async def _draft(self, request: web.Request) -> web.Response:
        sign = sample_of(signs_of(request, self._roster))
        svg, warnings = sign.draft(payload.read(body_of(request), None, []) or {})
        return as_json({"svg": svg, "warnings": warnings, "warning_kinds": kinds_of(warnings)})

    @needs(Role.WRITE)
    async def _written(self, request: web.Request) -> web.Response:
        kind, name = (request.query.get(key, "") for key in ("kind", "name"))
        signs = chosen_of(request, self._roster)
        found = (sign.views.listing().written(kind, name) for sign in signs)
        if kind == "slides":  # one sign's list must not replace another's
            is_shared = len({sign.views.listing().list_mark() for sign in signs}) == 1
            return as_json(next(found) if is_shared else None)
        return as_json(
            next((one for one in found if one and (one.get("text") or "rows" in one)), None)
        )
