"""DABIT HEX: `10 02 | address | length | command | data | 10 03`."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from enum import IntEnum
from functools import partial

from ..commands import COLORS, Output
from ..layout import Layout
from ..results import Outcome, Status
from .base import FLASH_REST, Dialogue, Feature, Request, SetupOptions, in_order
from .dabit import HEX_EFFECTS, Dabit, clock_digits, clock_from_bcd, color_byte, stored, to_bcd
from .dabit_layout import Limits

START, END = b"\x10\x02", b"\x10\x03"
BITS_PER_PIXEL = {"3": 0x02, "8": 0x03, "256": 0x08, "full": 0x18}
STATUSES = {
    0x00: Outcome(Status.OK, None, 0x00),
    0x10: Outcome(Status.UNSUPPORTED, "the board has no such command", 0x10),
    0x20: Outcome(Status.UNSUPPORTED, "the function is not enabled on this board", 0x20),
    0x40: Outcome(Status.REJECTED, "the board found the data out of range", 0x40),
}
_PING = b"0123"


class Op(IntEnum):
    SCREEN_SIZE = 0x40
    SCREEN = 0x41
    FILL = 0x42
    BRIGHTNESS = 0x44
    SET_CLOCK = 0x47
    FACTORY_RESET = 0x4A
    CLEAR_PAGES = 0x4B
    PAGE_COUNT = 0x4C
    RELAYS = 0x4E
    STORED_IMAGE = 0x4F
    READ_CLOCK = 0x66
    LINK_TEST = 0x6A
    MESSAGE = 0x94


def _replies(op: int, data: bytes) -> Iterator[bytes]:
    """The data of each whole reply to `op`. Nothing is escaped, so frames end by length."""
    start = -1
    while (start := data.find(START + b"\x00", start + 1)) >= 0:
        end = start + 5 + (int.from_bytes(data[start + 3 : start + 5]) & 0x0FFF)
        if end > start + 6 and data[end : end + 2] == END and data[start + 5] == op:
            yield data[start + 6 : end]


def parse_reply(op: int, data: bytes) -> Outcome | None:
    for body in _replies(op, data):
        if op == Op.READ_CLOCK and len(body) == 7:
            return Outcome(Status.OK, code=0, value=clock_from_bcd(body))
        if op == Op.LINK_TEST and body == _PING:
            return STATUSES[0]
        # A clock reading has no status byte, so `66 00` can only be our own echo.
        if len(body) == 1 and (op, body[0]) != (Op.READ_CLOCK, 0):
            return STATUSES.get(body[0]) or Outcome(
                Status.ERROR, f"the board reported failure {body[0]:02X}", body[0]
            )
    return None


class DabitHex(Dabit):
    title = "DABIT HEX"
    features = frozenset(Feature)
    limits = Limits(effects=HEX_EFFECTS, max_number=255, max_hold=44.5, max_font=32)

    def _send(self, op: Op, data: bytes, *, slow: bool = False, flash: bool = False) -> Dialogue:
        head = bytes([self.settings.address, *(len(data) + 1).to_bytes(2), op])
        frame = START + head + data + END
        return in_order(Request(frame, partial(parse_reply, op), slow, FLASH_REST * flash))

    def show(self, layout: Layout, page: int = 0) -> Dialogue:
        colors, text = bytearray(), bytearray()
        for cell in self.cells(layout):
            code = self.encode(cell)
            text += code
            colors.append(color_byte(cell))
            if len(code) == 2:
                colors.append(0)
        data = bytes(self.attributes(layout, page)) + colors + text
        return self._send(Op.MESSAGE, data, flash=page > 0)

    def ping(self) -> Dialogue:
        return self._send(Op.LINK_TEST, _PING)

    def read_clock(self) -> Dialogue:
        return self._send(Op.READ_CLOCK, b"\x00")

    def set_clock(self, moment: datetime) -> Dialogue:
        return self._send(Op.SET_CLOCK, bytes(to_bcd(clock_digits(moment))), slow=True)

    def screen(self, on: bool) -> Dialogue:
        return self._send(Op.SCREEN, bytes([on]))

    def brightness(self, percent: int) -> Dialogue:
        return self._send(Op.BRIGHTNESS, bytes([percent]))

    def image(self, number: int) -> Dialogue:
        return self._send(Op.STORED_IMAGE, bytes([number]))

    def relays(self, outputs: Mapping[int, Output]) -> Dialogue:
        values = self.relay_values(outputs)
        return self._send(Op.RELAYS, b"".join(value.to_bytes(2, "little") for value in values))

    def fill(self, color: str) -> Dialogue:
        bits = COLORS.index(color)
        level = sum(mask for bit, mask in enumerate((0x07, 0x38, 0xC0)) if bits >> bit & 1)
        return self._send(Op.FILL, bytes([BITS_PER_PIXEL[self.settings.colors], level, 0, 0, 0]))

    def page_count(self, count: int) -> Dialogue:
        op, value = (Op.PAGE_COUNT, count) if count else (Op.CLEAR_PAGES, 0x80)
        return self._send(op, bytes([value]), slow=True, flash=True)

    def _store_size(self, op: Op, *more: int) -> Dialogue:
        """HEX cannot read the size, so both commands store that of the settings."""
        colors, size = self.settings.colors, self.modules()
        data = bytes([BITS_PER_PIXEL[colors], *size, *more])
        outcome = yield from self._send(op, data, slow=True, flash=True)
        return stored(outcome, size, f"{colors} colours")

    def setup(self, options: SetupOptions) -> Dialogue:
        return self._store_size(Op.SCREEN_SIZE, options.arrangement)

    def reset(self) -> Dialogue:
        return self._store_size(Op.FACTORY_RESET)
