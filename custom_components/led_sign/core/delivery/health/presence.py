"""Whether a sign is there, as a state machine.

Any answer, a refusal too, comes from a working sign. One silence or failure is no outage yet: the
sign is DOUBTED, and users still see it as online. Only a sign that is ONLINE gets commands. In
any other state only a probe goes out, and while it is OFFLINE its commands are answered for it.
"""

from enum import Enum, auto


class Presence(Enum):
    UNKNOWN = auto()  # at the start
    ASSUMED = auto()  # at the start, for a program that sends one command and needs no probe
    ONLINE = auto()
    DOUBTED = auto()
    OFFLINE = auto()


class PresenceEvent(Enum):
    LINK_OPENED = auto()
    ANSWERED = auto()
    DOUBT = auto()  # silence, a failure, a link that broke, or a restart
    GONE = auto()  # three probes were missed, or the link does not open


def after(presence: Presence, event: PresenceEvent) -> Presence:
    match event, presence:
        case (PresenceEvent.ANSWERED, _) | (PresenceEvent.LINK_OPENED, Presence.ASSUMED):
            return Presence.ONLINE
        case PresenceEvent.DOUBT, Presence.ONLINE:
            return Presence.DOUBTED
        case PresenceEvent.GONE, _:
            return Presence.OFFLINE
    return presence
