"""The routes of docs/http.md, and those under /console/, which only the console uses."""

import asyncio
import json
from collections.abc import Callable
from typing import Any

from aiohttp import web

from led_sign import InvalidInput, Sign
from led_sign.model import kinds_of
from led_sign.protocols import Feature, composer_styles, spelled

from ..dispatch import payload
from ..dispatch.dispatcher import Order
from ..dispatch.roster import Roster
from .commands import Answer, Commands, http_status
from .connections import connection_of
from .guard import refusal
from .history import History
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
        self.wall, self.history = Wall(), History()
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
            web.get("/console/history", self._history),
            web.get(f"/console/{_TARGET}", self._view),
            web.post(f"/console/{_TARGET}", self._consoles_command),
            web.post(f"/console/{_TARGET}/draft", self._draft),
            web.get(f"/console/{_TARGET}/written", self._written),
        ]

    def _signs(self, request: web.Request) -> list[Sign]:
        name = request.match_info["name"]
        if request.match_info["kind"] == "groups":
            if members := self._roster.groups.get(name):
                return members
            raise refusal(web.HTTPNotFound, "this agent has no sign in that group")
        if sign := self._roster.signs.get(name):
            return [sign]
        raise refusal(web.HTTPNotFound, "this agent has no such sign")

    def _sample(self, request: web.Request) -> Sign:
        """The sign that stands for its group."""
        signs = self._signs(request)
        return next((sign for sign in signs if sign.online), signs[0])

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
        return _json(sign.state | {"agent": self._agent_id, "availability": _availability(sign)})

    async def _preview(self, request: web.Request) -> web.Response:
        [sign] = self._signs(request)
        return web.Response(text=sign.overview(), content_type="image/svg+xml")

    async def _run(self, request: web.Request, door: str) -> list[Answer]:
        signs, name = self._signs(request), request.match_info["name"]
        target = f"group/{name}" if request.match_info["kind"] == "groups" else name
        order = Order(f"{door} {request.remote}", target, signs)
        body, age = await request.read(), connection_of(request).age
        return await self._commands.run(order, body, age, relays=self.relays)

    async def _command(self, request: web.Request) -> web.Response:
        answers = [_plain(answer) for answer in await self._run(request, "HTTP")]
        is_group = request.match_info["kind"] == "groups"
        return _json(answers if is_group else answers[0], http_status(answers))

    async def _consoles_command(self, request: web.Request) -> web.Response:
        return _json(await self._run(request, "console"))

    async def _wall(self, request: web.Request) -> web.Response:
        changes = await self.wall.since(request.query.get("since", ""))
        return _json(changes | {"troubles": self._troubles()})

    async def _pictures(self, request: web.Request) -> web.Response:
        pictures = {}
        for name in request.query.get("of", "").split(",")[:_MOST_PICTURES]:
            if sign := self._roster.signs.get(name):
                pictures[name] = self.wall.picture(sign)
                await asyncio.sleep(0)
        return _json(pictures)

    async def _history(self, _: web.Request) -> web.Response:
        return _json(self.history.lines())

    async def _view(self, request: web.Request) -> web.Response:
        """As the card gets it, with what any of a group's signs has up."""
        signs, sample = self._signs(request), self._sample(request)
        states = await self.wall.states([sample, *signs])
        is_lone = request.match_info["kind"] == "signs"
        lacking = () if sample.offers(Feature.BRIGHTNESS) else ("brightness",)
        controls = ("text", "alert", "slide", "dismiss", "screen", "brightness")
        outputs = max(sign.settings.relays for sign in signs) if self.relays else 0
        frames = self.wall.frames(sample) if is_lone else ()
        view = states[0] | {
            "name": sample.settings.name if is_lone else request.match_info["name"],
            "failure": "" if sample.online else sample.failure,
            "svg": self.wall.picture(sample),
            **composer_styles(sample.driver),
            "controls": [name for name in controls if name not in lacking],
            "relays": [{"number": number + 1, "name": None} for number in range(outputs)],
            "sections": {
                at: text for one in reversed(states) for at, text in one["sections"].items() if text
            },
            "alerts": _united(states, "alerts"),
            "slides": _united(states, "slides"),
            "frames": [[one.at, one.direction, spelled(one.data)] for one in frames],
            "members": [sum(sign.online for sign in signs), len(signs)],
        }
        return _json({"status": _availability(sample), "sign": view})

    async def _draft(self, request: web.Request) -> web.Response:
        try:
            command = payload.read(await request.read(), None, [])
            svg, warnings = self._sample(request).draft(command or {})
        except InvalidInput as error:
            raise refusal(web.HTTPBadRequest, str(error)) from None
        return _json({"svg": svg, "warnings": warnings, "warning_kinds": kinds_of(warnings)})

    async def _written(self, request: web.Request) -> web.Response:
        kind, name = (request.query.get(key, "") for key in ("kind", "name"))
        signs = (self._sample(request), *self._signs(request))
        found = (sign.views.listing().written(kind, name) for sign in signs)
        return _json(
            next((one for one in found if one and (one.get("text") or "rows" in one)), None)
        )


def _availability(sign: Sign) -> str:
    return "online" if sign.online else "offline"


def _united(states: list[dict[str, Any]], kind: str) -> list[dict[str, str]]:
    notices: dict[str, dict[str, str]] = {}
    for state in states:
        for notice in state[kind]:
            notices.setdefault(notice["id"], notice)
    return list(notices.values())
