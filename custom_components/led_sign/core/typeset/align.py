"""Puts rows in their place. A sign has no newline or alignment: only blanks, and the area."""

from math import ceil

from .grid import Grid
from .layout import Cell, Row, units
from .panel import STEP


def _centred(rows: list[Row], grid: Grid, shift: int) -> list[int]:
    """The blanks before each row, if the area begins `shift` pixels further right."""
    columns, indents = grid.columns(shift, wraps=len(rows) > 1), []
    for row in rows:
        ideal = (grid.width - units(row) * grid.pitch) / 2
        nearest = ceil((ideal - shift) / grid.pitch - 0.5)
        indents.append(max(0, min(nearest, columns - units(row))))
    return indents


def shift_for(rows: list[Row], grid: Grid, side: str) -> int:
    """How far to move the area's left edge, which places a text more finely than blanks can."""
    wraps, pitch = len(rows) > 1, grid.pitch
    if not wraps and side != "center":
        return 0
    widest = max(map(units, rows))
    room = grid.width - widest * pitch
    shifts = [shift for shift in grid.shifts(room) if grid.columns(shift, wraps=wraps) >= widest]
    if not shifts:
        return 0
    if side == "right":
        return max(shifts, key=lambda shift: shift + grid.columns(shift, wraps=True) * pitch)
    grounds = {cell.background for row in rows for cell in row}
    if side == "left" or (len(grounds) != 1 and not wraps):
        return shifts[0]

    def error(shift: int) -> float:
        pairs = zip(_centred(rows, grid, shift), rows, strict=True)
        errors = (shift + n * pitch - (grid.width - units(r) * pitch) / 2 for n, r in pairs if r)
        return max([STEP / 2, *map(abs, errors)])  # within half a step, all are as good

    shifts = [shift for shift in shifts if shift <= room // 2 + STEP] or shifts
    # Blanks are black. So beside a black text they do as well, and beside another they go.
    return min(shifts if 0 in grounds else reversed(shifts), key=error)


def align(rows: list[Row], grid: Grid, side: str, blank: Cell, shift: int) -> tuple[Row, ...]:
    """Each row but the last is filled, so that the next begins at the left edge."""
    if not rows or (len(rows) == 1 and side == "left"):
        return tuple(rows)
    columns = max(1, grid.columns(shift, wraps=len(rows) > 1))
    blanks = (blank._replace(background=0),)  # or a centred text would look lopsided
    if side == "center":
        indents = _centred(rows, grid, shift)
    else:
        indents = [max(0, columns - units(row)) if side == "right" else 0 for row in rows]
    aligned = [blanks * indent + row for indent, row in zip(indents, rows, strict=True)]
    return (*(row + blanks * (columns - units(row)) for row in aligned[:-1]), aligned[-1])


def drop_for(valign: str, spare: int) -> int:
    """How far to move the area's top edge."""
    if spare <= 0 or valign == "top":
        return 0
    return (spare // 2 if valign == "middle" else spare) // STEP * STEP
