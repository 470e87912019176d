"""The driver for DABIT ASCII."""

from dataclasses import replace
from datetime import datetime

from ...model.board import Generation
from ...model.colors import nearest_color
from ...model.commands import Levels, Message
from ...model.results import DONE, REFUSED, UNHEARD, answered
from ...model.vocabulary import FIELDS
from ...typeset.layout import Cell, Layout, Row
from ...typeset.panel import FONT_CODES, Limits
from ..dabit.controller import DabitController, size_applied
from ..dabit.driver import FOREVER, clock_digits, stored, too_many
from ..dabit.identity import MODULE
from ..dabit_hex import frames as hex_frames
from ..driver import Dialogue, Request, SetupOptions, in_order
from .frames import (
    BRIGHTNESS,
    CLIMATE,
    IDENTITY,
    LIVE,
    PAGE,
    READ_BRIGHTNESS,
    READ_CLOCK,
    READ_SIZE,
    SCRAP,
    SET_SIZE,
    request,
)

_UTF8_UNICODE_FONT = 3  # not UTF-16, whose bytes can spell `!]` or `/`
_OLD_CHARACTERS, _OLD_FRAME = 124, 248


class DabitAscii(DabitController):
    title = "DABIT ASCII"
    check_setting = "checksum"
    may_ignore_probes = has_fields = True
    limits = Limits(
        effects=frozenset(range(1, 56)),
        max_number=99,
        max_hold=44.5,
        max_font=64,
        long_holds=(*Generation, None),
        pixel_ms=2,
        fields=True,
    )

    _knows_commands: bool | None = None  # the oldest boards know only plain messages

    def _send(
        self, kind: str, data: str = "", *, slow: bool = False, flash: bool = False
    ) -> Dialogue:
        outcome = yield request(self.settings, kind, data.encode(), slow=slow, flash=flash)
        if answered(outcome) and outcome is not SCRAP:
            self._learn_age(knows_commands=True)
        elif outcome is SCRAP and kind == READ_CLOCK and self._knows_commands is None:
            self._learn_age(knows_commands=False)
        return outcome

    def _learn_age(self, *, knows_commands: bool) -> None:
        if knows_commands != self._knows_commands:
            self._knows_commands = knows_commands
            self._use_newer_attributes(knows_commands)

    def _must_ask(self, layout: Layout) -> bool:
        """Only a board that is known to be current is sent all of its attributes."""
        is_unknown = self.board_due and self.board.generation is None
        return bool(self._knows_commands and is_unknown) or super()._must_ask(layout)

    def _use_newer_attributes(self, use: bool) -> None:
        user_font = self.settings.user_font if use else "none"
        self._learn(user_font=user_font, backgrounds=use)

    def _learn_limits(self, layout: Layout) -> Dialogue:
        ours = (cell.glyph is not None or cell.is_filled for cell in layout.cells)
        if self._knows_commands is None and any(ours):
            self._use_newer_attributes(False)  # unless it answers this
            yield from self.read_clock()
        return (yield from super()._learn_limits(layout))

    def lone_request(self, message: Message) -> tuple[Layout, Request] | None:
        return super().lone_request(message) if self._knows_commands else None

    def _identity_request(self) -> Request:
        return request(self.settings, IDENTITY)

    def _excess_if_old(self, layout: Layout, cells: Row) -> str | None:
        holder, characters = "this board's firmware", sum(len(cell.char) for cell in cells)
        if cause := too_many(characters, "characters", _OLD_CHARACTERS, holder):
            return cause
        frame = self._message_request(layout, cells, 0).frame
        return too_many(len(frame), "bytes of frame", _OLD_FRAME, holder)

    def _relays_request(self, values: list[int]) -> Request:
        return request(self.settings, "22", b"".join(b"%05d" % value for value in values))

    def _message_request(self, layout: Layout, cells: Row, page: int) -> Request:
        x_start, y_start, x_end, y_end = layout.edges
        pairs = {
            "P": (max(page - 1, 0), layout.section),
            "D": ((layout.repeat or FOREVER) if layout.rows else 0, layout.interrupt),
            "F": (_UTF8_UNICODE_FONT if self.unicode else 0, FONT_CODES[layout.font_size]),
            "E": layout.codes,
            "S": (layout.speed, self.hold_code(layout.hold)),
            "X": (x_start, x_end),
            "Y": (y_start, y_end),
        }
        # All of them, since an installer may have changed the board's defaults.
        data = "".join(f"/{key}{first:02}{second:02}" for key, (first, second) in pairs.items())
        markup = _markup(cells, is_current=self.board.generation is Generation.CURRENT)
        data += f"/B{layout.background_image:03}{markup}"
        encoded = _three_byte_utf8(data) if self.unicode else data.encode("euc_kr")
        return request(self.settings, PAGE if page else LIVE, encoded, flash=page > 0)

    def ping(self) -> Dialogue:
        return self._send(IDENTITY if self.board.generation is Generation.OLD else READ_SIZE)

    def read_clock(self) -> Dialogue:
        return self._send(READ_CLOCK)

    def read_climate(self) -> Dialogue:
        return self._send(CLIMATE, "0")

    def read_light(self) -> Dialogue:
        """Only HEX has this request, but most boards take both."""
        return in_order(hex_frames.request(self.settings, hex_frames.Op.LIGHT_SENSOR, b"\x00"))

    def set_clock(self, moment: datetime) -> Dialogue:
        digits = "{:02}{:02}{:02}{}{:02}{:02}{:02}".format(*clock_digits(moment))
        return self._send("30", digits, slow=True)

    def screen(self, on: bool) -> Dialogue:
        return self._send("21", f"{on:d}")

    def brightness(self, percent: int) -> Dialogue:
        return self._send(BRIGHTNESS, f"{min(percent, 99):02}", flash=True)

    def auto_brightness(self) -> Dialogue:
        return self._send(BRIGHTNESS, "00", flash=True)

    def restart(self) -> Dialogue:
        return self._send("41")

    def image(self, number: int) -> Dialogue:
        return self._send("20", f"{number:03}")

    def fill(self, levels: Levels) -> Dialogue:
        return self._send("70", str(nearest_color(levels)))

    def page_count(self, count: int) -> Dialogue:
        kind, data = ("60", f"{count:02}") if count else ("61", "99")
        return self._send(kind, data, slow=True, flash=True)

    def _read_size(self) -> Dialogue:
        """For a board that has not told its size along with its model."""
        outcome = yield from self._send(READ_SIZE)
        if outcome.value:
            rows, columns, arrangement = outcome.value
            size = {"width": columns * MODULE, "height": rows * MODULE, "arrangement": arrangement}
            self.board = self.board._replace(**size)
        return outcome

    def identify(self, *, thorough: bool) -> Dialogue:
        clock = yield from self.read_clock()
        if clock.status in UNHEARD:
            return clock
        outcome = yield from self._describe(clock)
        if not self.board.width and self.board.generation is not Generation.OLD:
            yield from self._read_size()
        facts = outcome.value | {"width": self.board.width, "height": self.board.height}
        if self.board.generation is Generation.CURRENT:  # to an old board, this is a flash write
            level = (yield from self._send(READ_BRIGHTNESS)).value
            facts["brightness"] = "automatic" if level == 0 else level
        return replace(outcome, value=facts)

    def setup(self, options: SetupOptions) -> Dialogue:
        self.modules()  # a wrong size is refused before anything is sent
        yield from self.read_board()
        if not self.board.width:
            outcome = yield from self._read_size()
            if not outcome.value and not options.given >= {"width", "height"}:
                return outcome
        size, arrangement = self._size_to_store(options, self.board)
        data = "{:02}{:02}{}".format(*size, arrangement)
        outcome = yield from self._send(SET_SIZE, data, slow=True, flash=True)
        size = size_applied(outcome, size, options)
        if options.sections_apart is not None and outcome.status in DONE:
            apart = "Y" if options.sections_apart else "N"
            told = yield from self._send("62", apart, flash=True)
            if told.status in REFUSED:
                options.warn("the board cannot run its sections apart, as no old one can")
            else:
                outcome = told
        return stored(outcome, size)

    def reset(self, options: SetupOptions) -> Dialogue:
        return self._send("42", slow=True, flash=True)


def _three_byte_utf8(text: str) -> bytes:
    """Boards read three bytes for each character outside ASCII, even where UTF-8 has two."""
    data = bytearray()
    for code in map(ord, text):
        if code < 0x80:
            data.append(code)
        else:
            data += bytes([0xE0 | code >> 12, 0x80 | code >> 6 & 0x3F, 0x80 | code & 0x3F])
    return bytes(data)


def _markup(cells: Row, *, is_current: bool) -> str:
    """The cells as text and attributes.

    The oldest boards lack /G and /T, so only a current one gets them where they are not used.
    """
    unsaid = -1 if is_current else 0
    markup, before = "", Cell("", 0, -1, unsaid, unsaid)
    for cell in cells:
        # Nothing escapes `![` and `!]`, but a colour between the two splits them.
        if cell.color != before.color or (before.char == "!" and cell.char in "[]"):
            markup += f"/C{cell.color}"
        if cell.background != before.background:
            markup += f"/G{cell.background}"
        if cell.font_group != before.font_group:
            markup += f"/T{cell.font_group}"
        if cell.field:
            markup += f"/i{FIELDS[cell.field][0]}"
        elif cell.glyph is not None:
            markup += f"/U{cell.glyph:03}"
        else:
            markup += "//" if cell.char == "/" else " " if cell.is_filled else cell.char
        before = cell
    return markup
