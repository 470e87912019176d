"""The delivery of a section or a control, as a state machine: what the board is known to hold.

A value is sent unless the board has CONFIRMED it. While it is SENDING, nothing is known. A board
that refuses a frame has changed nothing, so REFUSED applies to the state from before the frame.

In STALE and LIKELY the value is due again, though nothing says that it was lost. So it goes out
without interrupting a scroll. They differ in the result: a command that asks for a STALE value is
`ok` at once, and one that asks for a LIKELY value waits for the board. A value that gets only one
try is never due again.

Whatever the board holds, we may have stopped sending to it. That is the slot's Stop.
"""

from enum import Enum, auto


class SlotState(Enum):
    UNTOUCHED = auto()  # it has had no value of ours, so it is not ours to switch off
    UNKNOWN = auto()
    SENDING = auto()
    RENEWING = auto()  # a fallback's count. If the frame is lost, the board goes on as it was
    CONFIRMED = auto()
    STALE = auto()
    LIKELY = auto()


class SlotEvent(Enum):
    SENT = auto()
    RENEWED = auto()
    TAKEN = auto()
    REFUSED = auto()
    FAILED = auto()  # silence or an error
    REFRESH_DUE = auto()
    RECONNECTED = auto()
    LOST = auto()  # to a power cut, a fill, or an image or screen command
    OVERTAKEN = auto()  # a value was sent ahead, and then another value or frame came first


class Stop(Enum):
    NONE = auto()
    GIVEN_UP = auto()  # until the slot has another value, or is asked for anew
    UNDER_FILL = auto()  # until the fill ends


def after(state: SlotState, event: SlotEvent, *, may_repeat: bool = True) -> SlotState:
    match event, state:
        case SlotEvent.SENT, _:
            return SlotState.SENDING
        case SlotEvent.RENEWED, _:
            return SlotState.RENEWING
        case SlotEvent.FAILED, SlotState.RENEWING:
            return SlotState.LIKELY
        case (SlotEvent.TAKEN, SlotState.SENDING | SlotState.RENEWING) | (
            SlotEvent.REFUSED,
            SlotState.STALE,
        ):
            return SlotState.CONFIRMED
        case (SlotEvent.FAILED, SlotState.SENDING) | (SlotEvent.REFUSED, SlotState.LIKELY):
            return SlotState.UNKNOWN
        case SlotEvent.OVERTAKEN, _:
            return SlotState.UNKNOWN
        case SlotEvent.REFRESH_DUE, SlotState.CONFIRMED if may_repeat:
            return SlotState.STALE
        case SlotEvent.RECONNECTED, SlotState.CONFIRMED | SlotState.STALE | SlotState.LIKELY:
            return SlotState.LIKELY if may_repeat else SlotState.UNKNOWN
        case SlotEvent.LOST, SlotState.CONFIRMED | SlotState.STALE | SlotState.LIKELY:
            return SlotState.UNKNOWN
    return state
