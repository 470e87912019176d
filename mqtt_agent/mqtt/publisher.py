"""Keeps the signs' retained topics true, a slice at a time so that frames never wait for it."""

import json
import logging
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

from led_sign import Sign
from led_sign.typeset import PREVIEW_DELAY

from ..sources.table import Table
from ..store.state_file import Packed
from . import discovery
from .broker import Broker, Kind, Publication
from .rounds import Rounds
from .topics import FEATURES, Topics

_LOGGER = logging.getLogger(__name__)
_AVAILABILITY = (*(f"availability/{feature}" for feature in FEATURES), "availability")
_RETAINED = {
    "state": Kind.STATE,
    "preview": Kind.PREVIEW,
    **dict.fromkeys(_AVAILABILITY, Kind.AVAILABILITY),
}
_STATE_DELAY = 0.02

to_json = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


def _word(online: bool) -> str:
    return "online" if online else "offline"


@cache  # once for a whole fleet
def _warn_of_left_out(entities: str) -> None:
    _LOGGER.warning("The broker's packet size leaves no room in discovery for %s", entities)


def _board_digest(sign: Sign) -> int:
    return hash((sign.driver.board.model, sign.driver.board.firmware))


@dataclass(slots=True)
class _Sent:
    """What the broker has of one sign. Hashes stand for payloads, which would fill memory."""

    state: int | None = None
    preview: int | None = None
    board: int | None = None
    availability: tuple[bool | None, ...] = (None,) * len(_AVAILABILITY)


class Publisher:
    def __init__(
        self,
        broker: Broker,
        topics: Topics,
        announced: dict[str, Any],
        changed: Callable[[], None],
        table: Table,
    ) -> None:
        # By a sign's own topic: its discovery topic and entities, to remove them later.
        self.announced = announced
        self._packed: Packed | None = None
        self._broker = broker
        self._table = table
        self._topics = topics
        self._changed = changed
        self._sent: dict[Sign, _Sent] = {}
        self._states = Rounds(broker, self.publish_state, _STATE_DELAY)
        self._previews = Rounds(broker, self._publish_preview, PREVIEW_DELAY)
        self._discovery = Rounds(broker, self._publish_discovery, _STATE_DELAY)

    def dump(self) -> Packed:
        self._packed = self._packed or Packed(self.announced)
        return self._packed

    def _announced_changed(self) -> None:
        self._packed = None
        self._changed()

    def add(self, sign: Sign) -> None:
        """Publish everything about a sign, whatever was published before."""
        self._sent[sign] = _Sent()
        self._discovery.ask(sign)
        self.note_change(sign)

    def drop(self, sign: Sign) -> None:
        del self._sent[sign]
        for rounds in (self._states, self._previews, self._discovery):
            rounds.drop(sign)

    def note_change(self, sign: Sign, *, of_picture: bool = True) -> None:
        if sign in self._sent:
            self._states.ask(sign)
            if of_picture:
                self._previews.ask(sign)

    def publish_all(self, then: Callable[[], None]) -> None:
        """Call back once every sign's state and availability have gone out."""
        for sign in self._sent:
            self.add(sign)
        self._states.after_all(partial(self._finish, then))

    def _finish(self, then: Callable[[], None]) -> None:
        for sign, sent in self._sent.items():
            if sent.state is None:
                self.publish_state(sign)
        self._broker.after_sending(then)

    def rediscover(self) -> None:
        for sign in self._sent:
            self._discovery.ask(sign)

    def _put(self, sign: Sign, suffix: str, payload: str) -> None:
        topic = f"{self._topics.sign(sign.settings.id)}/{suffix}"
        self._broker.publish(topic, payload, _RETAINED[suffix])

    def publish_state(self, sign: Sign, *, again: bool = False) -> None:
        if (sent := self._sent.get(sign)) is None or not self._broker.connected:
            return
        self._states.drop(sign)
        if sent.board != _board_digest(sign):
            self._discovery.ask(sign)
        self._discovery.hurry(sign)  # an entity must leave before its key leaves the state
        state = to_json(self._table.state_of(sign) | {"agent": self._topics.agent_id})
        if again or sent.state != hash(state):
            sent.state = hash(state)
            self._put(sign, "state", state)
        before, sent.availability = sent.availability, (*map(sign.available, FEATURES), sign.online)
        for suffix, was, online in zip(_AVAILABILITY, before, sent.availability, strict=True):
            if online != was:
                self._put(sign, suffix, _word(online))

    def _publish_preview(self, sign: Sign) -> None:
        sent = self._sent[sign]
        if self._broker.connected and sent.preview != hash(preview := sign.overview()):
            sent.preview = hash(preview)
            self._put(sign, "preview", preview)

    def _publish_discovery(self, sign: Sign) -> None:
        if not self._broker.connected:
            return
        topics, sign_id = self._topics, sign.settings.id
        self._sent[sign].board = _board_digest(sign)
        found = discovery.components(sign, topics)
        topic, entities = topics.discovery(sign_id), {k: c["platform"] for k, c in found.items()}
        listed = sys.intern(" ".join(f"{p}.{k}" for k, p in entities.items()))  # most are alike
        record = {"topic": topic, "entities": listed}
        before = self.announced.get(topics.sign(sign_id), record)
        names = (name.split(".") for name in before["entities"].split())
        if before["topic"] != topic:
            self._broker.publish(before["topic"], "", Kind.DISCOVERY)
        elif gone := {key: {"platform": platform} for platform, key in names if key not in found}:
            # Home Assistant removes an entity only when its component comes empty.
            self._announce(sign, found | gone)
        self._announce(sign, found)
        if self.announced.get(topics.sign(sign_id)) != record:
            self.announced[topics.sign(sign_id)] = record
            self._announced_changed()

    def _announce(self, sign: Sign, components: dict[str, discovery.Component]) -> None:
        for form in discovery.forms(components):
            publication = self._announcement(sign, form)
            if publication.packet_size(qos=1) <= self._broker.limits.packet_size:
                if left_out := ", ".join(sorted(components.keys() - form.keys())):
                    _warn_of_left_out(left_out)
                break
        self._broker.send(publication)

    def _announcement(self, sign: Sign, components: dict[str, discovery.Component]) -> Publication:
        topic = self._topics.discovery(sign.settings.id)
        text = to_json(discovery.message(sign, self._topics, components))
        return Publication(Kind.DISCOVERY, topic, text.encode(errors="replace"), retain=True)

    def retire(self, root: str, *, ours: bool) -> None:
        """Forget a sign that left the config. If no other agent has it now, clear its topics."""
        record = self.announced.pop(root, None)
        self._announced_changed()
        if record and ours:
            self._broker.publish(record["topic"], "", Kind.DISCOVERY)
            for suffix, kind in _RETAINED.items():
                self._broker.publish(f"{root}/{suffix}", "", kind)
        self._broker.forget(root)
