"""Breaks text into a DABIT sign's rows. The sign itself breaks only at its right edge."""

from collections.abc import Iterator
from enum import Enum, auto

from .layout import Cell, Row, units

Line = list[Cell]  # up to a newline


class Breaks(Enum):
    """Where a row may end, from the best to read to the tightest."""

    WORDS = auto()
    SYLLABLES = auto()  # Korean ones, and between words
    ANYWHERE = auto()


def _is_hangul(cell: Cell) -> bool:
    return "가" <= cell.char <= "힣"


def pieces(line: Line, breaks: Breaks) -> Iterator[Line]:
    """The runs that should stay in one row."""
    start = 0
    for at in range(1, len(line)):
        left, right = line[at - 1], line[at]
        korean = breaks is Breaks.SYLLABLES and _is_hangul(left) and _is_hangul(right)
        if breaks is Breaks.ANYWHERE or korean or " " in (left.char, right.char):
            yield line[start:at]
            start = at
    yield line[start:]


def _fill(line: Line, columns: int, breaks: Breaks, *, tidy: bool) -> list[Row]:
    """If `tidy`, the blanks at a break are dropped."""
    rows: list[Line] = [[]]
    used = 0
    for piece in pieces(line, breaks):
        for part in [piece] if units(piece) <= columns else [[cell] for cell in piece]:
            if used + units(part) > columns:
                if tidy and part[0].char == " ":
                    continue
                if used:
                    rows.append([])
                    used = 0
            rows[-1] += part
            used += units(part)
    if tidy:
        rows = [*filter(None, map(_trimmed, rows[:-1])), rows[-1]]
    return [tuple(row) for row in rows]


def _trimmed(row: Line) -> Line:
    while row and row[-1].char == " ":
        row.pop()
    return row


def _rows_of(line: Line, columns: int, breaks: Breaks, side: str) -> list[Row]:
    if units(line) <= columns:
        return [tuple(line)]
    as_the_sign_would = _fill(line, columns, Breaks.ANYWHERE, tidy=False)
    if breaks is Breaks.ANYWHERE:
        return as_the_sign_would
    # A text that breaks well already stays byte for byte as it is.
    text = "".join(cell.char for cell in line)
    padded_by_hand = text.startswith(" ") or "  " in text
    flush_left = side == "left" and all(row[0].char != " " for row in as_the_sign_would)
    if (padded_by_hand or flush_left) and _fill(
        line, columns, breaks, tidy=False
    ) == as_the_sign_would:
        return as_the_sign_would
    return _fill(line, columns, breaks, tidy=True)


def wrap(lines: list[Line], columns: int, breaks: Breaks, side: str) -> list[Row]:
    """A word that is longer than a row breaks where the sign would."""
    return [row for line in lines for row in _rows_of(line, columns, breaks, side)]


def join(lines: list[Line], blank: Cell) -> Row:
    """One long row, to scroll."""
    return tuple(cell for line in lines for cell in (blank, *line))[1:]
