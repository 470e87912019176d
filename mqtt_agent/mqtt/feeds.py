"""Takes the messages of other programs' topics into the table of sources."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from led_sign import InvalidInput

from ..config.sources import Count, Feed, Step
from ..sources.intake import Intake
from ..sources.source import Source
from ..sources.table import Table
from ..texts import decoded
from .broker import Broker, Message, Phase, Purpose
from .retained import digest_of

_LONGEST_STEP = 1024  # bytes of a payload that an `is` could match


@dataclass(eq=False, slots=True)
class _Topic:
    intake: Intake
    feeds: list[Source] = field(default_factory=list)
    steps: list[tuple[Source, Step]] = field(default_factory=list)

    @property
    def purpose(self) -> Purpose:
        if not self.steps:
            return Purpose.FEED
        return Purpose.FEED_AND_COUNT if self.feeds else Purpose.COUNT


class Feeds:
    def __init__(self, broker: Broker, table: Table) -> None:
        self.topics: dict[str, _Topic] = {}
        self._broker = broker
        self._table = table

    def follow(self) -> None:
        before, self.topics = self.topics, {}

        def topic_for(name: str) -> _Topic:
            if name not in self.topics:
                intake = before[name].intake if name in before else Intake(self._table)
                self.topics[name] = _Topic(intake)
            return self.topics[name]

        for source in self._table:
            if isinstance(source.spec, Feed):
                topic_for(source.spec.topic).feeds.append(source)
            elif isinstance(source.spec, Count):
                for step in source.spec.steps:
                    topic_for(step.topic).steps.append((source, step))
        for name in self._table.payloads.keys() - self.topics.keys():
            del self._table.payloads[name]

    def filters(self) -> dict[str, Purpose]:
        return {name: topic.purpose for name, topic in self.topics.items()}

    def unread(self) -> Iterator[str]:
        """The topics that have a source for which a replay would be news."""
        return (name for name, one in self.topics.items() if any(not s.has_read for s in one.feeds))

    def take(self, message: Message) -> None:
        topic = self.topics[message.topic]
        if topic.feeds:
            self._feed(topic, message)
        if topic.steps and not message.retain:  # we ask for that flag on replays alone
            self._count(topic, message)

    def _feed(self, topic: _Topic, message: Message) -> None:
        digest, phase = digest_of(message.payload)[:8], self._broker.phase(message.topic)
        last, retained = self._table.payloads.get(message.topic) or (None, None)
        # Then a live message has the flag too, if the broker retains it.
        is_told = self._broker.mqtt5 and topic.purpose is Purpose.FEED
        if not message.retain:  # some brokers replay without the flag
            is_replay = phase is not Phase.SETTLED and digest == last
        elif is_told and phase is not Phase.NEW:
            is_replay = phase is Phase.RENEWED and digest == retained
        else:
            is_replay = True
        is_old = phase is Phase.RENEWED or digest == last or (is_told and digest == retained)
        is_news = not (is_replay and is_old)
        memory = [digest if is_news else last, digest if message.retain else retained]
        if memory != [last, retained]:
            self._table.payloads[message.topic] = memory
            self._table.payloads_changed()
        if sources := topic.feeds if is_news else [s for s in topic.feeds if not s.has_read]:
            topic.intake.take(message.payload, sources, self._broker.age, is_replay=is_replay)

    def _count(self, topic: _Topic, message: Message) -> None:
        word = ""
        with suppress(InvalidInput):
            word = decoded(message.payload[:_LONGEST_STEP], []).strip().casefold()
        for source, step in topic.steps:
            is_one = step.payload is None or step.payload.casefold() == word
            if is_one and isinstance(source.value, int):
                self._table.set(source, source.value + step.by, self._broker.age)

    def close(self) -> None:
        for topic in self.topics.values():
            topic.intake.close()
