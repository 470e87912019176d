"""The agent: signs on one side, a broker on the other."""

import asyncio
import json
import logging
import secrets
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache, lru_cache, partial
from typing import Any

from led_sign import Buses, Sign
from led_sign.delivery import abandon_record
from led_sign.model import Settings

from .config import Config
from .dispatch.payload import VALUE_KEY
from .dispatch.show import apply_show
from .errors import ConfigError
from .mqtt.availability import Availability
from .mqtt.broker import Broker, Message, Purpose
from .mqtt.claims import Claims, owner_of
from .mqtt.commands import Dispatcher
from .mqtt.feeds import Feeds
from .mqtt.publisher import Publisher
from .mqtt.replay import Replay
from .mqtt.retained import LastPayloads
from .mqtt.topics import USUAL_BIRTH, Topics
from .store import state_file

_LOGGER = logging.getLogger(__name__)
_STARTS_AT_ONCE = 25  # thousands of connections in the making would fill memory, and time out


def _identity(config: Config) -> object:
    return config.agent_id, config.state_file, config.mqtt.base_topic, config.mqtt.discovery_prefix


def _joined_groups(old: Config, new: Config) -> set[str]:
    joined: set[str] = set()
    for sign_id, settings in new.signs.items():
        before = old.signs[sign_id].groups if sign_id in old.signs else ()
        joined.update(name for name in settings.groups if name not in before)
    return joined


@cache  # once
def _report_dots(base_topic: str) -> None:
    _LOGGER.error(
        "The broker turns each dot of %s into a slash, so no command reaches us; "
        "choose a base_topic without a dot",
        base_topic,
    )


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
        self._split = lru_cache(maxsize=256)(topics.split)
        self._births = topics.birth, USUAL_BIRTH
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
        self._last_payloads = LastPayloads(stored.get("retained", {}), store.changed)
        self._publisher = Publisher(broker, topics, stored.get("announced", {}), store.changed)
        self._claims = Claims(agent_id, self._publisher)
        self._dispatcher = Dispatcher(broker, topics, self._publisher, self._last_payloads)
        self._feeds = Feeds(broker, self._last_payloads)
        self._feeds.follow(config.feeds)
        self._dispatcher.retained_actions = mqtt.retained_actions
        self._availability = Availability(broker, topics.agent, lambda: self._replay.in_doubt)
        self._replay: Replay = Replay(broker, lambda: list(self._routes), self._availability.review)
        broker.on_change = self._availability.review
        broker.on_recover = self._publish_all

    def is_online(self) -> bool:
        return self._availability.online

    async def start(self) -> None:
        stored, self._stored_signs = self._stored_signs, {}
        for sign_id in sorted(stored.keys() - self._config.signs.keys()):
            abandon_record(sign_id, stored[sign_id])
        await self._add(self._config.signs.values(), stored)
        self._broker.start()
        _LOGGER.info("Agent %s started; signs: %d", self._topics.agent_id, len(self.signs))

    async def stop(self) -> None:
        await asyncio.gather(*(sign.stop() for sign in self.signs.values()))
        await asyncio.sleep(0.01)  # the last results reach the store
        await self._store.close()
        await self._broker.stop()
        await self._store.close()  # a state may have come in meanwhile
        self._store.unlock()

    async def reload(self, config: Config) -> None:
        """Follow a new config. Signs whose settings are the same notice nothing."""
        old, filters, roots = self._config, self._filters(), set(self._routes)
        if _identity(config) != _identity(old):
            cause = "agent_id, state_file, base_topic and discovery_prefix need a restart"
            raise ConfigError(cause)
        self._config = config
        self._feeds.follow(config.feeds)
        self._dispatcher.retained_actions = config.mqtt.retained_actions
        leaving = [
            sign
            for sign in self.signs.values()
            if sign.settings != config.signs.get(sign.settings.id)
        ]
        await asyncio.gather(
            *(sign.retire(self._buses, config.signs.get(sign.settings.id)) for sign in leaving)
        )
        stored = {sign.settings.id: self._remove(sign) for sign in leaving}
        await self._add([s for s in config.signs.values() if s.id not in self.signs], stored)
        wanted = self._filters()
        self._broker.unsubscribe(sorted(filters.keys() - wanted.keys()))
        # A group again if it has a new member, which must get what is retained for the group.
        joined = set(map(self._topics.group, _joined_groups(old, config)))
        renewed = self._command_filters(joined)
        if (config.feeds, config.signs.keys()) != (old.feeds, old.signs.keys()):
            renewed |= dict.fromkeys(self._feeds.topics, Purpose.FEED)
        self._subscribe({f: why for f, why in wanted.items() if f not in filters} | renewed)
        self._replay.fetch([root for root in self._routes if root in joined or root not in roots])
        for sign_id in self._claims.disputed.keys() & self.signs.keys():
            self._publisher.add(self.signs[sign_id])
        self._claims.disputed.clear()
        if config.mqtt != replace(old.mqtt, retained_actions=config.mqtt.retained_actions):
            await self._broker.reconnect(config.mqtt)
        _LOGGER.info("Reloaded the config; signs: %d", len(self.signs))

    def _remove(self, sign: Sign) -> dict[str, Any]:
        sign_id = sign.settings.id
        del self.signs[sign_id]
        self._note_store(sign_id)
        self._publisher.drop(sign)
        root = self._topics.sign(sign_id)
        if sign_id not in self._config.signs and self._broker.connected:
            self._publisher.retire(root, ours=sign_id not in self._claims.disputed)
        return sign.dump()

    async def _add(self, added: Iterable[Settings], stored: dict[str, Any]) -> None:
        # All exist before the first await, so that no command or save finds one missing.
        now, soon = self._store.save_now, self._store.save_soon
        signs = [Sign(one, stored.get(one.id), save=now, save_soon=soon) for one in added]
        for sign in signs:
            self.signs[sign.settings.id] = sign
            sign.on_change = partial(self._publisher.note_change, sign)
            sign.on_store = partial(self._note_store, sign.settings.id)
            self._publisher.add(sign)
        self._route()
        self._store.changed()
        for sign_id, sign in self.signs.items():
            apply_show(sign, self._config.shows.get(sign_id))
        for number, sign in enumerate(signs, 1):
            await sign.start(self._buses)
            if number % _STARTS_AT_ONCE == 0:
                await asyncio.sleep(0)

    def _route(self) -> None:
        routes = defaultdict(list)
        for sign_id, sign in self.signs.items():
            routes[self._topics.sign(sign_id)].append(sign)
            for name in sign.settings.groups:
                routes[self._topics.group(name)].append(sign)
        self._routes = dict(routes)
        self._last_payloads.keep_only(self._is_routed)

    def _is_routed(self, topic: str) -> bool:
        root, key = self._topics.split(topic) or (None, None)
        if root in self._routes and key and key.startswith(VALUE_KEY):
            name = key.removeprefix(VALUE_KEY)
            return any(name in sign.state["values"] for sign in self._routes[root])
        return root in self._routes or topic in self._feeds.topics

    def _command_filters(self, roots: Iterable[str]) -> dict[str, Purpose]:
        wildcards = self._broker.limits.wildcards
        filters = (f for root in roots for f in self._topics.commands(root, wildcards))
        return dict.fromkeys(filters, Purpose.COMMANDS)

    def _filters(self) -> dict[str, Purpose]:
        roots = {*map(self._topics.sign, self.signs), *self._publisher.announced}
        watched = [*(f"{root}/state" for root in sorted(roots)), self._topics.birth]
        fed = dict.fromkeys(self._feeds.topics, Purpose.FEED)
        return self._command_filters(self._routes) | fed | dict.fromkeys(watched, Purpose.WATCH)

    def _subscribe(self, filters: dict[str, Purpose]) -> None:
        for purpose in (Purpose.COMMANDS, Purpose.WATCH, Purpose.FEED):
            self._broker.subscribe([f for f, why in filters.items() if why is purpose], purpose)

    def _connected(self) -> None:
        if self._config.mqtt.retained_actions == "once" and not self._broker.mqtt5:
            _LOGGER.warning("retained_actions: once has no effect on MQTT 3.1.1")
        self._last_payloads.reconnected()
        self._subscribe(self._filters())
        if self._topics.birth != USUAL_BIRTH:
            self._broker.subscribe([USUAL_BIRTH], Purpose.EXTRA)
        first = self._topics.sign(next(iter(self._config.signs)))
        self._availability.reconnected(first)
        self._replay.reconnected(first)
        self._publish_all()

    def _publish_all(self) -> None:
        self._publisher.publish_all(then=self._availability.signs_published)

    def _message(self, message: Message) -> None:
        topic, announced = message.topic, self._publisher.announced
        if topic in self._feeds.topics:
            self._feeds.take(message, self.signs)
            return
        if topic in self._births:  # no proof that we hear commands: an ACL has a rule for it
            if message.payload == b"online" and not message.retain:
                self._publisher.rediscover()
            return
        if self._topics.lost_its_dots(topic) and topic.removesuffix("/state") not in announced:
            _report_dots(self._topics.base)
            return
        self._availability.heard()
        if target := self._split(topic):
            if signs := self._routes.get(target[0]):
                self._dispatcher.dispatch(message, *target, signs)
                self._replay.note_command(topic, target[1])
                self._last_payloads.prune(self._is_routed)
        elif signs := self._routes.get(root := topic.removesuffix("/state")):
            self._claims.state_seen(signs[0], message)
        elif root in announced:  # it left the config while we were down
            self._publisher.retire(root, ours=owner_of(message.payload) == self._topics.agent_id)
            self._broker.unsubscribe([topic])
        else:
            self._replay.note_availability(message)

    def _note_store(self, sign_id: str) -> None:
        self._dumps.pop(sign_id, None)
        self._store.changed()

    def _snapshot(self) -> Iterator[str]:
        for sign_id in self.signs.keys() - self._dumps.keys():
            self._dumps[sign_id] = json.dumps(self.signs[sign_id].dump())
        return state_file.to_lines(
            self._made_up_id, self._last_payloads.topics, self._publisher.announced, self._dumps
        )
