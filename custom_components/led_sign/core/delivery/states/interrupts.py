"""Whether a change shows at once, or when the board's cycle ends.

An interrupt on any section starts every scroll on the sign again. So it is decided once for all
the sections that change, and only for a reason in this table.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from ...scene.entries import BASE, Entry
from .belief import Belief, Certainty, Held
from .picture import NOTHING, Part, Picture
from .plans import Reason


class _Change(NamedTuple):
    """Of one section."""

    section: int
    held: Held
    part: Part
    old: Entry
    new: Entry
    picture: Picture
    belief: Belief
    now: float


def _is_lost(c: _Change) -> bool:
    return c.held.certainty is Certainty.UNKNOWN or bool(c.held.ahead) or c.held.has_lapsed(c.now)


def _has_a_new_look(c: _Change) -> bool:
    if c.new is c.old:
        return c.part.look != c.held.part.look
    return c.new.lineage is c.old.lineage and c.part.look[0] != c.held.part.look[0]


def _is_in_the_way(c: _Change) -> bool:
    """Of rows or an alert, which nothing may show beside."""
    first = c.picture.parts.get(0, NOTHING).entry
    return first.covers and bool(c.held.part.value) and c.old.lineage is not first.lineage


def _is_a_turn(c: _Change) -> bool:
    """The scene ends a turn only after its pass. But a slide that moves away has no such end."""
    newest = c.picture.newest_of(c.old)
    has_had_its_turn = newest is not None and newest.section == c.section and newest is not c.new
    is_alone = not c.part.keeps_step and c.belief.moving(c.now) <= {c.section}
    return has_had_its_turn and bool(c.old.value) and is_alone


_TABLE: tuple[tuple[Reason, Callable[[_Change], object]], ...] = (
    (Reason.ALERT, lambda c: c.new.alert and c.new is not c.old),
    (Reason.NEW_TEXT, lambda c: c.new.key[0] == "text" and not c.new.kept),
    (Reason.NEW_TEXT, lambda c: c.new.key == BASE and c.old.key[0] == "text" and not c.old.once),
    # It leaves other sections out of the change, so a new text or alert must be found before it.
    (Reason.FINISHING, lambda c: c.section in c.belief.unfinished),
    (Reason.LOST, _is_lost),
    (Reason.ASKED, lambda c: c.new.says_interrupt),
    (Reason.COVER, lambda c: (c.new.covers or c.old.covers) and c.new.lineage is not c.old.lineage),
    (Reason.COVER, _is_in_the_way),
    (Reason.ENDED, lambda c: c.picture.has_ended(c.old) and not c.old.has_played(c.now)),
    (Reason.NEW_LOOK, _has_a_new_look),
    (Reason.TURN, _is_a_turn),
    (Reason.STILL, lambda c: not c.belief.moving(c.now) and not c.old.has_played(c.now)),
)


def why_interrupt(
    sections: Iterable[int], picture: Picture, belief: Belief, now: float
) -> Reason | None:
    slots = ((at, belief.held(at), picture.parts[at]) for at in sections)
    changes = [
        _Change(at, held, part, held.part.entry, part.entry, picture, belief, now)
        for at, held, part in slots
    ]
    return next((reason for reason, holds in _TABLE if any(map(holds, changes))), None)
