"""Characters as dots. The sign's own font differs in shape, but not in cell size."""

import zlib
from functools import lru_cache
from itertools import product
from math import ceil
from pathlib import Path

from ..symbols import likeness
from .outline import Point, outline

# Read on import, which Home Assistant does off its event loop. After a line with the symbols'
# characters come a module's font and then each face: its Latin, its Hangul and its symbols.
_NAMES, _DATA = zlib.decompress((Path(__file__).parent / "dots.bin").read_bytes()).split(b"\n", 1)
_LATIN, _HANGUL = 95, 2350
_SYMBOLS = {char: number for number, char in enumerate(_NAMES.decode(), _HANGUL)}
SMALL = 7  # the font size of a 5 by 7 module
_ROW = _LATIN + 2 * (_HANGUL + len(_SYMBOLS))  # the bytes of one row of a whole face
# Where the face of each size begins. Larger sizes are 16, enlarged.
_FACES = {size: _LATIN * SMALL + _ROW * rows for size, rows in ((16, 0), (14, 16), (12, 16 + 14))}

_SMALL_EXTRAS = {
    "₩": (0x88, 0x88, 0xF8, 0xA8, 0xF8, 0x50, 0x50),
    "→": (0x00, 0x20, 0x10, 0xF8, 0x10, 0x20, 0x00),
    "←": (0x00, 0x20, 0x40, 0xF8, 0x40, 0x20, 0x00),
}
UNKNOWN_GLYPH = "\ufffd"

Bitmap = tuple[int, tuple[int, ...]]  # a character's width and its rows, the leftmost dot highest


def _bitmap(char: str, size: int) -> Bitmap | None:
    index = ord(char) - 0x20
    if size == SMALL:
        if 0 <= index < _LATIN:
            return 8, tuple(_DATA[index * SMALL : (index + 1) * SMALL])
        return (8, _SMALL_EXTRAS[char]) if char in _SMALL_EXTRAS else None
    face = size if size in _FACES else 16
    if 0 <= index < _LATIN:
        return _narrow(index, face)
    if char == UNKNOWN_GLYPH:
        edge, sides = (1 << face - 1) - 2, 1 << face - 2 | 2
        return face, (0, edge, *[sides] * (face - 4), edge, 0)
    if "가" <= char <= "힣" and len(code := char.encode("euc_kr")) == 2:
        return _wide((code[0] - 0xB0) * 94 + code[1] - 0xA1, face)
    if "！" <= char <= "～":  # ASCII at full width
        _, rows = _narrow(ord(char) - 0xFF00, face)
        return face, tuple(sum(3 << 2 * bit for bit in range(8) if row >> bit & 1) for row in rows)
    number = _SYMBOLS.get(char) or _SYMBOLS.get(likeness(char))
    return _wide(number, face) if number else None


def _narrow(number: int, face: int) -> Bitmap:
    at, bits = _FACES[face] + number * face, face // 2
    return bits, tuple(row >> 8 - bits for row in _DATA[at : at + face])


def _wide(number: int, face: int) -> Bitmap:
    at = _FACES[face] + (_LATIN + 2 * number) * face
    rows = (int.from_bytes(_DATA[i : i + 2]) for i in range(at, at + 2 * face, 2))
    return face, tuple(row >> 16 - face for row in rows)


def _enlarged(bitmap: Bitmap, size: int) -> tuple[set[Point], list[int], list[int]]:
    """A bitmap's own dots, and where each of its columns and rows begins at this size."""
    bits, rows = bitmap
    width = bits * size // len(rows)
    own = {(x, y) for y, row in enumerate(rows) for x in range(bits) if row >> (bits - 1 - x) & 1}
    xs = [ceil(x * width / bits) for x in range(bits + 1)]
    ys = [ceil(y * size / len(rows)) for y in range(len(rows) + 1)]
    return own, xs, ys


@lru_cache(maxsize=2048)
def path(char: str, size: int) -> str | None:
    """Relative SVG path commands that fill a character's dots; None if the font lacks it."""
    bitmap = _bitmap(char, size)
    return None if bitmap is None else outline(*_enlarged(bitmap, size))


def lit(char: str, size: int) -> frozenset[Point] | None:
    """The dots that path() fills, as x and y from the cell's top left corner."""
    if (bitmap := _bitmap(char, size)) is None:
        return None
    own, xs, ys = _enlarged(bitmap, size)
    return frozenset(
        dot for x, y in own for dot in product(range(xs[x], xs[x + 1]), range(ys[y], ys[y + 1]))
    )
