"""One connection's subscriptions: which the broker has granted, and how long ago."""

import logging
from collections.abc import Callable, Iterable, Iterator
from enum import Enum, auto
from functools import partial

from paho.mqtt.subscribeoptions import SubscribeOptions

from .connection import Connection
from .packets import Code, Reason
from .purposes import OF_SOURCES, OPTIONAL, HangUps, Purpose

_LOGGER = logging.getLogger(__name__)
_BATCH = 100  # filters in one packet
_HEAD = 8  # bytes of a SUBSCRIBE before its filters, at most
_NO_REPLAY = SubscribeOptions.RETAIN_DO_NOT_SEND
_REPLAY_TIME = 1  # MQTT does not mark the end of a replay
_FIRST_PAUSE, _MAX_PAUSE = 2, 30


# Mosquitto drops what is past its queue at QoS 1, however fast we read.
# RabbitMQ doubles a message for filters that overlap, unless they have the same QoS.
_QOS = {Purpose.COMMANDS: 2, Purpose.REPLAY: 2, Purpose.SURVEY: 0}
_QOS |= {Purpose.COUNT: 2, Purpose.FEED_AND_COUNT: 2}  # or a sender's retry could count twice
_FLAG_AS_PUBLISHED = Purpose.COMMANDS, Purpose.REPLAY, Purpose.FEED
_BRING_COMMANDS = Purpose.COMMANDS, Purpose.REPLAY, *OF_SOURCES


class Phase(Enum):
    NEW = auto()  # the broker may be replaying what it retains
    RENEWED = auto()  # the same, but we were subscribed already
    SETTLED = auto()


class Subscriptions:
    def __init__(
        self, connection: Connection, hang_ups: HangUps, changed: Callable[[], None]
    ) -> None:
        self.unanswered: dict[int, tuple[list[str], Purpose]] = {}  # by packet id
        self.survey_refusal: str | None = None
        self._connection = connection
        self._hang_ups = hang_ups
        self._changed = changed
        self._waiting: list[tuple[Iterator[list[str]], Purpose]] = []  # batches
        self._just_refused: dict[Purpose, str] = {}
        self._granted: set[str] = set()
        self._replaying: dict[str, tuple[Phase, int]] = {}  # with the id of its last SUBSCRIBE
        self._refused: set[str] = set()  # of commands
        self._logged: set[tuple[Purpose, str]] = set()
        self._pause = _FIRST_PAUSE

    @property
    def settled(self) -> bool:
        return not self._replaying

    @property
    def deaf(self) -> bool:
        return bool(self._refused)

    def phase(self, *filters: str) -> Phase:
        """Of the first that has not settled."""
        for topic_filter in filters:
            if topic_filter in self._replaying:
                return self._replaying[topic_filter][0]
        return Phase.SETTLED

    def add(self, filters: Iterable[str], purpose: Purpose) -> None:
        batches = self._batches(filters, purpose)
        if purpose not in OPTIONAL:
            for batch in batches:
                self._subscribe(batch, purpose)
        elif not self._hang_ups.rule_out(purpose):
            self._waiting.append((batches, purpose))
            self._subscribe_to_waiting()

    def _subscribe_to_waiting(self) -> None:
        # One at a time: a broker that hangs up shows over which it did, and results get between.
        while self._waiting and not self.unanswered:
            batches, purpose = self._waiting[0]
            if batch := next(batches, None):
                self._subscribe(batch, purpose)
            else:
                del self._waiting[0]

    def _subscribe(self, batch: list[str], purpose: Purpose) -> None:
        connection = self._connection
        qos = min(_QOS.get(purpose, 1), connection.limits.qos)
        options = SubscribeOptions(
            qos,
            noLocal=purpose is Purpose.WATCH,
            retainAsPublished=purpose in _FLAG_AS_PUBLISHED,
            retainHandling=_NO_REPLAY if purpose is Purpose.COUNT else 0,
        )
        if connection.mqtt5:
            _, packet_id = connection.client.subscribe([(f, options) for f in batch])
        else:
            _, packet_id = connection.client.subscribe([(f, qos) for f in batch])
        if packet_id is None:  # the connection has just ended
            return
        self.unanswered[packet_id] = batch, purpose
        if purpose in _BRING_COMMANDS:
            for topic_filter in batch:
                self._replaying[topic_filter] = self._next_phase(topic_filter), packet_id
        connection.flush_soon()

    def _next_phase(self, topic_filter: str) -> Phase:
        if topic_filter in self._granted and self.phase(topic_filter) is not Phase.NEW:
            return Phase.RENEWED
        return Phase.NEW

    def remove(self, filters: list[str]) -> None:
        self._granted.difference_update(filters)
        self._refused.difference_update(filters)
        for topic_filter in filters:
            self._replaying.pop(topic_filter, None)
        self._unsubscribe(filters)
        self._changed()

    def _unsubscribe(self, filters: list[str]) -> None:
        for batch in self._batches(filters, Purpose.WATCH):
            self._connection.client.unsubscribe(batch)
        self._connection.flush_soon()

    def _batches(self, filters: Iterable[str], purpose: Purpose) -> Iterator[list[str]]:
        room = self._connection.limits.packet_size - _HEAD
        batch: list[str] = []
        used = 0
        for topic_filter in filters:
            size = len(topic_filter.encode()) + 3
            if size > room:
                self._refuse(topic_filter, purpose, "too long for its packets")
                continue
            if len(batch) == _BATCH or used + size > room:
                yield batch
                batch, used = [], 0
            batch.append(topic_filter)
            used += size
        if batch:
            yield batch

    def answered(self, packet_id: int, reasons: list[Reason]) -> None:
        if packet_id not in self.unanswered:
            return
        batch, purpose = self.unanswered.pop(packet_id)
        missing = [Reason(Code.FAILURE)] * (len(batch) - len(reasons))
        for topic_filter, reason in zip(batch, reasons + missing, strict=False):
            if purpose is Purpose.COMMANDS and topic_filter not in self._replaying:
                continue  # removed meanwhile
            if reason.failed:
                self._refuse(topic_filter, purpose, reason)
            elif purpose in (Purpose.COMMANDS, *OF_SOURCES):
                self._granted.add(topic_filter)
                self._refused.discard(topic_filter)
        self._hang_ups.answered(batch[0])
        if purpose in (Purpose.COMMANDS, *OF_SOURCES):
            self._connection.after(_REPLAY_TIME, partial(self._settle, batch, packet_id))
        elif purpose in (Purpose.PROBE, Purpose.REPLAY):
            granted = [f for f, reason in zip(batch, reasons, strict=False) if not reason.failed]
            self._connection.after(_REPLAY_TIME, partial(self._leave, batch, granted, packet_id))
        self._subscribe_to_waiting()
        self._changed()

    def ended(self) -> None:
        """The connection has ended, and one of our filters may be why."""
        for purpose, topic_filter in self._just_refused.items():
            self._hang_ups.note(purpose, topic_filter, refused=True)
        if oldest := next(iter(self.unanswered.values()), None):
            batch, purpose = oldest
            self._hang_ups.note(purpose, batch[0], refused=False)

    def _leave(self, batch: list[str], granted: list[str], packet_id: int) -> None:
        asked_again = {
            f for f in granted if f in self._replaying and self._replaying[f][1] != packet_id
        }
        self._unsubscribe([f for f in granted if f not in asked_again])
        # Until then a command may come once for each filter, and its copy must pass for a replay.
        self._connection.after(0, partial(self._settle, batch, packet_id))

    def _settle(self, batch: list[str], packet_id: int) -> None:
        for topic_filter in batch:
            if topic_filter in self._replaying and self._replaying[topic_filter][1] == packet_id:
                del self._replaying[topic_filter]
        if refused := self._refused.intersection(batch):
            self._connection.after(self._pause, partial(self._try_again, refused))
            self._pause = min(self._pause * 2, _MAX_PAUSE)
        self._changed()

    def _try_again(self, filters: set[str]) -> None:
        self.add(sorted(filters & self._refused), Purpose.COMMANDS)

    def _outlived_refusal(self, purpose: Purpose) -> None:
        del self._just_refused[purpose]

    def _refuse(self, topic_filter: str, purpose: Purpose, cause: Reason | str) -> None:
        if purpose is Purpose.COMMANDS:
            self._refused.add(topic_filter)
        elif purpose in OPTIONAL and purpose not in self._just_refused:
            self._just_refused[purpose] = topic_filter
            self._connection.after(_REPLAY_TIME, partial(self._outlived_refusal, purpose))
        key = purpose, repr(cause)
        if key in self._logged:
            return
        self._logged.add(key)
        refusal = f"The broker refused the subscription to {topic_filter} ({cause})"
        if purpose is Purpose.COMMANDS:
            _LOGGER.error("%s, so the agent is not online", refusal)
        elif purpose in (Purpose.WATCH, Purpose.EXTRA):
            _LOGGER.warning("%s; commands still work", refusal)
        elif purpose in OF_SOURCES:
            _LOGGER.warning("%s, so its values are missing", refusal)
        elif purpose is Purpose.REPLAY:
            _LOGGER.warning("%s, so retained commands may be lost", refusal)
        elif purpose is Purpose.SURVEY:
            self.survey_refusal = f"it refused the subscription to {topic_filter} ({cause})"
