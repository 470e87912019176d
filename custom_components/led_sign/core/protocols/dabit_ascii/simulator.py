"""A board that speaks DABIT ASCII."""

import re
from typing import Literal

from ...model.settings import Settings
from ..dabit.drawing.board import LONG_HOLDS
from ..dabit.drawing.show import Habits
from ..dabit.simulator import JUNK, DabitBoard, dabit_clock
from ..simulator import Firmware, Shown, within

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
_FIELD_WIDTHS = {
    chr(_FIELD_BASE + n): {27: 3, 28: 3, 31: 1, 48: 3, 51: 3}.get(n, 2) for n in range(100)
}
_TRUE_COLOR = re.compile("/C#(..)(..)(..)")
_HOLDS = dict(enumerate(LONG_HOLDS, 90))
# What HEX's codes are called here, so that one set of faults serves both.
_CODES = {0x10: 0xF3, 0x20: 0xF3, 0x40: 0xF2, 0x80: 0xF4}
_CLIMATE = 0xD1
_OLD_FRAME, _OLD_CHARACTERS = 248, 124


def _xor(data: bytes) -> bytes:
    value = 0
    for byte in data:
        value ^= byte
    return f"{value:02X}".encode()


def _three_byte_text(data: bytes) -> str:
    """With a Unicode font, every character outside ASCII is taken to be three bytes long."""
    text = ""
    for code in re.findall(rb"[\x00-\x7f]|.{1,3}", data, re.DOTALL):
        if code.isascii():
            text += code.decode()
        elif len(code) == 3 and code[0] >> 4 == 0xE:
            text += chr((code[0] & 0x0F) << 12 | (code[1] & 0x3F) << 6 | code[2] & 0x3F)
        else:
            text += JUNK
    return text


class AsciiBoard(DabitBoard):
    def __init__(self, settings: Settings, firmware: Firmware = "current") -> None:
        super().__init__(settings, firmware)
        # The oldest boards know only messages. A command gets a scrap of itself, or nothing.
        self.only_messages: Literal["scrap", "nothing"] | None = None
        self.heartbeat = False  # one comes before each reply
        self.stored_style = {"C": 3, "G": 0, "T": 0}  # for what a message leaves out

    def _habits(self, shown: Shown) -> Habits:
        return Habits(
            size_14=(6, 16) if self.old else (7, 14),
            small_backgrounds=not self.old,
            loses_the_rest=True,
            ticks_a_pixel=2,
            long_holds=_HOLDS,
            field_widths=_FIELD_WIDTHS,
            has_every_effect=not self.old,
        )

    def _spelled(self, text: str) -> str:
        return "".join(self._field(char) if char in _FIELD_WIDTHS else char for char in text)

    def _field(self, char: str) -> str:
        form = _CLOCK_FIELDS.get(ord(char) - _FIELD_BASE)
        return self.clock.strftime(form) if form else "-" * _FIELD_WIDTHS[char]

    def _find_frame(self, data: bytes) -> tuple[int, int] | None:
        if not (found := _FRAME.search(data)):
            return None
        end = found.end() + (2 if found[0][3:4] == b"1" else 0)
        return (found.start(), end) if end <= len(data) else None

    def _command_of(self, frame: bytes) -> int | None:
        head = re.match(rb"!\[([0-9A-V])[01]([01]|[2-9]\d|D1)", frame)
        if not head or int(head[1], 32) != self.settings.address:
            return None
        if self.old and len(frame) > _OLD_FRAME:
            return None
        return _CLIMATE if head[2] == b"D1" else int(head[2])

    def _kind(self, frame: bytes) -> str:
        command = self._command_of(frame)
        return "D1" if command == _CLIMATE else str(command)

    def _reply(self, frame: bytes, body: str) -> bytes:
        checked = frame[3:4] == b"1"
        reply = f"![0{checked:d}{body}!]".encode("latin-1")
        if checked:
            reply += _xor(reply)
        return b"![0080 54FF82005301!]" + reply if self.heartbeat else reply

    def _refuse(self, frame: bytes, code: int) -> bytes:
        return self._reply(frame, f"{self._kind(frame)}{_CODES.get(code, code):X}")

    def _fail(self, frame: bytes, code: int) -> bytes:
        """Only current firmware says why."""
        return self._refuse(frame, 0xF if self.old or self.only_messages else code)

    def _obey(self, frame: bytes) -> bytes:
        kind = self._kind(frame)
        whole = frame[: frame.rindex(b"!]") + 2]
        data = whole[4 + len(kind) : -2]
        if self.only_messages and len(kind) == 2:
            return self._reply(frame, kind[0]) if self.only_messages == "scrap" else b""
        if frame[3:4] == b"1" and frame[-2:] != _xor(whole):
            return self._fail(frame, 0xF1)
        try:
            if len(kind) == 1:
                self._message(kind == "1", data)
                return self._reply(frame, f"{kind}0")
            body = self._read(kind) or self._do(kind, data.decode("ascii"))
        except ValueError:
            return self._fail(frame, 0xF2)
        return self._reply(frame, body) if body else self._fail(frame, 0xF3)

    def _read(self, kind: str) -> str | None:
        match kind:
            case "31":
                return self.clock.strftime("31%y%m%d%w%H%M%S")
            case "43" if not self.old:
                return f"43 {self.size[0]:02} {self.size[1]:02} {self.arrangement}"
            case "51" if not self.old:
                return f"51 {0 if self.auto_brightness else min(self.brightness, 99):02}"
            case "81" if self.tells:
                return f"81{self._identity().decode()}"
            case "D1":
                return self._climate_reading()
        return None

    def _do(self, kind: str, data: str) -> str | None:
        """Returns the reply's kind and data; None for a command that the board lacks."""
        match kind, len(data):
            case "20", 3:
                self._set_image(within(int(data), 0, 255))
            case "21", 1:
                self._set_screen(bool(within(int(data), 0, 1)))
            case "22", 10 | 20 if self._has_outputs(len(data) // 5):
                self._switch([int(data[at : at + 5]) for at in range(0, len(data), 5)])
            case "30", 13:
                self.clock = dabit_clock(f"{data[:6]}0{data[6:]}")
            case "40", 5:
                self._set_size(int(data[:2]), int(data[2:4]), int(data[4]))
                return f"40{self.size[0]:02}{self.size[1]:02}{self.arrangement}"
            case "41", 0:
                self._restart()
            case "42", 0:
                self._factory_reset()
            case "50", 2:
                self._set_brightness(int(data) or None)
                if self.old:
                    return f"5{chr(int(data) * 255 // 100)}0"
            case "51", 0:
                self.flash_writes += 1
            case "60", 2:
                self._count_pages(within(int(data), 1, 10))
            case "61", 2 if data == "99":
                self._count_pages(0)
            case "61", 2:
                self.pages = {at: page for at, page in self.pages.items() if at[0] != int(data) + 1}
            case "62", 1 if data == "1":
                self._drop_live()
            case "62", 1 if not self.old:
                self.sections_apart = bool("NY".index(data))
            case "70", 1:
                red, green, blue = (255 * (within(int(data), 0, 7) >> bit & 1) for bit in range(3))
                self._fill_screen((red, green, blue), stays=True)
            case _:
                return None
        return f"{kind}0"

    def _message(self, stored: bool, data: bytes) -> None:
        if re.search(rb"^(/[PD]\d{4})*/F03", data):
            text = _three_byte_text(data)
        else:
            text = data.decode("utf-8" if re.search(rb"^(/[PD]\d{4})*/F02", data) else "euc_kr")
        attributes = {"page": 0, "section": 0, "repeat": 99, "interrupt": 1}
        shown, style, at = Shown("", attributes=attributes), dict(self.stored_style), 0
        while at < len(text):
            if true_color := _TRUE_COLOR.match(text, at):  # V8 takes it, and draws nothing
                bits = [int(level, 16) > 127 for level in true_color.groups()]
                style["C"] = bits[0] | bits[1] << 1 | bits[2] << 2
                at = len(text) if self.old else true_color.end()
                continue
            if not (token := _TOKEN.match(text, at)):
                raise ValueError("no such attribute")
            at = token.end()
            key, *digits = (group for group in token.groups() if group is not None)
            if self.only_messages and digits and key in "GTUi":
                raise ValueError("too new an attribute")
            if len(digits) == 2:
                attributes.update(zip(_PAIRS[key], map(int, digits), strict=True))
            elif digits and key == "B":
                attributes["image"] = int(digits[0])
            elif digits and key in style:
                style[key] = within(int(digits[0]), 0, 7)
            else:
                base = 0xE000 if key == "U" else _FIELD_BASE
                char = chr(base + int(digits[0])) if digits else key
                # Only the first group of fonts is installed.
                shown.text += JUNK if style["T"] and not char.isascii() else char
                shown.colors.append(style["G"] << 4 | style["C"])
        if self.old:
            shown.text, shown.colors = shown.text[:_OLD_CHARACTERS], shown.colors[:_OLD_CHARACTERS]
        page = within(attributes["page"] + 1, 1, max(self.page_count, 1)) if stored else 0
        self._check_message(attributes)
        section, interrupt = attributes["section"], bool(attributes["interrupt"])
        self._store(page, section, shown if attributes["repeat"] else None, interrupt=interrupt)
