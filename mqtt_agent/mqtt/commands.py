"""Takes commands from MQTT to their signs, and their results back."""

import asyncio
import logging
from dataclasses import replace
from functools import partial
from typing import Any

from led_sign import InvalidInput, Result, Sign
from led_sign.model import (
    COMMAND_KEYS,
    SUCCESSFUL,
    Arrival,
    Command,
    Status,
    parse_command,
    refusal,
    request_id_of,
)

from ..config.topic_names import topic_name
from ..dispatch import payload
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

Reply = tuple[str, bytes | None]  # an MQTT 5 response topic, and its correlation data


def _must_not_repeat(command: Command) -> bool:
    # An OFF is a state: to take a new one for a replay would leave a buzzer on.
    switching_on = {number: how for number, how in command.outputs.items() if how != "OFF"}
    acts = command._replace(outputs=switching_on).has_actions
    return acts or command.alert is not None or command.dismiss is not None


class Dispatcher:
    def __init__(
        self,
        broker: Broker,
        topics: Topics,
        publisher: Publisher,
        last_payloads: LastPayloads,
    ) -> None:
        self.retained_actions = "always"
        self._broker = broker
        self._topics = topics
        self._publisher = publisher
        self._last_payloads = last_payloads
        self._warned: set[str] = set()  # topics on which a retained action was logged

    def dispatch(self, message: Message, root: str, key: str | None, signs: list[Sign]) -> None:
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
            self._submit(message, key, signs, origin, seen_before=repeats and (once or not settled))
        # After the frame, but in the same turn, so that the save before a pulse holds the digest.
        if origin is not Origin.REPLAY and (key is None or key in COMMAND_KEYS or names_a_value):
            self._last_payloads.note_live(topic, digest, origin, ids)

    def _submit(
        self,
        message: Message,
        key: str | None,
        signs: list[Sign],
        origin: Origin,
        seen_before: bool,
    ) -> None:
        topic = message.topic
        warnings: list[str] = []
        reply = None if origin is Origin.REPLAY else self._reply_to(message, warnings)
        data: dict[str, Any] | None = None
        try:
            data = payload.read(message.payload, key, warnings)
            if data is not None and origin is Origin.REPLAY:
                data = replayable(data, warnings)
                if data is None:
                    _LOGGER.info("Ignored the retained command on %s", topic)
            if data is None:
                return
            command = parse_command(data)
        except InvalidInput as error:
            for sign in signs:
                result = refusal(sign.settings.id, error, request_id_of(data))
                self._answer(sign, result, warnings, reply)
            return
        if seen_before and _must_not_repeat(command):
            self._supersede(command, signs, warnings, reply)
            return
        if origin is Origin.RETAINED and _must_not_repeat(command):
            self._warn_of_replay(topic, warnings)
        _LOGGER.debug("Took request %r on %s", command.request_id, topic)
        done = partial(self._done, warnings, reply)
        arrival = Arrival(f"MQTT {topic}", self._broker.age)
        if len(signs) > 1:
            futures = Sign.submit_to_all(signs, command, arrival)
        else:
            futures = [signs[0].submit(command, arrival)]
        for sign, future in zip(signs, futures, strict=True):
            future.add_done_callback(partial(done, sign))

    def _supersede(
        self, command: Command, signs: list[Sign], warnings: list[str], reply: Reply | None
    ) -> None:
        for sign in signs:
            result = Result(
                sign=sign.settings.id,
                request_id=command.request_id,
                status=Status.SUPERSEDED,
                message=_REPEATED,
            )
            self._answer(sign, result, warnings, reply)

    def _warn_of_replay(self, topic: str, warnings: list[str]) -> None:
        if self.retained_actions == "once":
            return
        warnings.append(_MAY_BE_REPLAYED)
        if topic not in self._warned:
            self._warned.add(topic)
            _LOGGER.warning("The command on %s applies, but %s", topic, _MAY_BE_REPLAYED)

    def _reply_to(self, message: Message, warnings: list[str]) -> Reply | None:
        if message.response_topic is None:
            return None
        topic = topic_name(message.response_topic)
        if topic is None:
            warnings.append("the response topic is not one that brokers take, so it gets no result")
            return None
        if not self._topics.may_answer_on(topic):
            warnings.append("the response topic is reserved, so it gets no result")
            return None
        return topic, message.correlation

    def _done(
        self, warnings: list[str], reply: Reply | None, sign: Sign, future: asyncio.Future[Result]
    ) -> None:
        self._answer(sign, future.result(), warnings, reply)

    def _answer(self, sign: Sign, result: Result, warnings: list[str], reply: Reply | None) -> None:
        if warnings:
            result = replace(result, warnings=(*warnings, *result.warnings))
        # Whoever reads the result finds the state to match. An assumed entity has run ahead of it.
        ran_ahead = not sign.driver.replies and result.status not in SUCCESSFUL
        self._publisher.publish_state(sign, again=ran_ahead)
        _LOGGER.debug(
            "Answered request %r for %s: %s", result.request_id, result.sign, result.status
        )
        data = to_json(result.as_dict()).encode(errors="replace")
        self._broker.send(
            Publication(Kind.RESULT, f"{self._topics.sign(result.sign)}/result", data)
        )
        if reply:
            topic, correlation = reply
            self._broker.send(Publication(Kind.RESPONSE, topic, data, correlation=correlation))
