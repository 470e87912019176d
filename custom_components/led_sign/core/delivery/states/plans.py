"""What the planner can decide, and what it is told of the board."""

from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from ...protocols.driver import Driver
from ...scene.entries import SlotName
from .picture import Part

_MOMENT, _FRAMES = 0.1, 3  # on Modbus, a message has several frames


class Reason(Enum):
    FILL = "a fill was asked for"
    UNDER_FILL = "the end of a fill would uncover this value, however old it is by then"
    CONTROL = "the board lacks this value of a control"
    TAKE_DOWN = "the next message keeps failing, so at least the one that has ended goes"
    LOWER_COUNT = "with its count, it would stay too long if we fell silent"
    EARLY_RENEWAL = "the change that follows could use up its count"
    RENEWAL = "its count is running out"
    REFRESH = "the board should have it, but a power cut may have gone unseen"
    UPDATE = "it can wait for the end of the board's cycle"
    # A change interrupts for these; see interrupts.py.
    LOST = "the board may not be showing what it last took"
    ALERT = "an alert has come"
    ASKED = "its message says `interrupt: true`"
    NEW_TEXT = "a standing text has come, or was switched off"
    COVER = "a message that is the whole screen comes or goes"
    ENDED = "a message was removed, or has run out"
    NEW_LOOK = "its rows have other places, or a value has met another rule"
    TURN = "a slide's turn has come, and no other section is in the middle of a pass"
    STILL = "nothing moves, so nobody sees an interrupt"
    FINISHING = "an earlier frame of the same change has interrupted"


# These change nothing that can be seen, and come just before a frame that does.
PREPARING = (Reason.LOWER_COUNT, Reason.EARLY_RENEWAL)
# These bring the board what it should have already.
REPEATING = (*PREPARING, Reason.RENEWAL, Reason.REFRESH)


class Send(NamedTuple):
    slot: SlotName
    part: Part
    reason: Reason
    interrupt: bool = False
    cycles: int | None = None  # the count after which the board is to fall back
    others: frozenset[int] = frozenset()  # the sections that are to change with it
    takes_down: bool = False  # it ends a message, so it is retried more often


class GiveUp(NamedTuple):
    """The board answers its probes, but has failed this new value too often."""

    slot: SlotName
    part: Part


class Wait(NamedTuple):
    until: float


Plan = Send | GiveUp | Wait


class Traits(NamedTuple):
    """Of a sign, as far as they decide its frames."""

    fallback_after: float = 0
    drops_messages: bool = True  # an image or screen command may end the live messages
    fill_stays: bool = True
    replies: bool = True
    sections_apart: bool = False  # each runs a cycle of its own
    message_seconds: float = _MOMENT  # until one more message has arrived


_shared = lru_cache(maxsize=64)(Traits)  # or each sign of a fleet would have its own


def traits_of(driver: Driver) -> Traits:
    facts = driver.drops_messages, driver.fill_stays, driver.replies
    apart, seconds = bool(driver.board.sections_apart), _MOMENT + _FRAMES * driver.settings.gap
    return _shared(driver.settings.fallback_after, *facts, apart, seconds)
