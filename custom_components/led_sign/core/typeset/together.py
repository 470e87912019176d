"""Fits a section to those beside it, so that all of them can be read.

On firmware V8, sections get in each other's way:

- An area that reaches the lower right corner hides all sections of a higher number, and a later
  section blanks its whole area. So an area is cut down to its text, which nobody can see.
- They share one cycle, which waits for the slowest. So a text that stands must not stall a scroll.
- Only section 0 has a hold. So it holds for the others, with a blank if it has no text.
"""

from collections.abc import Iterator, Sequence
from math import ceil, lcm

from ..model.vocabulary import SIDEWAYS
from .effects import STATIC
from .layout import Box, Cell, Layout, Source, Warnings, units
from .panel import SMALLEST, STEP
from .timing import timed

COUNTED_HOLD = 2.0  # seconds; a shorter one would use a fallback's count up
_SHORT_HOLD, _LONGEST_HOLD = 0.5, 44.5
_KEEPERS_BOX = Box(0, 0, 2 * STEP, SMALLEST)


def beside(layout: Layout, others: Sequence[Layout], *, is_counted: bool) -> Layout:
    """`is_counted`: a fallback counts its cycles."""
    if _is_in_the_way(layout, others):
        layout = _lowered(layout)
        if len(layout.rows) == 1 and _is_in_the_way(layout, list(map(_lowered, others))):
            layout = _narrowed(layout)
    if _would_not_rest(layout, others):
        layout = timed(layout._replace(effect="static", codes=(STATIC, STATIC)))
    if _hold_can_be_seen(layout):
        return layout
    if layout.section == 0 and (hold := _hold_for(others)):
        return with_hold(layout, hold)
    hold = layout.hold
    if is_counted and layout.section:  # it would only make the cycle less certain
        hold = min(hold, COUNTED_HOLD)
    shortest = min(filter(None, (other.pass_seconds for other in others)), default=0)
    if shortest and layout.cycle_seconds > shortest:
        hold = min(hold, COUNTED_HOLD if is_counted else _SHORT_HOLD)
    return with_hold(layout, hold)


def _hold_can_be_seen(layout: Layout) -> bool:
    return bool(layout.pass_seconds or layout.repeat)


def _would_not_rest(layout: Layout, others: Sequence[Layout]) -> bool:
    """After its entry, because section 0 keeps its own hold, and so cannot hold for it."""
    first = (other for other in others if other.section == 0 and _hold_can_be_seen(other))
    rests = bool(layout.hold and layout.pass_seconds)
    return rests and any(other.cycle_seconds < layout.cycle_seconds for other in first)


def all_beside(layouts: Sequence[Layout], *, is_counted: bool) -> tuple[Layout, ...]:
    if len(layouts) < 2:
        return tuple(layouts)
    return tuple(
        beside(one, [other for other in layouts if other is not one], is_counted=is_counted)
        for one in layouts
    )


def with_hold(layout: Layout, hold: float) -> Layout:
    return layout if hold == layout.hold else timed(layout._replace(hold=hold))


def timekeeper(others: Sequence[Layout], *, is_counted: bool) -> Layout | None:
    """A blank for an empty section 0, if these need its hold, as a fallback's count does."""
    stands = is_counted and not all(other.pass_seconds for other in others)
    if not (hold := _hold_for(others) or COUNTED_HOLD * stands):
        return None
    # The interrupt of a text with a finite repeat uses one of these up.
    repeats = [other.repeat for other in others if other.repeat]
    repeat = min(max(repeats) + 1, 98) if len(repeats) == len(others) else None
    blank = others[0]._replace(
        rows=((Cell(" ", 1, others[0].cells[0].color),),),
        warnings=Warnings(),
        section=0,
        font_size=SMALLEST,
        pitch=SMALLEST // 2,
        row_height=SMALLEST,
        effect="static",
        codes=(STATIC, STATIC),
        hold=hold,
        overflows=False,
        tail=0,
        repeat=repeat,
        interrupt=True,
        background_image=0,
        blink=False,
        source=Source(),
    )
    return _in_box(blank, _KEEPERS_BOX)


def _hold_for(others: Sequence[Layout]) -> float:
    """The hold in section 0 that gives these their own, where that can be seen."""
    resting = [one for one in others if one.hold and _hold_can_be_seen(one)]
    holds = (ceil(2 * one.cycle_seconds) / 2 if one.pass_seconds else one.hold for one in resting)
    longest = max((_LONGEST_HOLD, *(one.hold for one in resting)))
    return min(max(holds, default=0), longest)


def spoils(one: Layout, other: Layout) -> bool:
    """Whether either keeps some of the other from being read."""
    first, later = sorted((one, other), key=lambda layout: layout.section)
    if is_in_the_corner(first) or (first.pass_seconds and _meet(first.box, later.box)):
        return True
    return any(_meet(ink, later.box) for ink in _inked(first))


def is_in_the_corner(layout: Layout) -> bool:
    box, screen = layout.box, layout.screen
    return (box.x + box.width, box.y + box.height) == (screen.width, screen.height)


def _is_in_the_way(layout: Layout, others: Sequence[Layout]) -> bool:
    hides = is_in_the_corner(layout) and any(other.section > layout.section for other in others)
    return hides or any(_meet(layout.box, other.box) for other in others)


def _in_steps(pixels: int) -> int:
    return -(-pixels // STEP) * STEP


def _in_box(layout: Layout, box: Box) -> Layout:
    """As it was, if the protocol cannot name that box."""
    screen, right, bottom = layout.screen, box.x + box.width, box.y + box.height
    ends = 0 if right == screen.width else right, 0 if bottom == screen.height else bottom
    if box == layout.box or max(box.x, *ends) > screen.reach:
        return layout
    edges = box.x // STEP, box.y // STEP, ends[0] // STEP, ends[1] // STEP
    return timed(layout._replace(box=box, edges=edges))


def _lowered(layout: Layout) -> Layout:
    height = _in_steps(min(len(layout.rows), layout.rows_at_once) * layout.row_height)
    return _in_box(layout, layout.box._replace(height=min(height, layout.box.height)))


def _narrowed(layout: Layout) -> Layout:
    """For a text of one row. A scroll only leaves the corner."""
    box, pitch, [row] = layout.box, layout.pitch, layout.rows
    whole = lcm(pitch, STEP)
    if layout.effect in SIDEWAYS:
        width = min(box.width - 1, layout.screen.reach - box.x) // whole * whole
        is_possible = width >= (2 * pitch if layout.overflows else units(row) * pitch)
        leaves = is_possible and is_in_the_corner(layout)
        return _in_box(layout, box._replace(width=width)) if leaves else layout
    lit = [at for at, cell in enumerate(row) if cell.char != " " or cell.background] or [0]
    first = lit[0] - lit[0] % (whole // pitch)  # the blanks before it are one cell each
    text, left = row[first : lit[-1] + 1], first * pitch
    width = min(_in_steps(units(text) * pitch), box.width - left)
    cut = _in_box(layout, box._replace(x=box.x + left, width=width))
    return layout if cut is layout else cut._replace(rows=(text,))


def _inked(layout: Layout) -> Iterator[Box]:
    box = layout.box
    for at, row in enumerate(layout.rows):
        if lit := [n for n, cell in enumerate(row) if cell.char != " " or cell.background]:
            left, right = (units(row[:end]) * layout.pitch for end in (lit[0], lit[-1] + 1))
            yield Box(box.x + left, box.y + at * layout.row_height, right - left, layout.row_height)


def _meet(a: Box, b: Box) -> bool:
    across = max(a.x, b.x) < min(a.x + a.width, b.x + b.width)
    return across and max(a.y, b.y) < min(a.y + a.height, b.y + b.height)
