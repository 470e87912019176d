"""Says that the agent is `online` only while the broker lets it hear commands and answer them."""

import logging
from collections.abc import Callable
from enum import Enum, auto
from functools import partial

from .broker import Broker, Kind, Publication, Purpose

_LOGGER = logging.getLogger(__name__)
_ECHO_TIME = 1
_RETRY = 10


class _Hearing(Enum):
    """Mosquitto grants a subscription that its ACL forbids, and then delivers nothing.

    So we listen for one of our own retained topics. An ACL may forbid just that one, so if it
    does not come back, we send ourselves an empty command.
    """

    UNKNOWN = auto()
    TESTING = auto()
    HEARS = auto()  # or there is no telling
    DEAF = auto()


class Availability:
    def __init__(self, broker: Broker, topic: str, awaits_replay: Callable[[], bool]) -> None:
        self._broker = broker
        self._awaits_replay = awaits_replay
        self._topic = topic
        self._root = ""  # of the sign whose topics serve for the test
        self._said: str | None = None
        self._signs_published = False
        self._hearing = _Hearing.UNKNOWN
        self._last_test: Publication | None = None

    @property
    def online(self) -> bool:
        return self._broker.connected and self._said == "online"

    def reconnected(self, root: str) -> None:
        self._root, self._said, self._hearing = root, None, _Hearing.UNKNOWN
        self._signs_published = False
        self._broker.subscribe([f"{root}/availability"], Purpose.ECHO)

    def signs_published(self) -> None:
        """Not before, or a sign's `online` that is left from the last run would count."""
        self._signs_published = True
        self.review()

    def heard(self) -> None:
        if self._hearing is not _Hearing.HEARS:
            self._hearing = _Hearing.HEARS
            self.review()

    def review(self) -> None:
        if self._broker.refuses or self._hearing is _Hearing.DEAF:
            self._say("offline")
        elif not (self._signs_published and self._broker.settled) or self._awaits_replay():
            return
        elif self._hearing is _Hearing.HEARS:
            self._say("online")
        elif self._hearing is _Hearing.UNKNOWN:
            self._hearing = _Hearing.TESTING
            self._broker.after(_ECHO_TIME, self._test)

    def _say(self, word: str) -> None:
        if word != self._said and not self._broker.leaving:
            self._said = word
            self._broker.publish(self._topic, word, Kind.AGENT_AVAILABILITY)

    def _test(self) -> None:
        if self._hearing is _Hearing.HEARS:
            return
        # Only MQTT 5 tells that it refuses the test, and a broker may hang up over it.
        refused_before = self._last_test is not None and not self._last_test.accepted
        if refused_before or not self._broker.mqtt5:
            self._assume_hearing()
            return
        self._last_test = test = Publication(Kind.COMMAND, f"{self._root}/set", b"", alone=True)
        self._broker.send(test)
        judge = partial(self._judge, test)
        self._broker.after_sending(partial(self._broker.after, _ECHO_TIME, judge))

    def _judge(self, test: Publication) -> None:
        if self._hearing is _Hearing.HEARS:
            return
        if not test.accepted:
            self._assume_hearing()
            return
        if self._hearing is not _Hearing.DEAF:
            _LOGGER.error(
                "The broker does not deliver %s to us, so the agent is not online; check its ACL",
                test.topic,
            )
        self._hearing = _Hearing.DEAF
        self._broker.after(_RETRY, self._test)
        self.review()

    def _assume_hearing(self) -> None:
        _LOGGER.warning(
            "The broker does not send %s/availability back to us. If commands get no result, "
            "its ACL refuses our subscriptions or what we publish",
            self._root,
        )
        self.heard()
