"""Decides the next frame of a sign's states.

Delivery compares the *picture*, which is what a sign should show, with our *belief* of what its
board holds. Three functions do that, with no I/O, and `States` is the one loop that calls them:

- `next_frame`, here, gives one frame with its reason, or says how long to wait. It never gives a
  list, because a command may come between two frames.
- `events.after` gives the belief that follows a frame, a reply, a power cut or a new picture.
- `verdict.verdict` says whether a key of a command has its outcome yet.

Nothing else remembers what is left to do. A frame that fails leaves its slot different from the
picture, so the planner finds it again. `_ORDER`, at the end, says which difference goes first.

A sign has one slide, which scrolls for 15 seconds:

    time  what happens               belief of section 0      next_frame
    0     the slide "40 free"        UNTOUCHED                "40 free", interrupt: STILL
    0.05  the board takes it         CONFIRMED "40 free"      Wait. The slide's result is `ok`
    4     its update "39 free"       CONFIRMED "40 free"      "39 free", no interrupt: UPDATE
    4.05  the board takes it         CONFIRMED "39 free",     Wait. That is `ok` too, though the
                                     "40 free" plays on       board shows it only at 15
    9     the alert "FIRE"           the same                 "FIRE", interrupt: ALERT
    9.5   no reply has come          UNKNOWN; FIRE may be up  The alert is `deferred`. The sender
                                                              probes before it asks again
    10    the board answers a probe  the same                 "FIRE", interrupt: ALERT
    10.05 the board takes it         CONFIRMED "FIRE"         Wait
    19    the alert ends             CONFIRMED "FIRE"         "39 free", interrupt: COVER
"""

import math
from collections.abc import Callable, Collection

from ...scene.controls import CONTROLS
from ...scene.entries import SlotName
from ...typeset.together import is_in_the_corner
from ..retry import QUICK_TRIES
from . import counts
from .belief import Belief, Certainty, Held, Lease
from .interrupts import why_interrupt
from .picture import FILL, NOTHING, Part, Picture
from .plans import GiveUp, Plan, Reason, Send, Traits, Wait

# In the order of their names: on an old board an image lights the screen.
_BEFORE_SECTIONS = sorted(name for name, kind in CONTROLS.items() if kind.drops_messages)
_PAVES_THE_WAY, _IN_TURN, _LATE, _LAST = range(4)  # the ranks of the changes
_LONG_HOLD = 10  # seconds


def next_frame(picture: Picture, belief: Belief, traits: Traits, now: float) -> Plan:
    planner = _Planner(picture, belief, traits, now)
    for step in _ORDER:
        if plan := step(planner):
            return plan
    return planner.wait()


def probe_frame(
    picture: Picture, belief: Belief, traits: Traits, now: float, awaited: Collection[SlotName]
) -> Send | None:
    """For a board that answers only messages: a section that can be sent to see if it is there."""
    if not (able := picture.sendable()):
        return None
    section = max(able, key=lambda at: (at in awaited, belief.held(at).waits_since is not None))
    return _Planner(picture, belief, traits, now).frame_for(section)


class _Planner:
    __slots__ = ("belief", "changed", "now", "picture", "ready", "target", "traits")

    def __init__(self, picture: Picture, belief: Belief, traits: Traits, now: float) -> None:
        self.picture, self.belief, self.traits, self.now = picture, belief, traits, now
        is_filled = FILL in picture.parts  # any frame for a section would end that
        # The slots that may get a frame now, and those of them that differ from the picture.
        self.ready = {
            name: (held, part)
            for name, part in picture.parts.items()
            if (held := belief.held(name)).is_ready(now) and not part.entry.spent
            if not (is_filled and isinstance(name, int))
        }
        self.changed = [
            name
            for name, (held, part) in self.ready.items()
            if held.is_changed(part) or held.has_lapsed(now)
        ]
        self.target = self._next_change()

    # The steps of _ORDER.

    def fill(self) -> Send | None:
        if FILL not in self.changed:
            return None
        for section, held in self.belief.sections() if self.traits.fill_stays else ():
            if held.part.value and held.part.good_until < math.inf:
                return Send(section, NOTHING, Reason.UNDER_FILL, interrupt=True)
        return Send(FILL, self.picture.parts[FILL], Reason.FILL)

    def controls_that_drop_messages(self) -> Plan | None:
        """The sections come after them, even where they are only refreshed."""
        for name in _BEFORE_SECTIONS:
            if name in self.changed or (self._is_due_again(name) and not self._is_amid_a_change()):
                return self._unless_hopeless(self.frame_for(name))
        return None

    def counts_to_mend(self) -> Send | None:
        """Before the next change: counts that it would make too long, or could use up."""
        if not self.traits.fallback_after or FILL in self.picture.parts:
            return None
        target = self.target if isinstance(self.target, Send) else None
        for section, held in self.belief.sections():
            is_other = not (target and target.slot == section) and held.is_ready(self.now)
            lease = held.lease if is_other and not held.has_lapsed(self.now) else None
            if lease and (frame := self._mending(section, held, lease, target)):
                return frame
        return None

    def change(self) -> Plan | None:
        return self.target

    def renewal(self) -> Send | None:
        leases = [(held.lease, name) for name, (held, _) in self.ready.items() if held.lease]
        due = [(lease.ends, name) for lease, name in leases if lease.due <= self.now]
        if not due:
            return None
        return self._section_frame(int(min(due)[1]), Reason.RENEWAL, interrupt=False)

    def refresh(self) -> Send | None:
        return next((self.frame_for(name) for name in self.ready if self._is_due_again(name)), None)

    def wait(self) -> Wait:
        moments = [held.lease.due for held, _ in self.ready.values() if held.lease]
        troubles = (held.trouble for held in self.belief.slots.values() if held.trouble)
        moments += (trouble.retry_at for trouble in troubles if trouble.retry_at > self.now)
        return Wait(min(moments, default=math.inf))

    # Which change is next.

    def _next_change(self) -> Send | GiveUp | None:
        likely = (n for n, (held, _) in self.ready.items() if held.certainty is Certainty.LIKELY)
        names = [n for n in {*self.changed, *likely} if n not in (*_BEFORE_SECTIONS, FILL)]
        if not names:
            return None
        first = min(names, key=self._place) if len(names) > 1 else names[0]
        return self._unless_hopeless(self.frame_for(first))

    def _place(self, name: SlotName) -> tuple[int, float, str]:
        """Whatever has waited longest goes first, unless another must pave its way."""
        held, part = self.ready[name]
        since = math.inf if held.waits_since is None else held.waits_since
        if part.entry is held.part.entry and part.look != held.part.look:
            since = -1  # a value that is stale by now, or has met another rule, must not wait
        if part.entry.once:  # an interrupt after it would use up one of its cycles
            return _LAST, -1 if part.entry.kept else since, str(name)
        if isinstance(name, int):
            return self._rank(name, held, part), since, str(name)
        entries = (other.entry for other in self.picture.parts.values())
        return _LATE if any(entry.alert for entry in entries) else _IN_TURN, since, name

    def _rank(self, section: int, held: Held, part: Part) -> int:
        old, wanted = held.part.value, self.picture.layouts()
        if (rank := _rank_by_the_cycle(section, held, part)) is not None:
            return rank
        if old and is_in_the_corner(old) and max(wanted, default=0) > section:  # it hides them
            return _IN_TURN if part.value and is_in_the_corner(part.value) else _PAVES_THE_WAY
        if old and not part.value and wanted:  # it goes off, and the pages must not show meanwhile
            is_needed = len(self.belief.layouts()) == 1 or (section == 0 and self._keeps_time())
            return _LATE if is_needed else _IN_TURN
        return _IN_TURN

    def _keeps_time(self) -> bool:
        """Whether section 0 is a blank, or its hold is all that keeps another's count going."""
        counted = (held.part.value for at, held in self.belief.sections() if at and held.lease)
        stands = any(layout and not layout.pass_seconds for layout in counted)
        return stands or not self.belief.held(0).part.entry.value

    def _is_amid_a_change(self) -> bool:
        """Whether an interrupt has yet to reach some sections, or new rows are only half there."""
        first = self.belief.held(0).part.entry
        others = (self.ready[name] for name in self.changed if isinstance(name, int) and name)
        lacking = (part for held, part in others if part.entry is not held.part.entry)
        is_half_there = any(part.entry is first for part in lacking)
        return bool(self.belief.unfinished) or (first.covers and is_half_there)

    def _is_due_again(self, name: SlotName) -> bool:
        return name in self.ready and self.ready[name][0].certainty < Certainty.CONFIRMED

    def _unless_hopeless(self, frame: Send) -> Send | GiveUp:
        held = self.belief.held(frame.slot)
        if not held.trouble or held.trouble.failures < QUICK_TRIES or frame.part.value is None:
            return frame
        if any(map(self.picture.has_ended, held.messages)):
            return Send(frame.slot, NOTHING, Reason.TAKE_DOWN, interrupt=True, takes_down=True)
        return GiveUp(frame.slot, frame.part) if frame.part.is_new else frame

    # What its frame is like.

    def frame_for(self, name: SlotName) -> Send:
        held, part = self.belief.held(name), self.picture.parts[name]
        is_changed = held.is_changed(part) or held.has_lapsed(self.now)
        if not isinstance(name, int):
            return Send(name, part, Reason.CONTROL if is_changed else Reason.REFRESH)
        if not is_changed:
            return self._section_frame(name, Reason.REFRESH, interrupt=self._is_one_long_hold())
        sections = {name, *(at for at in self.changed if isinstance(at, int))}
        reason = why_interrupt(sections, self.picture, self.belief, self.now)
        may_interrupt = not part.value or part.value.interrupt
        frame = self._section_frame(name, reason or Reason.UPDATE, bool(reason and may_interrupt))
        if reason is Reason.FINISHING:  # or a flood of updates would keep it from ever finishing
            sections &= self.belief.unfinished
        return frame._replace(others=frozenset(others)) if (others := sections - {name}) else frame

    def _section_frame(self, section: int, reason: Reason, interrupt: bool) -> Send:
        part, held = self.picture.parts[section], self.belief.held(section)
        takes_down = part.value is None or any(map(self.picture.has_ended, held.messages))
        count = self._count(section, part)
        return Send(section, part, reason, interrupt, count, takes_down=takes_down)

    def _count(self, section: int, part: Part) -> int | None:
        if not (part.is_counted and part.value):
            return None
        picture, belief = self.picture, self.belief
        return counts.count_for(section, part.value, picture, belief, self.traits, self.now)

    def _is_one_long_hold(self) -> bool:
        """Then a refresh interrupts: nothing moves, and its cycle would keep it waiting."""
        layouts = self.belief.layouts().values()
        if self.belief.moving(self.now) or any(layout.repeat for layout in layouts):
            return False
        return any(layout.cycle_seconds > _LONG_HOLD for layout in layouts)

    def _mending(self, section: int, held: Held, lease: Lease, target: Send | None) -> Send | None:
        """The section's message again with another count, or an off frame in its place."""
        part, count = held.part, self._count(section, held.part)
        is_too_long = lease.cycles > (count or 0)
        is_short = self._could_use_up(target, section, lease)
        off = Send(section, part._replace(value=None), Reason.LOWER_COUNT)
        may_be_dropped = max(held.certainty, self.belief.held(0).certainty) is Certainty.UNKNOWN
        if section and may_be_dropped and (is_too_long or is_short):
            return off  # sent again without section 0, it would run through its count at once
        if self._is_outdated(section, held):
            if is_too_long or self._would_hide(target, section):
                return self._in_place_of(off, target)
            part = self.picture.parts.get(section, NOTHING)  # it may be the same, drawn anew
        elif is_too_long:
            return Send(section, part, Reason.LOWER_COUNT, cycles=count)
        if is_short and part.value and part.entry is held.part.entry:
            return Send(section, part, Reason.EARLY_RENEWAL, cycles=self._count(section, part))
        return None

    def _in_place_of(self, off: Send, target: Send | None) -> Send:
        """It takes an interrupt to be sure of an off frame. So an update goes early instead."""
        if off.slot not in self.changed or (own := self.frame_for(off.slot)).interrupt:
            return off
        return off if own.part.value and self._would_hide(target, int(off.slot)) else own

    def _could_use_up(self, target: Send | None, section: int, lease: Lease) -> bool:
        if not target or section in self.belief.prepared:
            return False
        arrival = self.now + self.traits.message_seconds
        return counts.is_half_spent(lease, arrival, interrupted=target.interrupt)

    def _is_outdated(self, section: int, held: Held) -> bool:
        """Whether what the section has may not be sent again."""
        part = self.picture.parts.get(section, NOTHING)
        if held.matches(part):
            return False
        is_unsure = held.certainty is Certainty.UNKNOWN
        return is_unsure or not part.value or held.part.good_until < self.now

    def _would_hide(self, target: Send | None, section: int) -> bool:
        """The count of a hidden section stands still, and would run only after the other's."""
        if not (target and target.cycles and isinstance(target.slot, int)):
            return False
        return target.slot < section and is_in_the_corner(target.part.value)


def _rank_by_the_cycle(section: int, held: Held, part: Part) -> int | None:
    """Section 0 holds for the others, and a cycle may begin between any two frames."""
    old, new = held.part.value, part.value
    is_quicker = bool(old and new and new.cycle_seconds < old.cycle_seconds)
    if section:  # it may have been fitted to a section 0 that is through sooner
        return _PAVES_THE_WAY if is_quicker and held.part.entry is part.entry else None
    if not new:
        return None
    if not _can_hold_for_others(held, part):
        return _PAVES_THE_WAY
    is_blank = not (part.entry.value or held.part.entry.value)
    if is_blank or (part.entry is held.part.entry and new.hold != old.hold):
        return _LATE if is_quicker else _PAVES_THE_WAY  # the old ones still need the longer hold
    return None


def _can_hold_for_others(held: Held, part: Part) -> bool:
    """Until section 0 gets this part. Rows that are leaving were fitted to none of the others."""
    rows_leave = held.part.entry.covers and not part.entry.covers
    return bool(held.part.value) and held.certainty is not Certainty.UNKNOWN and not rows_leave


_ORDER: tuple[Callable[[_Planner], Plan | None], ...] = (
    _Planner.fill,
    _Planner.controls_that_drop_messages,
    _Planner.counts_to_mend,
    _Planner.change,
    _Planner.renewal,
    _Planner.refresh,
)
