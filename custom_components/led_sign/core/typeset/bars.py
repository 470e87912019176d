"""A bar is one cell until it is known how much room it has."""

from .layout import FILLED, Cell, units
from .rows import Line

LEAST = 3  # Latin cells
IN_LETTERS = "#"


def stretched(line: Line, width: int) -> Line:
    """With its bars drawn. They share what is spare of `width`."""
    elastic = [at for at, cell in enumerate(line) if cell.share is not None]
    spare = max(0, width - units(line))
    more = {at: (spare + n) // len(elastic) for n, at in enumerate(elastic)}
    return [one for at, cell in enumerate(line) for one in _drawn(cell, more.get(at, 0))]


def has_elastic(line: Line) -> bool:
    return any(cell.share is not None for cell in line)


def drawn(bar: Cell) -> Line:
    return _drawn(bar, 0)


def _drawn(cell: Cell, more: int) -> Line:
    if cell.share is None:
        return [cell]
    width = cell.units + more
    # Only nothing looks empty, and only all looks full.
    least, most = int(cell.share > 0), width - (cell.share < 1)
    filled = max(least, min(most, round(cell.share * width)))
    if cell.char == FILLED:
        on, off = Cell(FILLED, 1, cell.color, cell.color), Cell(" ", 1, cell.color, cell.background)
    else:
        on, off = Cell(IN_LETTERS, 1, cell.color), Cell("-", 1, cell.color)
    return [on] * filled + [off] * (width - filled)
