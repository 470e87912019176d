"""Where an alert goes among the others. Notifications line up, where others replace their like."""

from itertools import count

from ..model.causes import Cause
from ..model.commands import NOTIFY_ID, Alert
from ..model.errors import LimitReached
from .entries import Entry, Key

MAX_ALERTS = 32
_SERIALS = count()  # a number tells notifications apart, and cannot be taken for an id


def key_for(alert: Alert, raised: list[Entry], top: Entry | None) -> Key:
    """An alert takes the place of the one with the same key."""
    if alert.id != NOTIFY_ID:
        return "alert", alert.id
    for other in raised:
        waits_already = other is not top and other.alert == alert
        if other.id == NOTIFY_ID and (waits_already or not other.duration):
            return other.key
    return "alert", next(_SERIALS)


def passed_by(entry: Entry, raised: list[Entry], top: Entry | None) -> list[Entry]:
    """The notifications that a new alert goes before, oldest first."""
    if entry.id == NOTIFY_ID:
        return []
    waiting = (one for one in raised if one.id == NOTIFY_ID and one is not top)
    return sorted((one for one in waiting if one.priority == entry.priority), key=lambda e: e.born)


def evicted_by(entry: Entry, raised: list[Entry], top: Entry | None) -> Entry | None:
    """The one that must make room for a new alert, if any must. Raises LimitReached."""
    if len(raised) < MAX_ALERTS:
        return None
    lowest = min(raised, key=lambda alert: alert.rank)
    if lowest.priority < entry.priority:
        return lowest
    if passed := passed_by(entry, raised, top):
        return passed[-1]
    raise LimitReached(
        "alert", Cause.FULL(f"{MAX_ALERTS} alerts of this priority or higher are waiting")
    )
