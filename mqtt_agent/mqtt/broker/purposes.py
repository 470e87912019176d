"""Why we subscribe, and which subscriptions we give up to keep the connection."""

import logging
from enum import Enum, auto

_LOGGER = logging.getLogger(__name__)


class Purpose(Enum):
    COMMANDS = auto()  # without these the agent is deaf
    FEED = auto()  # a topic of others that brings values
    COUNT = auto()  # one whose live messages are counted
    FEED_AND_COUNT = auto()
    WATCH = auto()  # what others publish; the agent works without
    ECHO = auto()  # what we publish, to learn that the broker delivers to us
    SURVEY = auto()  # what the broker retains, read once
    EXTRA = auto()  # like WATCH, but an ACL may well have no rule for it
    PROBE = auto()  # for a moment, to learn which filters bring retained messages
    REPLAY = auto()  # for a moment, for the retained commands that a wildcard did not bring


OF_SOURCES = Purpose.FEED, Purpose.COUNT, Purpose.FEED_AND_COUNT
OPTIONAL = frozenset({*OF_SOURCES, Purpose.EXTRA, Purpose.PROBE, Purpose.REPLAY})


class HangUps:
    """Some brokers, such as RabbitMQ, end the connection over a filter that their ACL forbids."""

    def __init__(self) -> None:
        self._suspects: set[str] = set()  # one hang-up with no answer may be chance
        self._ruled_out: set[Purpose] = set()

    def rule_out(self, purpose: Purpose) -> bool:
        return purpose in self._ruled_out

    def answered(self, topic_filter: str) -> None:
        self._suspects.discard(topic_filter)

    def note(self, purpose: Purpose, topic_filter: str, *, refused: bool) -> None:
        """The connection ended just after the broker refused this filter, or before it answered."""
        if purpose not in OPTIONAL or self.rule_out(purpose):
            return
        if refused or topic_filter in self._suspects:
            self._ruled_out.add(purpose)
            _LOGGER.warning(
                "The broker hangs up when we subscribe to %s, so the agent goes on without it. "
                "If its ACL is the cause, allow that filter and restart the agent",
                topic_filter,
            )
        self._suspects.add(topic_filter)
