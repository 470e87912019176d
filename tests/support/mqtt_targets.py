"""What the fuzzer feeds with a broker's bytes. Each target raises only for a defect."""

import asyncio
import logging
import socket
from contextlib import suppress
from functools import partial
from logging.handlers import BufferingHandler

from mqtt_agent.config import Mqtt
from mqtt_agent.config.topic_names import topic_name
from mqtt_agent.mqtt.broker import Broker, Kind, Publication, Purpose, packets
from mqtt_agent.mqtt.topics import Topics

from .scripted_broker import packet, string, with_length

TOPICS = Topics("led_sign", "homeassistant", "main")
_LIMITS = bytes([33, 0, 2, 36, 1, 37, 1, 40, 1, 19, 0, 9, 39, 0, 0, 1, 0])
_WORDS = bytes([31]) + string("no secret") + bytes([28]) + string("other")
_ASKS = bytes([8]) + string("a/b") + bytes([9]) + string("1") + bytes([11, 1, 38, 0, 0, 0, 0])


def _session(limits, words, asks):
    """The arguments are the properties of each kind of packet, which MQTT 3.1.1 lacks."""
    return [
        packet(0x20, bytes(2) + limits),
        packet(0x90, b"\0\1" + words + b"\2\x87"),
        packet(0x90, b"\0\2" + words + b"\1"),
        packet(0x90, b"\0\3" + words + b"\x80"),
        packet(0x40, b"\0\4\x87" + words),
        packet(0x34, string("led_sign/gate/set") + b"\0\1" + asks + b"A"),
        packet(0x3C, string("led_sign/gate/set") + b"\0\1" + asks + b"A"),
        packet(0x62, b"\0\1"),
        packet(0x40, b"\0\5"),
        packet(0xB0, b"\0\6" + words + b"\x87"),
        packet(0xD0, b""),
        packet(0xE0, b"\x8e" + words),
    ]


_SESSIONS = _session(*map(with_length, (_LIMITS, _WORDS, _ASKS))), _session(b"", b"", b"")
SEEDS = [b"".join(session) for session in _SESSIONS]
SEEDS += [one[:1] + one[2:] for one in _SESSIONS[0]]  # for `readers`, with no length


def readers(data):
    header, body = int.from_bytes(data[:1]), data[1:]
    for read in (
        lambda: str(packets.read_connack(body)[0]),
        lambda: str(packets.read_reason(body)),
        lambda: packets.read_id(body),
        *(partial(packets.read_publish, header, body, mqtt5) for mqtt5 in (True, False)),
        *(partial(packets.read_suback, body, mqtt5) for mqtt5 in (True, False)),
    ):
        with suppress(packets.Malformed):
            read()


class _Pipe(socket.socket):
    def setsockopt(self, *_):
        """It stands for a TCP socket, but has none of its options."""


async def _converse(version, data, errors):
    def connected():
        broker.subscribe(["led_sign/gate/set/#", "led_sign/group/all/set/#"], Purpose.COMMANDS)
        broker.subscribe(["led_sign/gate/state"], Purpose.WATCH)
        broker.subscribe([TOPICS.birth], Purpose.EXTRA)
        broker.publish("led_sign/gate/state", "{}", Kind.STATE)

    def answer(message):
        TOPICS.split(message.topic)
        broker.send(Publication(Kind.RESULT, "led_sign/gate/result", b"{}"))
        topic = topic_name(message.response_topic or b"")
        if topic is not None and TOPICS.may_answer_on(topic):
            broker.send(Publication(Kind.RESPONSE, topic, b"{}", correlation=message.correlation))

    asyncio.get_running_loop().set_exception_handler(lambda _, context: errors.append(context))
    broker = Broker(Mqtt(version=version, username="a", password="secret"), "a", connected, answer)
    ours, theirs = socket.socketpair()
    with theirs, _Pipe(fileno=ours.detach()) as pipe:
        theirs.sendall(data)
        theirs.shutdown(socket.SHUT_WR)
        connection = broker._connection
        connection.client._create_socket = lambda: pipe
        connection.dial(None, None)
        await connection.serve()
        broker._ended(brief=True)


def conversation(version, data):
    """One whole connection, through paho's framing, in which the broker says these bytes."""
    logger, log, errors = logging.getLogger("mqtt_agent"), BufferingHandler(10**6), []
    logger.addHandler(log)
    try:
        asyncio.run(_converse(version, data, errors))
    finally:
        logger.removeHandler(log)
    for record in log.buffer:
        record.getMessage().encode()
        if record.exc_info:  # the connection logs its defects, and goes on
            raise record.exc_info[1]
    assert not errors, errors


TARGETS = {
    "mqtt_packets": readers,
    "mqtt_5": partial(conversation, "5"),
    "mqtt_3.1.1": partial(conversation, "3.1.1"),
}
