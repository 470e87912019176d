"""What the broker will not take from us, and when to try it again."""

import logging
import math
import time
from collections import deque
from dataclasses import dataclass, replace

from .packets import Reason
from .publication import VITAL, Kind, Publication

_LOGGER = logging.getLogger(__name__)
_SMALL = 1024  # bytes of payload that no broker finds too many
_PAUSES = 2, 30  # the first and the longest
_PAUSES_AFTER_HANG_UP = 10, 3600  # each such retry may cost the connection


@dataclass
class _Refusal:
    latest: Publication  # on the topic that was refused
    vital: bool
    retry_at: float
    hold_from: float  # the size from which the kind is held back, to keep the connection


class Refusals:
    def __init__(self) -> None:
        self._standing: dict[Kind, _Refusal] = {}
        self._pauses: dict[Kind, float] = {}
        self._bad_response_topics: deque[str] = deque(maxlen=100)
        self._largest_accepted = _SMALL
        self._logged: set[tuple[Kind, str]] = set()

    @property
    def mute(self) -> bool:
        return any(refusal.vital for refusal in self._standing.values())

    def holds(self, publication: Publication) -> bool:
        if publication.kind is Kind.RESPONSE:
            return publication.topic in self._bad_response_topics
        refusal = self._standing.get(publication.kind)
        if refusal is None or publication.alone:
            return False
        return len(publication.payload) >= refusal.hold_from

    def is_retry(self, publication: Publication) -> bool:
        refusal = self._standing.get(publication.kind)
        return refusal is not None and refusal.latest.topic == publication.topic

    def note_newer(self, publication: Publication) -> None:
        if self.is_retry(publication):
            self._standing[publication.kind].latest = publication

    def due(self) -> list[Publication]:
        now = time.monotonic()
        due = [refusal for refusal in self._standing.values() if refusal.retry_at <= now]
        for refusal in due:
            refusal.retry_at = now + self._pauses[refusal.latest.kind]
        return [replace(refusal.latest, alone=True) for refusal in due]

    def forget(self, root: str) -> None:
        for kind, refusal in list(self._standing.items()):
            if refusal.latest.topic.startswith(f"{root}/"):
                del self._standing[kind]

    def accepted(self, publication: Publication) -> bool:
        """Returns whether that ends a refusal."""
        self._largest_accepted = max(self._largest_accepted, len(publication.payload))
        if not self.is_retry(publication):
            return False
        if self._standing[publication.kind].hold_from < math.inf and not publication.alone:
            return False
        del self._standing[publication.kind]
        self._logged.discard((publication.kind, "refused"))
        _LOGGER.info("The broker takes %s again", publication.topic)
        return True

    def too_big(self, publication: Publication, size: int, limit: int) -> None:
        if self._is_news(publication.kind, "too big"):
            _LOGGER.warning(
                "Skipped %.200r: it has %d bytes, and the broker's limit is %d. "
                "Any other %s that is too big is skipped without a word",
                *(publication.topic, size, limit, publication.kind),
            )

    def refused(self, publication: Publication, reason: Reason) -> None:
        if publication.kind is Kind.COMMAND:
            return
        vital = publication.kind in VITAL
        self._stand(publication, vital, math.inf, _PAUSES)
        if self._is_news(publication.kind, "refused"):
            _report(f"refused to publish {publication.topic!r:.200} ({reason})", vital)

    def hung_up(self, publication: Publication) -> None:
        """MQTT 3.1.1 has no other way to refuse, nor to tell of a limit."""
        size = len(publication.payload)
        hold_from = self._largest_accepted + 1 if size > self._largest_accepted else 0
        vital = publication.kind in VITAL and hold_from == 0
        if publication.kind is Kind.RESPONSE:
            self._bad_response_topics.append(publication.topic)
        self._standing.pop(publication.kind, None)
        self._stand(publication, vital, hold_from, _PAUSES_AFTER_HANG_UP)
        if self._is_news(publication.kind, "hung up"):
            topic = f"{publication.topic!r:.200}"
            _report(f"drops the connection when we publish {topic} ({size} bytes)", vital)

    def _stand(
        self, publication: Publication, vital: bool, hold_from: float, pauses: tuple[int, int]
    ) -> None:
        kind = publication.kind
        if kind in (Kind.RESPONSE, Kind.COMMAND):
            return
        if kind in self._standing and not (publication.alone and self.is_retry(publication)):
            return
        first, longest = pauses
        self._pauses[kind] = pause = min(max(first, self._pauses.get(kind, 0) * 2), longest)
        latest = self._standing[kind].latest if kind in self._standing else publication
        self._standing[kind] = _Refusal(latest, vital, time.monotonic() + pause, hold_from)

    def _is_news(self, kind: Kind, trouble: str) -> bool:
        known = (kind, trouble) in self._logged
        self._logged.add((kind, trouble))
        return not known


def _report(trouble: str, vital: bool) -> None:
    if vital:
        _LOGGER.error("The broker %s, so the agent is not online", trouble)
    else:
        _LOGGER.warning("The broker %s; the agent goes on without it", trouble)
