"""A message as one sign will show it. Protocols encode a layout and the preview draws it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import chain, groupby
from operator import attrgetter
from typing import NamedTuple

from ..model.commands import Message

GLYPH_BASE = 0xE000
FILLED = "█"  # as a cell, it is a blank on a background
_UNITS, _SECONDS = attrgetter("units"), attrgetter("seconds")


class Cell(NamedTuple):
    char: str  # one character; a user glyph counts from GLYPH_BASE; a field has its stand-in
    units: int  # width, in Latin characters
    color: int
    background: int = 0
    font_group: int = 0
    field: str | None = None
    share: float | None = None  # it is a bar that has yet to be drawn, and this much is filled

    @property
    def glyph(self) -> int | None:
        number = ord(self.char[0]) - GLYPH_BASE
        return number if 0 <= number < 256 else None

    @property
    def is_filled(self) -> bool:
        return self.char == FILLED and self.units == 1


class Box(NamedTuple):
    x: int
    y: int
    width: int
    height: int


class Bounds(NamedTuple):
    """Of a screen."""

    width: int
    height: int
    reach: int  # the last pixel at which the protocol can have an area begin or end


Row = tuple[Cell, ...]
Offset = tuple[int, int]
AT_REST = (0, 0)


class Move(NamedTuple):
    """A part of a layout's cycle, in which its text goes from one place to another, or stays."""

    seconds: float
    start: Offset = AT_REST
    end: Offset = AT_REST
    hold: float = 0  # the part of its seconds that is a hold


class Warnings(tuple[str, ...]):
    """Always equal: layouts that differ only in these make the same frames."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Warnings)

    def __hash__(self) -> int:
        return 0


@dataclass(slots=True, unsafe_hash=True)  # a frozen one is slow to make
class Source:
    """Always equal, too. A driver sets the message anew once it knows its board better."""

    message: Message | None = field(default=None, compare=False)
    kind: object = field(default=None, compare=False)  # of the sign for which it was set


class Layout(NamedTuple):
    """Two equal layouts make the same frames."""

    rows: tuple[Row, ...]  # none: the section is switched off
    warnings: Warnings
    section: int
    box: Box
    font_size: int
    pitch: int  # pixels from one Latin character to the next
    row_height: int
    effect: str  # the nearest name of what the text does
    speed: int
    hold: float
    pixel_seconds: float  # how long a scroll takes for one pixel
    overflows: bool  # the text is one long row that scrolls through the box
    codes: tuple[int, int] = (1, 1)  # entry and exit effect on the wire
    edges: tuple[int, int, int, int] = (0, 0, 0, 0)  # the box on the wire
    tail: int = 0  # blanks that let a long scroll leave the screen
    moves: tuple[Move, ...] = ()
    stride: int = 0  # pixels down from one screenful to the next, as the moves have them
    screen: Bounds = Bounds(0, 0, 0)
    screenful: int = 0  # of rows that take turns, and are sent a screenful at a time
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

    def with_rows(self, rows: tuple[Row, ...], source: Source) -> "Layout":
        return Layout._make((rows, *self[1:-1], source))

    def with_moves(self, moves: tuple[Move, ...], stride: int) -> "Layout":
        """As _replace() would, which looks up every field by its name."""
        return Layout._make((*self[:_MOVES], moves, stride, *self[_MOVES + 2 :]))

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
    def rows_at_once(self) -> int:
        return max(1, self.box.height // self.row_height)

    @property
    def cycle_seconds(self) -> float:
        return float(sum(map(_SECONDS, self.moves)))

    @property
    def pass_seconds(self) -> float:
        """The time that it needs to go by once; 0 for a text that is all there, all the time."""
        moves = self.moves
        stands = not moves or (len(moves) == 1 and moves[0].start == moves[0].end)
        return 0 if stands else self.cycle_seconds


_MOVES = Layout._fields.index("moves")


Screenful = tuple[Layout, ...]  # by section


def screenfuls_of(layouts: tuple[Layout, ...]) -> tuple[Screenful, ...]:
    if not layouts[-1].screenful:
        return (layouts,)
    return tuple(tuple(group) for _, group in groupby(layouts, attrgetter("screenful")))


def cycle_of(layouts: Iterable[Layout]) -> float:
    """Sections share one cycle, which waits for the slowest."""
    return max((layout.cycle_seconds for layout in layouts), default=0)


def units(row: Row | list[Cell]) -> int:
    return sum(map(_UNITS, row))
