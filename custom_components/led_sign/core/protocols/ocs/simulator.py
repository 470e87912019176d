"""An OCS-DT01 module, in each of its two command sets."""

import re

from ..simulator import Shown, SimulatedBoard

_SYMBOLS = str.maketrans("\\~\x7f\0", "₩→← ")
_DEFAULTS = {
    "mode": 0,
    "length": 0,
    "spacing": 1,
    "margin": 1,
    "right": 0,
    "speed": 1,
    "direction": 0,
    "bounce_margin": 1,
    "pause": 50,
    "vertical": 0,
    "blink": 0,
}


class _Module(SimulatedBoard):
    def _clear_memory(self) -> None:
        super()._clear_memory()
        self._registers = dict(_DEFAULTS)
        self._text = bytearray(30)

    def _redraw(self) -> bytes:
        text = self._text[: self._registers["length"]].decode("latin-1").translate(_SYMBOLS)
        self._store(0, 0, Shown(text, attributes=dict(self._registers)) if text else None)
        return b""


class OnechipsBoard(_Module):
    _NAMES = (
        *("mode", "length", "spacing", None, "margin", "right"),
        *("speed", "direction", "bounce_margin", "pause"),
    )

    def _find_frame(self, data: bytes) -> tuple[int, int] | None:
        found = re.search(b"\xf1...\xfe", data, re.DOTALL)
        return found and found.span()

    def _command_of(self, frame: bytes) -> int | None:
        return frame[2] if frame[1] == self.settings.address else None

    def _obey(self, frame: bytes) -> bytes:
        register, value = frame[2:4]
        if (register, value) == (0x03, 1):
            self._factory_reset()
        elif register == 0x07:
            self.screen_on = bool(value & 1)
            self._registers.update(vertical=value >> 1 & 1, blink=value >> 2 & 1)
        elif 0x04 <= register <= 0x0D:
            self._registers[str(self._NAMES[register - 0x04])] = value
        elif 0x20 <= register <= 0x3D:
            self._text[register - 0x20] = value
        return self._redraw()


class ComfileBoard(_Module):
    _FRAME = re.compile(b"\xa0|\xa1..|\xa2[^\0]*\0|[\xa3\xa6-\xaa].", re.DOTALL)

    def _find_frame(self, data: bytes) -> tuple[int, int] | None:
        first = re.search(b"[\xa0-\xa3\xa6-\xaa]", data)
        found = first and self._FRAME.match(data, first.start())
        return found and found.span()

    def _command_of(self, frame: bytes) -> int | None:
        return frame[0]

    def _obey(self, frame: bytes) -> bytes:
        registers = self._registers
        match list(frame):
            case [0xA0]:
                self._factory_reset()
            case [0xA1, left, right]:
                registers.update(margin=left or right, right=int(not left))
            case [0xA2, *text, 0]:
                self._text[:] = bytes(text[:30])
                registers["length"] = len(self._text)
            case [0xA3, 2 | 3 as way]:
                registers["vertical"] = way - 2
            case [0xA3, 4 | 5 as way]:
                registers["blink"] = 5 - way
            case [0xA6, 1 | 2 | 3 | 4 as way]:
                registers.update(mode=way // 2, direction=int(way == 3))
            case [0xA7 | 0xA8 | 0xA9 | 0xAA as command, value]:
                registers[("spacing", "speed", "bounce_margin", "pause")[command - 0xA7]] = value
        return self._redraw()
