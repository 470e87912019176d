"""Falling back: each message gets a count of cycles, and is renewed well before that runs out.

So the board ends our messages by itself when we fall silent. A count is in the cycles that all
sections share. So it must come down before the cycle grows longer, and each interrupt uses one up.
"""

import math
from collections.abc import Mapping

from ...typeset.layout import Layout, cycle_of
from ...typeset.timing import least_seconds
from .belief import Belief, Lease
from .picture import Picture
from .plans import Send, Traits

_MOST = 98  # 99 is for ever
_LONGEST_EXCHANGE = 4  # seconds
LEAST_OF_SEVERAL = 3  # which leaves room for an interrupt on another section, and a late renewal


def _sharing(layouts: Mapping[int, Layout], section: int, traits: Traits) -> list[Layout]:
    """Those whose cycle is this section's."""
    return [layout for at, layout in layouts.items() if at == section or not traits.sections_apart]


def count_for(
    section: int, layout: Layout, picture: Picture, belief: Belief, traits: Traits, now: float
) -> int:
    """The count that ends in time, whichever of the frames to come is the last to arrive."""
    wanted, held = picture.layouts(), belief.layouts()
    least = LEAST_OF_SEVERAL if len(wanted.keys() | held.keys()) > 1 else 1
    lit = held | {section: layout}
    cycle = cycle_of((*_sharing(wanted, section, traits), *_sharing(lit, section, traits)))
    # A count begins only when the cycle ends, and that may still be the one of an older text.
    older = [one.cycle for one in belief.still_playing(now)]
    older += [held[section].cycle_seconds] if section in held else []
    limit = traits.fallback_after
    seconds = min((limit - cycle, *(max(limit, (least + 1) * old) - old for old in older)))
    return max(least, min(_MOST, int(seconds / cycle)))


def _cycles_left(lease: Lease, now: float, *, interrupted: bool) -> float:
    """An interrupt ends the cycle that is under way."""
    left = (lease.ends - now) / lease.cycle
    return math.ceil(left) - 1 if interrupted else left


def is_half_spent(lease: Lease, moment: float, *, interrupted: bool) -> bool:
    return _cycles_left(lease, moment, interrupted=interrupted) < lease.cycles / 2


def recounted(belief: Belief, frame: Send, traits: Traits, now: float) -> Belief:
    """The board has taken this frame, which may have changed the cycle of all sections."""
    slots, lit = dict(belief.slots), belief.layouts()
    came = min(now, belief.sent_at + _LONGEST_EXCHANGE)  # we may have stalled since
    for section, held in belief.sections():
        sharing = _sharing(lit, section, traits)
        is_apart = len(sharing) < len(lit)
        seconds = (least_seconds(one, holds=is_apart or not one.section) for one in sharing)
        cycle, lease = max(seconds, default=0), held.lease
        if section == frame.slot:
            lease = Lease(count, cycle, came + count * cycle) if (count := frame.cycles) else None
        elif lease and (frame.interrupt or cycle < lease.cycle):  # a longer one may come late
            left = _cycles_left(lease, now, interrupted=frame.interrupt)
            lease = Lease(lease.cycles, cycle, now + left * cycle)
        slots[section] = held._replace(lease=lease)
    return belief._replace(slots=slots)


def one_fewer(lease: Lease | None) -> Lease | None:
    """A cycle was cut short at a moment that we do not know, so all of it may be lost."""
    return lease._replace(ends=lease.ends - lease.cycle) if lease else None


def doubted(lease: Lease | None, frame: Send, now: float) -> Lease | None:
    """The board may have this frame's count or the one before, so it is renewed soon."""
    if lease is None or not frame.cycles:
        return None
    ends = min(lease.ends, now + (frame.cycles - 0.5) * lease.cycle)
    return Lease(min(lease.cycles, frame.cycles), lease.cycle, ends)
