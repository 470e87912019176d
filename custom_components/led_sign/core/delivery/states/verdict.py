"""Whether a key of a command has its outcome. Each waiting one is asked after every frame."""

from collections.abc import Collection
from typing import NamedTuple

from ...model.results import DEFERRED, DONE, OK, QUEUED, SENT, SUPERSEDED, UNHEARD, Outcome
from ...scene.entries import Entry, SlotName
from ...typeset.together import spoils
from .belief import Belief, Certainty, Held, Reply
from .picture import FILL, Picture
from .plans import Traits


class Wish(NamedTuple):
    """What one key of a command waits for."""

    subject: Entry | None  # its own entry. A dismissal or a value has none
    slots: Collection[SlotName]  # the others that must be right
    since: int  # the number of the first frame that can serve it
    order: int = 0  # its command's place among those of the sign
    clearing: Entry | None = None  # an empty text, in whose place the base text is to show

    @property
    def all_slots(self) -> list[SlotName]:
        return [*slots_of(self.subject), *self.slots]


def verdict(wish: Wish, picture: Picture, belief: Belief, traits: Traits) -> Outcome | None:
    """None while it must go on waiting."""
    if wish.clearing and not picture.wants(wish.clearing):
        return SUPERSEDED
    subject = wish.subject
    own = [name for name in slots_of(subject) if not _has_it(name, wish, picture, belief, traits)]
    if subject and own:
        return _failure(own, wish, belief) or _if_left_out(subject, picture, belief)
    if subject and wish.slots and not picture.shows(subject):  # gone before the others were right
        return _if_left_out(subject, picture, belief)
    others = [name for name in wish.slots if not _is_right(name, wish, picture, belief, traits)]
    if others:
        is_covered = all(_is_under_a_fill(name, picture, belief) for name in others)
        return QUEUED if is_covered else _failure(others, wish, belief)
    return _success(wish, belief.last, traits)


def _success(wish: Wish, last: Reply | None, traits: Traits) -> Outcome:
    """With the board's code, if a frame went out for it."""
    if last and last.number >= wish.since and last.outcome.status in DONE:
        return last.outcome
    return OK if traits.replies else SENT


def slots_of(subject: Entry | None) -> Collection[SlotName]:
    if subject is None:
        return ()
    if subject.section is None:
        return (subject.key[0],)
    return range(len(subject.parts)) or (subject.section,)


def _has_it(name: SlotName, wish: Wish, picture: Picture, belief: Belief, traits: Traits) -> bool:
    """Whether one of the subject's own slots has it. A newer value in it need not be there yet."""
    held, part = belief.held(name), picture.parts.get(name)
    if not (belief.is_sure(name, traits) and held.part.entry is wish.subject):
        return False
    return held.number >= wish.since or held.part.entry.spent or bool(part and held.matches(part))


def _is_right(name: SlotName, wish: Wish, picture: Picture, belief: Belief, traits: Traits) -> bool:
    held, part = belief.held(name), picture.parts.get(name)
    if part is None:
        return True
    if _is_under_a_fill(name, picture, belief):  # one that does not stay may be over already
        return traits.fill_stays or held.matches(part)
    if part.entry.spent:  # it gets no second frame
        return not (held.trouble or (belief.on_the_wire and belief.on_the_wire.slot == name))
    if wish.subject and held.trouble and not _is_in_the_way(name, held, wish.subject):
        return True
    return belief.is_sure(name, traits) and (held.number >= wish.since or held.matches(part))


def _is_under_a_fill(name: SlotName, picture: Picture, belief: Belief) -> bool:
    is_filled = FILL in picture.parts and belief.held(FILL).certainty >= Certainty.STALE
    return is_filled and isinstance(name, int)


def _is_in_the_way(name: SlotName, held: Held, subject: Entry) -> bool:
    """Another section that keeps failing holds a text up only if it spoils it."""
    part = held.part
    if subject.section is None or subject.covers or part.entry.covers:
        return True
    if held.certainty is Certainty.UNKNOWN and not part.value:  # an earlier run's may hide it
        return isinstance(name, int)
    return bool(part.value and subject.value and spoils(part.value, subject.value))


def _failure(slots: Collection[SlotName], wish: Wish, belief: Belief) -> Outcome | None:
    for trouble in filter(None, (belief.held(name).trouble for name in slots)):
        entry, outcome = trouble.part.entry, trouble.last.outcome
        is_since = trouble.last.number >= wish.since
        if outcome.status in UNHEARD and is_since and not entry.once:
            return DEFERRED
        if entry is wish.subject and (is_since or trouble.is_given_up):
            return outcome
        # Where another's new value is given up, the one before it comes back, and may serve.
        if is_since and not (trouble.is_given_up and trouble.part.is_new):
            return outcome
    return None


def _if_left_out(subject: Entry, picture: Picture, belief: Belief) -> Outcome | None:
    frame = belief.on_the_wire
    if picture.shows(subject) or (frame and frame.part.entry is subject):
        return None
    if not picture.wants(subject):
        return SUPERSEDED
    return (picture.rationed or QUEUED) if subject.key[0] == "brightness" else QUEUED
