"""A board's dots as lines of block or braille characters, to fit a terminal."""

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from math import ceil

from led_sign.protocols import DARK, Color, Dot, Picture

_HALVES = " ▀▄█"
_BRAILLE = 0x2800
_BRAILLE_BITS = (0x01, 0x08, 0x02, 0x10, 0x04, 0x20, 0x40, 0x80)  # row by row, two in each
_UNLIT = 234  # a grey that shows the panel's edge on a black terminal

_Cell = tuple[str, Color, Color]  # a character, its colour and its ground


def fit(picture: Picture, columns: int, rows: int, *, colored: bool) -> tuple[list[str], str]:
    """The lines, and a caption that gives the size and says if the picture is cut."""
    width, height = len(picture[0]), len(picture)
    roomy = width <= columns and height <= 2 * rows
    across, down, cell = (1, 2, _half_block) if roomy else (2, 4, _braille)
    seen_width, seen_height = min(width, columns * across), min(height, rows * down)
    lines = []
    for top in range(0, seen_height, down):
        band = picture[top : top + down]
        cells = (
            cell(_block(band, left, across, down), colored) for left in range(0, seen_width, across)
        )
        lines.append(_colored(cells) if colored else "".join(char for char, _, _ in cells))
    caption = f"{width}x{height}"
    if (seen_width, seen_height) != (width, height):
        caption = f"Cut to {seen_width}x{seen_height} of {caption}"
    return lines, caption


def _block(band: Picture, left: int, across: int, down: int) -> tuple[Dot, ...]:
    """One character's dots, row by row. Beyond an odd edge they are dark."""
    block = tuple(dot for row in band for dot in row[left : left + across])
    if len(block) == across * down:
        return block
    return tuple(
        band[y][x] if y < len(band) and x < len(band[y]) else Dot()
        for y in range(down)
        for x in range(left, left + across)
    )


def _is_set(dot: Dot) -> bool:
    """Without colour, a text on a background shows in reverse."""
    return dot.color != DARK and (dot.ground == DARK or dot.ink is None)


@lru_cache(maxsize=4096)
def _half_block(block: tuple[Dot, ...], colored: bool) -> _Cell:
    upper, lower = block
    if not colored:
        return _HALVES[_is_set(upper) + 2 * _is_set(lower)], DARK, DARK
    return " " if upper.color == lower.color else "▀", upper.color, lower.color


@lru_cache(maxsize=4096)
def _braille(block: tuple[Dot, ...], colored: bool) -> _Cell:
    raised = (dot.ink is not None if colored else _is_set(dot) for dot in block)
    bits = sum(bit for bit, up in zip(_BRAILLE_BITS, raised, strict=True) if up)
    ink = _commonest(dot.ink for dot in block if dot.ink)
    return chr(_BRAILLE + bits) if bits else " ", ink, _commonest(dot.ground for dot in block)


def _commonest(colors: Iterable[Color]) -> Color:
    counts = Counter(colors)
    return max(counts, key=counts.__getitem__, default=DARK)


def _colored(cells: Iterable[_Cell]) -> str:
    line, pen, paper = "", None, None
    for char, ink, ground in cells:
        if ground != paper:
            line += f"\x1b[48;5;{_palette_number(paper := ground)}m"
        if ink != pen and char != " ":
            line += f"\x1b[38;5;{_palette_number(pen := ink)}m"
        line += char
    return f"{line}\x1b[m"


def _palette_number(color: Color) -> int:
    """In the cube of the 256 colours, which more terminals have than true colour."""
    if color == DARK:
        return _UNLIT
    # The cube's levels are 0, 95, 135 and so on. A dim dot must not fall to 0.
    red, green, blue = (max(int(level == max(color)), ceil((level - 75) / 40)) for level in color)
    return 16 + 36 * red + 6 * green + blue
