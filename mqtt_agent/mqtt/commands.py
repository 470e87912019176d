"""Reads the commands on `set` topics, and publishes every command's result."""

import logging
from collections.abc import Callable
from functools import partial

from led_sign import InvalidInput, Result, Sign
from led_sign.model import SUCCESSFUL, Command

from ..config.topic_names import topic_name
from ..dispatch import payload
from ..dispatch.dispatcher import Dispatcher, Observer, Order
from .broker import Broker, Kind, Message, Phase, Publication
from .publisher import Publisher, to_json
from .retained import LastPayloads, Origin, digest_of, replayable
from .topics import Topics

_LOGGER = logging.getLogger(__name__)
_MAY_BE_REPLAYED = (
    "it was published retained, so a bridge between brokers may replay it; "
    "publish it without retain, or set mqtt.retained_actions to once"
)
_REPEATED = "it equals the last payload on its topic, and is taken for a replay"


def _encoded(result: Result) -> bytes:
    return to_json(result.as_dict()).encode(errors="replace")


def _must_not_repeat(command: Command) -> bool:
    # An OFF is a state: to take a new one for a replay would leave a buzzer on.
    switching_on = {number: how for number, how in command.outputs.items() if how != "OFF"}
    acts = command._replace(outputs=switching_on).has_actions
    return acts or command.alert is not None or command.dismiss is not None


class Commands(Observer):
    def __init__(
        self,
        broker: Broker,
        topics: Topics,
        publisher: Publisher,
        last_payloads: LastPayloads,
        dispatcher: Dispatcher,
    ) -> None:
        dispatcher.observers.append(self)
        self._dispatcher = dispatcher
        self.retained_actions = "always"
        self._broker = broker
        self._topics = topics
        self._publisher = publisher
        self._last_payloads = last_payloads
        self._warned: set[str] = set()  # topics on which a retained action was logged

    def take(self, message: Message, root: str, key: str | None, signs: list[Sign]) -> None:
        topic, digest = message.topic, digest_of(message.payload)
        phase = self._broker.phase(topic, f"{root}/set/#")
        origin = self._last_payloads.origin(message, digest, phase, self._broker.mqtt5)
        repeats = self._last_payloads.repeats(topic, digest, origin)
        settled, ids = phase is Phase.SETTLED, [sign.settings.id for sign in signs]
        if origin is Origin.REPLAY:
            due = self._last_payloads.note_replay(topic, digest, ids)
            signs = [sign for sign in signs if sign.settings.id in due]
        once = origin is Origin.RETAINED and self.retained_actions == "once"
        names_a_value = key is not None and key.startswith(payload.VALUE_KEY)
        if signs and not (names_a_value and repeats and not settled):  # or a replay would renew it
            order = Order(f"MQTT {topic}", root.removeprefix(f"{self._topics.base}/"), signs)
            order.may_be_old = origin is Origin.REPLAY
            self._submit(message, key, order, origin, seen_before=repeats and (once or not settled))
        # After the frame, but in the same turn, so that the save before a pulse holds the digest.
        if origin is not Origin.REPLAY and (key is None or key in payload.KEYS or names_a_value):
            self._last_payloads.note_live(topic, digest, origin, ids)

    def _submit(
        self, message: Message, key: str | None, order: Order, origin: Origin, seen_before: bool
    ) -> None:
        if origin is not Origin.REPLAY:
            order.reply = self._reply_to(message, order.warnings)
        try:
            order.keys = payload.read(message.payload, key, order.warnings)
            if order.keys is not None and origin is Origin.REPLAY:
                order.keys = replayable(order.keys, order.warnings)
                if order.keys is None:
                    _LOGGER.info("Ignored the retained command on %s", message.topic)
            if order.keys is None:
                return
            command = self._dispatcher.parse(order.keys)
        except InvalidInput as error:
            self._dispatcher.refuse(order, error)
            return
        must_not_repeat = "preset" in order.keys or _must_not_repeat(command)
        if seen_before and must_not_repeat:
            self._dispatcher.pass_over(order, _REPEATED)
            return
        if origin is Origin.RETAINED and must_not_repeat:
            self._warn_of_replay(message.topic, order.warnings)
        self._dispatcher.submit(order, command, self._broker.age)

    def _warn_of_replay(self, topic: str, warnings: list[str]) -> None:
        if self.retained_actions == "once":
            return
        warnings.append(_MAY_BE_REPLAYED)
        if topic not in self._warned:
            self._warned.add(topic)
            _LOGGER.warning("The command on %s applies, but %s", topic, _MAY_BE_REPLAYED)

    def _reply_to(self, message: Message, warnings: list[str]) -> Callable[[Result], None] | None:
        if message.response_topic is None:
            return None
        topic = topic_name(message.response_topic)
        if topic is None:
            warnings.append("the response topic is not one that brokers take, so it gets no result")
            return None
        if not self._topics.may_answer_on(topic):
            warnings.append("the response topic is reserved, so it gets no result")
            return None
        return partial(self._respond, topic, message.correlation)

    def _respond(self, topic: str, correlation: bytes | None, result: Result) -> None:
        data = _encoded(result)
        self._broker.send(Publication(Kind.RESPONSE, topic, data, correlation=correlation))

    def answered(self, order: Order, sign: Sign, result: Result) -> None:
        if order.is_the_configs:
            return
        # Whoever reads the result finds the state to match. An assumed entity has run ahead of it.
        ran_ahead = not sign.driver.replies and result.status not in SUCCESSFUL
        self._publisher.publish_state(sign, again=ran_ahead)
        topic = f"{self._topics.sign(result.sign)}/result"
        self._broker.send(Publication(Kind.RESULT, topic, _encoded(result)))
