"""A simulated board's screen as dots, for a person to look at.

The board says which character is where. The shapes are the preview's, as a board has no font.
"""

import asyncio
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from ..model.settings import Settings
from ..typeset.layout import GLYPH_BASE
from ..typeset.preview import dots
from ..typeset.symbols import PICTURES
from .dabit.drawing.board import DrawingBoard
from .dabit.drawing.strip import Lit, Rect

Color = tuple[int, int, int]  # red, green and blue from 0 to 255
DARK: Color = (0, 0, 0)

# By a board's colour number. They are tinted, as pure blue is hard to read on a monitor.
_LEDS: tuple[Color, ...] = (
    *(DARK, (255, 50, 36), (43, 240, 75), (255, 210, 31)),
    *((61, 107, 255), (255, 61, 240), (47, 240, 240), (255, 255, 255)),
)
_WHITE, _YELLOW = 7, 3
_DIAGONALS_APART = 8  # dots
_DIAGONALS_SPEED = 4  # dots a second


class Dot(NamedTuple):
    """Ink and ground stay apart for viewers that have fewer colours than dots."""

    ink: Color | None = None  # where a character or a diagonal is
    ground: Color = DARK

    @property
    def color(self) -> Color:
        return self.ink or self.ground


Picture = list[list[Dot]]  # by row


def picture_of(board: DrawingBoard) -> Picture:
    """The screen at this moment. Its size is the panel's, whatever size the board has stored."""
    settings = board.settings
    panel = Rect(0, 0, settings.width, settings.height)
    has_blue = settings.colors != "3"
    mask = _WHITE if has_blue else _YELLOW
    leds = [_dimmed(_LEDS[number & mask], board.brightness) for number in range(len(_LEDS))]

    ground = DARK
    if board.powered and board.screen_on and (fill := board.fill):
        ground = _dimmed(fill if has_blue else (fill[0], fill[1], 0), board.brightness)
    rows = [[Dot(ground=ground)] * panel.width for _ in range(panel.height)]

    if board.plays_diagonals:
        moved, dot = int(asyncio.get_running_loop().time() * _DIAGONALS_SPEED), Dot(leds[_WHITE])
        for y, row in enumerate(rows):
            for x in range((moved - y) % _DIAGONALS_APART, panel.width, _DIAGONALS_APART):
                row[x] = dot
    for one in board.lit():
        if not (seen := one.visible.within(panel)):
            continue
        xs, ys = range(seen.x, seen.x + seen.width), range(seen.y, seen.y + seen.height)
        dot = Dot(leds[one.color], leds[one.background])
        if one.background:
            for y in ys:
                rows[y][xs.start : xs.stop] = [Dot(ground=dot.ground)] * seen.width
        for x, y in _strokes(one, settings):
            if x in xs and y in ys:
                rows[y][x] = dot
    return rows


def _dimmed(color: Color, percent: int) -> Color:
    share = 0.4 + 0.6 * percent / 100  # an LED at 1 % is still plain to see
    red, green, blue = (round(level * share) for level in color)
    return red, green, blue


def _strokes(one: Lit, settings: Settings) -> Iterator[tuple[int, int]]:
    """Where a character's own dots are on the screen. A field is several characters in one cell."""
    left, top, width, size = one.cell
    pitch = width // len(one.char)
    if size == 16 and pitch == (6 if one.char.isascii() else 12):  # an old board's size 14
        size, top = 12, top + 2
    for index, char in enumerate(one.char):
        shape = dots.lit(_meant(char, settings), size)
        for x, y in _box(pitch, size) if shape is None else shape:
            yield left + index * pitch + x, top + y


def _meant(char: str, settings: Settings) -> str:
    """The picture of a user glyph; any other character as it is."""
    number = ord(char) - GLYPH_BASE
    if not 0 <= number < 256:
        return char
    standard = PICTURES if settings.user_font == "standard" else {}
    own = {at: picture for picture, at in settings.glyphs}
    return own.get(number) or standard.get(number, dots.UNKNOWN_GLYPH)


def _box(width: int, height: int) -> list[tuple[int, int]]:
    """Stands for a character that the font lacks."""
    inside = product(range(1, width - 1), range(1, height - 1))
    return [(x, y) for x, y in inside if x in (1, width - 2) or y in (1, height - 2)]
