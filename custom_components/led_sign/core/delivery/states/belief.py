"""All that we assume of a board. It never changes in place: `events.after` makes the next one."""

from collections.abc import Iterator, Mapping
from enum import IntEnum, auto
from types import MappingProxyType
from typing import NamedTuple

from ...model.results import Outcome
from ...scene.controls import control
from ...scene.entries import Entry, SlotName
from ...typeset.layout import Layout, cycle_of
from .picture import FILL, NOTHING, Part
from .plans import Send, Traits

_RENEWALS = 3  # within the life of one count, so that two in a row may be lost
_SOONEST_RENEWAL = 0.5  # seconds


class Certainty(IntEnum):
    """That a slot holds what it last took."""

    UNTOUCHED = auto()  # it has had nothing of ours
    UNKNOWN = auto()  # a frame failed, or the board may have dropped it
    LIKELY = auto()  # the link was made anew. It is sent again, and a command waits for that
    STALE = auto()  # its refresh is due. It is sent again, but no command waits
    CONFIRMED = auto()


class Lease(NamedTuple):
    """A section's count of cycles under a fallback."""

    cycles: int  # as it was sent
    cycle: float  # the least that one of them takes
    ends: float  # at the soonest

    @property
    def life(self) -> float:
        return self.cycles * self.cycle

    @property
    def due(self) -> float:
        return self.ends - self.life + max(self.life / _RENEWALS, _SOONEST_RENEWAL)


class Reply(NamedTuple):
    number: int  # of its frame
    slot: SlotName
    outcome: Outcome


class Trouble(NamedTuple):
    """The failures of the part that a slot should hold."""

    part: Part
    last: Reply
    failures: int = 1
    retry_at: float = 0
    is_given_up: bool = False  # until the slot has another part, or it is asked for anew


class Held(NamedTuple):
    """One slot: a section, a control or the fill."""

    certainty: Certainty = Certainty.UNTOUCHED
    part: Part = NOTHING  # the last that the board took
    number: int = -1  # of the frame that brought it
    lease: Lease | None = None
    alert: Entry | None = None  # one that was sent since, and may be up though it got no reply
    ahead: Layout | None = None  # written before its turn; the line has yet to take up the reply
    trouble: Trouble | None = None
    waits_since: int | None = None  # the number of the next frame when it began to need one

    def matches(self, part: Part) -> bool:
        """Whether what it last took would serve for this part."""
        mine = self.part
        if part.entry.once or mine.is_counted != part.is_counted or mine.value != part.value:
            return False
        is_finite = isinstance(part.value, Layout) and part.value.repeat
        return not is_finite or mine.look == part.look

    def is_changed(self, part: Part) -> bool:
        """A finite repeat is sent once, whatever becomes of it."""
        is_lost = self.certainty < Certainty.LIKELY or self.ahead is not None
        return not part.entry.spent and (is_lost or not self.matches(part))

    def is_pending(self, part: Part) -> bool:
        is_unsure = self.certainty is Certainty.LIKELY and not part.entry.spent
        return is_unsure or self.is_changed(part)

    def has_lapsed(self, now: float) -> bool:
        return self.lease is not None and now > self.lease.ends

    def is_ready(self, now: float) -> bool:
        trouble = self.trouble
        return trouble is None or (now >= trouble.retry_at and not trouble.is_given_up)

    @property
    def messages(self) -> tuple[Entry, ...]:
        """That it may be showing."""
        return (self.part.entry, self.alert) if self.alert else (self.part.entry,)


class Replaced(NamedTuple):
    """A layout that was replaced without interrupt, and so plays on until the cycle ends."""

    section: int
    cycle: float
    moves: bool
    message: Entry | None  # unless an update of it has taken its place


_UNTOUCHED = Held()


class Belief(NamedTuple):
    slots: Mapping[SlotName, Held] = MappingProxyType({})
    on_the_wire: Send | None = None
    frames: int = 0  # the number of the next
    last: Reply | None = None
    replaced: Mapping[Replaced, float] = MappingProxyType({})  # each until when, at the latest
    unfinished: frozenset[int] = frozenset()  # the sections that a change has yet to interrupt for
    prepared: frozenset[SlotName] = frozenset()  # those that were renewed for the next change
    sent_at: float = 0  # of the last frame

    def held(self, name: SlotName) -> Held:
        return self.slots.get(name, _UNTOUCHED)

    def sections(self) -> Iterator[tuple[int, Held]]:
        return ((name, held) for name, held in self.slots.items() if isinstance(name, int))

    def layouts(self) -> dict[int, Layout]:
        """The newest of each section that is lit."""
        return {at: held.part.value for at, held in self.sections() if held.part.value}

    def still_playing(self, now: float) -> list[Replaced]:
        return [one for one, until in self.replaced.items() if until > now]

    def moving(self, now: float) -> set[int]:
        """The sections that an interrupt would cut in the middle of a pass."""
        lit = {at for at, layout in self.layouts().items() if layout.pass_seconds}
        return lit | {one.section for one in self.still_playing(now) if one.moves}

    def cycle_ends_within(self, now: float) -> float:
        """We do not know how far the board is into its cycle."""
        earlier = (until - now for until in self.replaced.values())
        return max((cycle_of(self.layouts().values()), *earlier))

    def undone_by(self, name: SlotName, traits: Traits) -> list[SlotName]:
        """The slots that lose what they hold when this one is sent."""
        if name == FILL:
            return [at for at, held in self.sections() if held.certainty > Certainty.UNTOUCHED]
        if not (control(name).drops_messages and traits.drops_messages):
            return []
        lights_it = name == "image" and self.held("screen").part.value is False
        return [*self.layouts(), *["screen"] * lights_it]

    def is_sure(self, name: SlotName, traits: Traits) -> bool:
        """Whether the slot holds what it last took, and nothing is about to change that."""
        held, frame = self.held(name), self.on_the_wire
        if frame and (frame.slot == name or name in self.undone_by(frame.slot, traits)):
            return False
        return held.certainty >= Certainty.STALE and held.ahead is None
