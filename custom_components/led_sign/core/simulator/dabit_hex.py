"""A board that speaks DABIT HEX."""

import re
import struct

from .base import ATTRIBUTES, Shown, SimulatedSign, dabit_clock, two_byte_character, within

_HEAD = re.compile(b"\x10\x02")


def _reply(command: int, data: bytes) -> bytes:
    return struct.pack(">3BHB", 0x10, 0x02, 0, len(data) + 1, command) + data + b"\x10\x03"


class HexSign(SimulatedSign):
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
        return frame[5] if frame[2] == self.settings.address else None

    def _refuse(self, frame: bytes, code: int) -> bytes:
        return _reply(frame[5], bytes([code]))

    def _obey(self, frame: bytes) -> bytes:
        command, data = frame[5], frame[6:-2]
        if command == 0x66:
            return _reply(command, bytes.fromhex(self.clock.strftime("%y%m%d0%w%H%M%S")))
        if command == 0x6A:
            return _reply(command, data)
        try:
            status = 0x00 if self._do(command, data) else 0x10
        except (ValueError, struct.error):
            status = 0x40
        return self._refuse(frame, status)

    def _do(self, command: int, data: bytes) -> bool:
        match command, list(data):
            case 0x94, _:
                self._message(data)
            case 0x41, [on]:
                self.screen_on = bool(within(on, 0, 1))
            case 0x44, [percent]:
                self.brightness = within(percent, 1, 100)
            case 0x4F, [number]:
                self.image = number
            case 0x4E, _:
                self._switch(list(struct.unpack("<4H" if len(data) == 8 else "<2H", data)))
            case 0x47, _:
                self.clock = dabit_clock(data.hex())
            case 0x42, [_, color, 0, 0, 0]:
                self.fill = bool(color & 0x07) + 2 * bool(color & 0x38) + 4 * bool(color & 0xC0)
            case 0x4C, [count]:
                self._count_pages(within(count, 1, 10))
            case 0x4B, [0x80]:
                self._count_pages(0)
            case 0x40 | 0x4A, [2 | 3 | 8 | 24, rows, columns, *_]:
                self.size = within(rows, 1, 12), within(columns, 1, 64)
                if command == 0x4A:
                    self._factory_reset()
            case 0x40 | 0x41 | 0x42 | 0x44 | 0x4A | 0x4B | 0x4C | 0x4F, _:
                raise ValueError("wrong data")
            case _:
                return False
        return True

    def _message(self, data: bytes) -> None:
        if len(data) < 16 or len(data) % 2:
            raise ValueError("colours and text differ in length")
        attributes = dict(zip(ATTRIBUTES, data[:16], strict=True))
        size = within((len(data) - 16) // 2, 0, 500)
        colors, text = data[16 : 16 + size], data[16 + size :]
        shown, at = Shown("", attributes=attributes), 0
        while at < size:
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
        within(attributes["font"], 1, 7)
        page = within(attributes["page"], 0, self.page_count)
        section = within(attributes["section"], 0, 3)
        self._store(page, section, shown if within(attributes["repeat"], 0, 99) else None)
