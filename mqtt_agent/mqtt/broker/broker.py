"""Stays connected to the broker, and says why when it cannot."""

import asyncio
import logging
import ssl
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

from ...config import Mqtt
from .connection import Connection, Stage, Will
from .daemon import in_daemon_thread
from .outbox import Outbox
from .packets import Code, Limits, Message, Reason
from .publication import Kind, Publication
from .purposes import HangUps, Purpose
from .refusals import Refusals
from .subscriptions import Phase, Subscriptions

_LOGGER = logging.getLogger(__name__)
_FIRST_BACKOFF, _MAX_BACKOFF = 0.25, 5
_PATIENCE = 10  # for a SUBACK or a PUBACK
_LAST_WORDS = 2  # seconds to get them out


class Broker:
    """Reconnects for ever. Nothing retained is queued meanwhile: `on_connect` publishes it anew."""

    def __init__(
        self,
        config: Mqtt,
        client_id: str,
        on_connect: Callable[[], None],
        on_message: Callable[[Message], None],
        will: tuple[str, str] | None = None,
    ) -> None:
        self.on_change: Callable[[], None] = lambda: None  # of `refuses` or `settled`
        self.on_recover: Callable[[], None] = lambda: None  # it takes what it had refused
        self.on_failure: Callable[[str], None] = self._log_failure  # of a connection, and why
        self._client_id = client_id
        self._on_connect = on_connect
        self._on_message = on_message
        self._wanted_will = Will(*will) if will else None
        self._loop = asyncio.get_running_loop()
        self._outbox = Outbox(lambda: self.on_change(), lambda: self.on_recover())
        self._task: asyncio.Task[None] | None = None
        self._configure(config)
        self._prepare()

    def _configure(self, config: Mqtt) -> None:
        self._config = config
        self._tls = config.tls.context() if config.tls else None
        self._will = self._wanted_will
        self._logged: str | None = None
        self._outbox.refusals = Refusals()
        self._hang_ups = HangUps()

    def _prepare(self) -> None:
        # A new paho client each time, or it would send again whatever ended the last connection.
        self._connection = Connection(self._config, self._config.client_id or self._client_id, self)
        self._subscriptions = Subscriptions(
            self._connection, self._hang_ups, lambda: self.on_change()
        )
        self._watched: object = None  # the oldest packet that waits for an answer
        self._gave_up: str | None = None

    @property
    def connected(self) -> bool:
        return self._connection.is_open and self._connection.stage is Stage.ACCEPTED

    @property
    def backed_up(self) -> bool:
        """What can wait to be published should, or it would pile up in memory."""
        return self.connected and self._outbox.is_backed_up

    @property
    def leaving(self) -> bool:
        return self._task is None

    @property
    def mqtt5(self) -> bool:
        return self._connection.mqtt5

    @property
    def limits(self) -> Limits:
        return self._connection.limits

    @property
    def age(self) -> float:
        """Of the message that is being handed to `on_message`, at most."""
        return self._connection.age

    @property
    def refuses(self) -> bool:
        """Whether it refuses something that the agent cannot work without."""
        return self._subscriptions.deaf or self._outbox.refusals.mute

    @property
    def settled(self) -> bool:
        """Whether it has had the time to replay its retained commands."""
        return self._subscriptions.settled

    @property
    def subscribing(self) -> bool:
        return bool(self._subscriptions.unanswered)

    @property
    def survey_refusal(self) -> str | None:
        return self._subscriptions.survey_refusal

    def phase(self, *filters: str) -> Phase:
        return self._subscriptions.phase(*filters)

    def subscribe(self, filters: Iterable[str], purpose: Purpose = Purpose.WATCH) -> None:
        if self.connected:
            self._subscriptions.add(filters, purpose)

    def unsubscribe(self, filters: list[str]) -> None:
        if self.connected:
            self._subscriptions.remove(filters)

    def publish(
        self, topic: str, payload: str | bytes, kind: Kind = Kind.COMMAND, *, retain: bool = True
    ) -> None:
        data = payload.encode(errors="replace") if isinstance(payload, str) else payload
        self.send(Publication(kind, topic, data, retain))

    def send(self, publication: Publication) -> None:
        if self.connected:
            self._outbox.put(publication)
        else:
            self._outbox.keep(publication)

    def forget(self, root: str) -> None:
        """The topics under it are ours no longer, so their refusal does not matter."""
        self._outbox.refusals.forget(root)
        self.on_change()

    def after_sending(self, callback: Callable[[], None]) -> None:
        """Like `after`, it never calls back if the connection ends first."""
        if self.connected:
            self._outbox.then(callback)

    def after(self, seconds: float, callback: Callable[[], None]) -> None:
        self._connection.after(seconds, callback)

    # What the connection tells its listener

    def accepted(self) -> None:
        self._logged = None
        _LOGGER.info("Connected to the broker %s:%s", self._config.host, self._config.port)
        if not self.limits.retain:
            _LOGGER.warning(
                "The broker retains nothing, so a client that comes later sees no state"
            )
        self._on_connect()
        self._open_outbox()

    def received(self, message: Message) -> None:
        self._on_message(message)

    def subscribed(self, packet_id: int, reasons: list[Reason]) -> None:
        self._subscriptions.answered(packet_id, reasons)
        self._open_outbox()

    def published(self, packet_id: int, reason: Reason) -> None:
        self._outbox.answered(packet_id, reason)

    def tick(self) -> None:
        self._outbox.retry()
        if (oldest := self._oldest_unanswered()) != self._watched:
            self._watched = oldest
            if oldest is not None:
                self.after(_PATIENCE, partial(self._give_up_on, oldest))

    def _open_outbox(self) -> None:
        # Not before, so that a broker that hangs up shows over which of the two it did.
        if not self._outbox.is_open and not self._subscriptions.unanswered:
            self._outbox.open(self._connection)

    def _oldest_unanswered(self) -> int | Publication | None:
        return next(iter(self._subscriptions.unanswered), self._outbox.oldest)

    def _give_up_on(self, packet: int | Publication) -> None:
        if packet == self._oldest_unanswered():
            what = f"{packet.topic!r:.200}" if isinstance(packet, Publication) else "a subscription"
            self._gave_up = f"it did not acknowledge {what}"
            self._connection.client.hang_up()

    # Connecting

    def start(self) -> None:
        self._task = self._loop.create_task(self._run())

    async def _run(self) -> None:
        backoff = 0.0
        while True:
            try:
                await in_daemon_thread(partial(self._connection.dial, self._tls, self._will))
                began = self._loop.time()
                await self._connection.serve()
            except ssl.SSLError as error:
                self._report(f"TLS: {error}")
            except (OSError, ValueError) as error:
                self._report(str(error))
            else:
                brief = self._loop.time() - began < _MAX_BACKOFF
                self._ended(brief)
                if not brief:
                    backoff = 0
            self._connection.client.hang_up()
            self._prepare()
            await asyncio.sleep(backoff)
            backoff = min(max(backoff * 2, _FIRST_BACKOFF), _MAX_BACKOFF)

    def _ended(self, brief: bool) -> None:
        stage, reason = self._connection.stage, self._connection.reason
        if stage is Stage.ACCEPTED:
            self._report(self._gave_up or self._why_lost(reason))
            explained = reason is not None and reason.code in (Code.TAKEN_OVER, Code.SHUTTING_DOWN)
            if not explained:
                self._subscriptions.ended()
            self._outbox.close(unexplained=not explained, brief=brief)
        elif reason is None:
            wish = "a client certificate" if self._config.tls else "tls"
            self._report(f"it did not answer the login; does it want {wish}, or version 3.1.1?")
        elif reason.code == Code.OLD_BROKER and self.mqtt5:
            self._config = replace(self._config, version="3.1.1")
        elif reason.code == Code.NO_RETAIN and self._will and self._will.retain:
            self._will = self._will._replace(retain=False)
        elif reason.code == Code.NO_QOS and self._will and self._will.qos:
            self._will = self._will._replace(qos=0)
        elif reason.code in (Code.BAD_LOGIN, Code.NOT_AUTHORIZED):
            self._report(f"it refused the login ({reason}); check username and password")
        elif reason.code == Code.BAD_CLIENT_ID:
            self._report("it refused the client id; set mqtt.client_id, or --client-id for status")
        else:
            self._report(f"it refused the connection ({reason})")

    def _why_lost(self, reason: Reason | None) -> str:
        if reason and reason.code == Code.TAKEN_OVER:
            key = "client_id" if self._config.client_id else "agent_id"
            return f"another agent with the same {key} took over the connection"
        cause = f"it ended the connection ({reason})" if reason else "the connection was lost"
        return f"{cause} as we subscribed" if self._subscriptions.unanswered else cause

    def _report(self, failure: str) -> None:
        self.on_failure(failure)

    def _log_failure(self, failure: str) -> None:
        if failure != self._logged:
            self._logged = failure
            _LOGGER.error("Broker %s:%s: %s", self._config.host, self._config.port, failure)

    async def reconnect(self, config: Mqtt) -> None:
        await self.stop()
        self._configure(config)
        self._prepare()
        self.start()

    async def stop(self) -> None:
        """Let the last results out, say what the will would have said, and leave."""
        if self._task:
            self._task.cancel()
            await asyncio.wait([self._task])
            self._task = None
        if self._will:
            self.publish(self._will.topic, self._will.payload, Kind.AGENT_AVAILABILITY)
        deadline = self._loop.time() + _LAST_WORDS
        while self.connected and self._loop.time() < deadline:
            if self._outbox.is_empty:
                self._connection.client.disconnect()
                self._connection.flush_soon()
            await asyncio.sleep(0.01)
        self._connection.client.hang_up()
        self._outbox.close(unexplained=False, brief=False)
