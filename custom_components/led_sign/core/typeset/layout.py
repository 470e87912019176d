"""A message as one sign will show it. Protocols encode a layout and the preview draws it."""

from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

from ..model.commands import Message

GLYPH_BASE = 0xE000


class Cell(NamedTuple):
    char: str  # one character; a user glyph counts from GLYPH_BASE; a field has its stand-in
    units: int  # width, in Latin characters
    color: int
    background: int = 0
    font_group: int = 0
    field: str | None = None

    @property
    def glyph(self) -> int | None:
        number = ord(self.char[0]) - GLYPH_BASE
        return number if 0 <= number < 256 else None


class Box(NamedTuple):
    x: int
    y: int
    width: int
    height: int


Row = tuple[Cell, ...]


class Warnings(tuple[str, ...]):
    """Always equal: layouts that differ only in these make the same frames."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Warnings)

    def __hash__(self) -> int:
        return 0


@dataclass(frozen=True, slots=True)
class Source:
    """Always equal, too. A driver sets the message anew once it knows its board better."""

    message: Message | None = field(default=None, compare=False)


class Layout(NamedTuple):
    """Two equal layouts make the same frames."""

    rows: tuple[Row, ...]  # none: the section is switched off
    warnings: Warnings
    section: int
    box: Box
    font_size: int
    pitch: int  # pixels from one Latin character to the next
    effect: str  # the nearest name of what the text does
    speed: int
    hold: float
    pixel_seconds: float  # how long a scroll takes for one pixel
    overflows: bool  # the text is one long row that scrolls through the box
    codes: tuple[int, int] = (1, 1)  # entry and exit effect on the wire
    edges: tuple[int, int, int, int] = (0, 0, 0, 0)  # the box on the wire
    tail: int = 0  # blanks that let a long scroll leave the screen
    repeat: int | None = None  # None: forever
    interrupt: bool = True
    background_image: int = 0
    indent: int = 0  # pixels before the text, where the sign itself aligns it
    align: str = "left"
    margin: int = 1
    vertical: bool = False
    blink: bool = False
    source: Source = Source()

    def with_text(self, rows: tuple[Row, ...], warnings: list[str]) -> "Layout":
        return Layout(
            rows, Warnings((*self.warnings, *warnings)) if warnings else self.warnings, *self[2:]
        )

    @property
    def cells(self) -> Row:
        return self.rows[0] if len(self.rows) == 1 else tuple(chain.from_iterable(self.rows))

    @property
    def padded_cells(self) -> Row:
        cells = self.cells
        return (
            cells + (Cell(" ", 1, cells[-1].color),) * self.tail if cells and self.tail else cells
        )

    @property
    def text_width(self) -> int:
        return max((units(row) for row in self.rows), default=0) * self.pitch

    @property
    def pass_seconds(self) -> float:
        """The time that a scrolling text needs to go by once; 0 for any other."""
        if not self.overflows and self.effect not in ("scroll_left", "scroll_right", "bounce"):
            return 0
        return (self.text_width + self.box.width) * self.pixel_seconds + self.hold


def units(row: Row | list[Cell]) -> int:
    return sum(cell.units for cell in row)
