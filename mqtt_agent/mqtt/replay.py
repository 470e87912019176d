"""Gets the retained commands from a broker that sends none to a wildcard, such as RabbitMQ.

No broker announces that. So we ask for a sign's retained availabilities with a wildcard, and for
one of them by name. If only that one comes, we subscribe for a moment to each topic on which a
retained command counts. A broker that replays to wildcards is spared those subscriptions.
"""

import logging
from collections.abc import Callable, Iterable, Iterator
from enum import Enum, auto

from .broker import Broker, Message, Purpose
from .retained import REPLAYABLE
from .topics import FEATURES

_LOGGER = logging.getLogger(__name__)
_GRACE = 0.25  # some brokers answer the filters of one SUBSCRIBE in any order
_KEYS = (None, *sorted(REPLAYABLE))


class _Stage(Enum):
    UNASKED = auto()
    ASKED = auto()  # for good, if an ACL hides the answer
    DOUBTED = auto()
    BY_WILDCARD = auto()
    BY_NAME = auto()


def _topics(roots: Iterable[str]) -> Iterator[str]:
    return (f"{root}/set/{key}" if key else f"{root}/set" for root in roots for key in _KEYS)


class Replay:
    def __init__(
        self, broker: Broker, roots: Callable[[], list[str]], judged: Callable[[], None]
    ) -> None:
        self._broker = broker
        self._roots = roots  # of all signs and groups
        self._judged = judged
        self._stage = _Stage.UNASKED
        self._echo = ""
        self._newer: set[str] = set()  # topics with a command since we connected
        self._logged = False

    @property
    def in_doubt(self) -> bool:
        return self._stage is _Stage.DOUBTED

    def reconnected(self, root: str) -> None:
        self._echo, self._newer = f"{root}/availability", set()
        # Without wildcards, every command topic has a subscription of its own.
        self._stage = _Stage.UNASKED if self._broker.limits.wildcards else _Stage.BY_WILDCARD

    def note_command(self, topic: str, key: str | None) -> None:
        if self._stage is not _Stage.BY_WILDCARD and key in _KEYS:
            self._newer.add(topic)

    def note_availability(self, message: Message) -> None:
        named = f"{self._echo}/{FEATURES[0]}"
        if message.topic == self._echo and self._stage is _Stage.UNASKED:
            # The features' were published before this one, so the broker has them.
            self._stage = _Stage.ASKED
            self._broker.subscribe([f"{self._echo}/+", named], Purpose.PROBE)
        elif not message.retain or not message.topic.startswith(f"{self._echo}/"):
            return
        elif message.topic == named and self._stage is _Stage.ASKED:
            self._stage = _Stage.DOUBTED
            self._broker.after(_GRACE, self._judge)
        elif message.topic != named and self._stage in (_Stage.ASKED, _Stage.DOUBTED):
            self._stage = _Stage.BY_WILDCARD
            self._newer.clear()
            self._judged()

    def _judge(self) -> None:
        if self._stage is not _Stage.DOUBTED:
            return
        self._stage = _Stage.BY_NAME
        if not self._logged:
            self._logged = True
            _LOGGER.info(
                "The broker sends no retained message to a wildcard, so we ask for each by name"
            )
        # Lazily, as a large site takes a while, and a retained text must not undo a newer one.
        topics = (topic for topic in _topics(self._roots()) if topic not in self._newer)
        self._broker.subscribe(topics, Purpose.REPLAY)
        self._judged()

    def fetch(self, roots: Iterable[str]) -> None:
        """For new signs, and groups with new members."""
        if self._stage is _Stage.BY_NAME:
            self._broker.subscribe(_topics(roots), Purpose.REPLAY)
