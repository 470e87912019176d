"""The agent: its signs, their state file, and the doors to them."""

import asyncio
import logging
import secrets
from collections.abc import Callable, Iterator
from contextlib import nullcontext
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
from .version import VERSION
from .web.site import Site

if TYPE_CHECKING:
    from aiohttp.web import Application

    from .journal.journal import Journal
    from .sources.polling import Polling
    from .web.door import HttpDoor

_LOGGER = logging.getLogger(__name__)


def _identity(config: Config) -> object:
    topics = config.mqtt and (config.mqtt.base_topic, config.mqtt.discovery_prefix)
    return config.agent_id, config.state_file, topics


class Agent:
    def __init__(
        self, config: Config, add_pages: "Callable[[Application], None] | None" = None
    ) -> None:
        """Raises ConfigError if the state file cannot be used. The demo has pages of its own."""
        self._add_pages = add_pages
        self._http: HttpDoor | None = None
        self._journal: Journal | None = None
        self._config = config
        stored = state_file.load(config.state_file)
        self._stored_signs: dict[str, Any] = stored.get("signs", {})
        self._made_up_id: str = stored.get("agent_id") or secrets.token_hex(4)
        self._id = config.agent_id or self._made_up_id
        self._store = store = state_file.StateFile(
            config.state_file, self._snapshot, lambda: self._switchings.writer()
        )
        self._switchings = Switchings(config.state_file, stored.get("switchings"), store.changed)
        self._table = table = Table(config.state_file)
        table.follow(config.sources)
        self._polling: Polling | None = None
        self._dispatcher = Dispatcher(table)
        self.roster = Roster(store, table, self._dispatcher)
        # With no broker, they are kept for the day when there is one again.
        self._of_the_broker = (
            {} if config.mqtt else {key: stored.get(key, {}) for key in ("retained", "announced")}
        )
        self._mqtt = config.mqtt and MqttDoor(
            config, self._id, self.roster, self._dispatcher, stored, store.changed
        )

    def is_online(self) -> bool:
        return self._has_broker() is not False

    def _has_broker(self) -> bool | None:
        return self._mqtt.online if self._mqtt else None

    async def _follow_http(self, http: Http | None, *, is_patient: bool = False) -> None:
        """Raises ConfigError or InvalidInput, and then nothing has changed."""
        if self._http and http:
            await self._http.follow(http)
        elif self._http:
            await self._http.close()
            self._http = None
        elif http:
            from .web.door import HttpDoor  # aiohttp costs memory, and may not be installed

            parts = self.roster, self._dispatcher, self._store, self._switchings
            site = Site(self._id, *parts, self._has_broker, lambda: self._journal)
            door = HttpDoor(site, self._add_pages)
            await door.open(http, is_patient=is_patient)
            self._http = door

    async def _follow_journal(self, config: Config, event: str) -> None:
        if config.journal and self._journal:
            self._journal.follow(config.journal, config)
        elif config.journal:
            from .journal.journal import Journal  # SQLite costs memory

            self._journal = Journal(config.journal, config, self.roster, self._dispatcher)
        if self._journal:
            self._journal.note(event)
            if not config.journal:
                await self._close_journal()

    async def _close_journal(self) -> None:
        journal, self._journal = self._journal, None
        if journal:
            await journal.close()

    def _follow_urls(self) -> None:
        if not self._polling and any(isinstance(one.spec, Poll) for one in self._table):
            from .sources.polling import Polling  # aiohttp costs memory, and may not be installed

            self._polling = Polling(self._table)
        if self._polling:
            self._polling.follow()

    async def start(self) -> None:
        check_installed(self._config)
        await self._follow_http(self._config.http, is_patient=self._add_pages is None)
        await self._follow_journal(self._config, f"started, release {VERSION}")
        stored, self._stored_signs = self._stored_signs, {}
        for sign_id in sorted(stored.keys() - self._config.signs.keys()):
            abandon_record(sign_id, stored[sign_id])
        await self.roster.follow(self._config, stored)
        if self._mqtt:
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
        if self._journal:
            self._journal.note("stopped")
        await self._close_journal()
        if self._mqtt:
            await self._mqtt.stop()
        await self._table.close()
        await self._store.close()  # a state may have come in meanwhile
        self._store.unlock()

    async def reload(self, config: Config) -> None:
        """Follow a new config. Signs whose settings are the same notice nothing."""
        if _identity(config) != _identity(self._config):
            cause = (
                "mqtt: false, agent_id, state_file, base_topic and discovery_prefix need a restart"
            )
            raise ConfigError(cause)
        check_installed(config)
        await self._follow_http(config.http)
        await self._follow_journal(config, "reloaded its config")
        self._config = config
        self._table.follow(config.sources)
        self._follow_urls()
        async with self._mqtt.reloading(config) if self._mqtt else nullcontext():
            await self.roster.follow(config, {})
        if self._http:
            await self._http.serve()
        _LOGGER.info("Reloaded the config; signs: %d", len(self.roster.signs))

    def _snapshot(self) -> Iterator[str]:
        head = {
            "agent_id": self._made_up_id,
            **(self._mqtt.dump() if self._mqtt else self._of_the_broker),
        }
        return state_file.to_lines(head, self.roster.records())
