"""Whether two sections draw on the same pixels."""

from collections.abc import Iterator

from .layout import Box, Layout, units


def _inked(layout: Layout) -> Iterator[Box]:
    """A text that moves may use all of its box."""
    box = layout.box
    if layout.pass_seconds:
        yield box
        return
    for at, row in enumerate(layout.rows):
        if lit := [n for n, cell in enumerate(row) if cell.char != " " or cell.background]:
            left, right = (units(row[:end]) * layout.pitch for end in (lit[0], lit[-1] + 1))
            yield Box(box.x + left, box.y + at * layout.row_height, right - left, layout.row_height)


def _meet(a: Box, b: Box) -> bool:
    across = max(a.x, b.x) < min(a.x + a.width, b.x + b.width)
    return across and max(a.y, b.y) < min(a.y + a.height, b.y + b.height)


def overlap(one: Layout, other: Layout) -> bool:
    return any(_meet(a, b) for a in _inked(one) for b in _inked(other))
