"""A board with Modbus firmware: the manual's, or V6.20 as it behaved in an emulator."""

import struct
from collections import defaultdict

from ...model.settings import Settings
from ..dabit.drawing.board import DrawingBoard
from ..dabit.drawing.show import Habits
from ..dabit.simulator import ATTRIBUTES, JUNK, dabit_clock, remainder, two_byte_character
from ..simulator import Firmware, Shown, within

# What HEX's codes are called here, so that one set of faults serves both.
_EXCEPTIONS = {0x10: 1, 0x20: 1, 0x40: 3, 0x80: 4}
_OLD_ROOM = 119  # text bytes
_OLD_LAST_START = 1000  # with the map further up, writes get silence


def _sealed(data: bytes) -> bytes:
    return data + struct.pack("<H", remainder(data, 0xFFFF))


class ModbusBoard(DrawingBoard):
    def __init__(self, settings: Settings, firmware: Firmware = "current") -> None:
        super().__init__(settings, firmware)
        self.map_start = settings.map_start
        self.characters = 16

    def _habits(self, shown: Shown) -> Habits:
        return Habits(
            size_14=(6, 16) if self.old else (7, 14),
            small_backgrounds=False,
            loses_the_rest=shown.attributes["charset"] == 1 or not self.old,
            ticks_a_pixel=1,
            long_holds={},
            field_widths={},
            has_every_effect=not self.old,
            corner_hides=not self.old,
        )

    def _clear_memory(self) -> None:
        super()._clear_memory()
        self._registers: dict[int, int] = defaultdict(int)  # by offset

    def _find_frame(self, data: bytes) -> tuple[int, int] | None:
        for start in range(len(data) - 7):
            function, count = data[start + 1], data[start + 5]
            if function == 3 or (function == 16 and data[start + 6] == 2 * count):
                end = start + (8 if function == 3 else 9 + 2 * count)
                if end <= len(data) and remainder(data[start:end], 0xFFFF) == 0:
                    return start, end
        return None

    def _command_of(self, frame: bytes) -> int | None:
        return frame[1] if frame[0] == self.settings.address else None

    def _refuse(self, frame: bytes, code: int) -> bytes:
        return _sealed(bytes([frame[0], frame[1] | 0x80, _EXCEPTIONS.get(code, code)]))

    def _bad_request(self, frame: bytes, code: int) -> bytes:
        return b"" if self.old else self._refuse(frame, code)

    def _offset_of(self, address: int, *, writing: bool) -> int | None:
        offset = address - self.map_start
        if not self.old:
            return offset
        if address < 16:  # the first block does not move
            return address
        if offset < 16 or (writing and self.map_start > _OLD_LAST_START):
            return None
        return offset

    def _obey(self, frame: bytes) -> bytes:
        address, count = struct.unpack(">HH", frame[2:6])
        if (frame[1], address) == (16, 0xFFF0):
            self.map_start, self.characters = 0, 16
            self._factory_reset()
            return _sealed(frame[:6])
        first = self._offset_of(address, writing=frame[1] == 16)
        end = 32 + 3 * (32 + 4 * self.characters)
        if first is None or first % 2 or not (1 <= count <= 123 and 0 <= first <= end - 2 * count):
            return self._bad_request(frame, 2)
        self._load_fixed_blocks()
        if frame[1] == 3:
            values = self._block(first, count)
            return _sealed(frame[:2] + struct.pack(f">B{count}H", 2 * count, *values))
        for index, value in enumerate(struct.unpack(f">{count}H", frame[7:-2])):
            self._registers[first + 2 * index] = value
        try:
            self._act(first, count)
        except ValueError:
            return self._bad_request(frame, 3)
        return _sealed(frame[:6])

    def _block(self, offset: int, count: int) -> list[int]:
        return [self._registers[offset + 2 * index] for index in range(count)]

    def _load_fixed_blocks(self) -> None:
        thousands = self.map_start // 1000
        first = [thousands if self.old else int(str(thousands), 16), self.characters, *self.size, 0]
        clock = bytes.fromhex(self.clock.strftime("%y%m%d0%u%H%M%S"))
        self._registers.update(zip(range(0, 10, 2), first, strict=True))
        self._registers.update(zip(range(16, 30, 2), clock, strict=True))

    def _act(self, offset: int, count: int) -> None:
        if offset < 16:
            start, characters, rows, columns = self._block(0, 4)
            self.map_start = 1000 * (start if self.old else within(int(f"{start:x}"), 0, 60))
            self.characters, self.size = within(characters, 1, 100), (rows, columns)
            self._factory_reset()
        elif offset < 30:
            self.clock = dabit_clock(bytes(self._block(16, 7)).hex(), sunday=7)
        elif offset == 30:
            self.image = within(self._registers[30], 0, 255)
            if self.old:
                self._drop_live()
        else:
            section, place = divmod(offset - 32, 32 + 4 * self.characters)
            if place >= 32 + 2 * self.characters:  # only a write to the text shows a message
                self._show(section, offset - place, count)

    def _character(self, code: int, *, unicode: bool) -> str:
        if not code:
            return JUNK if self.old else ""
        if unicode and self.old and code < 0x8000:
            return chr(code & 0xFF)
        return chr(code) if unicode or code < 0x80 else two_byte_character(code.to_bytes(2))

    def _show(self, section: int, base: int, length: int) -> None:
        attributes = dict(zip(ATTRIBUTES, self._block(base, 16), strict=True))
        shown = Shown("", attributes=attributes)
        colors = self._block(base + 32, length)
        text = self._block(base + 32 + 2 * self.characters, length)
        if self.old and sum(2 if code > 0xFF else 1 for code in text) > _OLD_ROOM:
            return
        for color, code in zip(colors, text, strict=True):
            if character := self._character(code, unicode=attributes["charset"] == 1):
                shown.text += character
                shown.colors.append(within(color, 0, 7))
        if attributes["repeat"] or not self.old:  # V6 takes any off frame
            self._check_message(attributes | {"section": section})
        interrupt = bool(attributes["interrupt"])
        self._store(0, section, shown if attributes["repeat"] else None, interrupt=interrupt)
