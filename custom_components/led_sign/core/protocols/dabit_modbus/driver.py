"""DABIT's Modbus RTU map. Its addresses step by two for each register."""

import struct
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import partial
from typing import NamedTuple

from ...model.board import Board
from ...model.commands import Message
from ...model.results import DONE, OK, UNHEARD, Outcome, Status
from ...model.settings import Settings
from ...model.warnings import Warn
from ...typeset.layout import Layout, Row
from ...typeset.panel import Limits
from ..dabit.driver import (
    HEX_EFFECTS,
    Dabit,
    clock_digits,
    clock_from_bcd,
    crc16,
    stored,
    to_bcd,
    too_many,
)
from ..dabit.identity import MODULE
from ..driver import FLASH_REST, Dialogue, Feature, Request, SetupOptions, in_order

READ, WRITE = 0x03, 0x10
CLOCK, IMAGE, FIRST_SECTION, RESET = 16, 30, 32, 0xFFF0
MAX_CHARACTERS = 100
MAP_STARTS = range(0, 60001, 1000)
_OLD_ROOM = 119  # bytes; V6 acknowledges a longer text, and drops it
_OLD_LAST_START = 1000  # with its map further up, V6 takes no writes
EXCEPTIONS = {
    1: (Status.UNSUPPORTED, "the board has no such function"),
    2: (Status.REJECTED, "the board has no such address; is map_start right?"),
    3: (Status.REJECTED, "the board found the data out of range"),
}


def crc(data: bytes) -> bytes:
    return crc16(data, 0xFFFF)


def parse_reply(request: bytes, data: bytes) -> Outcome | None:
    function, count = request[1], int.from_bytes(request[4:6])
    start = -1
    while (start := data.find(request[0], start + 1)) >= 0:
        head = data[start : start + 6]
        if head[1:2] == bytes([function | 0x80]):
            size = 5
        elif function == WRITE and head == request[:6]:
            size = 8
        elif function == READ and head[1:2] == request[1:2]:
            size = 5 + 2 * count  # not by its byte count, which the manual misprints
        else:
            continue
        frame = data[start : start + size]
        if len(frame) < size or crc(frame[:-2]) != frame[-2:]:
            continue
        if size == 5:
            failure = Status.ERROR, f"the board reported exception {frame[2]}"
            return Outcome(*EXCEPTIONS.get(frame[2], failure), frame[2])
        registers = struct.unpack(f">{count}H", frame[3:-2]) if function == READ else None
        return Outcome(Status.OK, code=0, value=registers)
    return None


@dataclass
class _Written:
    """What a section's registers are known to hold."""

    attributes: list[int] = field(default_factory=list)
    colors: list[int] = field(default_factory=list)


class _Map(NamedTuple):
    """The map's first block. By the manual it moves with the map; on V6 it stays at 0."""

    address: int
    thousands: int  # the map's start: like BCD by the manual, binary on V6
    characters: int
    rows: int
    columns: int
    mode: int

    @property
    def is_old(self) -> bool:
        return self.address == 0 and self.thousands > 0

    @property
    def start(self) -> int:
        return self.thousands * 1000 if self.is_old else self.address

    @property
    def trouble(self) -> str | None:
        if not self.is_old or self.start <= _OLD_LAST_START:
            return None
        return (
            f"the map is at {self.start}, where this board's firmware takes no writes; "
            "move it back with `led-sign setup --map-start 0`"
        )


class DabitModbus(Dabit):
    title = "DABIT Modbus"
    features = frozenset({Feature.CLOCK, Feature.IMAGE})
    sections = 3
    is_slow = True
    defaults = {"gap": 0.3}  # noqa: RUF012
    limits = Limits(
        effects=HEX_EFFECTS - {42, 43, 47, 55},
        max_number=255,
        max_hold=119.5,
        max_font=32,
        backgrounds=False,
        images_in_all_sections=False,
    )

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.characters = MAX_CHARACTERS  # until the board has told us
        self._learn()
        self._map_known = False
        self._block_at = settings.map_start  # where the first block was found last
        self._written: dict[int, _Written] = {}

    def forget(self) -> None:
        self._map_known = False
        self.doubt_messages()

    def doubt_messages(self) -> None:
        self._written.clear()

    def excess(self, layout: Layout, cells: Row) -> str | None:
        return too_many(len(cells), "characters", self.characters)

    def cells(self, layout: Layout) -> Row:
        cells = super().cells(layout)
        while self.size(cells) > _OLD_ROOM and cells[-1].char == " ":
            cells = cells[:-1]
        return cells

    def _overfills(self, layout: Layout) -> bool:
        return super()._overfills(layout) or self.size(layout.cells) > _OLD_ROOM

    def _finished(self, layout: Layout, source: Message) -> Layout:
        """A Modbus board does not tell its firmware, so what V6 cannot do is only a warning."""
        layout = super()._finished(layout, source)
        warnings: list[str] = []
        if (size := self.size(self.cells(layout))) > _OLD_ROOM:
            warnings.append(Warn.V6_DROPS(size=size, most=_OLD_ROOM))
        if self.unicode and any("\u0100" <= cell.char < "\u8000" for cell in layout.cells):
            warnings.append(Warn.V6_GARBLES())
        return layout.with_text(layout.rows, warnings)

    def _request(self, function: int, address: int, count: int, data: bytes = b"") -> Request:
        frame = struct.pack(">BBHH", self.settings.address, function, address, count) + data
        return Request(frame + crc(frame), partial(parse_reply, frame))

    def _write_at(self, address: int, registers: Sequence[int]) -> Request:
        count = len(registers)
        return self._request(
            WRITE, address, count, struct.pack(f">B{count}H", 2 * count, *registers)
        )

    def _write(self, offset: int, registers: Sequence[int]) -> Request:
        return self._write_at(self.settings.map_start + offset, registers)

    def _read_map(self, address: int) -> Dialogue:
        """The outcome's value is a _Map."""
        outcome = yield self._request(READ, address, 5)
        if not outcome.value:
            return outcome
        found = _Map(address, *outcome.value)
        if not 1 <= found.characters <= MAX_CHARACTERS:
            cause = f"address {address} holds no DABIT map; is map_start right?"
            return Outcome(Status.ERROR, cause)
        return replace(outcome, value=found)

    def ping(self) -> Dialogue:
        start, failures = self.settings.map_start, []
        for address in dict.fromkeys((self._block_at, start, 0)):
            outcome = yield from self._read_map(address)
            if outcome.value and outcome.value.start == start:
                self._learn_map(outcome.value)
                return outcome
            if outcome.value:
                cause = f"the board's map is at {outcome.value.start}; is map_start right?"
                outcome = Outcome(Status.ERROR, cause)
            failures.append(outcome)
        return next((one for one in failures if one.status not in UNHEARD), failures[0])

    def _learn_map(self, found: _Map) -> None:
        if found.characters != self.characters:
            self.characters = found.characters
            self._written.clear()
            self._learn()
        self._block_at, self._map_known = found.address, True
        self.board = Board(width=found.columns * MODULE, height=found.rows * MODULE)

    def _know_map(self) -> Dialogue:
        """Every section's place follows from the board's characters per section."""
        return OK if self._map_known else (yield from self.ping())

    def _learn_limits(self, layout: Layout) -> Dialogue:
        return self._know_map()

    def _write_message(self, layout: Layout, cells: Row, page: int) -> Dialogue:
        room = self.characters
        base = FIRST_SECTION + layout.section * (32 + 4 * room)
        before = self._written.pop(layout.section, _Written())
        attributes, colors = self.attributes(layout, 0), [cell.color for cell in cells]
        # A text ends with its write, and V6 draws an empty register as junk.
        text = [int.from_bytes(self.encode(cell)) for cell in cells] or [ord(" ")]
        requests = []
        if attributes != before.attributes:
            requests.append(self._write(base, attributes))
        if colors != before.colors[: len(colors)]:
            requests.append(self._write(base + 32, colors))
        outcome = yield from in_order(*requests, self._write(base + 32 + 2 * room, text))
        if outcome.status in DONE:
            colors += before.colors[len(colors) :]
            self._written[layout.section] = _Written(attributes, colors)
        return outcome

    def read_clock(self) -> Dialogue:
        if (outcome := (yield from self._know_map())).status not in DONE:
            return outcome
        outcome = yield self._request(READ, self.settings.map_start + CLOCK, 7)
        return replace(outcome, value=clock_from_bcd(outcome.value or ()))

    def set_clock(self, moment: datetime) -> Dialogue:
        request = self._write(CLOCK, to_bcd(clock_digits(moment, sunday=7)))
        return in_order(replace(request, slow=True))

    def image(self, number: int) -> Dialogue:
        return in_order(self._write(IMAGE, [number]))

    def _find_map(self, *, thorough: bool) -> Dialogue:
        """The outcome's value is a _Map."""
        heard, likely = False, (self.settings.map_start, 0)
        for address in dict.fromkeys((*likely, *MAP_STARTS)):
            if address not in likely and not heard and not thorough:
                break
            outcome = yield from self._read_map(address)
            found = outcome.value
            if found and (found.is_old or [found.thousands] == to_bcd([address // 1000])):
                return outcome
            heard |= outcome.status not in UNHEARD
        if heard:
            return Outcome(Status.ERROR, "a Modbus device answers, but has no DABIT map")
        return outcome

    def identify(self, *, thorough: bool) -> Dialogue:
        outcome = yield from self._find_map(thorough=thorough)
        if outcome.status not in DONE:
            return outcome
        found, clock = outcome.value, None
        if found.start in MAP_STARTS:  # V6 may have put it past the last address
            clock = (yield self._request(READ, found.start + CLOCK, 7)).value
        facts = {
            "clock": clock_from_bcd(clock or ()),
            "height": found.rows * MODULE,
            "width": found.columns * MODULE,
            "map_start": found.start,
            "characters": found.characters,
            "warning": found.trouble,
        }
        return replace(outcome, value=facts)

    def setup(self, options: SetupOptions) -> Dialogue:
        """Finds the map, and changes only what was given."""
        size = self.modules()
        outcome = yield from self._find_map(thorough=True)
        if outcome.status not in DONE:
            return outcome
        found: _Map = outcome.value
        size = options.size(size, (found.rows, found.columns))
        start = self.settings.map_start if "map_start" in options.given else found.start
        characters = options.characters or found.characters
        if (start, characters, *size) == (found.start, found.characters, found.rows, found.columns):
            return replace(outcome, message="the board has these values already; nothing written")
        if found.is_old and start > _OLD_LAST_START:
            cause = f"map_start: this board's firmware takes no writes above {_OLD_LAST_START}"
            return Outcome(Status.INVALID, cause)
        options.warn("writing the map resets the board's pages and its other settings")
        block = [*to_bcd([start // 1000]), characters, *size, found.mode]
        outcome = yield replace(self._write_at(found.address, block), slow=True, rest=FLASH_REST)
        if outcome.status in DONE and start != found.start:
            outcome = yield from self._find_map(thorough=True)
            if outcome.value and outcome.value.trouble:
                return Outcome(Status.ERROR, outcome.value.trouble)
        return stored(outcome, size, f"map start {start}", f"{characters} characters a section")

    def reset(self, options: SetupOptions) -> Dialogue:
        return in_order(replace(self._write_at(RESET, [0]), slow=True, rest=FLASH_REST))
