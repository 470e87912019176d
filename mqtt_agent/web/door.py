"""Listens for HTTP, and follows the config's `http` through reloads."""

import asyncio
import logging
import os
from collections.abc import Callable
from functools import partial

from aiohttp import web

from ..config import Http
from ..dispatch.dispatcher import Dispatcher
from ..dispatch.payload import MAX_PAYLOAD
from ..dispatch.roster import Roster
from ..errors import ConfigError
from ..store.switchings import Switchings
from .commands import Commands
from .connections import Connection, Connections
from .files import console_files, file_routes
from .guard import Guard, add_headers
from .notice_routes import NoticeRoutes
from .routes import Routes

_LOGGER = logging.getLogger(__name__)
_LAST_ANSWERS = 0.2  # seconds


def add_console(app: web.Application) -> None:
    app.add_routes(file_routes(console_files()))


def _way_in(http: Http) -> object:
    return http.host, http.port, http.tls is None


class HttpDoor:
    def __init__(
        self,
        agent_id: str,
        roster: Roster,
        dispatcher: Dispatcher,
        switchings: Switchings,
        troubles: Callable[[], list[str]],
        add_pages: Callable[[web.Application], None] | None,
    ) -> None:
        self._roster = roster
        self._dispatcher = dispatcher
        commands = Commands(dispatcher, switchings)
        self._routes = Routes(agent_id, roster, dispatcher, commands, troubles)
        self._guard = Guard("")
        app = web.Application(middlewares=[self._guard.check], client_max_size=MAX_PAYLOAD)
        app.on_response_prepare.append(add_headers)
        app.add_routes(self._routes.table())
        app.add_routes(NoticeRoutes(roster, commands).table())
        (add_pages or add_console)(app)
        self._runner = web.AppRunner(app, shutdown_timeout=_LAST_ANSWERS)
        self._http: Http | None = None
        self._server: asyncio.Server | None = None
        self._connections: Connections | None = None

    async def open(self, http: Http) -> None:
        """Takes its port, and answers once serve() is called. Raises ConfigError."""
        await self._runner.setup()
        assert self._runner.server
        self._connections = Connections(self._runner.server, None)
        try:
            await self.follow(http)
        except ConfigError:
            self._connections.close()
            raise
        self._roster.listen(self._routes.wall)
        self._dispatcher.listeners.append(self._routes.history.note)

    async def follow(self, http: Http) -> None:
        """Raises ConfigError, and then goes on as it was."""
        old = self._http
        if not old or (http.host, http.port) != (old.host, old.port):
            await self._move(http, old)
        assert self._connections
        if old and _way_in(http) != _way_in(old):
            self._connections.retire()
        self._connections.tls = http.tls.context() if http.tls else None
        self._http, self._guard.token, self._routes.relays = http, http.token, http.relays
        if http != old and not (http.tls or http.is_local):
            _LOGGER.warning(
                "http: %s is not loopback and there is no tls, so the token crosses the network "
                "in the clear",
                http.host,
            )

    async def _move(self, http: Http, old: Http | None) -> None:
        if self._server:  # first, since the two addresses may overlap
            self._server.close()
        try:
            await self._bind(http)
        except OSError as error:
            if old:
                await self._bind(old)
                await self.serve()
            why = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
            raise ConfigError(
                f"http.port: cannot listen on {http.host}:{http.port}: {why}"
            ) from None

    async def _bind(self, http: Http) -> None:
        assert self._connections
        self._server = await asyncio.get_running_loop().create_server(
            partial(Connection, self._connections), http.host, http.port, start_serving=False
        )

    async def serve(self) -> None:
        if self._server and self._http and not self._server.is_serving():
            await self._server.start_serving()
            http = self._http
            host = f"[{http.host}]" if ":" in http.host else http.host
            scheme = "https" if http.tls else "http"
            _LOGGER.info("The console is at %s://%s:%d/", scheme, host, http.port)

    def stop_accepting(self) -> None:
        if self._server:
            self._server.close()

    async def close(self) -> None:
        self.stop_accepting()
        await self._runner.cleanup()
        if self._connections:
            self._connections.close()
        self._roster.stop_listening(self._routes.wall)
        self._dispatcher.listeners.remove(self._routes.history.note)
