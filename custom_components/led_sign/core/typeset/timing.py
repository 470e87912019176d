"""How a DABIT board moves a layout through its area, and how long that takes.

The first screenful comes with the entry effect, and each further one with the exit effect. Only a
text of one screenful also leaves. Each effect takes the steps that it takes on firmware V8.
"""

from collections.abc import Iterator

from ..model.vocabulary import EFFECT_NAMES, EFFECTS, SIDEWAYS
from .effects import STATIC, clears, is_in_place
from .layout import AT_REST, Box, Layout, Move, Offset

_REDRAW = 0.06  # seconds that a board may take to draw a screenful
_FASTER = 0.88  # a board may move this much faster than we reckon
# A random effect may take much less than we reckon, and V8 lacks the others.
_MEASURED = frozenset(range(56)) - {10, 16, 17, 22, 23, 28, 29}
_CURVES = 72  # the most steps that the two ends of a 3D turn add
_WAYS = {
    "scroll_left": (-1, 0),
    "turn_3d": (-1, 0),
    "scroll_right": (1, 0),
    "scroll_up": (0, -1),
    "scroll_down": (0, 1),
}


def _steps(code: int, box: Box) -> int:
    name, width, height = EFFECT_NAMES.get(code, ""), box.width, box.height
    match name.split("_"):
        case ["none" | "static"]:
            return 1
        case ["scroll" | "wipe", "left" | "right"] | ["turn", _]:
            return width
        case ["scroll" | "wipe", "up" | "down"] | ["scroll", "up", "down"]:
            return height
        case ["curtain", axis, "in" | "out"]:
            return (width if axis == "horizontal" else height) // 2
        case ["blind", _]:
            return 16
        case ["blink", *rest]:
            return 164 if "each" in rest else 41
        case ["fade" | "mirror" | "rotate" | "shrink" | "grow" as family, *_]:
            return {"fade": 25, "mirror": 61, "rotate": 18}.get(family, 50)
        case ["random"]:  # the slowest that it may choose
            return max(164, 2 * width + _CURVES)
    return max(width, height)  # V8 lacks it, so this is a guess on the slow side


def is_belt(layout: Layout) -> bool:
    """Whether each screenful pushes out the one before, without a rest."""
    return layout.effect in _WAYS and not layout.hold and layout.codes[0] == layout.codes[1]


def timed(layout: Layout) -> Layout:
    """With its moves, and the stride at which they want its screenfuls."""
    box, (entry, leaving) = layout.box, layout.codes
    if is_belt(layout):
        stride = -box.height if layout.effect == "scroll_down" else box.height
        return layout.with_moves(tuple(_belt(layout)), stride)
    if entry == EFFECTS["scroll_up_down"]:  # it appears at once, and then rolls round
        entry, leaving = STATIC, entry
    count = _screenfuls(layout)
    if count == 1 and is_in_place(entry) and not clears(leaving):  # by far the most common
        steps = 2 if entry == leaving == STATIC else _steps(entry, box) + _steps(leaving, box)
        return layout.with_moves((_rest(layout, 0, steps),), 0)
    rolled = _way(layout, leaving)[1] if count > 1 else 0
    stride = -rolled or 2 * max(box.height, layout.row_height)
    return layout.with_moves(tuple(_one_by_one(layout, entry, leaving, stride)), stride)


def least_seconds(layout: Layout, *, holds: bool) -> float:
    """A cycle's time at the least. `holds`: the board keeps this section's hold."""
    held = sum(move.hold for move in layout.moves)
    moving = layout.cycle_seconds - held - _REDRAW * _screenfuls(layout)
    is_measured = all(code in _MEASURED for code in layout.codes)
    return max(held * holds + _FASTER * moving * is_measured, layout.pixel_seconds)


def _screenfuls(layout: Layout) -> int:
    if len(layout.rows) == 1 and not layout.tail:
        return 1
    width = sum(cell.units for cell in layout.padded_cells) * layout.pitch
    at_once = 1 if layout.effect in SIDEWAYS else layout.rows_at_once
    return max(1, -(-width // (layout.box.width * at_once)))


def _belt(layout: Layout) -> Iterator[Move]:
    (right, down), box, screenfuls = _WAYS[layout.effect], layout.box, _screenfuls(layout)
    count = max(2, screenfuls, -(-layout.text_width // box.width))
    x, y = -right * box.width, -down * box.height
    across, along = right * box.width * count, down * box.height * count
    end = x + across, y + along
    yield Move(abs(across + along) * layout.pixel_seconds, (x, y), end)
    if layout.effect == "turn_3d":  # it goes on until its last screenful has left too
        steps = (screenfuls + 1 - count) * box.width + min(box.width, _CURVES)
        yield Move(steps * layout.pixel_seconds, end, end)


def _way(layout: Layout, code: int) -> Offset:
    """How far an effect moves a screenful."""
    right, down = _WAYS.get(EFFECT_NAMES.get(code, ""), AT_REST)
    return right * layout.box.width, down * layout.box.height


def _rest(layout: Layout, y: int, steps: int = 0) -> Move:
    """A hold begins with a step of its own."""
    steps += bool(layout.hold and not y)
    seconds = layout.hold + steps * layout.pixel_seconds + _REDRAW
    return Move(seconds, (0, y), (0, y), layout.hold)


def _one_by_one(layout: Layout, entry: int, leaving: int, stride: int) -> Iterator[Move]:
    entering, changing = (_steps(n, layout.box) * layout.pixel_seconds for n in (entry, leaving))
    (in_x, in_y), (out_x, out_y) = _way(layout, entry), _way(layout, leaving)
    yield Move(entering, (-in_x, -in_y), AT_REST)
    yield _rest(layout, 0)
    if (count := _screenfuls(layout)) == 1:
        yield Move(changing, AT_REST, (out_x, out_y))
    for number in range(1, count):
        y = -number * stride
        yield Move(changing, (-out_x, y - out_y), (0, y))
        yield _rest(layout, y)
