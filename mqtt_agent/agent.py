"""The agent: its signs, their state file, and the doors to them."""

import asyncio
import logging
import secrets
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

from led_sign.delivery import abandon_record

from .config import Config, Http, check_installed
from .config.sources import Poll
from .dispatch.dispatcher import Dispatcher
from .dispatch.roster import Roster
from .errors import ConfigError
from .mqtt.door import MqttDoor
from .sources.table import Table
from .store import state_file
from .store.switchings import Switchings

if TYPE_CHECKING:
    from aiohttp.web import Application

    from .sources.polling import Polling
    from .web.door import HttpDoor

_LOGGER = logging.getLogger(__name__)


def _identity(config: Config) -> object:
    return config.agent_id, config.state_file, config.mqtt.base_topic, config.mqtt.discovery_prefix


class Agent:
    def __init__(
        self, config: Config, add_pages: "Callable[[Application], None] | None" = None
    ) -> None:
        """Raises ConfigError if the state file cannot be used. The demo has pages of its own."""
        self._add_pages = add_pages
        self._http: HttpDoor | None = None
        self._config = config
        stored = state_file.load(config.state_file)
        self._stored_signs: dict[str, Any] = stored.get("signs", {})
        self._made_up_id: str = stored.get("agent_id") or secrets.token_hex(4)
        self._id = config.agent_id or self._made_up_id
        self._store = store = state_file.StateFile(config.state_file, self._snapshot)
        self._switchings = Switchings(stored.get("switchings"), store.changed)
        self._table = table = Table(config.state_file)
        table.follow(config.sources)
        self._polling: Polling | None = None
        self._dispatcher = Dispatcher(table)
        self.roster = Roster(store, table, self._dispatcher)
        self._mqtt = MqttDoor(
            config, self._id, self.roster, self._dispatcher, stored, store.changed
        )

    def is_online(self) -> bool:
        return self._mqtt.online

    def _troubles(self) -> list[str]:
        found = {"broker": not self.is_online(), "disk": self._store.failing}
        return [name for name, has_it in found.items() if has_it]

    async def _follow_http(self, http: Http | None) -> None:
        """Raises ConfigError or InvalidInput, and then nothing has changed."""
        if self._http and http:
            await self._http.follow(http)
        elif self._http:
            await self._http.close()
            self._http = None
        elif http:
            from .web.door import HttpDoor  # aiohttp costs memory, and may not be installed

            parts = self.roster, self._dispatcher, self._switchings
            door = HttpDoor(self._id, *parts, self._troubles, self._add_pages)
            await door.open(http)
            self._http = door

    def _follow_urls(self) -> None:
        if not self._polling and any(isinstance(one.spec, Poll) for one in self._table):
            from .sources.polling import Polling  # aiohttp costs memory, and may not be installed

            self._polling = Polling(self._table)
        if self._polling:
            self._polling.follow()

    async def start(self) -> None:
        check_installed(self._config)
        await self._follow_http(self._config.http)
        stored, self._stored_signs = self._stored_signs, {}
        for sign_id in sorted(stored.keys() - self._config.signs.keys()):
            abandon_record(sign_id, stored[sign_id])
        await self.roster.follow(self._config, stored)
        self._mqtt.start()
        self._follow_urls()
        if self._http:
            await self._http.serve()
        _LOGGER.info("Agent %s started; signs: %d", self._id, len(self.roster.signs))

    async def stop(self) -> None:
        if self._http:
            self._http.stop_accepting()
        if self._polling:
            await self._polling.close()
        await self.roster.stop()
        await asyncio.sleep(0.01)  # the last results reach the store
        await self._follow_http(None)
        await self._store.close()
        await self._mqtt.stop()
        await self._table.close()
        await self._store.close()  # a state may have come in meanwhile
        self._store.unlock()

    async def reload(self, config: Config) -> None:
        """Follow a new config. Signs whose settings are the same notice nothing."""
        if _identity(config) != _identity(self._config):
            cause = "agent_id, state_file, base_topic and discovery_prefix need a restart"
            raise ConfigError(cause)
        check_installed(config)
        await self._follow_http(config.http)
        self._config = config
        self._table.follow(config.sources)
        self._follow_urls()
        async with self._mqtt.reloading(config):
            await self.roster.follow(config, {})
        if self._http:
            await self._http.serve()
        _LOGGER.info("Reloaded the config; signs: %d", len(self.roster.signs))

    def _snapshot(self) -> Iterator[str]:
        head = {"agent_id": self._made_up_id, **self._mqtt.dump(), **self._switchings.dump()}
        return state_file.to_lines(head, self.roster.records())
