"""Where a simulated DABIT board puts each character, worked out from its memory alone."""

import json
from pathlib import Path
from typing import NamedTuple

_TABLE = json.loads((Path(__file__).parents[1] / "data/glyphs.json").read_text(encoding="utf-8"))
GLYPHS = {int(number): char for number, char in _TABLE["glyphs"].items()}
_SIZES = {1: 14, 2: 12, **{code: 4 * code + 4 for code in range(3, 16)}}


class Placed(NamedTuple):
    char: str
    x: int
    y: int
    width: int
    size: int
    color: int  # background << 4 | colour


def stands_still(shown):
    return shown.attributes["entry"] not in (6, 7, 54)


def placed(board, section=0):
    """The board breaks at its area's right edge, and nowhere else."""
    shown, width = board.live[section], board.settings.width
    attributes, size = shown.attributes, _SIZES[shown.attributes["font"]]
    left, right = attributes["x_start"] * 4, attributes["x_end"] * 4 or width
    x, y, cells = left, attributes["y_start"] * 4, []
    for char, color in zip(shown.text, shown.colors, strict=True):
        wide = size // 2 if char.isascii() else size
        if x > left and x + wide > right and stands_still(shown):
            x, y = left, y + size
        cells.append(Placed(char, x, y, wide, size, color))
        x += wide
    return cells


def rows_of(board):
    cells = placed(board)
    tops = sorted({cell.y for cell in cells})
    return ["".join(cell.char for cell in cells if cell.y == y).rstrip() for y in tops]


def bounds_of(board):
    """Left, top, right and bottom of all but the blanks."""
    cells = [cell for cell in placed(board) if cell.char != " "]
    return (
        min(cell.x for cell in cells),
        min(cell.y for cell in cells),
        max(cell.x + cell.width for cell in cells),
        max(cell.y + cell.size for cell in cells),
    )
