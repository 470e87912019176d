"""The delivery of a section or a control, as a state machine: what the board is known to hold.

A value is sent unless the board has CONFIRMED it. While it is SENDING, nothing is known. A board
that refuses a frame has changed nothing, so REFUSED applies to the state from before the frame.

In STALE and LIKELY the value is due again, though nothing says that it was lost. So it goes out
without interrupting a scroll. They differ in the result: a command that asks for a STALE value is
`ok` at once, and one that asks for a LIKELY value waits for the board. A value that gets only one
try is never due again.

A STAGED message was sent without interrupt, just ahead of another section's frame that has one. The
board shows it only with that interrupt. Should none come, it is sent again with its own.

Whatever the board holds, we may have stopped sending to it. That is the slot's Stop.
"""

from enum import Enum, IntEnum, auto


class SlotState(IntEnum):  # a plain Enum is slow to hash
    UNTOUCHED = auto()  # it has had no value of ours, so it is not ours to switch off
    UNKNOWN = auto()
    SENDING = auto()
    RENEWING = auto()  # a fallback's count. If the frame is lost, the board goes on as it was
    STAGED = auto()
    CONFIRMED = auto()
    STALE = auto()
    LIKELY = auto()


class SlotEvent(IntEnum):
    SENT = auto()
    RENEWED = auto()
    TAKEN = auto()
    STAGED = auto()  # what it has just taken is for the next interrupt
    INTERRUPTED = auto()  # by another section's frame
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


ON_ITS_WAY = (SlotState.SENDING, SlotState.RENEWING)
_HELD = (SlotState.CONFIRMED, SlotState.STALE, SlotState.LIKELY)

# An event, the states in which it changes something, and the state that follows.
_TRANSITIONS = (
    (SlotEvent.SENT, tuple(SlotState), SlotState.SENDING),
    (SlotEvent.RENEWED, tuple(SlotState), SlotState.RENEWING),
    (SlotEvent.TAKEN, ON_ITS_WAY, SlotState.CONFIRMED),
    (SlotEvent.STAGED, (SlotState.CONFIRMED,), SlotState.STAGED),
    (SlotEvent.INTERRUPTED, (SlotState.STAGED,), SlotState.CONFIRMED),
    (SlotEvent.FAILED, (SlotState.SENDING,), SlotState.UNKNOWN),
    (SlotEvent.FAILED, (SlotState.RENEWING,), SlotState.LIKELY),
    (SlotEvent.REFUSED, (SlotState.STALE,), SlotState.CONFIRMED),
    (SlotEvent.REFUSED, (SlotState.LIKELY,), SlotState.UNKNOWN),
    (SlotEvent.REFRESH_DUE, (SlotState.CONFIRMED,), SlotState.STALE),
    (SlotEvent.RECONNECTED, _HELD, SlotState.LIKELY),
    (SlotEvent.RECONNECTED, (SlotState.STAGED,), SlotState.UNKNOWN),
    (SlotEvent.LOST, (*_HELD, SlotState.STAGED), SlotState.UNKNOWN),
    (SlotEvent.OVERTAKEN, tuple(SlotState), SlotState.UNKNOWN),
)
_NEXT = {(event, state): to for event, states, to in _TRANSITIONS for state in states}

# For a value that gets only one try.
_NEXT_WITHOUT_REPEAT = (
    _NEXT
    | {(SlotEvent.REFRESH_DUE, SlotState.CONFIRMED): SlotState.CONFIRMED}
    | {(SlotEvent.RECONNECTED, state): SlotState.UNKNOWN for state in _HELD}
)


def after(state: SlotState, event: SlotEvent, *, may_repeat: bool = True) -> SlotState:
    return (_NEXT if may_repeat else _NEXT_WITHOUT_REPEAT).get((event, state), state)
