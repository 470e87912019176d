"""Breaks text into a DABIT sign's rows. The sign has no newline or alignment: both are blanks."""

from .layout import Cell, Row, units


class _Wrapped(tuple[Cell, ...]):
    """A row that the sign ends by itself, so that it needs no blanks to fill it."""


def wrap(lines: list[list[Cell]], columns: int, height: int) -> tuple[list[Row], bool]:
    """Break the lines where the sign would. Also tells whether the rows fit."""
    rows: list[Row] = []
    too_wide = False
    for line in lines:
        start = used = 0
        for at, cell in enumerate(line):
            if used and used + cell.units > columns:
                rows.append(_Wrapped(line[start:at]))
                start, used = at, 0
            used += cell.units
            too_wide |= used > columns
        rows.append(tuple(line[start:]))
    return rows, len(rows) <= height and not too_wide


def align(rows: list[Row], columns: int, side: str | None, blank: Cell) -> tuple[Row, ...]:
    if len(rows) == 1 and side in (None, "left"):
        return tuple(rows)
    aligned, blank = [], blank._replace(background=0)  # or a centred text would look lopsided
    for number, row in enumerate(rows, 1):
        spare = max(0, columns - units(row))
        before = {"center": spare // 2, "right": spare}.get(side or "left", 0)
        after = 0 if number == len(rows) or isinstance(row, _Wrapped) else spare - before
        aligned.append((blank,) * before + row + (blank,) * after)
    return tuple(aligned)


def join(lines: list[list[Cell]], blank: Cell) -> tuple[Row, ...]:
    """One long row, to scroll."""
    return (tuple(cell for line in lines for cell in (blank, *line))[1:],)
