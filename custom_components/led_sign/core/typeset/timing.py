"""How a DABIT board moves a layout through its area, and how long that takes.

Scrolls without a hold are as firmware V8 runs them. Any other entry or exit is taken to last as
long as a scroll across the area, which errs on the slow side.
"""

from collections.abc import Iterator
from itertools import accumulate

from ..model.vocabulary import EFFECT_NAMES, EFFECTS, SIDEWAYS
from .layout import AT_REST, REDRAW, Layout, Move, Offset

_STILL = EFFECTS["static"], EFFECTS["static"]
_WAYS = {
    "scroll_left": (-1, 0),
    "turn_3d": (-1, 0),
    "scroll_right": (1, 0),
    "scroll_up": (0, -1),
    "scroll_down": (0, 1),
}


def is_belt(layout: Layout) -> bool:
    """Whether each screenful pushes out the one before."""
    return layout.effect in _WAYS and not layout.hold and layout.codes[0] == layout.codes[1]


def motion_of(layout: Layout) -> tuple[tuple[Move, ...], int]:
    """Its moves, and the stride at which they want its screenfuls."""
    box = layout.box
    if layout.codes == _STILL and len(layout.rows) == 1:  # by far the most common
        return (Move(layout.hold + REDRAW),), 0
    if is_belt(layout):
        return (_belt(layout),), -box.height if layout.effect == "scroll_down" else box.height
    stride = 2 * max(box.height, layout.row_height)
    return tuple(_one_by_one(layout, stride)), stride


def _screenfuls(layout: Layout) -> int:
    if len(layout.rows) == 1 and not layout.tail:
        return 1
    width = sum(cell.units for cell in layout.padded_cells) * layout.pitch
    at_once = 1 if layout.effect in SIDEWAYS else layout.rows_at_once
    return -(-width // (layout.box.width * at_once))


def _belt(layout: Layout) -> Move:
    (right, down), box = _WAYS[layout.effect], layout.box
    count = max(2, _screenfuls(layout), -(-layout.text_width // box.width))
    x, y = -right * box.width, -down * box.height
    if right > 0:  # the end of the text comes first
        cells = layout.cells
        ends = accumulate(cell.units * layout.pitch for cell in cells)
        last = max(
            (at for at, cell in zip(ends, cells, strict=True) if cell.char != " "), default=1
        )
        x *= -(-last // box.width)
    across, along = right * box.width * count, down * box.height * count
    return Move(abs(across + along) * layout.pixel_seconds, (x, y), (x + across, y + along))


def _effect(layout: Layout, code: int) -> tuple[float, Offset]:
    """Its time, and how far it moves a screenful."""
    name, box = EFFECT_NAMES.get(code, ""), layout.box
    if name in _WAYS:
        x, y = _WAYS[name][0] * box.width, _WAYS[name][1] * box.height
        return abs(x + y) * layout.pixel_seconds, (x, y)
    at_once = name in ("none", "static") or name.startswith("blink")
    return 0 if at_once else max(box.width, box.height) * layout.pixel_seconds, AT_REST


def _one_by_one(layout: Layout, stride: int) -> Iterator[Move]:
    entering, (in_x, in_y) = _effect(layout, layout.codes[0])
    leaving, (out_x, out_y) = _effect(layout, layout.codes[1])
    for number in range(_screenfuls(layout)):
        y = -number * stride
        if entering:
            yield Move(entering, (-in_x, y - in_y), (0, y))
        yield Move(layout.hold + REDRAW, (0, y), (0, y))
        if leaving:
            yield Move(leaving, (0, y), (out_x, y + out_y))
