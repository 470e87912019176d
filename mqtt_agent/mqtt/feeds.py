"""Values that the config takes from topics that exist already. All of our signs get them."""

import logging
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from led_sign import InvalidInput, Sign
from led_sign.model import parse_command

from ..config.feeds import Feed
from ..dispatch import payload
from .broker import Broker, Message, Phase
from .retained import LastPayloads, Origin, digest_of

_LOGGER = logging.getLogger(__name__)


def _at_path(data: Any, path: str) -> Any:
    """Raises LookupError. A key may itself have dots in it, as `pm2.5` has."""
    if isinstance(data, dict) and path in data:
        return data[path]
    step, dot, rest = path.partition(".")
    if isinstance(data, list) and step.isdecimal():
        found = data[int(step)]
    elif isinstance(data, dict):
        found = data[step]
    else:
        raise LookupError(path)
    return _at_path(found, rest) if dot else found


class Feeds:
    def __init__(self, broker: Broker, last_payloads: LastPayloads) -> None:
        self.topics: dict[str, dict[str, Feed]] = {}  # each with its values, by name
        self._broker = broker
        self._last_payloads = last_payloads
        self._troubled: set[str] = set()  # the values whose trouble is in the log

    def follow(self, wanted: Mapping[str, Feed]) -> None:
        topics: dict[str, dict[str, Feed]] = defaultdict(dict)
        for name, feed in wanted.items():
            topics[feed.topic][name] = feed
        self.topics = dict(topics)

    def take(self, message: Message, signs: Mapping[str, Sign]) -> None:
        topic, memory = message.topic, self._last_payloads
        # With the feeds' keys, so that a changed config reads a retained payload anew.
        digest = digest_of(repr(self.topics[topic]).encode() + message.payload)
        phase = self._broker.phase(topic)
        origin = memory.origin(message, digest, phase, self._broker.mqtt5)
        due = set(signs)
        if origin is Origin.REPLAY:
            due = memory.note_replay(topic, digest, list(signs))
        elif phase is not Phase.SETTLED and memory.repeats(topic, digest, origin):
            return  # some brokers replay without the retain flag
        else:
            memory.note_live(topic, digest, origin, list(signs))
        if due and (values := self._values_in(message)):
            command = parse_command({"values": values})
            Sign.submit_to_all([sign for name, sign in signs.items() if name in due], command)

    def _values_in(self, message: Message) -> dict[str, Any]:
        values = {}
        for name, feed in self.topics[message.topic].items():
            try:
                values[name] = self._value(name, feed, message.payload)
                self._troubled.discard(name)
            except LookupError:  # many devices publish only what has changed
                self._tell(name, f"a payload on {feed.topic} has no {feed.key}; left as it was")
            except InvalidInput as error:
                values[name] = None
                self._tell(name, f"{error.cause}; shown as missing")
        return values

    def _value(self, name: str, feed: Feed, data: bytes) -> Any:
        text = payload.text_of(data, name, [])
        if feed.key is None or not text:
            value = payload.bare_value(text)
        else:
            value = _at_path(payload.parse_json(text, name), feed.key)
        parse_command({"values": {name: value}})
        return value

    def _tell(self, name: str, trouble: str) -> None:
        if name not in self._troubled:
            self._troubled.add(name)
            _LOGGER.warning("The value %s: %s", name, trouble)
