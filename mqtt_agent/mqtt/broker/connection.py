"""One connection to the broker, from CONNECT to its end, driven by the asyncio loop."""

import asyncio
import logging
import socket
import ssl
from array import array
from collections.abc import Callable
from contextlib import suppress
from enum import Enum, auto
from typing import Any, NamedTuple, Protocol

from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties

from led_sign.transport import uptime

from ...config import Mqtt
from . import packets
from .client import Client
from .freshness import PING_EVERY, Freshness
from .packets import Limits, Malformed, Message, Reason

_LOGGER = logging.getLogger(__name__)
_KEEP_ALIVE = 30
_RECEIVE_MAXIMUM = 65535  # without it Mosquitto sends 20, queues 1,000 and drops the rest
_MAX_PACKET = 16 * 1024 * 1024  # a retained one of 256 MiB could exhaust memory at every start
_QUICKACK, _CORK = getattr(socket, "TCP_QUICKACK", None), getattr(socket, "TCP_CORK", None)


class Will(NamedTuple):
    topic: str
    payload: str
    qos: int = 1
    retain: bool = True


class Stage(Enum):
    LOGGING_IN = auto()
    ACCEPTED = auto()
    REFUSED = auto()


class Listener(Protocol):
    def accepted(self) -> None: ...
    def received(self, message: Message) -> None: ...
    def subscribed(self, packet_id: int, reasons: list[Reason]) -> None: ...
    def published(self, packet_id: int, reason: Reason) -> None: ...
    def tick(self) -> None: ...


class Connection:
    def __init__(self, config: Mqtt, client_id: str, listener: Listener) -> None:
        self.mqtt5 = config.version == "5"
        self.client = Client(client_id, self.mqtt5, self._packet, self._paho_pinged)
        self.client.on_socket_close = lambda *_: self._detach()
        self.stage = Stage.LOGGING_IN
        self.limits = Limits()
        self.reason: Reason | None = None  # why the broker refused or ended it
        self._config = config
        self._listener = listener
        self._loop = asyncio.get_running_loop()
        self._socket: Any = None
        self._descriptor = -1
        self._wake = asyncio.Event()
        self._flush_due = self._writing = False
        self._freshness = Freshness(uptime())
        self._mark: int | None = None  # the id of a packet that puts the pings in step again
        self._hashes = array("q")  # by packet id, of its last message
        self._unreleased: set[int] = set()
        self._unreadable: set[int] = set()  # the types of packet that were logged as that

    @property
    def is_open(self) -> bool:
        return self._socket is not None

    @property
    def is_full(self) -> bool:
        """Whether the socket has taken less than we wrote."""
        return self._writing

    def dial(self, tls: ssl.SSLContext | None, will: Will | None) -> None:
        """Blocks, to resolve, connect and shake hands."""
        config, client = self._config, self.client
        if config.username is not None:
            client.username_pw_set(config.username, config.password)
        if tls:
            client.tls_set_context(tls)
        if will:
            client.will_set(*will)
        if not self.mqtt5:
            client.connect(config.host, config.port, _KEEP_ALIVE)
            return
        ours = Properties(PacketTypes.CONNECT)  # type: ignore[no-untyped-call]
        ours.ReceiveMaximum, ours.MaximumPacketSize = _RECEIVE_MAXIMUM, _MAX_PACKET
        client.connect(config.host, config.port, _KEEP_ALIVE, clean_start=True, properties=ours)

    async def serve(self) -> None:
        """Returns when the connection has ended."""
        self._socket = self.client.socket()
        if self._socket is None:
            return
        self._freshness = Freshness(uptime())
        self._descriptor = self._socket.fileno()
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._loop.add_reader(self._descriptor, self._read)
        self._flush()
        while self.is_open:
            # paho pings at the first tick after the keep-alive; a broker waits half as long again.
            with suppress(TimeoutError):
                async with asyncio.timeout(
                    min(PING_EVERY, (self.client.keepalive or _KEEP_ALIVE) / 5)
                ):
                    await self._wake.wait()
            self._wake.clear()
            self.client.loop_misc()
            if self.is_open and self.stage is Stage.ACCEPTED:
                self._listener.tick()
                if self._freshness.wants_ping(uptime()):
                    self._ping(None)
            self._flush()

    def after(self, seconds: float, callback: Callable[[], None]) -> None:
        """Call back once we have read all that the broker sends in that time, however slowly."""
        self._loop.call_later(seconds, self._ping, callback)

    @property
    def age(self) -> float:
        """The seconds for which the message in hand may have been on its way from the broker."""
        return self._freshness.age(uptime())

    def _ping(self, then: Callable[[], None] | None) -> None:
        if self.is_open:
            self._freshness.pinged(uptime(), then)
            self.client.ping()
            self.flush_soon()

    def _paho_pinged(self) -> None:
        self._freshness.pinged(uptime())

    def _detach(self) -> None:
        if self.is_open:
            self._loop.remove_reader(self._descriptor)
            self._loop.remove_writer(self._descriptor)
            self._socket = None
            # Half a megabyte, and a cycle with paho keeps us until a collection.
            self._hashes = array("q")
            self._wake.set()

    def _read(self) -> None:
        self.client.read_some()
        if self._config.tls and self.is_open and self._socket.pending():
            self._loop.call_soon(self._read)  # the kernel no longer has those bytes to tell of
        self.flush_soon()

    def flush_soon(self) -> None:
        if not self._flush_due:
            self._flush_due = True
            self._loop.call_soon(self._flush)

    def _flush(self) -> None:
        self._flush_due = False
        if self.is_open and self.client.want_write():
            self._set_option(_CORK, True)  # paho writes each packet by itself; these go as one
            self.client.loop_write()
            self._set_option(_CORK, False)
        if not self.is_open:
            return
        # A broker that uses Nagle would hold the next command for our delayed ACK: 40 ms.
        self._set_option(_QUICKACK, True)
        if self.client.want_write() != self._writing:
            self._writing = not self._writing
            if self._writing:
                self._loop.add_writer(self._descriptor, self._flush)
            else:
                self._loop.remove_writer(self._descriptor)

    def _set_option(self, option: int | None, on: bool) -> None:
        if option and self.is_open:
            with suppress(OSError):
                self._socket.setsockopt(socket.IPPROTO_TCP, option, on)

    def _packet(self, header: int, body: bytes) -> None:
        packet_type = header >> 4
        try:
            if self.stage is Stage.ACCEPTED:
                self._handle(header, body)
            elif packet_type == PacketTypes.CONNACK:
                self._connack(body)
        except Malformed as error:
            if packet_type not in self._unreadable:
                self._unreadable.add(packet_type)
                _LOGGER.warning(
                    "Skipped a packet of type %d from the broker: %s", packet_type, error
                )
        except Exception:  # paho would read the same packet again, for ever
            _LOGGER.exception("Unexpected error in a packet from the broker")
        if self.stage is not Stage.ACCEPTED:
            self.client.hang_up()

    def _connack(self, body: bytes) -> None:
        reason, self.limits = packets.read_connack(body)
        if reason.failed:
            self.stage, self.reason = Stage.REFUSED, self._discreet(reason)
            return
        self.stage = Stage.ACCEPTED
        self._hashes = array("q", [0]) * 65536
        self.client.note_connack(self.limits.keep_alive)
        self._wake.set()
        self._listener.accepted()

    def _handle(self, header: int, body: bytes) -> None:
        match header >> 4:
            case PacketTypes.PUBLISH:
                self._publish(packets.read_publish(header, body, self.mqtt5))
            case PacketTypes.PUBACK:
                packet_id, reason = packets.read_id(body), packets.read_reason(body[2:])
                self.client.note_puback(packet_id)
                self._listener.published(packet_id, self._discreet(reason))
            case PacketTypes.PUBREL:
                packet_id = packets.read_id(body)
                self._unreleased.discard(packet_id)
                self.client.complete(packet_id)
            case PacketTypes.SUBACK:
                reasons = map(self._discreet, packets.read_suback(body, self.mqtt5))
                self._listener.subscribed(packets.read_id(body), list(reasons))
            case PacketTypes.UNSUBACK if packets.read_id(body) == self._mark:
                self._mark = None
                self._freshness.mark_answered()
            case PacketTypes.UNSUBACK:
                if failed := [r for r in packets.read_suback(body, self.mqtt5) if r.failed]:
                    _LOGGER.warning(
                        "The broker did not unsubscribe us (%s)", self._discreet(failed[0])
                    )
            case PacketTypes.PINGRESP:
                if self._freshness.answered(uptime()):
                    _, self._mark = self.client.unsubscribe(f"{self._config.base_topic}/agent/mark")
            case PacketTypes.DISCONNECT:
                self.client.hang_up()
                self.reason = self._discreet(packets.read_reason(body))
            case _:
                raise Malformed("we asked for none")

    def _publish(self, message: Message) -> None:
        # paho would hold a QoS 2 message until its PUBREL, and let later ones overtake it.
        self.client.acknowledge(message.packet_id, message.qos)
        if not self._is_duplicate(message):
            self._listener.received(message)

    def _is_duplicate(self, message: Message) -> bool:
        """At QoS 1 too: that is how a broker without QoS 2 delivers a QoS 2 pulse."""
        if not message.qos:
            return False
        packet_id = message.packet_id
        before, self._hashes[packet_id] = (
            self._hashes[packet_id],
            hash((message.topic, message.payload)),
        )
        sent_again = message.dup or packet_id in self._unreleased
        if message.qos == 2:
            self._unreleased.add(packet_id)
        return sent_again and before == self._hashes[packet_id]

    def _discreet(self, reason: Reason) -> Reason:
        """The broker's words go to the log, and might quote our login."""
        if reason.words and self._config.password:
            return reason._replace(words=reason.words.replace(self._config.password, "***"))
        return reason
