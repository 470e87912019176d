"""Sets the cells of neighbouring rows in columns. Widths are in Latin characters."""

from collections.abc import Sequence
from typing import NamedTuple

from .bars import has_elastic, stretched
from .layout import Cell, units
from .rows import Line


class Box(NamedTuple):
    """A cell's text, and how it wants to stand in its column."""

    line: Line
    width: int  # at least that of its text
    align: str | None


class Boxes(NamedTuple):
    """A row."""

    boxes: tuple[Box, ...]
    blank: Cell

    @property
    def least(self) -> int:
        return _least([box.width for box in self.boxes])


def _least(widths: Sequence[int]) -> int:
    return sum(widths) + len(widths) - 1  # a blank always parts two cells


def _widths(rows: Sequence[Boxes]) -> list[int]:
    return [
        max(box.width for box in column) for column in zip(*(r.boxes for r in rows), strict=True)
    ]


def least_together(rows: Sequence[Boxes]) -> int:
    return _least(_widths(rows))


def padded(line: Line, width: int, align: str, blank: Cell) -> Line:
    line = stretched(line, width) if has_elastic(line) else line
    spare = max(0, width - units(line))
    before = {"left": 0, "center": spare // 2, "right": spare}[align]
    return [blank] * before + line + [blank] * (spare - before)


def _line(row: Boxes, widths: list[int], gaps: list[int]) -> Line:
    line: Line = []
    for at, (box, width, gap) in enumerate(zip(row.boxes, widths, [0, *gaps], strict=True)):
        usual = "left" if at == 0 else "right" if at == len(widths) - 1 else "center"
        line += [row.blank] * gap + padded(box.line, width, box.align or usual, row.blank)
    return line


def loose(row: Boxes) -> Line:
    """As narrow as it can be, for a row that will scroll or be broken."""
    return _line(row, [box.width for box in row.boxes], [1] * (len(row.boxes) - 1))


def _together(rows: Sequence[Boxes], columns: int) -> list[Line]:
    widths = _widths(rows)
    spare, count = columns - _least(widths), len(widths) - 1
    elastic = sorted(
        {at for row in rows for at, box in enumerate(row.boxes) if has_elastic(box.line)}
    )
    for n, at in enumerate(elastic):
        widths[at] += (spare + n) // len(elastic)
    gaps = [
        1 if elastic else 1 + spare * (n + 1) // count - spare * n // count for n in range(count)
    ]
    return [_line(row, widths, gaps) for row in rows]


def in_columns(rows: Sequence[Boxes], columns: int) -> list[Line]:
    """Rows of as many cells each. One that does not fit comes back longer than `columns`."""
    fitting = [row for row in rows if row.least <= columns]
    if fitting and least_together(fitting) <= columns:
        lines = iter(_together(fitting, columns))
    else:  # each fits by itself, which is better than that they scroll
        lines = (_together([row], columns)[0] for row in fitting)
    return [next(lines) if row.least <= columns else loose(row) for row in rows]
