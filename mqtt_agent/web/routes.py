"""The routes of docs/http.md, and those under /console/, which only the console uses."""

import asyncio
from collections.abc import Callable
from functools import partial

from aiohttp import web

from led_sign import Sign
from led_sign.model import RELAY_PATIENCE, kinds_of
from led_sign.transport import age_of, stamp

from ..dispatch import payload
from ..dispatch.dispatcher import Dispatcher, Order
from ..dispatch.roster import Roster
from .answers import as_json
from .bodies import read_body
from .commands import Answer, Commands, http_status
from .connections import connection_of
from .history import History
from .targets import TARGET, chosen_of, is_group, order_of, signs_of
from .values import sources_of
from .view import sample_of, view_of, with_output
from .wall import Wall

_MOST_PICTURES = 100
_FOR_THE_CONSOLE = ("warning_kinds", "cause_kind")


def _plain(answer: Answer) -> Answer:
    return {key: value for key, value in answer.items() if key not in _FOR_THE_CONSOLE}


class Routes:
    def __init__(
        self,
        agent_id: str,
        roster: Roster,
        dispatcher: Dispatcher,
        commands: Commands,
        troubles: Callable[[], list[str]],
    ) -> None:
        self.relays = False
        self.wall, self.history = Wall(roster.table), History()
        self._agent_id = agent_id
        self._roster = roster
        self._dispatcher = dispatcher
        self._commands = commands
        self._troubles = troubles

    def table(self) -> list[web.RouteDef]:
        return [
            web.get("/health", self._health),
            web.get("/api/signs", self._list),
            web.get("/api/{kind:signs}/{name}", self._state),
            web.get("/api/{kind:signs}/{name}/preview.svg", self._preview),
            web.post(f"/api/{TARGET}", self._command),
            web.get("/console/wall", self._wall),
            web.get("/console/pictures", self._pictures),
            web.get("/console/sources", self._sources),
            web.get("/console/history", self._history),
            web.get(f"/console/{TARGET}", self._view),
            web.post(f"/console/{TARGET}", self._consoles_command),
            web.post(f"/console/{TARGET}/press/{{number:[1-4]}}", self._press),
            web.post(f"/console/{TARGET}/draft", self._draft),
            web.get(f"/console/{TARGET}/written", self._written),
        ]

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
        return as_json(rows)

    async def _state(self, request: web.Request) -> web.Response:
        [sign] = signs_of(request, self._roster)
        state = self._roster.table.state_of(sign)
        return as_json(state | {"agent": self._agent_id, "availability": _availability(sign)})

    async def _preview(self, request: web.Request) -> web.Response:
        [sign] = signs_of(request, self._roster)
        return web.Response(text=sign.overview(), content_type="image/svg+xml")

    async def _run(self, request: web.Request, order: Order) -> list[Answer]:
        read = partial(read_body, await request.read(), request.content_type, request.charset)
        return await self._commands.run(order, read, connection_of(request).age, relays=self.relays)

    async def _command(self, request: web.Request) -> web.Response:
        order = order_of(request, "HTTP", signs_of(request, self._roster))
        answers = [_plain(answer) for answer in await self._run(request, order)]
        return as_json(answers if is_group(request) else answers[0], http_status(answers))

    async def _consoles_command(self, request: web.Request) -> web.Response:
        order = order_of(request, "console", chosen_of(request, self._roster))
        return as_json(await self._run(request, order))

    async def _press(self, request: web.Request) -> web.Response:
        number, signs = int(request.match_info["number"]), signs_of(request, self._roster)
        order = order_of(request, "console", with_output(signs, number) or signs)
        order.is_press = True
        since_the_tap = age_of(request.query.get("stamp", ""))
        # With a stamp from before our restart, it has either its first result or none.
        age = RELAY_PATIENCE if since_the_tap is None else since_the_tap
        keys = {f"pulse_{number}": 1, "request_id": request.query.get("id")}
        return as_json(await self._commands.run(order, lambda _: keys, age, relays=self.relays))

    async def _wall(self, request: web.Request) -> web.Response:
        changes = await self.wall.since(request.query.get("since", ""))
        return as_json(
            changes | {"troubles": self._troubles(), "has_sources": self._roster.table.has_sources}
        )

    async def _pictures(self, request: web.Request) -> web.Response:
        pictures = {}
        for name in request.query.get("of", "").split(",")[:_MOST_PICTURES]:
            if sign := self._roster.signs.get(name):
                pictures[name] = self.wall.picture(sign)
                await asyncio.sleep(0)
        return as_json(pictures)

    async def _sources(self, request: web.Request) -> web.Response:
        roster = self._roster
        return as_json(sources_of(roster.table, roster.signs, request.query.get("search", "")))

    async def _history(self, _: web.Request) -> web.Response:
        return as_json(self.history.lines())

    async def _view(self, request: web.Request) -> web.Response:
        group = request.match_info["name"] if is_group(request) else None
        signs, presets = signs_of(request, self._roster), self._dispatcher.presets
        view = await view_of(self.wall, signs, group, presets, relays=self.relays)
        return as_json(view | {"stamp": stamp()})

    async def _draft(self, request: web.Request) -> web.Response:
        command = payload.read(await request.read(), None, [])
        svg, warnings = sample_of(signs_of(request, self._roster)).draft(command or {})
        return as_json({"svg": svg, "warnings": warnings, "warning_kinds": kinds_of(warnings)})

    async def _written(self, request: web.Request) -> web.Response:
        kind, name = (request.query.get(key, "") for key in ("kind", "name"))
        found = (
            sign.views.listing().written(kind, name) for sign in chosen_of(request, self._roster)
        )
        return as_json(
            next((one for one in found if one and (one.get("text") or "rows" in one)), None)
        )


def _availability(sign: Sign) -> str:
    return "online" if sign.online else "offline"
