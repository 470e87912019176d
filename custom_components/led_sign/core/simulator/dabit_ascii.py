"""A board that speaks DABIT ASCII."""

import re

from ..settings import Settings
from .base import Shown, SimulatedSign, dabit_clock, within

_FRAME = re.compile(rb"!\[(?:(?!!\[).)*?!\]", re.DOTALL)
_TOKEN = re.compile(r"/([PDFESXY])(\d\d)(\d\d)|/([BU])(\d{3})|/([CGT])(\d)|/(i)(\d\d)|/(/)|([^/])")
_PAIRS = {
    "P": ("page", "section"),
    "D": ("repeat", "interrupt"),
    "F": ("charset", "font"),
    "E": ("entry", "exit"),
    "S": ("speed", "hold"),
    "X": ("x_start", "x_end"),
    "Y": ("y_start", "y_end"),
}
_CLOCK_FIELDS = {17: "%y", 18: "%m", 19: "%d", 20: "%H", 21: "%I", 22: "%M", 23: "%S", 31: ":"}
_FIELD_BASE = 0xF000  # a field is kept as one private character, counted from here
# What HEX's codes are called here, so that one set of faults serves both.
_CODES = {0x10: 0xF3, 0x20: 0xF3, 0x40: 0xF2, 0x80: 0xF4}


def _xor(data: bytes) -> bytes:
    value = 0
    for byte in data:
        value ^= byte
    return f"{value:02X}".encode()


class AsciiSign(SimulatedSign):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.old: str | None = None  # before firmware 7.5, commands get a "scrap" or "nothing"
        self.quirks = False  # the departures that were logged from real boards
        self.sections_apart = False

    @property
    def texts(self) -> dict[int, str]:
        ticking = {_FIELD_BASE + n: self.clock.strftime(form) for n, form in _CLOCK_FIELDS.items()}
        return {at: text.translate(ticking) for at, text in super().texts.items()}

    def _find_frame(self, data: bytes) -> tuple[int, int] | None:
        if not (found := _FRAME.search(data)):
            return None
        end = found.end() + 2 * (found[0][3:4] == b"1")
        return (found.start(), end) if end <= len(data) else None

    def _command_of(self, frame: bytes) -> int | None:
        head = re.match(rb"!\[([0-9A-V])[01]([01]|[2-9]\d)", frame)
        return int(head[2]) if head and int(head[1], 32) == self.settings.address else None

    def _reply(self, frame: bytes, body: str) -> bytes:
        checked = frame[3:4] == b"1"
        reply = f"![0{checked:d}{body}{'!' * self.quirks}!]".encode()
        return b"![0099 1!]" * self.quirks + reply + _xor(reply) * checked

    def _refuse(self, frame: bytes, code: int) -> bytes:
        return self._reply(frame, f"{self._command_of(frame)}{_CODES.get(code, code):X}")

    def _obey(self, frame: bytes) -> bytes:
        kind = str(self._command_of(frame))
        whole = frame[: frame.rindex(b"!]") + 2]
        data = whole[4 + len(kind) : -2]
        if self.old and len(kind) == 2:
            return self._reply(frame, kind[0]) if self.old == "scrap" else b""
        if frame[3:4] == b"1" and frame[-2:] != _xor(whole):
            return self._refuse(frame, 0xF1)
        try:
            if len(kind) == 1:
                self._message(kind == "1", data)
                return self._reply(frame, f"{kind}0")
            if reading := self._read(kind):
                return self._reply(frame, reading)
            known = self._do(kind, data.decode("ascii"))
        except ValueError:
            return self._refuse(frame, 0xF if self.old else 0xF2)
        return self._reply(frame, f"{kind}0") if known else self._refuse(frame, 0xF3)

    def _read(self, kind: str) -> str | None:
        firmware = f"8{'' if self.quirks else '1'}<00> SIMULATED V1.0.0\r\nAddr:00-115200bps"
        return {
            "31": self.clock.strftime("31%y%m%d%w%H%M%S"),
            "43": f"43 {self.size[0]:02} {self.size[1]:02} 0",
            "51": f"51 {min(self.brightness, 99):02}",
            "81": firmware,
        }.get(kind)

    def _do(self, kind: str, data: str) -> bool:
        match kind, len(data):
            case "20", 3:
                self.image = within(int(data), 0, 255)
            case "21", 1:
                self.screen_on = bool(within(int(data), 0, 1))
            case "22", 10 | 20:
                self._switch([int(data[at : at + 5]) for at in range(0, len(data), 5)])
            case "30", 13:
                self.clock = dabit_clock(f"{data[:6]}0{data[6:]}")
            case "40", 5:
                self.size = within(int(data[:2]), 1, 12), within(int(data[2:4]), 1, 64)
            case "42", 0:
                self._factory_reset()
            case "50", 2:
                self.brightness = int(data)
            case "60", 2:
                self._count_pages(within(int(data), 1, 10))
            case "61", 2 if data == "99":
                self._count_pages(0)
            case "61", 2:
                self.pages = {at: page for at, page in self.pages.items() if at[0] != int(data) + 1}
            case "62", 1 if data == "1":
                self.live.clear()
            case "62", 1:
                self.sections_apart = bool("NY".index(data))
            case "70", 1:
                self.fill = within(int(data), 0, 7)
            case _:
                return False
        return True

    def _message(self, stored: bool, data: bytes) -> None:
        text = data.decode("utf-8" if re.search(rb"^(/[PD]\d{4})*/F0[23]", data) else "euc_kr")
        attributes = {"page": 0, "section": 0, "repeat": 99}
        shown, style, at = Shown("", attributes=attributes), {"C": 3, "G": 0, "T": 0}, 0
        while at < len(text):
            if not (token := _TOKEN.match(text, at)):
                raise ValueError("no such attribute")
            at = token.end()
            key, *digits = (group for group in token.groups() if group is not None)
            if self.old and digits and key in "GTUi":
                raise ValueError("too new an attribute")
            if len(digits) == 2:
                attributes.update(zip(_PAIRS[key], map(int, digits), strict=True))
            elif digits and key == "B":
                attributes["image"] = int(digits[0])
            elif digits and key in style:
                style[key] = within(int(digits[0]), 0, 7)
            else:
                base = 0xE000 if key == "U" else _FIELD_BASE
                shown.text += chr(base + int(digits[0])) if digits else key
                shown.colors.append(style["G"] << 4 | style["C"])
        page = within(attributes["page"] + 1, 1, max(self.page_count, 1)) if stored else 0
        self._store(
            page, within(attributes["section"], 0, 3), shown if attributes["repeat"] else None
        )
