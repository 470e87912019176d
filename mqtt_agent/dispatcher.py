"""Takes commands from MQTT to their signs, and their results back."""

import asyncio
import logging
from dataclasses import replace
from functools import partial
from typing import Any

from paho.mqtt.client import MQTTMessage
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties

from led_sign import InvalidInput, Result, Sign
from led_sign.results import refusal
from led_sign.schema import COMMAND_KEYS, parse_command, request_id_of

from . import payload
from .broker import Broker
from .publisher import Publisher, to_json
from .retained import Applied, replayable
from .state_file import StateFile
from .topics import Topics

_LOGGER = logging.getLogger(__name__)
_RECHECK_AFTER = 0.5

Reply = tuple[str, Properties]  # an MQTT 5 response topic, and what to send with the result


class Dispatcher:
    def __init__(
        self,
        broker: Broker,
        topics: Topics,
        publisher: Publisher,
        applied: Applied,
        store: StateFile,
    ) -> None:
        self._broker = broker
        self._topics = topics
        self._publisher = publisher
        self._applied = applied
        self._store = store
        self._recheck: set[str] = set()

    def dispatch(self, message: MQTTMessage, root: str, key: str | None, signs: list[Sign]) -> None:
        topic, body = message.topic, bytes(message.payload)
        if message.retain:
            due = self._applied.note_replay(topic, body, [sign.settings.id for sign in signs])
            if not (signs := [sign for sign in signs if sign.settings.id in due]):
                return
        warnings: list[str] = []
        reply = self._reply_to(message, warnings)
        data: dict[str, Any] | None = None
        try:
            data = payload.read(body, key, warnings)
            if data is not None and message.retain and not (data := replayable(data, warnings)):
                _LOGGER.info("Ignored the retained command on %s", topic)
            command = None if data is None else parse_command(data)
        except InvalidInput as error:
            for sign in signs:
                result = refusal(sign.settings.id, error, request_id_of(data))
                self._answer(sign, result, warnings, reply)
        else:
            if command:
                _LOGGER.debug("Took request %r on %s", command.request_id, topic)
                done = partial(self._done, warnings, reply)
                for sign in signs:
                    sign.submit(command).add_done_callback(partial(done, sign))
        if not message.retain and (key is None or key in COMMAND_KEYS):
            asyncio.get_running_loop().call_soon(self._remember, root, topic, body, signs)

    def _remember(self, root: str, topic: str, body: bytes, signs: list[Sign]) -> None:
        if self._applied.note_live(topic, body, [sign.settings.id for sign in signs]):
            if not self._recheck:
                asyncio.get_running_loop().call_later(_RECHECK_AFTER, self._subscribe_again)
            self._recheck.add(f"{root}/set/#")

    def _subscribe_again(self) -> None:
        filters, self._recheck = self._recheck, set()
        self._broker.subscribe(sorted(filters))

    def _reply_to(self, message: MQTTMessage, warnings: list[str]) -> Reply | None:
        topic = vars(message.properties).get("ResponseTopic") if message.properties else None
        if topic is None or message.retain:
            return None
        if not self._topics.may_answer_on(topic):
            warnings.append("the response topic is reserved, so it gets no result")
            return None
        properties = Properties(PacketTypes.PUBLISH)  # type: ignore[no-untyped-call]
        if (correlation := getattr(message.properties, "CorrelationData", None)) is not None:
            properties.CorrelationData = correlation
        return topic, properties

    def _done(
        self, warnings: list[str], reply: Reply | None, sign: Sign, future: asyncio.Future[Result]
    ) -> None:
        # One turn later the sign has told the store of its change. A result then means: on disk.
        answer = partial(self._answer, sign, future.result(), warnings, reply)
        asyncio.get_running_loop().call_soon(self._store.after_save, answer)

    def _answer(self, sign: Sign, result: Result, warnings: list[str], reply: Reply | None) -> None:
        if warnings:
            result = replace(result, warnings=(*warnings, *result.warnings))
        self._publisher.publish_state(sign)  # whoever reads the result finds the state to match
        _LOGGER.debug(
            "Answered request %r for %s: %s", result.request_id, result.sign, result.status
        )
        text = to_json(result.as_dict())
        self._broker.publish_result(f"{self._topics.sign(result.sign)}/result", text, None)
        if reply:
            self._broker.publish_result(reply[0], text, reply[1])
