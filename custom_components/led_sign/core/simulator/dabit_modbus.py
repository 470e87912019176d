"""A board with Modbus firmware."""

import struct
from collections import defaultdict

from ..settings import Settings
from .base import ATTRIBUTES, Shown, SimulatedSign, dabit_clock, two_byte_character, within

# What HEX's codes are called here, so that one set of faults serves both.
_EXCEPTIONS = {0x10: 1, 0x20: 1, 0x40: 3, 0x80: 4}


def _table_entry(value: int) -> int:
    for _ in range(8):
        value = (value >> 1) ^ 0xA001 if value % 2 else value >> 1
    return value


_TABLE = [_table_entry(value) for value in range(256)]


def _remainder(data: bytes) -> int:
    """The CRC. It is zero over a frame that ends in its own."""
    value = 0xFFFF
    for byte in data:
        value = (value >> 8) ^ _TABLE[(value ^ byte) & 0xFF]
    return value


def _sealed(data: bytes) -> bytes:
    return data + struct.pack("<H", _remainder(data))


class ModbusSign(SimulatedSign):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.map_start = settings.map_start
        self.characters = 16

    def _clear_memory(self) -> None:
        super()._clear_memory()
        self._registers: dict[int, int] = defaultdict(int)  # by offset

    def _find_frame(self, data: bytes) -> tuple[int, int] | None:
        for start in range(len(data) - 7):
            function, count = data[start + 1], data[start + 5]
            if function == 3 or (function == 16 and data[start + 6] == 2 * count):
                end = start + (8 if function == 3 else 9 + 2 * count)
                if end <= len(data) and _remainder(data[start:end]) == 0:
                    return start, end
        return None

    def _command_of(self, frame: bytes) -> int | None:
        return frame[1] if frame[0] == self.settings.address else None

    def _refuse(self, frame: bytes, code: int) -> bytes:
        return _sealed(bytes([frame[0], frame[1] | 0x80, _EXCEPTIONS.get(code, code)]))

    def _obey(self, frame: bytes) -> bytes:
        address, count = struct.unpack(">HH", frame[2:6])
        if (frame[1], address) == (16, 0xFFF0):
            self.map_start, self.characters = 0, 16
            self._factory_reset()
            return _sealed(frame[:6])
        offsets = range(address - self.map_start, address - self.map_start + 2 * count, 2)
        end = 32 + 3 * (32 + 4 * self.characters)
        if not 1 <= count <= 123 or offsets[0] < 0 or offsets[0] % 2 or offsets[-1] >= end:
            return self._refuse(frame, 2)
        self._load_fixed_blocks()
        if frame[1] == 3:
            values = [self._registers[offset] for offset in offsets]
            return _sealed(frame[:2] + struct.pack(f">B{count}H", 2 * count, *values))
        self._registers.update(zip(offsets, struct.unpack(f">{count}H", frame[7:-2]), strict=True))
        try:
            self._act(offsets[0])
        except ValueError:
            return self._refuse(frame, 3)
        return _sealed(frame[:6])

    def _block(self, offset: int, count: int) -> list[int]:
        return [self._registers[offset + 2 * index] for index in range(count)]

    def _load_fixed_blocks(self) -> None:
        first = [int(str(self.map_start // 1000), 16), self.characters, *self.size, 0]
        clock = bytes.fromhex(self.clock.strftime("%y%m%d0%u%H%M%S"))
        self._registers.update(zip(range(0, 10, 2), first, strict=True))
        self._registers.update(zip(range(16, 30, 2), clock, strict=True))

    def _act(self, offset: int) -> None:
        if offset < 16:
            start, characters, rows, columns = self._block(0, 4)
            self.map_start = within(int(f"{start:x}"), 0, 60) * 1000
            self.characters, self.size = within(characters, 1, 100), (rows, columns)
            self.flash_writes += 1
            self._clear_memory()
        elif offset < 30:
            self.clock = dabit_clock(bytes(self._block(16, 7)).hex(), sunday=7)
        elif offset == 30:
            self.image = within(self._registers[30], 0, 255)
        else:
            section, place = divmod(offset - 32, 32 + 4 * self.characters)
            if place >= 32 + 2 * self.characters:  # only a write to the text shows a message
                self._show(section, offset - place)

    def _show(self, section: int, base: int) -> None:
        attributes = dict(zip(ATTRIBUTES, self._block(base, 16), strict=True))
        shown = Shown("", attributes=attributes)
        colors = self._block(base + 32, self.characters)
        text = self._block(base + 32 + 2 * self.characters, self.characters)
        for color, code in zip(colors, text, strict=True):
            if code:
                plain = code < 0x80 or attributes["charset"] == 1
                shown.text += chr(code) if plain else two_byte_character(code.to_bytes(2))
                shown.colors.append(within(color, 0, 7))
        self._store(0, section, shown if attributes["repeat"] else None)
