"""Tells a command that the broker replays from a new one, by what each topic brought before."""

from collections.abc import Callable
from enum import Enum, auto
from hashlib import blake2b
from typing import Any

from led_sign.model import MESSAGE_KEYS

from .broker import Message, Phase

REPLAYABLE = {"text", "rows", "values", "screen", "brightness", "auto_brightness", "image"}
REPLAYABLE |= {"slide", "slides"}
_SPARE = 256  # topics
_OLDEST = _NEWEST = 16  # of a topic's live payloads, those that are remembered


class Origin(Enum):
    REPLAY = auto()  # from what the broker retains, because we subscribed
    RETAINED = auto()  # live, and the broker retains it
    FLEETING = auto()  # live, and the broker does not
    UNTOLD = auto()  # live, on MQTT 3.1.1, which does not say which of the two


def digest_of(payload: bytes) -> str:
    return blake2b(payload, digest_size=8).hexdigest()


def replayable(command: dict[str, Any], warnings: list[str]) -> dict[str, Any] | None:
    """The part of a replayed command that is safe to apply."""
    allowed = (
        REPLAYABLE
        | {"request_id"}
        | (MESSAGE_KEYS.keys() if command.keys() & {"text", "rows"} else set())
    )
    if command.keys().isdisjoint(REPLAYABLE):
        return None
    if left_out := sorted(command.keys() - allowed):
        warnings.append(f"not applied from a retained command: {', '.join(left_out)}")
    return {key: value for key, value in command.items() if key in allowed}


class LastPayloads:
    """Digests of the payloads that each topic has brought.

    For each topic: `retained` is the last that the broker is known to retain, `recent` are the
    live ones since, of which it may retain any, and `signs` are those that got them.
    """

    def __init__(self, stored: dict[str, Any], changed: Callable[[], None]) -> None:
        self.topics: dict[str, dict[str, Any]] = stored
        self._changed = changed
        self._most = _SPARE
        self._live: set[str] = set()  # topics with an UNTOLD message on this connection

    def reconnected(self) -> None:
        self._live.clear()

    def keep_only(self, wanted: Callable[[str], bool]) -> None:
        self.topics = {topic: memory for topic, memory in self.topics.items() if wanted(topic)}
        self._live &= self.topics.keys()

    def prune(self, wanted: Callable[[str], bool]) -> None:
        """Now and then, since each name of a value is a topic, and names may be without end."""
        if len(self.topics) > self._most:
            self.keep_only(wanted)
            self._most = 2 * len(self.topics) + _SPARE

    def _memory(self, topic: str) -> dict[str, Any]:
        return self.topics.get(topic) or {"retained": None, "recent": [], "signs": []}

    def _remember(
        self, topic: str, retained: str | None, recent: list[str], signs: list[str]
    ) -> None:
        memory = {"retained": retained, "recent": recent, "signs": signs}
        if memory != self.topics.get(topic):
            self.topics[topic] = memory
            self._changed()

    def origin(self, message: Message, digest: str, phase: Phase, mqtt5: bool) -> Origin:
        if not mqtt5:
            return Origin.REPLAY if message.retain else Origin.UNTOLD
        if not message.retain:
            return Origin.FLEETING
        # We ask for the flag as it was published, so a live message may have it too.
        if phase is Phase.NEW:
            return Origin.REPLAY
        if phase is Phase.RENEWED and digest == self._memory(message.topic)["retained"]:
            return Origin.REPLAY
        return Origin.RETAINED

    def repeats(self, topic: str, digest: str, origin: Origin) -> bool:
        """Whether it is the topic's last payload or, if it is retained, the last retained one."""
        memory = self._memory(topic)
        if memory["recent"] and digest == memory["recent"][-1]:
            return True
        if memory["recent"] and origin is not Origin.RETAINED:
            return False
        return bool(digest == memory["retained"])

    def note_live(self, topic: str, digest: str, origin: Origin, signs: list[str]) -> None:
        if origin is Origin.RETAINED:
            self._remember(topic, digest, [], signs)
            return
        if origin is Origin.UNTOLD:
            self._live.add(topic)
        memory = self._memory(topic)
        recent = [*memory["recent"], digest]
        if recent.count(digest) > 1:
            recent.remove(digest)
        # The oldest stay: a default is often retained first, and then covered by many that are not.
        del recent[_OLDEST:-_NEWEST]
        self._remember(topic, memory["retained"], recent, signs)

    def note_replay(self, topic: str, digest: str, signs: list[str]) -> set[str]:
        """Returns the signs that have yet to get it: all, none, or a group's newcomers."""
        memory = self._memory(topic)
        recent = memory["recent"]
        known = digest == memory["retained"] or digest in recent or topic in self._live
        due = set(signs).difference(memory["signs"] if known else ())
        if digest in recent:
            recent = recent[len(recent) - recent[::-1].index(digest) :]
        elif digest != memory["retained"]:
            recent = []
        self._remember(topic, digest, recent, signs)
        return due
