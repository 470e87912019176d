"""What DABIT's three protocols share."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import datetime
from typing import ClassVar

from ..commands import Message, Output
from ..errors import InvalidInput
from ..layout import Cell, Layout, Row
from ..results import DONE, Outcome
from ..settings import Settings
from .base import Protocol
from .dabit_layout import FONT_CODES, Limits, Panel, lay_out

MODULE = 16  # pixels
FOREVER = 99
RELAY_ON, RELAY_KEEP = 0xF000, 0xF100
HEX_EFFECTS = frozenset(
    {*range(10), *range(12, 16), *range(18, 22), *range(24, 28), *range(35, 55), 122}
)


class Dabit(Protocol):
    manufacturer = "Dabit Solution"
    sections = 4
    max_address = 31
    baudrates = (115200, 9600, 38400, 57600, 19200)
    limits: ClassVar[Limits]
    capacity_unit: ClassVar[str] = "bytes"

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.unicode = settings.charset == "unicode"
        self._panel = Panel(
            settings.width, settings.height, settings.colors, settings.charset, settings.glyphs
        )

    def lay_out(self, message: Message) -> Layout:
        layout = lay_out(message.over(self.settings.defaults), self._panel, self.limits)
        self.spare_room(layout)
        return layout

    def capacity(self, layout: Layout) -> int:
        return 500 if layout.overflows else 200

    def size(self, cells: Row) -> int:
        return 2 * len(cells) if self.unicode else sum(cell.units for cell in cells)

    def spare_room(self, layout: Layout) -> int:
        size, capacity = self.size(layout.cells), self.capacity(layout)
        if size > capacity:
            cause = f"takes {size} {self.capacity_unit} as laid out; the sign holds {capacity}"
            raise InvalidInput("text", cause)
        return capacity - size

    def cells(self, layout: Layout) -> Row:
        """The cells to send: the text, and as many trailing blanks as there is room for."""
        cells = layout.cells
        if not layout.tail or not cells:
            return cells
        blank = (Cell(" ", 1, cells[-1].color),)
        return cells + blank * min(layout.tail, self.spare_room(layout) // self.size(blank))

    def encode(self, cell: Cell) -> bytes:
        if cell.units == 1 and not self.unicode:
            return cell.char.encode()
        two_bytes = self.unicode or cell.glyph is not None
        return cell.char.encode("utf-16-be" if two_bytes else "euc_kr")

    def attributes(self, layout: Layout, page: int) -> list[int]:
        """The sixteen attributes, in the order of HEX and Modbus."""
        return [
            page,
            layout.section,
            (layout.repeat or FOREVER) if layout.rows else 0,
            layout.interrupt,
            self.unicode,
            FONT_CODES[layout.font_size],
            *layout.codes,
            0,
            layout.speed,
            round(layout.hold * 2),
            *layout.edges,
            layout.background_image,
        ]

    def relay_values(self, outputs: Mapping[int, Output]) -> list[int]:
        """Boards have two outputs or four, and every one needs a value."""
        numbers = range(1, 5 if self.settings.relays > 2 else 3)
        return [_relay_value(outputs.get(number)) for number in numbers]

    def modules(self) -> tuple[int, int]:
        """Rows and columns of modules."""
        for key, most in (("height", 12), ("width", 64)):
            pixels = getattr(self.settings, key)
            if pixels % MODULE or pixels > most * MODULE:
                raise InvalidInput(key, f"must be a multiple of {MODULE}, up to {most * MODULE}")
        return self.settings.height // MODULE, self.settings.width // MODULE


def _relay_value(output: Output | None) -> int:
    if output is None:
        return RELAY_KEEP
    if isinstance(output, str):
        return RELAY_ON if output == "ON" else 0
    return round(output * 10)


def stored(outcome: Outcome, size: tuple[int, int], *more: str) -> Outcome:
    """Let a successful set-up say what the board now holds."""
    what = ", ".join((f"{size[1] * MODULE} x {size[0] * MODULE} pixels", *more))
    return replace(outcome, message=f"stored {what}") if outcome.status in DONE else outcome


def color_byte(cell: Cell) -> int:
    return cell.background << 4 | cell.color | (0x00, 0x08, 0x80, 0x88)[cell.font_group]


def clock_digits(moment: datetime, *, sunday: int = 0) -> list[int]:
    weekday = moment.isoweekday() % 7 or sunday
    return [moment.year % 100, moment.month, moment.day, weekday, *moment.timetuple()[3:6]]


def to_bcd(numbers: Iterable[int]) -> list[int]:
    return [number // 10 << 4 | number % 10 for number in numbers]


def clock_from_bcd(fields: Iterable[int]) -> datetime | None:
    try:
        year, month, day, _, hour, minute, second = (int(f"{field:x}") for field in fields)
        century = 1900 if year == 70 else 2000  # some boards start from 1970
        return datetime(century + year, month, day, hour, minute, second)
    except ValueError:
        return None
