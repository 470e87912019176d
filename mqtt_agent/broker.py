"""The connection to the broker: paho-mqtt, driven by the asyncio loop."""

import asyncio
import logging
import socket
import ssl
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from paho.mqtt import client as paho
from paho.mqtt.enums import CallbackAPIVersion
from paho.mqtt.properties import Properties
from paho.mqtt.reasoncodes import ReasonCode
from paho.mqtt.subscribeoptions import SubscribeOptions

from .config import Mqtt

_LOGGER = logging.getLogger(__name__)
_KEEPALIVE = 30
_MAX_BACKOFF = 5
_MAX_UNSENT = 10000  # results kept while the broker is away
_IN_FLIGHT = 20  # paho's own window; past it, paho's queue is slower than ours
_BATCH = 100  # filters in one SUBSCRIBE
_OLD_BROKER, _BAD_LOGIN, _TAKEN_OVER = 132, (134, 135), 142
_QUICKACK = getattr(socket, "TCP_QUICKACK", None)


class Broker:
    """Reconnects for ever. Nothing retained is queued meanwhile: `on_connect` publishes it anew."""

    def __init__(
        self,
        config: Mqtt,
        client_id: str,
        on_connect: Callable[[], None],
        on_message: Callable[[paho.MQTTMessage], None],
        will: tuple[str, str] | None = None,
    ) -> None:
        self.connected = False
        self._config = config
        self._client_id = client_id
        self._on_connect = on_connect
        self._on_message = on_message
        self._will = will
        self._loop = asyncio.get_running_loop()
        self._client = self._new_client()
        self._socket: Any = None
        self._descriptor = -1
        self._closed = asyncio.Event()
        self._flush_due = self._writing = False
        self._failure: str | None = None
        self._logged: str | None = None
        self._backoff = 0.0
        self._unsent: deque[tuple[str, str, Properties | None]] = deque()
        self._task: asyncio.Task[None] | None = None

    def _new_client(self) -> paho.Client:
        config = self._config
        self._results: set[int] = set()  # those that the broker has not acknowledged
        client = paho.Client(
            CallbackAPIVersion.VERSION2,
            self._client_id,
            protocol=paho.MQTTv5 if config.version == "5" else paho.MQTTv311,
            reconnect_on_failure=False,
        )
        if config.username is not None:
            client.username_pw_set(config.username, config.password)
        if config.tls:
            client.tls_set_context(config.tls.context())
        if self._will:
            client.will_set(*self._will, qos=1, retain=True)
        client.on_connect = self._connected
        client.on_disconnect = self._disconnected
        client.on_subscribe = self._subscribed
        client.on_message = self._message
        client.on_socket_close = lambda *_: self._detach()
        # With this set, paho leaves all writing to us.
        client.on_socket_register_write = lambda *_: None
        client.on_publish = lambda _client, _data, mid, *_: self._results.discard(mid)
        return client

    def start(self) -> None:
        self._task = self._loop.create_task(self._run())

    async def _run(self) -> None:
        config = self._config
        while True:
            self._failure = None
            try:
                # Resolving, connecting and the TLS handshake block.
                await asyncio.to_thread(self._connect)
            except (OSError, ValueError) as error:
                self._failure = f"{'TLS: ' * isinstance(error, ssl.SSLError)}{error}"
            else:
                await self._serve()
            if self._failure and self._failure != self._logged:
                self._logged = self._failure
                _LOGGER.error("Broker %s:%s: %s", config.host, config.port, self._failure)
            await asyncio.sleep(self._backoff)
            self._backoff = min(self._backoff * 2 or 0.25, _MAX_BACKOFF)

    def _connect(self) -> None:
        config, client = self._config, self._client
        if client.protocol == paho.MQTTv5:
            client.connect(config.host, config.port, _KEEPALIVE, clean_start=True)
        else:
            client.connect(config.host, config.port, _KEEPALIVE)

    async def _serve(self) -> None:
        self._socket = self._client.socket()
        if self._socket is None:
            return
        self._descriptor = self._socket.fileno()
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._closed.clear()
        self._loop.add_reader(self._descriptor, self._read)
        self._flush()
        began = self._loop.time()
        while self._socket:
            with suppress(TimeoutError):
                async with asyncio.timeout(2):
                    await self._closed.wait()
            self._client.loop_misc()
            self._flush()
        if self._loop.time() - began > _MAX_BACKOFF:
            self._backoff = 0

    def _detach(self) -> None:
        if self._socket:
            self._loop.remove_reader(self._descriptor)
            self._loop.remove_writer(self._descriptor)
            self._socket, self._writing = None, False
            self._closed.set()

    def _read(self) -> None:
        self._client.loop_read()
        while self._config.tls and self._socket and self._socket.pending():
            self._client.loop_read()
        self._flush_soon()

    def _flush_soon(self) -> None:
        if not self._flush_due:
            self._flush_due = True
            self._loop.call_soon(self._flush)

    def _flush(self) -> None:
        self._flush_due = False
        while self._unsent and self.connected and len(self._results) < _IN_FLIGHT:
            topic, text, properties = self._unsent.popleft()
            data = text.encode(errors="replace")
            self._results.add(self._client.publish(topic, data, 1, properties=properties).mid)
        if self._socket and self._client.want_write():
            self._client.loop_write()
        if not self._socket:
            return
        if _QUICKACK:
            # A broker that uses Nagle would hold the next command for our delayed ACK: 40 ms.
            with suppress(OSError):
                self._socket.setsockopt(socket.IPPROTO_TCP, _QUICKACK, 1)
        if self._client.want_write() != self._writing:
            self._writing = not self._writing
            if self._writing:
                self._loop.add_writer(self._descriptor, self._flush)
            else:
                self._loop.remove_writer(self._descriptor)

    def _connected(self, _c: Any, _d: Any, _f: Any, reason: ReasonCode, _p: Any) -> None:
        if not reason.is_failure:
            self.connected, self._logged = True, None
            _LOGGER.info("Connected to the broker %s:%s", self._config.host, self._config.port)
            self._loop.call_soon(self._resume)
        elif reason == _OLD_BROKER and self._client.protocol == paho.MQTTv5:
            self._failure = ""
            self._loop.call_soon(self._fall_back)
        elif reason.value in _BAD_LOGIN:
            self._failure = f"it refused the login ({reason}); check username and password"
        else:
            self._failure = f"it refused the connection ({reason})"

    def _fall_back(self) -> None:
        self._detach()
        self._config = replace(self._config, version="3.1.1")
        self._client = self._new_client()

    def _resume(self) -> None:
        if self.connected:
            self._on_connect()
        self._flush_soon()

    def _disconnected(self, _c: Any, _d: Any, _f: Any, reason: ReasonCode, _p: Any) -> None:
        if reason == _TAKEN_OVER:
            self._failure = "another agent with the same agent_id took over the connection"
        elif self._failure is None and self.connected:
            self._failure = "the connection was lost"
        elif self._failure is None:
            wish = "a client certificate" if self._config.tls else "tls"
            self._failure = f"it did not answer the login; does it want {wish}, or version 3.1.1?"
        self.connected = False

    def _subscribed(self, _c: Any, _d: Any, _m: int, reasons: list[ReasonCode], _p: Any) -> None:
        if refused := [reason for reason in reasons if reason.is_failure]:
            _LOGGER.error("The broker refused %d subscriptions: %s", len(refused), refused[0])

    def _message(self, _client: Any, _data: Any, message: paho.MQTTMessage) -> None:
        try:
            self._on_message(message)
        except Exception:  # paho would take the connection down with it
            _LOGGER.exception("Unexpected error in a message")

    def subscribe(self, filters: Sequence[str]) -> None:
        modern = self._client.protocol == paho.MQTTv5
        for at in range(0, len(filters) * self.connected, _BATCH):
            batch = filters[at : at + _BATCH]
            if modern:
                self._client.subscribe([(f, SubscribeOptions(1, noLocal=True)) for f in batch])
            else:
                self._client.subscribe([(f, 1) for f in batch])
        self._flush_soon()

    def unsubscribe(self, filters: list[str]) -> None:
        if self.connected and filters:
            self._client.unsubscribe(filters)
            self._flush_soon()

    def publish(self, topic: str, payload: str | bytes, *, retain: bool = True) -> None:
        if self.connected:
            data = payload.encode(errors="replace") if isinstance(payload, str) else payload
            self._client.publish(topic, data, retain=retain)
            self._flush_soon()

    def publish_result(self, topic: str, payload: str, properties: Properties | None) -> None:
        """At least once, even if the broker is away now."""
        self._unsent.append((topic, payload, properties))
        if not self.connected and len(self._unsent) > _MAX_UNSENT:
            self._unsent.popleft()
        self._flush_soon()

    async def reconnect(self, config: Mqtt) -> None:
        await self.stop()
        self._config, self.connected, self._backoff = config, False, 0
        self._client = self._new_client()
        self.start()

    async def stop(self) -> None:
        """Let the last results out, say what the will would have said, and leave."""
        deadline = self._loop.time() + 2
        while self.connected and (self._results or self._unsent) and self._loop.time() < deadline:
            await asyncio.sleep(0.01)
        if self._task:
            self._task.cancel()
            await asyncio.wait([self._task])
        if self.connected:
            if self._will:
                self.publish(*self._will)
            self._client.disconnect()
            self._flush()
            with suppress(TimeoutError):
                async with asyncio.timeout(2):
                    await self._closed.wait()
        self._detach()
