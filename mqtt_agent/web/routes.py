"""The routes of docs/http.md, and those under /console/, which only the console uses."""

import asyncio
import json
from collections.abc import Callable

from aiohttp import web

from led_sign import InvalidInput, Sign
from led_sign.model import RELAY_PATIENCE, cause_of, kinds_of
from led_sign.transport import age_of, stamp

from ..dispatch import payload
from ..dispatch.dispatcher import Order
from ..dispatch.roster import Roster
from .commands import Answer, Commands, http_status
from .connections import connection_of
from .guard import refusal
from .history import History
from .values import sources_of
from .view import sample_of, view_of, with_output
from .wall import Wall

_TARGET = "{kind:signs|groups}/{name}"
_MOST_PICTURES = 100


def _json(data: object, status: int = 200) -> web.Response:
    text = json.dumps(data, ensure_ascii=False, separators=(",", ":"))
    body = text.encode(errors="replace")
    return web.Response(body=body, status=status, content_type="application/json", charset="utf-8")


_FOR_THE_CONSOLE = ("warning_kinds", "cause_kind")


def _plain(answer: Answer) -> Answer:
    return {key: value for key, value in answer.items() if key not in _FOR_THE_CONSOLE}


class Routes:
    def __init__(
        self,
        agent_id: str,
        roster: Roster,
        commands: Commands,
        troubles: Callable[[], list[str]],
    ) -> None:
        self.relays = False
        self.wall, self.history = Wall(roster.table), History()
        self._agent_id = agent_id
        self._roster = roster
        self._commands = commands
        self._troubles = troubles

    def table(self) -> list[web.RouteDef]:
        return [
            web.get("/health", self._health),
            web.get("/api/signs", self._list),
            web.get("/api/{kind:signs}/{name}", self._state),
            web.get("/api/{kind:signs}/{name}/preview.svg", self._preview),
            web.post(f"/api/{_TARGET}", self._command),
            web.get("/console/wall", self._wall),
            web.get("/console/pictures", self._pictures),
            web.get("/console/sources", self._sources),
            web.get("/console/history", self._history),
            web.get(f"/console/{_TARGET}", self._view),
            web.post(f"/console/{_TARGET}", self._consoles_command),
            web.post(f"/console/{_TARGET}/press/{{number:[1-4]}}", self._press),
            web.post(f"/console/{_TARGET}/draft", self._draft),
            web.get(f"/console/{_TARGET}/written", self._written),
        ]

    def _signs(self, request: web.Request) -> list[Sign]:
        name = request.match_info["name"]
        if _is_group(request):
            if members := self._roster.groups.get(name):
                return members
            raise refusal(web.HTTPNotFound, "this agent has no sign in that group")
        if sign := self._roster.signs.get(name):
            return [sign]
        raise refusal(web.HTTPNotFound, "this agent has no such sign")

    def _chosen(self, request: web.Request) -> list[Sign]:
        """The console may mean only some of a group's signs."""
        signs = self._signs(request)
        if "only" not in request.query:
            return signs
        only = set(request.query["only"].split(","))
        if chosen := [sign for sign in signs if sign.settings.id in only]:
            return chosen
        raise refusal(web.HTTPNotFound, "those signs have left the group")

    async def _health(self, _: web.Request) -> web.Response:
        return web.Response(status=503 if self._troubles() else 200)

    async def _list(self, _: web.Request) -> web.Response:
        signs = [sign for _, sign in sorted(self._roster.signs.items())]
        rows = [
            {
                "id": sign.settings.id,
                "agent": self._agent_id,
                "availability": _availability(sign),
                **{key: state[key] for key in ("model", "last_reply", "showing")},
            }
            for sign, state in zip(signs, await self.wall.states(signs), strict=True)
        ]
        return _json(rows)

    async def _state(self, request: web.Request) -> web.Response:
        [sign] = self._signs(request)
        state = self._roster.table.state_of(sign)
        return _json(state | {"agent": self._agent_id, "availability": _availability(sign)})

    async def _preview(self, request: web.Request) -> web.Response:
        [sign] = self._signs(request)
        return web.Response(text=sign.overview(), content_type="image/svg+xml")

    def _order(self, request: web.Request, door: str, signs: list[Sign]) -> Order:
        name = request.match_info["name"]
        target = f"group/{name}" if _is_group(request) else name
        return Order(f"{door} {request.remote}", target, signs)

    async def _run(self, request: web.Request, order: Order) -> list[Answer]:
        body, age = await request.read(), connection_of(request).age
        return await self._commands.run(order, body, age, relays=self.relays)

    async def _command(self, request: web.Request) -> web.Response:
        order = self._order(request, "HTTP", self._signs(request))
        answers = [_plain(answer) for answer in await self._run(request, order)]
        return _json(answers if _is_group(request) else answers[0], http_status(answers))

    async def _consoles_command(self, request: web.Request) -> web.Response:
        order = self._order(request, "console", self._chosen(request))
        return _json(await self._run(request, order))

    async def _press(self, request: web.Request) -> web.Response:
        number, signs = int(request.match_info["number"]), self._signs(request)
        order = self._order(request, "console", with_output(signs, number) or signs)
        order.is_press = True
        since_the_tap = age_of(request.query.get("stamp", ""))
        # With a stamp from before our restart, it has either its first result or none.
        age = RELAY_PATIENCE if since_the_tap is None else since_the_tap
        keys = {f"pulse_{number}": 1, "request_id": request.query.get("id")}
        body = json.dumps(keys).encode()
        return _json(await self._commands.run(order, body, age, relays=self.relays))

    async def _wall(self, request: web.Request) -> web.Response:
        changes = await self.wall.since(request.query.get("since", ""))
        return _json(
            changes | {"troubles": self._troubles(), "has_sources": self._roster.table.has_sources}
        )

    async def _pictures(self, request: web.Request) -> web.Response:
        pictures = {}
        for name in request.query.get("of", "").split(",")[:_MOST_PICTURES]:
            if sign := self._roster.signs.get(name):
                pictures[name] = self.wall.picture(sign)
                await asyncio.sleep(0)
        return _json(pictures)

    async def _sources(self, request: web.Request) -> web.Response:
        roster = self._roster
        return _json(sources_of(roster.table, roster.signs, request.query.get("search", "")))

    async def _history(self, _: web.Request) -> web.Response:
        return _json(self.history.lines())

    async def _view(self, request: web.Request) -> web.Response:
        group = request.match_info["name"] if _is_group(request) else None
        view = await view_of(self.wall, self._signs(request), group, relays=self.relays)
        return _json(view | {"stamp": stamp()})

    async def _draft(self, request: web.Request) -> web.Response:
        try:
            command = payload.read(await request.read(), None, [])
            svg, warnings = sample_of(self._signs(request)).draft(command or {})
        except InvalidInput as error:
            raise refusal(web.HTTPBadRequest, str(error), cause_of(error.message)) from None
        return _json({"svg": svg, "warnings": warnings, "warning_kinds": kinds_of(warnings)})

    async def _written(self, request: web.Request) -> web.Response:
        kind, name = (request.query.get(key, "") for key in ("kind", "name"))
        found = (sign.views.listing().written(kind, name) for sign in self._chosen(request))
        return _json(
            next((one for one in found if one and (one.get("text") or "rows" in one)), None)
        )


def _is_group(request: web.Request) -> bool:
    return request.match_info["kind"] == "groups"


def _availability(sign: Sign) -> str:
    return "online" if sign.online else "offline"
