"""What DABIT's three protocols share."""

from abc import abstractmethod
from bisect import bisect
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from typing import Any, ClassVar

from ...model.causes import Cause, reworded
from ...model.commands import Message
from ...model.errors import InvalidInput
from ...model.results import DONE, TOO_LATE, Outcome, Status
from ...model.settings import Settings
from ...typeset.cells import glyphs_of
from ...typeset.fonts import unicode_bmp
from ...typeset.layout import FILLED, Cell, Layout, Row, Source, units
from ...typeset.panel import FONT_CODES, LONG_HOLDS, SMALLEST, Limits, Panel
from ...typeset.table import lay_out_rows
from ...typeset.timing import timed
from ...typeset.together import all_beside
from ...typeset.typesetter import lay_out
from ..driver import Dialogue, Driver
from ..memo import Memo
from .identity import MODULE

FOREVER = 99
RELAY_ON, RELAY_KEEP = 0xF000, 0xF100
HEX_EFFECTS = frozenset(
    {*range(10), *range(12, 16), *range(18, 22), *range(24, 28), *range(35, 56), 122}
)


_WHICH_SIGN: dict[str, Any] = dict.fromkeys(("id", "name", "url", "peer", "address", "groups"))
_LAYOUTS, _KINDS = Memo[tuple[Layout, ...]](), Memo[tuple[object, Panel]]()


class Dabit(Driver):
    manufacturer = "Dabit Solution"
    sections = 4
    max_address = 31
    baudrates = (115200, 9600, 38400, 57600, 19200)
    limits: ClassVar[Limits]
    drops_messages = ends_by_itself = True

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.unicode = settings.charset == "unicode"
        self._panel = Panel(
            settings.width,
            settings.height,
            settings.colors,
            settings.charset,
            settings.user_font,
            settings.glyphs,
        )
        self._learn()

    def _learn(self, **facts: Any) -> None:
        """Of the board. Signs that are alike share their panel, and their `kind`."""
        panel = self._panel._replace(**facts)
        # Every setting counts, but for those that only say which sign this is, and where.
        alike = replace(self.settings, **_WHICH_SIGN)
        key = type(self), alike, panel, self.characters, self.sections
        self.kind, self._panel = _KINDS.get(key, lambda: (object(), panel))

    def set_defaults(self, defaults: Message) -> None:
        super().set_defaults(defaults)
        self._learn()

    def lay_out(self, message: Message) -> Layout:
        return self.picture(message)[0]

    def picture(self, message: Message) -> tuple[Layout, ...]:
        return self._set_once(message.over(self.settings.defaults))

    def _set_once(self, message: Message) -> tuple[Layout, ...]:
        work_out = self._set_rows if message.rows else self._set_text
        return _LAYOUTS.get((message, self.kind), lambda: work_out(message))

    def section_off(self, section: int, last: Layout | None = None) -> Layout:
        """A board refuses a font that is taller than the area even here."""
        off = super().section_off(section, last)
        return (
            off._replace(font_size=SMALLEST) if last and last.box.height < off.row_height else off
        )

    def has_symbol(self, char: str) -> bool:
        return char in glyphs_of(self._panel) or (self.unicode and unicode_bmp(char))

    def _set_text(self, message: Message) -> tuple[Layout, ...]:
        layout = lay_out(message, self._panel, self.limits)
        if len(layout.rows) > 1 and self._overfills(layout):  # perhaps only by its padding
            layout = lay_out(message._replace(wrap="character"), self._panel, self.limits)
        try:
            return (self._finished(layout, message),)
        except InvalidInput:
            if layout.overflows or message.effect not in (None, "auto"):
                raise
        layout = lay_out(message, self._panel, self.limits, scrolls=True)  # that holds more
        return (self._finished(layout, message),)

    def _set_rows(self, message: Message) -> tuple[Layout, ...]:
        try:
            layouts = lay_out_rows(
                message, self._panel, self.limits, self.sections, self._overfills
            )
            parts = [self._finished(layout, message) for layout in layouts]
        except InvalidInput as error:
            cause = reworded(error.cause, f"one of its sections {error.cause}")
            raise InvalidInput("rows", cause) from None
        if parts[-1].screenful:  # their holds are their turns
            return tuple(parts)
        return all_beside(parts, is_counted=bool(self.settings.fallback_after))

    def _finished(self, layout: Layout, source: Message) -> Layout:
        """Raises InvalidInput if the sign cannot hold it."""
        cells = self.cells(layout)
        if layout.tail:
            layout = layout._replace(tail=max(0, len(cells) - len(layout.cells)))
        return timed(layout.with_rows(layout.rows, Source(source, self.kind)))

    def _overfills(self, layout: Layout) -> bool:
        return self.excess(layout, without_trailing_blanks(layout.cells)) is not None

    def show(self, layout: Layout, page: int = 0) -> Dialogue:
        if (outcome := (yield from self._learn_limits(layout))).status not in DONE:
            return outcome
        source = layout.source.message
        try:
            if source and layout.rows and layout.source.kind is not self.kind:
                parts = (part for part in self._set_once(source) if part.section == layout.section)
                layout = next(parts, None) or self.section_off(layout.section)
        except InvalidInput as error:
            return Outcome(Status.INVALID, str(error))
        return (yield from self._write_message(layout, self.cells(layout), page))

    def show_as_set(self, layout: Layout) -> Dialogue:
        kind = self.kind
        if (outcome := (yield from self._learn_limits(layout))).status not in DONE:
            return outcome
        if self.kind is not kind:
            return TOO_LATE
        try:
            cells = self.cells(layout)
        except InvalidInput as error:  # the board has told of a smaller memory since
            return Outcome(Status.INVALID, str(error))
        return (yield from self._write_message(layout, cells, 0))

    @abstractmethod
    def _learn_limits(self, layout: Layout) -> Dialogue:
        """Ask the board what must be known to set this text."""

    @abstractmethod
    def _write_message(self, layout: Layout, cells: Row, page: int) -> Dialogue: ...

    def size(self, cells: Row) -> int:
        """In bytes."""
        return 2 * len(cells) if self.unicode else units(cells)

    def excess(self, layout: Layout, cells: Row) -> str | None:
        """Why the sign cannot hold these cells, if it cannot."""
        return too_many(self.size(cells), "bytes", 500 if layout.overflows else 200)

    def cells(self, layout: Layout) -> Row:
        """The text, and as many trailing blanks as there is room for. Raises InvalidInput."""
        cells = layout.padded_cells
        if not self.excess(layout, cells):
            return cells
        lengths = range(len(without_trailing_blanks(cells)), len(cells) + 1)
        if cause := self.excess(layout, cells[: lengths[0]]):
            raise InvalidInput("text", cause)
        fitting = bisect(lengths, False, key=lambda n: bool(self.excess(layout, cells[:n])))
        return cells[: lengths[fitting - 1]]

    def encode(self, cell: Cell) -> bytes:
        if cell.units == 1 and not self.unicode:
            return b" " if cell.char == FILLED else cell.char.encode()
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
            self.hold_code(layout.hold),
            *layout.edges,
            layout.background_image,
        ]

    def hold_code(self, seconds: float) -> int:
        if seconds <= self.limits.max_hold:
            return round(seconds * 2)
        return self._first_long_hold + LONG_HOLDS.index(round(seconds))

    @property
    def _first_long_hold(self) -> int:
        return 90

    def modules(self) -> tuple[int, int]:
        """Rows and columns of modules."""
        for key, most in (("height", 12), ("width", 64)):
            length = getattr(self.settings, key)
            if length % MODULE or length > most * MODULE:
                raise InvalidInput(key, f"must be a multiple of {MODULE}, up to {most * MODULE}")
        return self.settings.height // MODULE, self.settings.width // MODULE


def too_many(count: int, unit: str, limit: int, holder: str = "the sign") -> str | None:
    if count <= limit:
        return None
    return Cause.TOO_LONG(f"takes {count} {unit} as laid out; {holder} holds {limit}")


def without_trailing_blanks(cells: Row) -> Row:
    end = len(cells)
    while end > 1 and cells[end - 1].char == " ":
        end -= 1
    return cells[:end]


def crc16(data: bytes, start: int) -> bytes:
    value = start
    for byte in data:
        value ^= byte
        for _ in range(8):
            value = value >> 1 ^ (0xA001 if value & 1 else 0)
    return value.to_bytes(2, "little")


def pixels(size: tuple[int, int]) -> str:
    return f"{size[1] * MODULE} x {size[0] * MODULE} pixels"


def stored(outcome: Outcome, size: tuple[int, int], *more: str) -> Outcome:
    """Let a successful set-up say what the board now holds."""
    what = ", ".join((pixels(size), *more))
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
