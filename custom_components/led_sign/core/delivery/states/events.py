"""All that can change a belief, and how it does."""

from collections.abc import Callable, Collection
from enum import Enum, auto
from typing import NamedTuple

from ...model.results import DONE, OK, REFUSED, TOO_LATE, Outcome, Status
from ...scene.controls import control
from ...scene.entries import OFF, SlotName
from ...typeset.layout import Layout
from ..retry import MAX_REFUSALS, PUT_BACK_DELAY, QUICK_TRIES, TAKE_DOWN_DELAY, retry_at
from . import counts
from .belief import Belief, Certainty, Held, Replaced, Reply, Trouble
from .picture import FILL, Part, Picture
from .plans import PREPARING, REPEATING, GiveUp, Reason, Send, Traits

GIVEN_UP = Outcome(Status.ERROR, "failed 3 times; given up")


class Happening(Enum):
    POWER_CUT = auto()  # or anything after which the board may have lost its memory
    RECONNECT = auto()
    REFRESH_DUE = auto()
    FRESH_START = auto()  # no value is to blame for its failures, as when probes fail too
    CYCLE_CUT = auto()  # by a frame that is no message: a new page count does that
    EXCHANGE = auto()  # the line is used, so the reply to a frame that went ahead is taken or lost


class Asked(NamedTuple):
    """A command waits for these slots, so they are tried at once."""

    slots: Collection[SlotName]


class WentAhead(NamedTuple):
    section: int
    layout: Layout


# A Picture is the one that is wanted now, a Send goes on the wire, and an Outcome is its reply.
Event = Picture | Send | Outcome | GiveUp | Asked | WentAhead | Happening


def after(belief: Belief, event: Event, traits: Traits, now: float) -> Belief:
    """Raises RuntimeError for an event that cannot happen, which is a fault of ours."""
    match event:
        case Picture():
            return _wanted(_without_the_ended(belief, event, now), event, traits, now)
        case Send():
            return _sent(belief, event)._replace(sent_at=now)
        case Outcome():
            return _replied(belief, event, traits, now)
        case GiveUp(slot, part):
            trouble = Trouble(part, Reply(belief.frames, slot, GIVEN_UP), is_given_up=True)
            held = belief.held(slot)._replace(trouble=trouble)
            return _with(belief, slot, held)._replace(frames=belief.frames + 1)
        case Asked(slots):
            return _each(belief, lambda name, held: _asked(held) if name in slots else held)
        case WentAhead(section, layout):
            return _with(belief, section, belief.held(section)._replace(ahead=layout))
        case _:
            return _each(belief, lambda name, held: _after_happening(name, held, event, traits))


def _with(belief: Belief, name: SlotName, held: Held) -> Belief:
    return Belief({**belief.slots, name: held}, *belief[1:])


def _each(belief: Belief, change: Callable[[SlotName, Held], Held]) -> Belief:
    return Belief({name: change(name, held) for name, held in belief.slots.items()}, *belief[1:])


def _at_most(held: Held, certainty: Certainty) -> Held:
    return held._replace(certainty=certainty) if held.certainty > certainty else held


# The picture.


def _wanted(belief: Belief, picture: Picture, traits: Traits, now: float) -> Belief:
    for section in [at for at, held in belief.slots.items() if held.has_lapsed(now)]:
        belief = _with(belief, section, _at_most(belief.held(section), Certainty.UNKNOWN))
    slots = {name: held for name, held in belief.slots.items() if name != FILL}
    slots |= {name: _facing(belief, name, part, traits) for name, part in picture.parts.items()}
    if unfinished := belief.unfinished:
        unfinished = frozenset(at for at in unfinished if slots[at].waits_since is not None)
    return belief._replace(slots=slots, unfinished=unfinished)


def _facing(belief: Belief, name: SlotName, part: Part, traits: Traits) -> Held:
    """A slot, now that it should hold this part."""
    held = belief.held(name)
    if held.trouble and not _is_about(held.trouble, part):
        held = held._replace(trouble=None)
    if held.ahead and held.ahead == part.value and part.entry.alert:
        held = held._replace(alert=part.entry)
    if held.is_pending(part):
        return held._replace(waits_since=belief.frames) if held.waits_since is None else held
    if belief.is_sure(name, traits) and held.matches(part):  # so it stands for this entry
        return Held(held.certainty, part, held.number, held.lease, trouble=held.trouble)
    return held


def _without_the_ended(belief: Belief, picture: Picture, now: float) -> Belief:
    """A slide that is removed in its last pass takes an interrupt to end, on any section."""
    for one in belief.still_playing(now):
        if picture.has_ended(one.message):
            replaced = dict(belief.replaced)
            replaced[one._replace(message=None)] = replaced.pop(one)
            at = one.section if one.section in (able := picture.sendable()) or not able else able[0]
            held = _at_most(belief.held(at), Certainty.UNKNOWN)
            belief = _with(belief, at, held)._replace(replaced=replaced)
    return belief


def _is_about(trouble: Trouble, part: Part) -> bool:
    """A value does not inherit the failures of another, but one that is sent again has its own."""
    before = trouble.part
    if before.entry is part.entry:
        return True
    is_same = (before.entry.key, before.value) == (part.entry.key, part.value)
    return is_same and not (trouble.is_given_up and part.value is not None)


def _asked(held: Held) -> Held:
    if not (trouble := held.trouble):
        return held
    # Tries in a hurry do not count: a refusal is believed only after it has lasted.
    hurried = trouble._replace(retry_at=0, failures=min(trouble.failures, QUICK_TRIES))
    return held._replace(trouble=None if trouble.is_given_up else hurried)


# A frame and its reply.


def _sent(belief: Belief, frame: Send) -> Belief:
    if belief.on_the_wire:
        raise RuntimeError(f"a frame for {frame.slot} while another waits for its reply")
    held = belief.held(frame.slot)
    if held.ahead and held.ahead == frame.part.value and frame.interrupt:
        belief = _with(belief, frame.slot, held._replace(ahead=None, alert=None))
    prepared = belief.prepared | {frame.slot} if frame.reason in PREPARING else Belief().prepared
    return belief._replace(on_the_wire=frame, frames=belief.frames + 1, prepared=prepared)


def _replied(belief: Belief, outcome: Outcome, traits: Traits, now: float) -> Belief:
    if (frame := belief.on_the_wire) is None:
        raise RuntimeError("a reply, though no frame is on the wire")
    if outcome is TOO_LATE:  # nothing went out
        return belief._replace(on_the_wire=None, prepared=belief.prepared - {frame.slot})
    held = belief.held(frame.slot)
    only_covers = frame.part.entry is OFF and held.certainty is Certainty.UNTOUCHED
    if outcome.status in REFUSED and only_covers:  # the board may lack this section
        outcome = OK
    reply = Reply(belief.frames - 1, frame.slot, outcome)
    belief = belief._replace(on_the_wire=None, last=reply)
    if outcome.status in REFUSED:  # nothing has changed
        return _with(belief, frame.slot, _refused(held, frame, reply, now))
    if undone := belief.undone_by(frame.slot, traits):
        certainty = Certainty.LIKELY if frame.reason is Reason.REFRESH else Certainty.UNKNOWN
        belief = _each(belief, lambda at, one: _at_most(one, certainty) if at in undone else one)
    if outcome.status not in DONE:
        return _with(belief, frame.slot, _failed(held, frame, reply, now))
    return _taken(belief, frame, traits, now)


def _taken(belief: Belief, frame: Send, traits: Traits, now: float) -> Belief:
    before = belief.held(frame.slot)
    if frame.reason not in PREPARING:
        held = Held(Certainty.CONFIRMED, frame.part, belief.frames - 1)
    elif frame.part.value:
        held = before
    else:  # it is dark only when the cycle ends
        held = _at_most(before, Certainty.UNKNOWN)._replace(part=frame.part)
    if not isinstance(frame.slot, int):
        return _with(belief, frame.slot, held)
    if frame.interrupt:
        belief = belief._replace(replaced=Belief().replaced, unfinished=frame.others)
    elif (old := before.part.value) and old != frame.part.value:
        replaced = {one: belief.replaced[one] for one in belief.still_playing(now)}
        left = before.part.entry
        message = None if left.once or left.lineage is frame.part.entry.lineage else left
        one = Replaced(frame.slot, old.cycle_seconds, bool(old.pass_seconds), message)
        belief = belief._replace(replaced=replaced | {one: now + belief.cycle_ends_within(now)})
    belief = _with(belief, frame.slot, held)
    return counts.recounted(belief, frame, traits, now) if traits.fallback_after else belief


def _failed(held: Held, frame: Send, reply: Reply, now: float) -> Held:
    """Silence or an error. The board may have taken the frame, or not."""
    is_same = frame.reason in REPEATING and frame.part.value == held.part.value
    certainty = min(held.certainty, Certainty.LIKELY) if is_same else Certainty.UNKNOWN
    alert = frame.part.entry if frame.part.entry.alert else held.alert
    held = held._replace(certainty=certainty, alert=alert)
    return _troubled(held, frame, reply, now, gives_up=frame.part.entry.once)


def _refused(held: Held, frame: Send, reply: Reply, now: float) -> Held:
    """Noise can make a board refuse a good frame, so a value that it once took is tried on."""
    failures = held.trouble.failures if held.trouble else 0
    is_invalid = reply.outcome.status is Status.INVALID
    is_believed = frame.part.is_new or is_invalid or failures >= MAX_REFUSALS
    if frame.reason is Reason.REFRESH and held.certainty is Certainty.STALE:
        return held._replace(certainty=Certainty.CONFIRMED)
    return _troubled(held, frame, reply, now, gives_up=is_believed)


def _troubled(held: Held, frame: Send, reply: Reply, now: float, *, gives_up: bool) -> Held:
    if frame.reason in PREPARING:  # it gets one try, or it would hold the change up
        lease = counts.doubted(held.lease, frame, now)  # without one, nothing would renew it
        return (held if lease else _at_most(held, Certainty.UNKNOWN))._replace(lease=lease)
    part, failures = frame.part, 1
    if held.trouble:
        part, failures = held.trouble.part, held.trouble.failures + 1
    at = retry_at(failures, now, TAKE_DOWN_DELAY if frame.takes_down else PUT_BACK_DELAY)
    return held._replace(trouble=Trouble(part, reply, failures, at, gives_up))


# What happens between frames.


def _after_happening(name: SlotName, held: Held, happening: Happening, traits: Traits) -> Held:
    # Do not resend what a board does at power-up anyway: that command erases the text.
    kind = control(name)
    is_harmful = traits.drops_messages and kind.drops_messages
    is_harmful &= held.part.value == kind.at_power_up
    match happening:
        case Happening.POWER_CUT:
            return _at_most(held, Certainty.UNKNOWN)
        # Many converters hang up when they are idle, so nothing may restart or flicker.
        case Happening.RECONNECT if not (kind.is_in_flash or is_harmful):
            return _at_most(held, Certainty.LIKELY)
        case Happening.REFRESH_DUE:
            if held.trouble and held.trouble.is_given_up:
                held = held._replace(trouble=None)
            is_due = _is_refreshed(name, held, traits) and not is_harmful
            return _at_most(held, Certainty.STALE) if is_due else held
        case Happening.FRESH_START:
            return held._replace(trouble=None)
        case Happening.CYCLE_CUT:
            return held._replace(lease=counts.one_fewer(held.lease))
        case Happening.EXCHANGE if held.ahead:  # so it is not for the frame that went ahead
            return held._replace(certainty=Certainty.UNKNOWN, ahead=None)
    return held


def _is_refreshed(name: SlotName, held: Held, traits: Traits) -> bool:
    """Without replies, a section's off frame may have been lost too."""
    if isinstance(name, int):
        return bool(held.part.value) or not traits.replies
    return control(name).is_refreshed or (name == FILL and traits.fill_stays)
