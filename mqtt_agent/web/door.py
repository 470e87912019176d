"""Listens for HTTP, and follows the config's `http` through reloads."""

import asyncio
import logging
import os
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from aiohttp import web

from ..config import Http
from ..dispatch.history import History
from ..errors import ConfigError
from .api_routes import ApiRoutes
from .commands import Commands
from .connections import Connection, Connections
from .console_routes import ConsoleRoutes
from .files import console_files, file_routes
from .guard import Guard, add_headers
from .journal_routes import JournalRoutes
from .metrics import Metrics
from .notice_routes import NoticeRoutes
from .site import Site
from .stalls import Stalls
from .wall import Wall

_LOGGER = logging.getLogger(__name__)
_LAST_ANSWERS = 0.2  # seconds
_TRY_AGAIN = 2


def add_console(app: web.Application) -> None:
    app.add_routes(file_routes(console_files()))


def _way_in(http: Http) -> object:
    return http.host, http.port, http.tls is None


def _cannot_listen(http: Http, error: OSError) -> str:
    why = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
    return f"http.port: cannot listen on {http.host}:{http.port}: {why}"


class HttpDoor:
    def __init__(self, site: Site, add_pages: Callable[[web.Application], None] | None) -> None:
        self._site, self._guard, self._stalls = site, Guard(), Stalls()
        self._wall, self._history, self._metrics = (
            Wall(site.roster.table),
            History(),
            Metrics(site, self._stalls),
        )
        commands = Commands(site.dispatcher, site.switchings, site.store)
        self.app = app = web.Application(middlewares=[self._guard.check])
        app.on_response_prepare.append(add_headers)
        for part in ApiRoutes(site, commands, self._wall), JournalRoutes(site), self._metrics:
            app.add_routes(routes := part.table())
            app.add_routes(web.route(one.method, f"{one.path}/", one.handler) for one in routes)
        app.add_routes(ConsoleRoutes(site, commands, self._wall, self._history).table())
        app.add_routes(NoticeRoutes(site.roster, commands).table())
        (add_pages or add_console)(app)
        self._runner = web.AppRunner(app, shutdown_timeout=_LAST_ANSWERS)
        self._http: Http | None = None
        self._server: asyncio.Server | None = None
        self._connections: Connections | None = None
        self._trying: asyncio.Task[None] | None = None

    async def open(self, http: Http, *, is_patient: bool) -> None:
        """Takes its port, and answers once serve() is called. Raises ConfigError.

        One that is patient goes on trying for a port that is busy, or an address that is not up.
        """
        await self._runner.setup()
        assert self._runner.server
        self._connections = Connections(self._runner.server, self._stalls)
        try:
            await self._bind(http)
        except OSError as error:
            if not is_patient or isinstance(error, PermissionError):
                self._connections.close()
                raise ConfigError(_cannot_listen(http, error)) from None
            _LOGGER.error("%s. The signs run, and we try again", _cannot_listen(http, error))
        await self.follow(http)
        for listener in self._wall, self._metrics:
            self._site.roster.listen(listener)
        self._site.dispatcher.observers += self._history, self._metrics

    async def follow(self, http: Http) -> None:
        """Raises ConfigError, and then goes on as it was."""
        old = self._http
        if old and (http.host, http.port) != (old.host, old.port):
            await self._move(http, old)
        assert self._connections
        if old and _way_in(http) != _way_in(old):
            self._connections.retire()
        self._connections.tls = http.tls.context() if http.tls else None
        self._http = http
        self._guard.follow(http.users)
        self._wall.begin_anew()  # a user may have other signs now
        if http != old and not (http.tls or http.is_local):
            _LOGGER.warning(
                "http: %s is not loopback and there is no tls, so the token crosses the network "
                "in the clear",
                http.host,
            )

    async def _move(self, http: Http, old: Http) -> None:
        self.stop_accepting()  # first, since the two addresses may overlap
        try:
            await self._bind(http)
        except OSError as error:
            with suppress(OSError):
                await self._bind(old)
            await self.serve()
            raise ConfigError(_cannot_listen(http, error)) from None

    async def _bind(self, http: Http) -> None:
        assert self._connections
        self._server = await asyncio.get_running_loop().create_server(
            partial(Connection, self._connections), http.host, http.port, start_serving=False
        )

    async def serve(self) -> None:
        assert self._http
        if self._server is None:
            self._trying = self._trying or asyncio.create_task(self._keep_trying(self._http))
        elif not self._server.is_serving():
            await self._server.start_serving()
            _LOGGER.info("The console is at %s", self._http.url_at(self._http.host))

    async def _keep_trying(self, http: Http) -> None:
        while self._server is None:
            await asyncio.sleep(_TRY_AGAIN)
            with suppress(OSError):
                await self._bind(http)
        await self.serve()

    def stop_accepting(self) -> None:
        if self._trying:
            self._trying.cancel()
        if self._server:
            self._server.close()
        self._trying = self._server = None

    async def close(self) -> None:
        self.stop_accepting()
        await self._runner.cleanup()
        if self._connections:
            self._connections.close()
        for listener in self._wall, self._metrics:
            self._site.roster.stop_listening(listener)
        for observer in self._history, self._metrics:
            self._site.dispatcher.observers.remove(observer)
