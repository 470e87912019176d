"""The config's `values`: which topic feeds each."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import voluptuous as vol

from led_sign.model import MAX_VALUES, InvalidInput, at, label, record, takes, wrong

from .topic_names import topic_name

_MAX_TOPIC = 65535


class Feed(NamedTuple):
    topic: str
    key: str | None = None  # a dotted path into JSON


@takes({"type": "string", "pattern": "^[^#+]+$"})
def _topic(value: Any) -> str:
    raw = value.encode(errors="replace") if isinstance(value, str) else b""
    if not 0 < len(raw) <= _MAX_TOPIC or topic_name(raw) is None or {"#", "+"} & set(value):
        raise wrong("one topic, without wildcards", value)
    return str(value)


_feed = record({"topic": _topic, "key": label}, "topic")


@takes({"type": "object", "additionalProperties": _feed, "maxProperties": MAX_VALUES})
def feeds(value: Any) -> dict[str, Feed]:
    if not isinstance(value, Mapping):
        raise wrong("names, each with its topic, such as b1: {topic: parking/b1}", value)
    if len(value) > MAX_VALUES:
        raise vol.Invalid(f"has {len(value)} values; a sign holds {MAX_VALUES}")
    return {at(name, label, name): Feed(**at(name, _feed, keys)) for name, keys in value.items()}


def check_feeds(wanted: dict[str, Feed], base_topic: str, birth: str) -> dict[str, Feed]:
    for name, feed in wanted.items():
        if feed.topic.startswith(f"{base_topic}/") or feed.topic == birth:
            raise InvalidInput(f"values.{name}.topic", "is one that the agent uses itself")
    return wanted
