"""The routes of docs/http.md that are about signs."""

from aiohttp import web

from led_sign import Sign

from ..config import Role
from .access import needs
from .answers import as_json
from .commands import Answer, Commands, http_status
from .site import Site
from .targets import TARGET, all_of, is_group, order_of, signs_of
from .wall import Wall

_FOR_THE_CONSOLE = ("warning_kinds", "cause_kind")


def _plain(answer: Answer) -> Answer:
    return {key: value for key, value in answer.items() if key not in _FOR_THE_CONSOLE}


def _availability(sign: Sign) -> str:
    return "online" if sign.online else "offline"


class ApiRoutes:
    def __init__(self, site: Site, commands: Commands, wall: Wall) -> None:
        self._site, self._roster, self._commands, self._wall = site, site.roster, commands, wall

    def table(self) -> list[web.RouteDef]:
        return [
            web.get("/health", self._health),
            web.get("/api/signs", self._list),
            web.get("/api/{kind:signs}/{name}", self._state),
            web.get("/api/{kind:signs}/{name}/health", self._its_health),
            web.get("/api/{kind:signs}/{name}/preview.svg", self._preview),
            web.post(f"/api/{TARGET}", self._command),
        ]

    @needs("nothing")
    async def _health(self, _: web.Request) -> web.Response:
        return web.Response(status=503 if self._site.troubles() else 200)

    @needs(Role.VIEW)
    async def _its_health(self, request: web.Request) -> web.Response:
        [sign] = signs_of(request, self._roster)
        return web.Response(status=200 if sign.online else 503)

    @needs(Role.VIEW)
    async def _list(self, request: web.Request) -> web.Response:
        signs = [sign for _, sign in sorted(all_of(request, self._roster).items())]
        rows = [
            {
                "id": sign.settings.id,
                "agent": self._site.agent_id,
                "availability": _availability(sign),
                **{key: state[key] for key in ("model", "last_reply", "showing")},
            }
            for sign, state in zip(signs, await self._wall.states(signs), strict=True)
        ]
        return as_json(rows)

    @needs(Role.VIEW)
    async def _state(self, request: web.Request) -> web.Response:
        [sign] = signs_of(request, self._roster)
        own = {"agent": self._site.agent_id, "availability": _availability(sign)}
        return as_json(self._roster.table.state_of(sign) | own)

    @needs(Role.VIEW)
    async def _preview(self, request: web.Request) -> web.Response:
        [sign] = signs_of(request, self._roster)
        return web.Response(text=sign.overview(), content_type="image/svg+xml")

    @needs(Role.VIEW)
    async def _command(self, request: web.Request) -> web.Response:
        order = order_of(request, "HTTP", signs_of(request, self._roster))
        answers = [_plain(answer) for answer in await self._commands.run_body(order, request)]
        return as_json(answers if is_group(request) else answers[0], http_status(answers))
