"""Decides what to do with a retained command that the broker replays."""

from collections.abc import Callable
from hashlib import blake2b
from typing import Any

from led_sign.schema import MESSAGE_KEYS

_REPLAYABLE = {"text", "screen", "brightness", "image", "slide"}
_RECENT = 16


def replayable(command: dict[str, Any], warnings: list[str]) -> dict[str, Any] | None:
    """The part of a replayed command that is safe to apply."""
    allowed = _REPLAYABLE | {"request_id"} | (MESSAGE_KEYS.keys() if "text" in command else set())
    if command.keys().isdisjoint(_REPLAYABLE):
        return None
    if left_out := sorted(command.keys() - allowed):
        warnings.append(f"not applied from a retained command: {', '.join(left_out)}")
    return {key: value for key, value in command.items() if key in allowed}


class Applied:
    """Digests of the payloads that each topic has brought.

    A live message does not say whether the broker retained it. So the agent remembers the last
    few, and subscribes again soon after: the replay then tells which one to remember for good.
    """

    def __init__(self, stored: dict[str, Any], changed: Callable[[], None]) -> None:
        self.topics: dict[str, dict[str, Any]] = stored
        self._changed = changed
        self._live: set[str] = set()  # topics with a live message on this connection

    def reconnected(self) -> None:
        self._live.clear()

    def keep_only(self, wanted: Callable[[str], bool]) -> None:
        self.topics = {topic: memory for topic, memory in self.topics.items() if wanted(topic)}
        self._live &= self.topics.keys()

    def _memory(self, topic: str, payload: bytes) -> tuple[dict[str, Any], str]:
        memory = self.topics.setdefault(topic, {"retained": None, "recent": []})
        return memory, blake2b(payload, digest_size=8).hexdigest()

    def note_live(self, topic: str, payload: bytes) -> bool:
        """Returns whether the payload is news, so that the broker may now retain another."""
        self._live.add(topic)
        memory, digest = self._memory(topic, payload)
        if (memory["recent"] or [memory["retained"]])[-1] == digest:
            return False
        memory["recent"] = [*memory["recent"][1 - _RECENT :], digest]
        self._changed()
        return True

    def is_new(self, topic: str, payload: bytes) -> bool:
        """Note a replay. Returns whether it has yet to be applied."""
        memory, digest = self._memory(topic, payload)
        recent = memory["recent"]
        if digest == memory["retained"] and digest not in recent:
            return False
        known = digest in recent or topic in self._live
        memory["retained"] = digest
        memory["recent"] = (
            recent[len(recent) - recent[::-1].index(digest) :] if digest in recent else []
        )
        self._changed()
        return not known
