"""Reads the packets that a broker sends. No I/O.

paho drops the connection over packets that are valid, such as one with U+FEFF in a property or a
Maximum Packet Size of 4 GiB. If that packet is retained, it does so at every connect.
"""

from contextlib import suppress
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.reasoncodes import ReasonCode

LARGEST_PACKET = 2**28 + 4
_MAX_PROPERTIES = 256 * 1024  # bytes; millions of user properties would stall the signs


class Malformed(Exception):
    pass


class Code(IntEnum):
    FAILURE = 0x80  # and all above it
    OLD_BROKER = 0x84
    BAD_CLIENT_ID = 0x85
    BAD_LOGIN = 0x86
    NOT_AUTHORIZED = 0x87
    SHUTTING_DOWN = 0x8B
    TAKEN_OVER = 0x8E
    NO_RETAIN = 0x9A
    NO_QOS = 0x9B


class _Property(IntEnum):
    RESPONSE_TOPIC = 8
    CORRELATION_DATA = 9
    SUBSCRIPTION_ID = 11
    SERVER_KEEP_ALIVE = 19
    SERVER_REFERENCE = 28
    REASON_STRING = 31
    RECEIVE_MAXIMUM = 33
    MAXIMUM_QOS = 36
    RETAIN_AVAILABLE = 37
    USER_PROPERTY = 38
    MAXIMUM_PACKET_SIZE = 39
    WILDCARDS_AVAILABLE = 40


# The properties that are numbers, with their widths. The rest begin with their length.
_WIDTHS = {
    **dict.fromkeys((1, 23, 25, 36, 37, 40, 41, 42), 1),
    **dict.fromkeys((19, 33, 34, 35), 2),
    **dict.fromkeys((2, 17, 24, 39), 4),
}
_CONNACK_CODES_OF_3_1_1 = {1: 0x84, 2: 0x85, 3: 0x88, 4: 0x86, 5: 0x87}


@dataclass(frozen=True)
class Limits:
    """What a CONNACK announces. We use no aliases, subscription ids or shared subscriptions."""

    in_flight: int = 65535
    packet_size: int = LARGEST_PACKET
    qos: int = 2
    retain: bool = True
    wildcards: bool = True
    keep_alive: int | None = None


class Reason(NamedTuple):
    code: int
    words: str = ""  # the broker's own

    @property
    def failed(self) -> bool:
        return self.code >= Code.FAILURE

    def __str__(self) -> str:
        name = f"code {self.code}"
        for packet_type in (PacketTypes.CONNACK, PacketTypes.PUBACK, PacketTypes.DISCONNECT):
            with suppress(KeyError, ValueError):
                name = str(ReasonCode(packet_type, identifier=self.code))
        return f"{name}: {self.words[:200]!r}" if self.words else name


class Message(NamedTuple):
    topic: str
    payload: bytes
    qos: int
    retain: bool
    dup: bool
    packet_id: int  # 0 at QoS 0
    response_topic: bytes | None
    correlation: bytes | None


class _Reader:
    def __init__(self, data: bytes) -> None:
        self._data = data
        self._at = 0

    @property
    def left(self) -> int:
        return len(self._data) - self._at

    def take(self, count: int) -> bytes:
        taken = self._data[self._at : self._at + count]
        if len(taken) < count:
            raise Malformed("it ends too soon")
        self._at += count
        return taken

    def rest(self) -> bytes:
        return self._data[self._at :]

    def number(self, width: int) -> int:
        return int.from_bytes(self.take(width))

    def string(self) -> bytes:
        return self.take(self.number(2))

    def length(self) -> int:
        value = 0
        for shift in (0, 7, 14, 21):
            byte = self.number(1)
            value |= (byte & 0x7F) << shift
            if byte < 0x80:
                return value
        raise Malformed("a length has over four bytes")

    def properties(self) -> dict[int, bytes]:
        """Those that can be read. One that cannot does not spoil what follows them all."""
        found: dict[int, bytes] = {}
        if self._data[self._at : self._at + 1] in (b"", b"\0"):  # most packets have none
            self._at = min(self._at + 1, len(self._data))
            return found
        section = _Reader(self.take(self.length())[:_MAX_PROPERTIES])
        with suppress(Malformed):
            while section.left:
                name = section.number(1)
                if name in _WIDTHS:
                    found[name] = section.take(_WIDTHS[name])
                elif name == _Property.SUBSCRIPTION_ID:
                    section.length()
                elif name == _Property.USER_PROPERTY:
                    section.string()
                    section.string()
                else:
                    found[name] = section.string()
        return found


def _words(properties: dict[int, bytes]) -> str:
    words = properties.get(_Property.REASON_STRING, b"")
    if other := properties.get(_Property.SERVER_REFERENCE):
        words += b" (it points to " + other + b")"
    return words.decode(errors="replace").strip()


def read_connack(body: bytes) -> tuple[Reason, Limits]:
    reader = _Reader(body)
    reader.take(1)
    code = reader.number(1)
    properties = reader.properties()
    if 0 < code < Code.FAILURE:
        code = _CONNACK_CODES_OF_3_1_1.get(code, Code.FAILURE)
    told = {name: int.from_bytes(value) for name, value in properties.items() if name in _WIDTHS}
    limits = Limits(
        # Zero is not allowed for these two, and to obey it would be to send nothing.
        in_flight=told.get(_Property.RECEIVE_MAXIMUM) or Limits.in_flight,
        packet_size=told.get(_Property.MAXIMUM_PACKET_SIZE) or Limits.packet_size,
        qos=min(told.get(_Property.MAXIMUM_QOS, 2), 2),
        retain=told.get(_Property.RETAIN_AVAILABLE) != 0,
        wildcards=told.get(_Property.WILDCARDS_AVAILABLE) != 0,
        keep_alive=told.get(_Property.SERVER_KEEP_ALIVE),
    )
    return Reason(code, _words(properties)), limits


def read_publish(header: int, body: bytes, mqtt5: bool) -> Message:
    reader, qos = _Reader(body), header >> 1 & 3
    if qos == 3:
        raise Malformed("its QoS is 3")
    # Not strictly: a message must be acknowledged even if its topic is none of ours.
    topic = reader.string().decode(errors="replace")
    packet_id = reader.number(2) if qos else 0
    properties = reader.properties() if mqtt5 else {}
    return Message(
        topic=topic,
        payload=reader.rest(),
        qos=qos,
        retain=bool(header & 1),
        dup=bool(header & 8),
        packet_id=packet_id,
        response_topic=properties.get(_Property.RESPONSE_TOPIC),
        correlation=properties.get(_Property.CORRELATION_DATA),
    )


def read_reason(body: bytes) -> Reason:
    """Of a DISCONNECT, or of what follows the packet id in a PUBACK."""
    if not body:
        return Reason(0)
    return Reason(body[0], _words(_Reader(body[1:]).properties()))


def read_id(body: bytes) -> int:
    return _Reader(body).number(2)


def read_suback(body: bytes, mqtt5: bool) -> list[Reason]:
    """Of a SUBACK or an UNSUBACK: one for each filter."""
    reader = _Reader(body[2:])
    words = _words(reader.properties()) if mqtt5 else ""
    return [Reason(code, words) for code in reader.rest()]
