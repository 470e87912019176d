"""Joins the signs to a broker: it subscribes for them, and hands each message to its reader."""

import logging
from collections.abc import AsyncIterator, Callable, Iterable, Mapping
from contextlib import asynccontextmanager
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any

from led_sign import Sign

from ..config import Config, Mqtt
from ..dispatch.dispatcher import Dispatcher
from ..dispatch.payload import VALUE_KEY
from ..dispatch.roster import Listener, Roster
from .availability import Availability
from .broker import Broker, Message, Purpose
from .claims import Claims, owner_of
from .commands import Commands
from .feeds import Feeds
from .publisher import Publisher
from .replay import Replay
from .retained import LastPayloads
from .topics import USUAL_BIRTH, Topics

_LOGGER = logging.getLogger(__name__)


def _broker_of(config: Config) -> Mqtt:
    assert config.mqtt is not None
    return config.mqtt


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


class MqttDoor(Listener):
    def __init__(
        self,
        config: Config,
        agent_id: str,
        roster: Roster,
        dispatcher: Dispatcher,
        stored: Mapping[str, Any],
        on_store: Callable[[], None],
    ) -> None:
        mqtt = _broker_of(config)
        self._roster = roster
        self._topics = topics = Topics(mqtt.base_topic, mqtt.discovery_prefix, agent_id)
        self._split = lru_cache(maxsize=256)(topics.split)
        self._births = topics.birth, USUAL_BIRTH
        self._routes: dict[str, list[Sign]] = {}
        self._broker = broker = Broker(
            mqtt,
            f"{mqtt.base_topic}-{agent_id}",
            self._connected,
            self._message,
            will=(topics.agent, "offline"),
        )
        self._last_payloads = LastPayloads(stored.get("retained", {}), on_store)
        self._publisher = Publisher(
            broker, topics, stored.get("announced", {}), on_store, roster.table
        )
        self._claims = Claims(agent_id, self._publisher)
        self._commands = Commands(broker, topics, self._publisher, self._last_payloads, dispatcher)
        self._feeds = Feeds(broker, roster.table)
        self._take_up(config)
        self._availability = Availability(broker, topics.agent, lambda: self._replay.in_doubt)
        self._replay: Replay = Replay(broker, lambda: list(self._routes), self._availability.review)
        broker.on_change = self._availability.review
        broker.on_recover = self._publish_all
        roster.listen(self)

    @property
    def online(self) -> bool:
        return self._availability.online

    def start(self) -> None:
        self._broker.start()

    async def stop(self) -> None:
        await self._broker.stop()
        self._feeds.close()

    def dump(self) -> dict[str, Any]:
        return {"retained": self._last_payloads.topics, "announced": self._publisher.dump()}

    def _take_up(self, config: Config) -> None:
        self._config, self._mqtt = config, _broker_of(config)
        self._feeds.follow()
        self._commands.retained_actions = self._mqtt.retained_actions

    @asynccontextmanager
    async def reloading(self, config: Config) -> AsyncIterator[None]:
        """Within it, the roster follows the new config."""
        old, filters, roots = self._config, self._filters(), set(self._routes)
        self._take_up(config)
        yield
        wanted = self._filters()
        self._broker.unsubscribe(sorted(filters.keys() - wanted.keys()))
        # A group again if it has a new member, which must get what is retained for the group.
        joined = set(map(self._topics.group, _joined_groups(old, config)))
        renewed = self._command_filters(joined)
        renewed |= {topic: wanted[topic] for topic in self._feeds.unread()}
        self._subscribe(
            {f: why for f, why in wanted.items() if filters.get(f) is not why} | renewed
        )
        self._replay.fetch([root for root in self._routes if root in joined or root not in roots])
        for sign_id in self._claims.disputed.keys() & self._roster.signs.keys():
            self._publisher.add(self._roster.signs[sign_id])
        self._claims.disputed.clear()
        if self._mqtt != replace(_broker_of(old), retained_actions=self._mqtt.retained_actions):
            await self._broker.reconnect(self._mqtt)

    def added(self, sign: Sign) -> None:
        self._publisher.add(sign)

    def removed(self, sign: Sign, *, for_good: bool) -> None:
        self._publisher.drop(sign)
        if for_good and self._broker.connected:
            ours = sign.settings.id not in self._claims.disputed
            self._publisher.retire(self._topics.sign(sign.settings.id), ours=ours)

    def changed(self, sign: Sign) -> None:
        self._publisher.note_change(sign)

    def relisted(self, sign: Sign) -> None:
        self._publisher.note_change(sign, of_picture=False)

    def regrouped(self) -> None:
        topics, roster = self._topics, self._roster
        self._routes = {topics.sign(name): [sign] for name, sign in roster.signs.items()}
        self._routes |= {topics.group(name): signs for name, signs in roster.groups.items()}
        self._last_payloads.keep_only(self._is_routed)

    def _is_routed(self, topic: str) -> bool:
        root, key = self._topics.split(topic) or (None, None)
        if root in self._routes and key and key.startswith(VALUE_KEY):
            name = key.removeprefix(VALUE_KEY)
            table, signs = self._roster.table, self._routes[root]
            return any(name in one.views.held_values() or table.find(one, name) for one in signs)
        return root in self._routes

    def _command_filters(self, roots: Iterable[str]) -> dict[str, Purpose]:
        wildcards = self._broker.limits.wildcards
        filters = (f for root in roots for f in self._topics.commands(root, wildcards))
        return dict.fromkeys(filters, Purpose.COMMANDS)

    def _filters(self) -> dict[str, Purpose]:
        roots = {*map(self._topics.sign, self._roster.signs), *self._publisher.announced}
        watched = [*(f"{root}/state" for root in sorted(roots)), self._topics.birth]
        fed = self._feeds.filters()
        return self._command_filters(self._routes) | fed | dict.fromkeys(watched, Purpose.WATCH)

    def _subscribe(self, filters: dict[str, Purpose]) -> None:
        for purpose in dict.fromkeys((Purpose.COMMANDS, Purpose.WATCH, *filters.values())):
            self._broker.subscribe([f for f, why in filters.items() if why is purpose], purpose)

    def _connected(self) -> None:
        if self._mqtt.retained_actions == "once" and not self._broker.mqtt5:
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
            self._feeds.take(message)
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
                self._commands.take(message, *target, signs)
                self._replay.note_command(topic, target[1])
                self._last_payloads.prune(self._is_routed)
        elif signs := self._routes.get(root := topic.removesuffix("/state")):
            self._claims.state_seen(signs[0], message)
        elif root in announced:  # it left the config while we were down
            self._publisher.retire(root, ours=owner_of(message.payload) == self._topics.agent_id)
            self._broker.unsubscribe([topic])
        else:
            self._replay.note_availability(message)
