"""All that we publish, in order, and within what the broker takes.

Retained topics go at QoS 0, which is cheap but hides a refusal. So the first of each kind on a
connection goes *alone*: at QoS 1, with nothing else in flight. Then the PUBACK tells whether it was
taken, and if the broker hangs up instead, we know over what.
"""

from collections import deque
from collections.abc import Callable

from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties

from .connection import Connection
from .packets import LARGEST_PACKET, Reason
from .publication import ANSWERS, Kind, Publication
from .refusals import Refusals

_MAX_UNSENT = 10000  # results kept while the broker is away
_BACKLOG = 100
_WINDOW = 20  # MQTT 3.1.1 announces none, and its brokers are used to this


class Outbox:
    def __init__(self, changed: Callable[[], None], recovered: Callable[[], None]) -> None:
        self.refusals = Refusals()
        self._changed = changed
        self._recovered = recovered
        self._connection: Connection | None = None
        self._queue: deque[Publication | Callable[[], None]] = deque()
        self._in_flight: dict[int, Publication] = {}  # by packet id
        self._lone: Publication | None = None
        self._tried: set[str] = set()  # on this connection: kinds, or topics if we are wary
        self._wary = False
        self._suspects: set[str] = set()  # the topics in flight when the last connection ended

    @property
    def is_open(self) -> bool:
        return self._connection is not None

    @property
    def is_empty(self) -> bool:
        return not self._queue and not self._in_flight

    @property
    def is_backed_up(self) -> bool:
        return len(self._queue) > _BACKLOG or bool(self._connection and self._connection.is_full)

    @property
    def oldest(self) -> Publication | None:
        return next(iter(self._in_flight.values()), None)

    def open(self, connection: Connection) -> None:
        self._connection = connection
        self._send()

    def put(self, publication: Publication) -> None:
        self.refusals.note_newer(publication)
        self._queue.append(publication)
        self._send()

    def keep(self, publication: Publication) -> None:
        """While the broker is away."""
        if publication.kind in ANSWERS:
            self._queue.append(publication)
            if len(self._queue) > _MAX_UNSENT:
                self._queue.popleft()

    def then(self, callback: Callable[[], None]) -> None:
        """Call back once all before it is sent, and what went alone is answered."""
        self._queue.append(callback)
        self._send()

    def retry(self) -> None:
        self._queue.extend(self.refusals.due())
        self._send()

    def _send(self) -> None:
        connection = self._connection
        while connection and connection.is_open and self._queue and not self._lone:
            head = self._queue[0]
            if not isinstance(head, Publication):
                self._queue.popleft()
                head()
                continue
            alone = head.alone or self._is_untried(head)
            qos = min(1, connection.limits.qos) if alone or head.kind in ANSWERS else 0
            window = 1 if alone else min(_WINDOW, connection.limits.in_flight)
            if qos and len(self._in_flight) >= window:
                return
            self._queue.popleft()
            if self._fits(connection, head, qos) and not self.refusals.holds(head):
                self._publish(connection, head, qos, alone)

    def _trial_key(self, publication: Publication) -> str:
        return publication.topic if self._wary else publication.kind

    def _is_untried(self, publication: Publication) -> bool:
        if not publication.retain or not publication.payload:
            return False
        return (
            publication.kind is Kind.AGENT_AVAILABILITY
            or self._trial_key(publication) not in self._tried
        )

    def _fits(self, connection: Connection, publication: Publication, qos: int) -> bool:
        limit = connection.limits.packet_size
        if limit >= LARGEST_PACKET or (size := publication.packet_size(qos)) <= limit:
            return True
        self.refusals.too_big(publication, size, limit)
        return False

    def _publish(
        self, connection: Connection, publication: Publication, qos: int, alone: bool
    ) -> None:
        properties = None
        if publication.correlation is not None and connection.mqtt5:
            properties = Properties(PacketTypes.PUBLISH)  # type: ignore[no-untyped-call]
            properties.CorrelationData = publication.correlation
        retain = publication.retain and connection.limits.retain
        sent = connection.client.publish(
            publication.topic, publication.payload, qos, retain, properties
        )
        connection.flush_soon()
        if alone:
            self._tried.add(self._trial_key(publication))
        if qos:
            self._in_flight[sent.mid] = publication
            self._lone = publication if alone else None

    def answered(self, packet_id: int, reason: Reason) -> None:
        publication = self._in_flight.pop(packet_id, None)
        if publication is None:
            return
        self._lone = None
        self._suspects.discard(publication.topic)
        if reason.failed:
            self.refusals.refused(publication, reason)
            self._changed()
        else:
            publication.accepted = True
            if self.refusals.accepted(publication):
                self._recovered()
        self._send()

    def close(self, *, unexplained: bool, brief: bool) -> None:
        """Keep the results for the next connection, but not one that ended two in a row."""
        unanswered = list(self._in_flight.values())
        if unexplained and (lone := self._lone):
            is_retry = lone.alone and self.refusals.is_retry(lone)
            if is_retry or lone.topic in self._suspects:
                self.refusals.hung_up(lone)
                unanswered = []
        self._suspects = {publication.topic for publication in unanswered}
        for publication in unanswered:
            publication.alone = True
        self._queue = deque(
            waiting
            for waiting in (*unanswered, *self._queue)
            if isinstance(waiting, Publication) and waiting.kind in ANSWERS
        )
        self._connection = self._lone = None
        self._in_flight.clear()
        self._tried.clear()
        # Something that went at QoS 0 may have ended it, and would end the next one too.
        self._wary = unexplained and brief
