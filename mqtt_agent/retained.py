"""Decides what to do with a retained command that the broker replays."""

from collections.abc import Callable
from hashlib import blake2b
from typing import Any

from led_sign.schema import MESSAGE_KEYS

_REPLAYABLE = {"text", "screen", "brightness", "auto_brightness", "image", "slide"}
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
        memory = self.topics.setdefault(topic, {"retained": None, "recent": [], "signs": []})
        return memory, blake2b(payload, digest_size=8).hexdigest()

    def note_live(self, topic: str, payload: bytes, signs: list[str]) -> bool:
        """Returns whether the payload is news, so that the broker may now retain another."""
        self._live.add(topic)
        memory, digest = self._memory(topic, payload)
        if (memory["recent"] or [memory["retained"]])[-1] == digest and memory["signs"] == signs:
            return False
        memory.update(recent=[*memory["recent"][1 - _RECENT :], digest], signs=signs)
        self._changed()
        return True

    def note_replay(self, topic: str, payload: bytes, signs: list[str]) -> set[str]:
        """Returns the signs that have yet to get it: all, none, or a group's newcomers."""
        memory, digest = self._memory(topic, payload)
        recent = memory["recent"]
        known = digest == memory["retained"] or digest in recent or topic in self._live
        due = set(signs).difference(memory["signs"] if known else ())
        if digest in recent:
            recent = recent[len(recent) - recent[::-1].index(digest) :]
        elif digest != memory["retained"]:
            recent = []
        if memory != (now := {"retained": digest, "recent": recent, "signs": signs}):
            self.topics[topic] = now
            self._changed()
        return due
