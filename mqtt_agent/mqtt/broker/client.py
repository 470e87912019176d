"""paho, with the reading of packets left to us. All use of its private parts is here."""

import time
from collections.abc import Callable

from paho.mqtt import client as paho
from paho.mqtt.enums import CallbackAPIVersion, MQTTErrorCode
from paho.mqtt.packettypes import PacketTypes

_LONGEST_READ = 0.005  # seconds


class Client(paho.Client):
    def __init__(
        self,
        client_id: str,
        mqtt5: bool,
        on_packet: Callable[[int, bytes], None],
        on_ping: Callable[[], None],
    ) -> None:
        protocol = paho.MQTTv5 if mqtt5 else paho.MQTTv311
        super().__init__(
            CallbackAPIVersion.VERSION2, client_id, protocol=protocol, reconnect_on_failure=False
        )
        self._on_packet = on_packet
        self._on_ping = on_ping
        self.max_inflight_messages = 0  # the outbox keeps the window
        # With this set, paho leaves all writing to us.
        self.on_socket_register_write = lambda *_: None

    def read_some(self) -> None:
        """As loop_read() would, which takes a whole burst of commands in one go."""
        until = time.monotonic() + _LONGEST_READ
        for _ in range(max(1, len(self._out_messages))):
            if self._sock is None or time.monotonic() > until:
                return
            if code := self._packet_read():
                if code > 0:
                    self._loop_rc_handle(code)
                return

    def _packet_handle(self) -> MQTTErrorCode:
        self._ping_t = 0  # any packet shows life; PINGRESP may be behind a long burst
        self._on_packet(self._in_packet["command"], bytes(self._in_packet["packet"]))
        return MQTTErrorCode.MQTT_ERR_SUCCESS

    def _pass_on(self, body: bytes) -> None:
        """Let paho handle the packet in hand, with a body that it can read."""
        self._in_packet["packet"] = bytearray(body)
        self._in_packet["remaining_length"] = len(body)
        super()._packet_handle()

    def note_connack(self, keep_alive: int | None) -> None:
        self._pass_on(bytes(3 if self.protocol == paho.MQTTv5 else 2))
        if keep_alive is not None:
            self._keepalive = keep_alive

    def note_puback(self, packet_id: int) -> None:
        self._out_messages.pop(packet_id, None)  # paho's own way costs as much as the publish

    def acknowledge(self, packet_id: int, qos: int) -> None:
        if qos == 1:
            self._send_puback(packet_id)
        elif qos == 2:
            self._send_pubrec(packet_id)

    def complete(self, packet_id: int) -> None:
        self._send_pubcomp(packet_id)

    def ping(self) -> None:
        """Apart from paho's own, whose answer it waits for to keep the connection."""
        self._send_simple_command(PacketTypes.PINGREQ << 4)

    def _send_pingreq(self) -> MQTTErrorCode:
        self._on_ping()
        return super()._send_pingreq()

    def hang_up(self) -> None:
        """Without a DISCONNECT, so that the broker publishes the will."""
        self._sock_close()
