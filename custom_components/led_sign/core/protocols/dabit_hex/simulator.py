"""A board that speaks DABIT HEX."""

import re
import struct

from ..dabit.drawing.board import LONG_HOLDS
from ..dabit.drawing.show import Habits
from ..dabit.simulator import ATTRIBUTES, DabitBoard, dabit_clock, remainder, two_byte_character
from ..simulator import Shown, within

_HEAD = re.compile(b"\x10\x02")
_CHECKED = 0x40  # in the length's first byte: a CRC follows the data
_OLD_ROOM = 247  # text bytes
_COLORS = {2: "3", 3: "8", 8: "256", 24: "full"}
_OLD_HOLDS, _HOLDS = (dict(enumerate(LONG_HOLDS, first)) for first in (0xF0, 0x5A))


def _reply(frame: bytes, data: bytes) -> bytes:
    if not frame[3] & _CHECKED:
        return struct.pack(">3BHB", 0x10, 0x02, 0, len(data) + 1, frame[5]) + data + b"\x10\x03"
    inner = struct.pack(">BHB", 0, _CHECKED << 8 | len(data) + 3, frame[5]) + data
    return b"\x10\x02" + inner + struct.pack("<H", remainder(inner, 0)) + b"\x10\x03"


class HexBoard(DabitBoard):
    def _habits(self, shown: Shown) -> Habits:
        return Habits(
            size_14=(6, 16) if self.old else (7, 14),
            small_backgrounds=not self.old,
            loses_the_rest=shown.attributes["charset"] == 1 or not self.old,
            ticks_a_pixel=1,
            long_holds=_OLD_HOLDS if self.old else _HOLDS,
            field_widths={},
            has_every_effect=not self.old,
        )

    def _find_frame(self, data: bytes) -> tuple[int, int] | None:
        for head in _HEAD.finditer(data):
            length = int.from_bytes(data[head.start() + 3 : head.start() + 5]) % 4096
            end = head.start() + length + 7
            if end > len(data):
                return None
            if length and data[end - 2 : end] == b"\x10\x03":
                return head.start(), end
        return None

    def _command_of(self, frame: bytes) -> int | None:
        garbled = frame[3] & _CHECKED and remainder(frame[2:-2], 0)
        return frame[5] if frame[2] == self.settings.address and not garbled else None

    def _refuse(self, frame: bytes, code: int) -> bytes:
        return _reply(frame, bytes([code]))

    def _obey(self, frame: bytes) -> bytes:
        command, data = frame[5], frame[6:-4] if frame[3] & _CHECKED else frame[6:-2]
        try:
            return _reply(frame, self._read(command, data) or self._do(command, data))
        except (ValueError, struct.error):
            return self._refuse(frame, 0x40)

    def _read(self, command: int, data: bytes) -> bytes | None:
        match command, data:
            case 0x66, _:
                return bytes.fromhex(self.clock.strftime("%y%m%d0%w%H%M%S"))
            case 0x6A, _:
                return data
            case 0x69, b"\x00":
                return self._light_reading()
            case 0x6F, b"\xf1" if self.tells:
                return b"\xf1" + self._identity()
        return None

    def _do(self, command: int, data: bytes) -> bytes:
        """Returns the reply's data, which as a rule is a status."""
        match command, list(data):
            case 0x94, _:
                self._message(data)
            case 0x41, [on]:
                self._set_screen(bool(within(on, 0, 1)))
            case 0x44, [percent]:
                self._set_brightness(within(percent, 1, 100))
            case 0x44, [_, _, _, _, 0, 0, 0, 0x24, 1, _, _, _, _]:
                self._set_brightness(None)
            case 0x4F, [number]:
                self._set_image(number)
            case 0x4E, _ if not self._has_outputs(len(data) // 2):
                return b"\xf0"
            case 0x4E, _:
                self._switch(list(struct.unpack("<4H" if len(data) == 8 else "<2H", data)))
            case 0x47, _:
                self.clock = dabit_clock(data.hex())
            case 0x42, [_, color, 0, 0, 0]:
                self._fill_screen(self._levels(color), stays=False)
            case 0x4C, [count]:
                self._count_pages(within(count, 1, 10))
            case 0x4B, [0x80]:
                self._count_pages(0)
            case 0x40 | 0x4A, [depth, rows, columns, *more] if depth in _COLORS:
                self._set_size(rows, columns, more[0] if more else 0)
                self.colors = _COLORS[depth]
                if command == 0x4A:
                    self._factory_reset()
                elif more[1:] == [0, 0xF1]:
                    return bytes([0xF1, *self.size])
            case 0x89, [0]:
                self._restart()
            case 0x40 | 0x41 | 0x42 | 0x44 | 0x4A | 0x4B | 0x4C | 0x4F, _:
                raise ValueError("wrong data")
            case _:
                return b"\x10"
        return b"\x00"

    def _levels(self, color: int) -> tuple[int, int, int]:
        """Of BBGGGRRR. An LED without shades is on for any bit."""
        red, green, blue = (color & 7) / 7, (color >> 3 & 7) / 7, (color >> 6) / 3
        shade = round if self.colors in ("256", "full") else lambda level: 255 if level else 0
        return shade(255 * red), shade(255 * green), shade(255 * blue)

    def _message(self, data: bytes) -> None:
        if len(data) < 16 or len(data) % 2:
            raise ValueError("colours and text differ in length")
        attributes = dict(zip(ATTRIBUTES, data[:16], strict=True))
        size = within((len(data) - 16) // 2, 0, 500)
        colors, text = data[16 : 16 + size], data[16 + size :]
        shown, at = Shown("", attributes=attributes), 0
        while at < (min(size, _OLD_ROOM) if self.old else size):
            shown.colors.append(colors[at])
            if attributes["charset"] == 0 and text[at] < 0x80:
                shown.text += chr(within(text[at], 0x20, 0x7E))
                at += 1
                continue
            pair = text[at : at + 2]
            if colors[at + 1 : at + 2] != b"\x00":
                raise ValueError("colours and text are out of step")
            unicode = attributes["charset"] == 1
            shown.text += pair.decode("utf-16-be") if unicode else two_byte_character(pair)
            at += 2
        within(attributes["font"], 1, 15)
        page = within(attributes["page"], 0, self.page_count)
        self._check_message(attributes)
        section, on = attributes["section"], within(attributes["repeat"], 0, 99)
        self._store(page, section, shown if on else None, interrupt=bool(attributes["interrupt"]))
