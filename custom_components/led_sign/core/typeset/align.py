"""Puts rows in their place. A sign has no newline or alignment: only blanks, and the area."""

from math import ceil

from .layout import Cell, Row, units
from .panel import STEP
from .rows import Wrapped


def _centred(rows: list[Row], width: int, pitch: int, shift: int) -> list[int]:
    """The blanks before each row, if the area begins `shift` pixels further right."""
    columns, indents = (width - shift) // pitch, []
    for row in rows:
        ideal = (width - units(row) * pitch) / 2
        nearest = ceil((ideal - shift) / pitch - 0.5)
        indents.append(max(0, min(nearest, columns - units(row))))
    return indents


def centring_shift(rows: list[Row], width: int, pitch: int, reach: int) -> int:
    """How far to move the area's left edge, which centres more finely than blanks can."""
    grounds = {cell.background for row in rows for cell in row}
    if len(grounds) != 1:
        return 0

    def error(shift: int) -> float:
        pairs = zip(_centred(rows, width, pitch, shift), rows, strict=True)
        errors = (shift + n * pitch - (width - units(row) * pitch) / 2 for n, row in pairs if row)
        return max(STEP / 2, *map(abs, errors))  # within half a step, one is as good as another

    room = width - max(map(units, rows)) * pitch
    shifts = range(0, max(0, min(room, room // 2 + STEP, reach)) + 1, STEP)
    # Blanks are black. So beside a black text they do as well, and beside another they go.
    return min(shifts if grounds == {0} else reversed(shifts), key=error)


def align(
    rows: list[Row], width: int, pitch: int, side: str, blank: Cell, shift: int
) -> tuple[Row, ...]:
    if len(rows) == 1 and side == "left":
        return tuple(rows)
    columns = max(1, (width - shift) // pitch)
    blanks = (blank._replace(background=0),)  # or a centred text would look lopsided
    if side == "center":
        indents = _centred(rows, width, pitch, shift)
    else:
        indents = [max(0, columns - units(row)) if side == "right" else 0 for row in rows]
    aligned = [blanks * indent + row for indent, row in zip(indents, rows, strict=True)]
    for number, following in enumerate(aligned[1:]):
        spare = columns - units(aligned[number])
        ends_by_itself = isinstance(rows[number], Wrapped) and spare < units(following[:1])
        if not ends_by_itself:
            aligned[number] += blanks * spare
    return tuple(aligned)


def drop_for(valign: str, spare: int) -> int:
    """How far to move the area's top edge."""
    if spare <= 0 or valign == "top":
        return 0
    return (spare // 2 if valign == "middle" else spare) // STEP * STEP
