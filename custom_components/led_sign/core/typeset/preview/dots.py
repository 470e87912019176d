"""Characters as dots. The sign's own font differs in shape, but not in cell size."""

import zlib
from functools import lru_cache
from math import ceil
from pathlib import Path

from ..symbols import likeness
from .outline import outline

# Read on import, which Home Assistant does off its event loop.
_DATA = zlib.decompress((Path(__file__).parent / "dots.bin").read_bytes())
_SMALL_AT = 95 * 16
_HANGUL_AT = _SMALL_AT + 95 * 7
_SYMBOLS_AT = _HANGUL_AT + 2350 * 32
# Each symbol has its code point in four bytes, and then its rows.
_SYMBOLS = {
    chr(int.from_bytes(_DATA[at : at + 4])): at + 4 for at in range(_SYMBOLS_AT, len(_DATA), 36)
}
SMALL = 7  # the font size of a 5 by 7 module

_SMALL_EXTRAS = {
    "₩": (0x88, 0x88, 0xF8, 0xA8, 0xF8, 0x50, 0x50),
    "→": (0x00, 0x20, 0x10, 0xF8, 0x10, 0x20, 0x00),
    "←": (0x00, 0x20, 0x40, 0xF8, 0x40, 0x20, 0x00),
}
UNKNOWN_GLYPH = "\ufffd"
_FRAME = (0, 0x7FFE, *[0x4002] * 12, 0x7FFE, 0)


def _bitmap(char: str, size: int) -> tuple[int, tuple[int, ...]] | None:
    """A character's width and its rows, the leftmost dot highest."""
    index = ord(char) - 0x20
    if size == SMALL:
        return 8, _SMALL_EXTRAS.get(char) or tuple(_DATA[_SMALL_AT + index * 7 :][:7])
    if 0 <= index < 95:
        return 8, tuple(_DATA[index * 16 : index * 16 + 16])
    if char == UNKNOWN_GLYPH:
        return 16, _FRAME
    if "가" <= char <= "힣" and len(code := char.encode("euc_kr")) == 2:
        return _wide(_HANGUL_AT + ((code[0] - 0xB0) * 94 + code[1] - 0xA1) * 32)
    if "！" <= char <= "～":  # ASCII at full width
        rows = _DATA[(ord(char) - 0xFF00) * 16 :][:16]
        return 16, tuple(sum(3 << 2 * bit for bit in range(8) if row >> bit & 1) for row in rows)
    at = _SYMBOLS.get(char) or _SYMBOLS.get(likeness(char))
    return _wide(at) if at else None


def _wide(at: int) -> tuple[int, tuple[int, ...]]:
    return 16, tuple(int.from_bytes(_DATA[i : i + 2]) for i in range(at, at + 32, 2))


@lru_cache(maxsize=2048)
def path(char: str, size: int) -> str | None:
    """Relative SVG path commands that fill a character's dots; None if the font lacks it."""
    if (bitmap := _bitmap(char, size)) is None:
        return None
    bits, rows = bitmap
    width = bits * size // len(rows)
    lit = {(x, y) for y, row in enumerate(rows) for x in range(bits) if row >> (bits - 1 - x) & 1}
    xs = [ceil(x * width / bits) for x in range(bits + 1)]
    ys = [ceil(y * size / len(rows)) for y in range(len(rows) + 1)]
    return outline(lit, xs, ys)
