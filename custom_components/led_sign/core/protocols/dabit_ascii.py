"""DABIT ASCII: `![` address, check flag, kind, data `!]`."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import datetime
from functools import partial, reduce
from operator import xor
from typing import Any

from ..commands import COLORS, Output
from ..layout import Cell, Layout, Row
from ..results import UNHEARD, Outcome, Status
from ..vocabulary import FIELDS
from .base import FLASH_REST, Dialogue, Feature, Request, SetupOptions, in_order
from .dabit import FOREVER, MODULE, Dabit, clock_digits, clock_from_bcd, stored
from .dabit_layout import FONT_CODES, Limits

ADDRESSES = "0123456789ABCDEFGHIJKLMNOPQRSTUV"
LIVE, PAGE, READ_CLOCK, READ_SIZE, READ_BRIGHTNESS, READ_FIRMWARE = "0", "1", "31", "43", "51", "81"
_UTF8_UNICODE_FONT = 3  # not UTF-16, whose bytes can spell `!]` or `/`
_FAILURES = {
    "F": (Status.REJECTED, "the board refused the frame"),
    "F1": (Status.REJECTED, "the board found the format wrong"),
    "F2": (Status.REJECTED, "the board found the data out of range"),
    "F3": (Status.UNSUPPORTED, "the board does not support this"),
}
_READINGS = {
    READ_CLOCK: re.compile(r"31 ?(\d\d)(\d\d)(\d\d)(\d)(\d\d)(\d\d)(\d\d)"),
    READ_SIZE: re.compile(r"43 ?(\d\d) ?(\d{2,3}) (\d)"),
    READ_BRIGHTNESS: re.compile(r"51 ?(\d\d)"),
    READ_FIRMWARE: re.compile(r"81?\s*(.{4,})", re.DOTALL),  # some boards leave out the 1
}
_SCRAP = Outcome(Status.UNSUPPORTED, "the board does not know this command")


def check_digits(frame: bytes) -> bytes:
    return b"%02X" % reduce(xor, frame)


def _bodies(data: bytes, checked: bool) -> Iterator[str]:
    """The kind and data of each whole reply."""
    for piece in data.split(b"![")[1:]:
        inner, end, rest = piece.partition(b"!]")
        if not end or not inner.startswith(b"01" if checked else b"00"):
            continue
        if not checked or rest[:2].upper() == check_digits(b"![" + inner + end):
            yield inner[2:].removesuffix(b"!").decode("ascii", "replace")  # some end `!!]`


def parse_reply(kind: str, sent: str, checked: bool, data: bytes) -> Outcome | None:
    """Frames of other kinds are passed over: a board may send some that nobody asked for."""
    for body in _bodies(data, checked):
        status = body.removeprefix(kind) if body.startswith(kind) else ""
        if re.fullmatch(r"F\d?", status):
            verdict, why = _FAILURES.get(status, (Status.ERROR, f"the board reported {status}"))
            return Outcome(verdict, why, int(status, 16))
        if kind in _READINGS:
            if reading := _READINGS[kind].fullmatch(body):
                return Outcome(Status.OK, code=0, value=reading.groups())
        elif status == "0":
            return Outcome(Status.OK, code=0)
        # Before firmware 7.5, a command may get a scrap of itself. The whole of it is an echo.
        scrap = sent.startswith(body) or re.fullmatch(f"{kind[0]}[0F]", body)
        if len(kind) == 2 and scrap and body != sent:
            return _SCRAP
    return None


class DabitAscii(Dabit):
    title = "DABIT ASCII"
    features = frozenset(Feature)
    has_check_digits = True
    may_ignore_probes = True
    limits = Limits(
        effects=frozenset({*range(1, 42), *range(44, 54), 55}),
        max_number=99,
        max_hold=49.5,
        max_font=64,
        fields=True,
    )

    def _request(
        self, kind: str, data: str = "", *, slow: bool = False, flash: bool = False
    ) -> Request:
        settings = self.settings
        text = f"![{ADDRESSES[settings.address]}{settings.checksum:d}{kind}{data}!]"
        frame = text.encode("utf-8" if self.unicode else "euc_kr")
        frame += check_digits(frame) if settings.checksum else b""
        parse = partial(parse_reply, kind, kind + data, settings.checksum)
        return Request(frame, parse, slow, FLASH_REST * flash)

    def _send(self, kind: str, data: str = "") -> Dialogue:
        return in_order(self._request(kind, data))

    def show(self, layout: Layout, page: int = 0) -> Dialogue:
        x_start, y_start, x_end, y_end = layout.edges
        pairs = {
            "P": (max(page - 1, 0), layout.section),
            "D": ((layout.repeat or FOREVER) if layout.rows else 0, layout.interrupt),
            "F": (_UTF8_UNICODE_FONT * self.unicode, FONT_CODES[layout.font_size]),
            "E": layout.codes,
            "S": (layout.speed, round(layout.hold * 2)),
            "X": (x_start, x_end),
            "Y": (y_start, y_end),
        }
        # All of them, since an installer may have changed the board's defaults.
        data = "".join(f"/{key}{first:02}{second:02}" for key, (first, second) in pairs.items())
        data += f"/B{layout.background_image:03}{_markup(self.cells(layout))}"
        return in_order(self._request(PAGE if page else LIVE, data, flash=page > 0))

    def ping(self) -> Dialogue:
        return self._send(READ_SIZE)

    def read_clock(self) -> Dialogue:
        outcome = yield self._request(READ_CLOCK)
        if outcome.value:
            return replace(outcome, value=clock_from_bcd(int(field, 16) for field in outcome.value))
        return outcome

    def set_clock(self, moment: datetime) -> Dialogue:
        digits = "{:02}{:02}{:02}{}{:02}{:02}{:02}".format(*clock_digits(moment))
        return in_order(self._request("30", digits, slow=True))

    def screen(self, on: bool) -> Dialogue:
        return self._send("21", f"{on:d}")

    def brightness(self, percent: int) -> Dialogue:
        return self._send("50", f"{min(percent, 99):02}")

    def image(self, number: int) -> Dialogue:
        return self._send("20", f"{number:03}")

    def relays(self, outputs: Mapping[int, Output]) -> Dialogue:
        return self._send("22", "".join(f"{value:05}" for value in self.relay_values(outputs)))

    def fill(self, color: str) -> Dialogue:
        return self._send("70", str(COLORS.index(color)))

    def page_count(self, count: int) -> Dialogue:
        kind, data = ("60", f"{count:02}") if count else ("61", "99")
        return in_order(self._request(kind, data, slow=True, flash=True))

    def identify(self, *, thorough: bool) -> Dialogue:
        outcome = yield from self.read_clock()
        if outcome.status in UNHEARD:
            return outcome
        facts: dict[str, Any] = {"clock": outcome.value}
        if size := (yield self._request(READ_SIZE)).value:
            facts.update(height=int(size[0]) * MODULE, width=int(size[1]) * MODULE)
        if level := (yield self._request(READ_BRIGHTNESS)).value:
            facts["brightness"] = int(level[0]) or "automatic"
        if firmware := (yield self._request(READ_FIRMWARE)).value:
            facts["firmware"] = "".join(
                filter(str.isprintable, firmware[0].splitlines()[0])
            ).strip()
        return Outcome(Status.OK, value=facts)

    def setup(self, options: SetupOptions) -> Dialogue:
        size = self.modules()
        if not options.given >= {"width", "height"}:
            if not (outcome := (yield self._request(READ_SIZE))).value:
                return outcome
            size = options.size(size, (int(outcome.value[0]), int(outcome.value[1])))
        data = "{:02}{:02}{}".format(*size, options.arrangement)
        requests = [self._request("40", data, slow=True, flash=True)]
        if options.sections_apart is not None:
            requests.append(self._request("62", "Y" if options.sections_apart else "N", flash=True))
        return stored((yield from in_order(*requests)), size)

    def reset(self) -> Dialogue:
        return in_order(self._request("42", slow=True, flash=True))


def _markup(cells: Row) -> str:
    """The cells as text and attributes. /G and /T, which old boards lack, go only when used."""
    markup, before = "", Cell("", 0, -1)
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
            markup += "//" if cell.char == "/" else cell.char
        before = cell
    return markup
