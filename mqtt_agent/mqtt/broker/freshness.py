"""How long ago the broker can have sent what we are reading. No I/O.

MQTT stamps no message. But a connection keeps its order, so what comes behind the answer to a ping
was sent after that ping had arrived. While the cable is cut or this process is stalled, no answer
is read, and all that has piled up meanwhile counts as old.
"""

import math
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

PING_EVERY = 1.0
_MOST_WAITING = 30  # by then the keep-alive ends the connection
_LAGGING = 2.5  # seconds beyond the best round trip
_MARK_PATIENCE = 10


class _Ping(NamedTuple):
    sent_at: float
    then: Callable[[], None] | None


class Freshness:
    def __init__(self, now: float) -> None:
        """The session is clean, so nothing in it is older than the connection."""
        self._since = self._pinged_at = now
        self._pings: deque[_Ping] = deque()
        self._best_trip = math.inf
        self._marked_at = -math.inf

    def age(self, now: float) -> float:
        return max(0, now - self._since)

    def wants_ping(self, now: float) -> bool:
        due = now - self._pinged_at >= 0.9 * PING_EVERY or self._best_trip == math.inf
        return due and len(self._pings) < _MOST_WAITING

    def pinged(self, now: float, then: Callable[[], None] | None = None) -> None:
        self._pinged_at = now
        self._pings.append(_Ping(now, then))

    def answered(self, now: float) -> bool:
        """Returns whether to send a mark.

        An answer does not name its ping. Once a broker has dropped one, as Mosquitto does when
        its queue is full, each would be taken for an older ping's. A mark is a request whose
        answer does name it.
        """
        if not self._pings:
            return False
        sent_at, then = self._pings.popleft()
        self._best_trip = min(self._best_trip, now - sent_at)
        # Half of the best trip is the way to the broker, which a slow link must not pay for.
        self._since = max(self._since, sent_at + self._best_trip / 2)
        if then:
            then()
        lagging = bool(self._pings) and now - sent_at > self._best_trip + _LAGGING
        if lagging and now - self._marked_at > _MARK_PATIENCE:
            self._marked_at = now
            return True
        return False

    def mark_answered(self) -> None:
        """The pings before the mark have been answered, or never will be."""
        self._since = max(self._since, self._marked_at)
        while self._pings and self._pings[0].sent_at < self._marked_at:
            if then := self._pings.popleft().then:
                then()
        self._marked_at = -math.inf
