"""What DABIT boards do alike, whether they are told in HEX or in ASCII.

The old generation is the vendor's V8.82, as it behaved in an emulator. Where nothing is known of
the current one, it does what is worse for us.
"""

import math
import re
from datetime import datetime

from ...model.settings import Settings
from ..simulator import Firmware, Shown, within
from .drawing.board import DrawingBoard

ATTRIBUTES = (
    *("page", "section", "repeat", "interrupt", "charset", "font", "entry", "exit", "spare"),
    *("speed", "hold", "x_start", "y_start", "x_end", "y_end", "image"),
)
JUNK = "\ufffd"  # whatever a board draws for a code that it misreads
_BOOT_SECONDS = 2.0  # a guess
_OLD_LARGEST = (4, 20)  # rows and columns
_COLOR_NAMES = {"3": "02B", "8": "08C", "256": "08B", "full": "16C"}
_CLIMATE_REQUEST = re.compile(rb"!\[([0-9A-V])0D10!\]")
_LIGHT_REQUEST = re.compile(b"\x10\x02(.)\x00\x02\x69\x00\x10\x03", re.DOTALL)


class DabitBoard(DrawingBoard):
    def __init__(self, settings: Settings, firmware: Firmware = "current") -> None:
        self.brightness = 100
        self.auto_brightness = False
        super().__init__(settings, firmware)
        self.arrangement = 0  # of the modules
        self.colors = settings.colors
        self.tells = True  # its model and firmware
        self.takes_both = True  # of the other protocol, we simulate only the sensors' requests
        self.climate = (21.5, 40.0) if {*settings.sensors} - {"light"} else None
        self.light = 50 if "light" in settings.sensors else None

    def _clear_memory(self) -> None:
        saved = self.brightness, self.auto_brightness
        super()._clear_memory()
        self.brightness, self.auto_brightness = saved if self.old else (100, False)
        self.shows_address = False

    @property
    def visible_image(self) -> int:
        return 0 if self.old and self.live else self.image

    def feed(self, data: bytes) -> bytes:
        if not (self.powered and self.takes_both) or self.silent:
            return super().feed(data)
        address, protocol = self.settings.address, self.settings.protocol
        if protocol == "dabit_hex" and (asked := _CLIMATE_REQUEST.fullmatch(data)):
            mine = int(asked[1], 32) == address
            return f"![00{self._climate_reading()}!]".encode() if mine else b""
        if protocol == "dabit_ascii" and (asked := _LIGHT_REQUEST.fullmatch(data)):
            reading = self._light_reading()
            reply = bytes([0x10, 0x02, 0, 0, len(reading) + 1, 0x69, *reading, 0x10, 0x03])
            return reply if asked[1][0] == address else b""
        return super().feed(data)

    def _climate_reading(self) -> str:
        return "D1 {:.1f} {:.1f}".format(*self.climate) if self.climate else "D1F"

    def _light_reading(self) -> bytes:
        """A board without the sensor answers too, and reads 0."""
        return bytes([self.auto_brightness, self.light or 0, self.brightness])

    def _identity(self) -> bytes:
        colors, mode = _COLOR_NAMES[self.colors], f"C{self.auto_brightness:d}"
        size = f"{self.size[0]:02}x{self.size[1]:03}-L{self.arrangement}"
        if self.old:
            head = f"< 32>SIM600T_{colors}_04R020C _2_ V08.82 2022-11-18"
            tail = f"S{self.sections}P00_OR-000MHz-00D_D0S00_00-{mode}-\0\0"
            return f"{head} {size}-U0-D0-{tail}".encode()
        lines = (
            f"<32> SIM502S_{colors}_12R064C V4.5.4 2026-01-01 ",
            f"{size}-F0U0-D0-S{self.sections}P00_0_E{self.sections_apart:d}",
            f"R-240MHz-16D_D1S11_11-{mode}-G-W ",
            "mac:54-ff-82-00-53-01 ip:192.000.002.010 port:05000 ",
            f"Addr:{self.settings.address:02}-115200bps",
        )
        return "\n".join(lines).encode()

    def _store(
        self, page: int, section: int, shown: Shown | None, *, interrupt: bool = True
    ) -> None:
        super()._store(page, section, shown, interrupt=interrupt)
        self.shows_address = False

    def _set_screen(self, on: bool) -> None:
        self.screen_on = on
        if self.old:
            self._drop_live()
            self.shows_address = True

    def _set_image(self, number: int) -> None:
        self.image = number
        if self.old:
            self.screen_on = True
        if self.old and number:
            self._drop_live()

    def _set_brightness(self, percent: int | None) -> None:
        """None is automatic."""
        self.flash_writes += 1
        self.auto_brightness = percent is None
        self.brightness = percent or self.brightness

    def _set_size(self, rows: int, columns: int, arrangement: int) -> None:
        rows, columns = within(rows, 1, 12), within(columns, 1, 64)
        if self.old:
            rows, columns = min(rows, _OLD_LARGEST[0]), min(columns, _OLD_LARGEST[1])
        self.size, self.arrangement = (rows, columns), arrangement
        self.flash_writes += 1

    def _restart(self) -> None:
        self.restarts += 1
        self.power_off()
        self.power_on()
        self._deaf_until = self._now() + _BOOT_SECONDS

    def _has_outputs(self, count: int) -> bool:
        return not self.old or count <= 2 or self.settings.relays > 2

    def _switch(self, values: list[int]) -> None:
        """Set the outputs from DABIT's numbers."""
        if any(value > 0xF000 and value != 0xF100 for value in values):
            raise ValueError("no such relay value")
        for output, value in enumerate(values, 1):
            if value == 0xF000:
                self._on_until[output] = math.inf
            elif value < 0xF000:
                self._on_until[output] = self._now() + value / 10
                if value:
                    self.pulses.append((output, value))


def two_byte_character(pair: bytes) -> str:
    """A user glyph, or a syllable of the standard font."""
    if len(pair) == 2 and pair[0] == 0xE0:
        return chr(0xE000 + pair[1])
    within(pair[0], 0xB0, 0xC8)
    return pair.decode("euc_kr")


def dabit_clock(digits: str, *, sunday: int = 0) -> datetime:
    """Read `YYMMDDwwhhmmss`, and insist on the right weekday."""
    if len(digits) != 14:
        raise ValueError("wrong length")
    moment = datetime.strptime(f"20{digits[:6]}{digits[8:]}", "%Y%m%d%H%M%S")
    if int(digits[6:8]) != (int(moment.strftime("%w")) or sunday):
        raise ValueError("wrong weekday")
    return moment


def _table_entry(value: int) -> int:
    for _ in range(8):
        value = (value >> 1) ^ 0xA001 if value % 2 else value >> 1
    return value


_TABLE = [_table_entry(value) for value in range(256)]


def remainder(data: bytes, start: int) -> int:
    """The CRC-16. It is zero over bytes that end in their own."""
    value = start
    for byte in data:
        value = (value >> 8) ^ _TABLE[(value ^ byte) & 0xFF]
    return value
