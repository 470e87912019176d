"""The agent: signs on one side, a broker on the other."""

import asyncio
import json
import logging
import secrets
from collections import defaultdict
from contextlib import suppress
from functools import partial
from typing import Any

from paho.mqtt.client import MQTTMessage

from led_sign import Buses, Sign, fonts
from led_sign.settings import Settings

from . import state_file
from .broker import Broker
from .config import Config
from .dispatcher import Dispatcher
from .publisher import Publisher
from .retained import Applied
from .topics import Topics

_LOGGER = logging.getLogger(__name__)


class Agent:
    def __init__(self, config: Config) -> None:
        """Raises ConfigError if the state file cannot be used."""
        self.signs: dict[str, Sign] = {}
        self._config = config
        stored = state_file.load(config.state_file)
        self._stored_signs: dict[str, Any] = stored.get("signs", {})
        self._made_up_id: str = stored.get("agent_id") or secrets.token_hex(4)
        mqtt, agent_id = config.mqtt, config.agent_id or self._made_up_id
        self._topics = topics = Topics(mqtt.base_topic, mqtt.discovery_prefix, agent_id)
        self._buses = Buses()
        self._routes: dict[str, list[Sign]] = {}
        self._dumps: dict[str, str] = {}  # by sign, until it changes
        self._store = store = state_file.StateFile(config.state_file, self._snapshot)
        self._broker = broker = Broker(
            mqtt,
            f"{mqtt.base_topic}-{agent_id}",
            self._connected,
            self._message,
            will=(topics.agent, "offline"),
        )
        self._applied = Applied(stored.get("retained", {}), store.changed)
        self._publisher = Publisher(broker, topics, stored.get("announced", {}), store.changed)
        self._dispatcher = Dispatcher(broker, topics, self._publisher, self._applied, store)

    async def start(self) -> None:
        fonts.preload()
        for settings in self._config.signs.values():
            await self._add(settings, self._stored_signs.get(settings.id))
        self._stored_signs = {}
        self._route()
        self._store.changed()
        self._broker.start()
        _LOGGER.info("Agent %s started with %d signs", self._topics.agent_id, len(self.signs))

    async def stop(self) -> None:
        self._routes = {}
        await asyncio.gather(*(sign.stop() for sign in self.signs.values()))
        await asyncio.sleep(0.01)  # the last results reach the store
        await self._store.close()
        await self._broker.stop()

    async def _add(self, settings: Settings, stored: dict[str, Any] | None) -> None:
        sign = self.signs[settings.id] = Sign(settings, stored)
        sign.on_change = partial(self._publisher.note_change, sign)
        sign.on_store = partial(self._note_store, settings.id)
        self._publisher.add(sign)
        await sign.start(self._buses)

    def _route(self) -> None:
        routes = defaultdict(list)
        for sign_id, sign in self.signs.items():
            routes[self._topics.sign(sign_id)].append(sign)
            for name in sign.settings.groups:
                routes[self._topics.group(name)].append(sign)
        self._routes = dict(routes)

    def _filters(self) -> list[str]:
        gone = self._publisher.announced.keys() - self._routes.keys()
        return [
            *(f"{root}/set/#" for root in self._routes),
            *(f"{root}/state" for root in gone),
            self._topics.home_assistant,
        ]

    def _connected(self) -> None:
        self._applied.reconnected()
        self._broker.subscribe(self._filters())
        self._publisher.reconnected()

    def _message(self, message: MQTTMessage) -> None:
        topic = message.topic
        if target := self._topics.split(topic):
            if signs := self._routes.get(target[0]):
                self._dispatcher.dispatch(message, *target, signs)
        elif topic == self._topics.home_assistant:
            if message.payload == b"online" and not message.retain:
                self._publisher.rediscover()
        else:
            with suppress(ValueError, KeyError, TypeError, RecursionError):
                self._state_seen(message, json.loads(message.payload)["agent"])

    def _state_seen(self, message: MQTTMessage, owner: str) -> None:
        root = message.topic.removesuffix("/state")
        if self._routes and root not in self._routes and root in self._publisher.announced:
            self._publisher.retire(root, ours=owner == self._topics.agent_id)
            self._broker.unsubscribe([message.topic])

    def _note_store(self, sign_id: str) -> None:
        self._dumps.pop(sign_id, None)
        self._store.changed()

    def _snapshot(self) -> str:
        for sign_id in self.signs.keys() - self._dumps.keys():
            self._dumps[sign_id] = json.dumps(self.signs[sign_id].dump())
        head = {
            "version": state_file.VERSION,
            "agent_id": self._made_up_id,
            "retained": self._applied.topics,
            "announced": self._publisher.announced,
        }
        signs = ",\n".join(f'"{sign_id}": {self._dumps[sign_id]}' for sign_id in self.signs)
        return f'{json.dumps(head)[:-1]}, "signs": {{\n{signs}}}}}\n'
