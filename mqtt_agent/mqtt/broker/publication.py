"""A message on its way to the broker."""

from dataclasses import dataclass
from enum import StrEnum


class Kind(StrEnum):
    """A broker that refuses one of a kind is likely to refuse them all."""

    STATE = "state"
    AVAILABILITY = "availability"
    PREVIEW = "preview"
    DISCOVERY = "discovery"
    AGENT_AVAILABILITY = "agent's availability"
    RESULT = "result"
    RESPONSE = "response"  # a result, on the topic that its command asked for
    COMMAND = "command"


VITAL = frozenset({Kind.STATE, Kind.AVAILABILITY, Kind.AGENT_AVAILABILITY, Kind.RESULT})
ANSWERS = frozenset({Kind.RESULT, Kind.RESPONSE})  # at least once, even if the broker is away now


@dataclass(slots=True, eq=False)
class Publication:
    kind: Kind
    topic: str
    payload: bytes
    retain: bool = False
    correlation: bytes | None = None
    alone: bool = False  # send it at QoS 1 with nothing else in flight, to learn its fate
    accepted: bool = False

    def packet_size(self, qos: int) -> int:
        """In MQTT 5, which is the only version to announce a limit."""
        properties = 0 if self.correlation is None else 3 + len(self.correlation)
        size = 2 + len(self.topic.encode()) + _with_length(properties) + len(self.payload)
        if qos:
            size += 2
        return 1 + _with_length(size)


def _with_length(size: int) -> int:
    """A length takes a byte for every seven bits."""
    return size + max(1, (size.bit_length() + 6) // 7)
