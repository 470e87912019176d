"""The driver for DABIT HEX."""

from datetime import datetime

from ...model.board import Generation
from ...model.commands import Levels
from ...model.results import DONE, REFUSED
from ...typeset.layout import Layout, Row
from ...typeset.panel import Limits
from ..dabit.controller import DabitController, size_applied
from ..dabit.driver import HEX_EFFECTS, clock_digits, color_byte, stored, to_bcd, too_many
from ..dabit_ascii import frames as ascii_frames
from ..driver import Dialogue, Request, SetupOptions, in_order
from .frames import BITS_PER_PIXEL, PING, TELL, Op, request

# Its last four bytes: from 10 to 80 % of light, the brightness goes from 10 to 100 %.
_AUTOMATIC = bytes.fromhex("64 64 64 64 00 00 00 24 01 0A 50 0A 64")
_OLD_ROOM = 247
_FILL_TOPS = (7, 7, 3)


class DabitHex(DabitController):
    title = "DABIT HEX"
    check_setting = "crc"
    fill_stays = False
    limits = Limits(
        effects=HEX_EFFECTS,
        max_number=255,
        max_hold=44.5,
        max_font=64,
        long_holds=tuple(Generation),
    )

    @property
    def _first_long_hold(self) -> int:
        return 0xF0 if self.board.generation is Generation.OLD else 0x5A

    def _send(self, op: Op, data: bytes, *, slow: bool = False, flash: bool = False) -> Dialogue:
        return in_order(request(self.settings, op, data, slow=slow, flash=flash))

    def _identity_request(self) -> Request:
        return request(self.settings, Op.IDENTITY, TELL)

    def _excess_if_old(self, layout: Layout, cells: Row) -> str | None:
        return too_many(self.size(cells), "bytes", _OLD_ROOM, "this board's firmware")

    def _message_request(self, layout: Layout, cells: Row, page: int) -> Request:
        colors, text = bytearray(), bytearray()
        for cell in cells:
            code = self.encode(cell)
            text += code
            colors.append(color_byte(cell))
            if len(code) == 2:
                colors.append(0)
        data = bytes(self.attributes(layout, page)) + colors + text
        return request(self.settings, Op.MESSAGE, data, flash=page > 0)

    def _relays_request(self, values: list[int]) -> Request:
        data = b"".join(value.to_bytes(2, "little") for value in values)
        return request(self.settings, Op.RELAYS, data)

    def ping(self) -> Dialogue:
        return self._send(Op.LINK_TEST, PING)

    def read_clock(self) -> Dialogue:
        return self._send(Op.READ_CLOCK, b"\x00")

    def read_climate(self) -> Dialogue:
        """Only ASCII has this request, but most boards take both."""
        return in_order(ascii_frames.request(self.settings, ascii_frames.CLIMATE, b"0"))

    def read_light(self) -> Dialogue:
        return self._send(Op.LIGHT_SENSOR, b"\x00")

    def set_clock(self, moment: datetime) -> Dialogue:
        return self._send(Op.SET_CLOCK, bytes(to_bcd(clock_digits(moment))), slow=True)

    def screen(self, on: bool) -> Dialogue:
        return self._send(Op.SCREEN, bytes([on]))

    def brightness(self, percent: int) -> Dialogue:
        return self._send(Op.BRIGHTNESS, bytes([percent]), flash=True)

    def auto_brightness(self) -> Dialogue:
        return self._send(Op.BRIGHTNESS, _AUTOMATIC, flash=True)

    def restart(self) -> Dialogue:
        return self._send(Op.RESTART, b"\x00")

    def image(self, number: int) -> Dialogue:
        return self._send(Op.STORED_IMAGE, bytes([number]))

    def _fill_steps(self, levels: Levels) -> list[int]:
        """Red and green from 0 to 7, and blue from 0 to 3."""
        if self.settings.colors not in ("256", "full"):
            levels = super().fill_color(levels)
        return [round(level * top / 255) for level, top in zip(levels, _FILL_TOPS, strict=True)]

    def fill_color(self, levels: Levels) -> Levels:
        steps = zip(self._fill_steps(levels), _FILL_TOPS, strict=True)
        red, green, blue = (round(255 * step / top) for step, top in steps)
        return red, green, blue

    def fill(self, levels: Levels) -> Dialogue:
        red, green, blue = self._fill_steps(levels)
        color = blue << 6 | green << 3 | red
        return self._send(Op.FILL, bytes([BITS_PER_PIXEL[self.settings.colors], color, 0, 0, 0]))

    def page_count(self, count: int) -> Dialogue:
        op, value = (Op.PAGE_COUNT, count) if count else (Op.CLEAR_PAGES, 0x80)
        return self._send(op, bytes([value]), slow=True, flash=True)

    def identify(self, *, thorough: bool) -> Dialogue:
        outcome = clock = yield from self.read_clock()
        if outcome.status not in DONE:
            outcome = yield from self.ping()
        if outcome.status not in DONE | REFUSED:
            return outcome
        return (yield from self._describe(clock))

    def _store_size(self, op: Op, options: SetupOptions) -> Dialogue:
        self.modules()  # a wrong size is refused before anything is sent
        yield from self.read_board()
        board, colors = self.board, self.settings.colors
        if board.colors and "colors" not in options.given:
            colors = board.colors
        size, arrangement = self._size_to_store(options, board)
        data = bytes([BITS_PER_PIXEL[colors], *size])
        if op is Op.SCREEN_SIZE or arrangement:  # one manual's reset has no arrangement
            data += bytes([arrangement])
        if op is Op.SCREEN_SIZE and board.generation:  # or it would cut the size down in silence
            data += b"\x00" + TELL
        outcome = yield from self._send(op, data, slow=True, flash=True)
        return stored(outcome, size_applied(outcome, size, options), f"{colors} colours")

    def setup(self, options: SetupOptions) -> Dialogue:
        return self._store_size(Op.SCREEN_SIZE, options)

    def reset(self, options: SetupOptions) -> Dialogue:
        return self._store_size(Op.FACTORY_RESET, options)
