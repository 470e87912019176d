"""The common causes of outages and errors. The card and the console put each in plain words."""

from enum import Enum, auto


class CauseText(str):
    """A message in English, which also knows its kind."""

    kind: "Cause"


class Cause(Enum):
    """Call a kind with its message."""

    # The way to the sign
    NO_REPLY = auto()
    REFUSED = auto()
    TIMED_OUT = auto()
    UNREACHABLE = auto()
    NO_SUCH_HOST = auto()
    HUNG_UP = auto()
    NOT_DIALLED_IN = auto()
    NO_PORT = auto()
    PORT_DENIED = auto()
    PORT_BUSY = auto()
    DISABLED = auto()
    # A command
    AWAY = auto()
    TOO_LATE = auto()
    HELD_BY_ALERT = auto()
    TOO_LONG = auto()
    FULL = auto()
    TWO_DAYS = auto()
    BACKWARDS = auto()
    NO_COUNTRY = auto()
    FORBIDDEN = auto()

    def __call__(self, message: str) -> CauseText:
        text = CauseText(message)
        text.kind = self
        return text


def reworded(message: str, words: str) -> str:
    """Other words for the same cause."""
    return message.kind(words) if isinstance(message, CauseText) else words


def cause_of(message: str | None) -> str | None:
    """Its kind, by the name that a page knows it by."""
    return message.kind.name.lower() if isinstance(message, CauseText) else None
