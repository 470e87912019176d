"""DABIT's Modbus RTU map. Its addresses step by two for each register."""

import struct
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import partial

from ..errors import InvalidInput
from ..layout import Layout, Row
from ..results import DONE, OK, UNHEARD, Outcome, Status
from ..settings import Settings
from .base import FLASH_REST, Dialogue, Feature, Request, SetupOptions, in_order
from .dabit import HEX_EFFECTS, MODULE, Dabit, clock_digits, clock_from_bcd, stored, to_bcd
from .dabit_layout import Limits

READ, WRITE = 0x03, 0x10
CLOCK, IMAGE, FIRST_SECTION, RESET = 16, 30, 32, 0xFFF0
MAX_CHARACTERS = 100
MAP_STARTS = range(0, 60001, 1000)
EXCEPTIONS = {
    1: (Status.UNSUPPORTED, "the board has no such function"),
    2: (Status.REJECTED, "the board has no such address; is map_start right?"),
    3: (Status.REJECTED, "the board found the data out of range"),
}


def crc(data: bytes) -> bytes:
    value = 0xFFFF
    for byte in data:
        value ^= byte
        for _ in range(8):
            value = value >> 1 ^ (0xA001 if value & 1 else 0)
    return value.to_bytes(2, "little")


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
    length: int = MAX_CHARACTERS  # past this, the text registers are empty


class DabitModbus(Dabit):
    title = "DABIT Modbus"
    features = frozenset({Feature.CLOCK, Feature.IMAGE})
    sections = 3
    defaults = {"gap": 0.3}  # noqa: RUF012
    capacity_unit = "characters"
    limits = Limits(
        effects=HEX_EFFECTS - {42, 43, 47},
        max_number=255,
        max_hold=119.5,
        max_font=32,
        backgrounds=False,
        images_in_all_sections=False,
    )

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.characters = MAX_CHARACTERS  # until the board has told us
        self._map_known = False
        self._written: dict[int, _Written] = {}

    def forget(self) -> None:
        self._map_known = False
        self._written.clear()

    def capacity(self, layout: Layout) -> int:
        return self.characters

    def size(self, cells: Row) -> int:
        return len(cells)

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

    def _read_map(self, start: int) -> Dialogue:
        outcome = yield self._request(READ, start, 5)
        if outcome.value and not 1 <= outcome.value[1] <= MAX_CHARACTERS:
            return Outcome(Status.ERROR, f"address {start} holds no DABIT map; is map_start right?")
        return outcome

    def ping(self) -> Dialogue:
        outcome = yield from self._read_map(self.settings.map_start)
        if outcome.value:
            if outcome.value[1] != self.characters:
                self._written.clear()
            self.characters, self._map_known = outcome.value[1], True
        return outcome

    def _know_map(self) -> Dialogue:
        """Every section's place follows from the board's characters per section."""
        return OK if self._map_known else (yield from self.ping())

    def show(self, layout: Layout, page: int = 0) -> Dialogue:
        if (outcome := (yield from self._know_map())).status not in DONE:
            return outcome
        try:
            self.spare_room(layout)  # it may have been laid out before the board told its room
        except InvalidInput as error:
            return Outcome(Status.INVALID, str(error))
        cells = self.cells(layout)
        room = self.characters
        base = FIRST_SECTION + layout.section * (32 + 4 * room)
        before = self._written.pop(layout.section, _Written())
        attributes, colors = self.attributes(layout, 0), [cell.color for cell in cells]
        text = [int.from_bytes(self.encode(cell)) for cell in cells]
        # Registers keep their content, so the tail of a longer text must be emptied.
        text += [0] * (max(1, min(before.length, room)) - len(text))
        requests = []
        if attributes != before.attributes:
            requests.append(self._write(base, attributes))
        if colors != before.colors[: len(colors)]:
            requests.append(self._write(base + 32, colors))
        outcome = yield from in_order(*requests, self._write(base + 32 + 2 * room, text))
        if outcome.status in DONE:
            colors += before.colors[len(colors) :]
            self._written[layout.section] = _Written(attributes, colors, len(cells))
        return outcome

    def read_clock(self) -> Dialogue:
        if (outcome := (yield from self._know_map())).status not in DONE:
            return outcome
        outcome = yield self._request(READ, self.settings.map_start + CLOCK, 7)
        return replace(outcome, value=outcome.value and clock_from_bcd(outcome.value))

    def set_clock(self, moment: datetime) -> Dialogue:
        request = self._write(CLOCK, to_bcd(clock_digits(moment, sunday=7)))
        return in_order(replace(request, slow=True))

    def image(self, number: int) -> Dialogue:
        return in_order(self._write(IMAGE, [number]))

    def _find_map(self, *, thorough: bool) -> Dialogue:
        """The outcome's value is the map's start, followed by its first block's other values."""
        heard = False
        for start in dict.fromkeys((self.settings.map_start, *MAP_STARTS)):
            outcome = yield from self._read_map(start)
            if outcome.value and outcome.value[0] == to_bcd([start // 1000])[0]:
                return replace(outcome, value=(start, *outcome.value[1:]))
            heard |= outcome.status not in UNHEARD
            if not heard and not thorough:
                break
        return (
            Outcome(Status.ERROR, "a Modbus device answers, but has no DABIT map")
            if heard
            else outcome
        )

    def identify(self, *, thorough: bool) -> Dialogue:
        outcome = yield from self._find_map(thorough=thorough)
        if outcome.status not in DONE:
            return outcome
        start, characters, rows, columns, _ = outcome.value
        clock = (yield self._request(READ, start + CLOCK, 7)).value
        facts = {
            "clock": clock and clock_from_bcd(clock),
            "height": rows * MODULE,
            "width": columns * MODULE,
            "map_start": start,
            "characters": characters,
        }
        return replace(outcome, value=facts)

    def setup(self, options: SetupOptions) -> Dialogue:
        """Finds the map, and changes only what was given."""
        wanted = self.modules()
        outcome = yield from self._find_map(thorough=True)
        if outcome.status not in DONE:
            return outcome
        found, characters, rows, columns, mode = outcome.value
        size = options.size(wanted, (rows, columns))
        start = self.settings.map_start if "map_start" in options.given else found
        characters = options.characters or characters
        request = self._write_at(found, [*to_bcd([start // 1000]), characters, *size, mode])
        outcome = yield replace(request, slow=True, rest=FLASH_REST)
        return stored(outcome, size, f"map start {start}", f"{characters} characters a section")

    def reset(self) -> Dialogue:
        return in_order(replace(self._write_at(RESET, [0]), slow=True, rest=FLASH_REST))
