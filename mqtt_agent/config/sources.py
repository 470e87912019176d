"""The config's `values`: where each comes from. No error quotes a URL or a header."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import voluptuous as vol

from led_sign.model import InvalidInput, at, integer, label, record, seconds, takes, wrong

from . import fields
from .queries import checked_query
from .topic_names import topic_name

MAX_SOURCES = 10_000
_MAX_TOPIC = 65535
_LARGEST = 10**15


class Pick(NamedTuple):
    """Which part of a payload is the value. With neither, all of it is."""

    key: str | None = None  # a dotted path into JSON
    query: str | None = None


class Feed(NamedTuple):
    topic: str
    pick: Pick


class Step(NamedTuple):
    topic: str
    payload: str | None  # only this one counts
    by: int


class Count(NamedTuple):
    steps: tuple[Step, ...]
    range: tuple[int, int]


@dataclass(frozen=True, slots=True)
class Request:
    url: str = field(repr=False)
    headers: tuple[tuple[str, str], ...] = field(repr=False)

    @property
    def place(self) -> str:
        """Without its login and its query string."""
        parts = urlsplit(self.url)
        return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}"


class Poll(NamedTuple):
    request: Request
    every: float
    pick: Pick


Spec = Feed | Count | Poll
Specs = dict[tuple[str | None, str], Spec]  # by the sign whose own it is, and by name


@takes({"type": "string", "pattern": "^[^#+]+$"})
def _topic(value: Any) -> str:
    raw = value.encode(errors="replace") if isinstance(value, str) else b""
    if not 0 < len(raw) <= _MAX_TOPIC or topic_name(raw) is None or {"#", "+"} & set(value):
        raise wrong("one topic, without wildcards", value)
    return str(value)


_step_keys = record({"topic": _topic, "is": label}, "topic")


@takes(_topic, _step_keys)
def _step(value: Any) -> dict[str, Any]:
    return _step_keys(value) if isinstance(value, Mapping) else {"topic": _topic(value)}


_count_keys = record({"up": _step, "down": _step})


@takes({"allOf": [_count_keys], "minProperties": 1})
def _steps(value: Any) -> tuple[Step, ...]:
    if not (keys := _count_keys(value)):
        raise vol.Invalid("needs a topic under up or down")
    steps = [Step(one["topic"], one.get("is"), 1 if k == "up" else -1) for k, one in keys.items()]
    if len(steps) == 2 and steps[0].topic == steps[1].topic:
        payloads = {step.payload and step.payload.casefold() for step in steps}
        if None in payloads or len(payloads) == 1:
            raise vol.Invalid("has the topic of up, so each needs an `is` of its own", ["down"])
    return tuple(steps)


_whole = integer(-_LARGEST, _LARGEST)


@takes({"type": "array", "items": _whole, "minItems": 2, "maxItems": 2})
def _range(value: Any) -> tuple[int, int]:
    if not isinstance(value, list) or len(value) != 2:
        raise wrong("[lowest, highest]", value)
    low, high = (at(index, _whole, end) for index, end in enumerate(value))
    if low >= high:
        raise wrong("[lowest, highest]", value)
    return low, high


@takes({"type": "string", "pattern": "^([Hh][Tt][Tt][Pp][Ss]?://|[$][{])"})
def _url(value: Any) -> str:
    url = fields.string(value).strip()
    try:
        parts = urlsplit(url)
        is_whole = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        is_whole = False
    if not is_whole or not url.isprintable() or "${" in url:
        raise vol.Invalid("expected a whole URL that begins with http:// or https://")
    return url


@takes({"type": "object", "additionalProperties": fields.string})
def _headers(value: Any) -> tuple[tuple[str, str], ...]:
    if not isinstance(value, Mapping):
        raise vol.Invalid("expected names, each with its value")
    if not all(re.fullmatch(r"[\w-]+", name, re.ASCII) for name in value):
        raise vol.Invalid("has a name that no header can have; put a blank after each colon")
    for name, text in value.items():
        if not at(name, fields.string, text).isprintable():
            raise vol.Invalid("has a control character", [name])
    return tuple(value.items())


_KEYS = {
    "topic": _topic,
    "count": _steps,
    "url": _url,
    "key": label,
    "query": checked_query,
    "range": _range,
    "every": seconds(10, 7 * 86400),
    "headers": _headers,
}
_BESIDE = {
    "topic": {"key", "query"},
    "count": {"range"},
    "url": {"key", "query", "every", "headers"},
}
_source_keys = record(_KEYS)


@takes({"allOf": [_source_keys], "oneOf": [{"required": [kind]} for kind in _BESIDE]})
def _source(value: Any) -> Spec:
    keys = _source_keys(fields.given(value))
    if len(kinds := keys.keys() & _BESIDE.keys()) != 1:
        raise vol.Invalid("needs exactly one of topic, count and url")
    kind = kinds.pop()
    if astray := keys.keys() - {kind, *_BESIDE[kind]}:
        raise vol.Invalid(f"has no meaning beside {kind}", [min(astray)])
    if "key" in keys and "query" in keys:
        raise vol.Invalid("cannot go together with key", ["query"])
    pick = Pick(keys.get("key"), keys.get("query"))
    if kind == "count":
        return Count(keys["count"], keys.get("range", (-_LARGEST, _LARGEST)))
    if kind == "topic":
        return Feed(keys["topic"], pick)
    return Poll(Request(keys["url"], keys.get("headers", ())), keys.get("every", 60), pick)


@takes({"type": "object", "additionalProperties": _source, "maxProperties": MAX_SOURCES})
def sources(value: Any) -> dict[str, Spec]:
    if not isinstance(value, Mapping):
        raise vol.Invalid("expected names, each with its source, such as b1: {topic: parking/b1}")
    if len(value) > MAX_SOURCES:
        raise vol.Invalid(f"has {len(value):,} sources; the limit is {MAX_SOURCES:,}")
    return {at(name, label, name): at(name, _source, keys) for name, keys in value.items()}


def place_of(owner: str | None, name: str) -> str:
    return f"signs.{owner}.values.{name}" if owner else f"values.{name}"


def _topics_of(spec: Spec) -> Iterator[tuple[str, str]]:
    """Each with its key."""
    if isinstance(spec, Feed):
        yield "topic", spec.topic
    elif isinstance(spec, Count):
        yield from ((f"count.{'up' if s.by > 0 else 'down'}", s.topic) for s in spec.steps)


def check_topics(specs: Specs, base_topic: str, birth: str) -> None:
    for (owner, name), spec in specs.items():
        for key, topic in _topics_of(spec):
            if topic.startswith(f"{base_topic}/") or topic == birth:
                place = f"{place_of(owner, name)}.{key}"
                raise InvalidInput(place, "is one that the agent uses itself")


def refuse_topics(specs: Specs) -> None:
    for (owner, name), spec in specs.items():
        for key, _ in _topics_of(spec):
            raise InvalidInput(
                f"{place_of(owner, name)}.{key}", "needs a broker, but mqtt is false"
            )
