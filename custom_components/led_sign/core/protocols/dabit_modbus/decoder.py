"""Explains Modbus RTU frames, by DABIT's map."""

from collections.abc import Callable

from ..dabit import decoder as dabit
from ..decoder import Broken, Decoder, within
from .driver import CLOCK, EXCEPTIONS, FIRST_SECTION, IMAGE, READ, RESET, WRITE, crc

_FUNCTIONS = {READ: "read registers", WRITE: "write registers"}
_FUNCTIONS |= {code | 0x80: f"exception to: {name}" for code, name in _FUNCTIONS.items()}
_Register = tuple[str, Callable[[int], object]]
_ATTRIBUTES = dabit.ATTRIBUTES | {"hold": dabit.half_seconds}  # Modbus has no long holds at 90
_CLOCK = ("year", "month", "day", "weekday", "hour", "minute", "second")
_FIXED: dict[int, _Register] = {
    0: ("map start", lambda value: int(f"{value:x}") * 1000),
    2: ("characters per section", within(1, 100)),
    4: ("rows", str),
    6: ("columns", str),
    8: ("mode", str),
    **{CLOCK + 2 * n: (name, lambda value: int(f"{value:x}")) for n, name in enumerate(_CLOCK)},
    IMAGE: ("stored image", dabit.stored_image),
}


def _character(code: int) -> str:
    if not code:
        return "empty"
    try:
        return repr(dabit.character(code.to_bytes(2), unicode=False))
    except UnicodeDecodeError:  # the charset is in another frame
        return f"{chr(code)!r}, if the charset is Unicode"


class Modbus(Decoder):
    @staticmethod
    def recognises(data: bytes) -> bool:
        return len(data) > 1 and data[0] < 0xA0 and data[1] in _FUNCTIONS

    def frame(self) -> None:
        begin = self.at
        self.number(1, "slave address")
        function = self.number(1, "function", _FUNCTIONS.__getitem__)
        rest = self.data[begin:]
        short = len(rest) == 8 or crc(rest[:6]) == rest[6:8]
        if function & 0x80:
            self.number(1, "exception", lambda n: EXCEPTIONS.get(n, (0, "a failure"))[1])
        elif function == READ and not short:
            for index in range(self.number(1, "byte count", within(2, 250)) // 2):
                self.number(2, f"register {index + 1}")
        else:
            address = self.number(2, "address", lambda at: f"{at}: {self._register(at)[0]}")
            count = self.number(2, "registers", within(1, 125))
            if not short:
                if self.number(1, "byte count") != 2 * count:
                    raise Broken(self.at - 1, f"byte count: expected {2 * count}")
                for index in range(count):
                    self.number(2, *self._register(address + 2 * index))
        self.expect(crc(self.data[begin : self.at]), "CRC")

    def _register(self, address: int) -> _Register:
        offset, room = address - self.settings.map_start, self.characters
        section, place = divmod(offset - FIRST_SECTION, 32 + 4 * room)
        index = place // 2
        if address == RESET:
            return "reset the map", str
        if offset in _FIXED or not 0 <= section < 3 or offset % 2:
            return _FIXED.get(offset, ("outside the map", str))
        if index < 16:
            name, meaning = list(_ATTRIBUTES.items())[index]
            return f"section {section} {name}", meaning
        if index < 16 + room:
            return f"section {section} colour {index - 15}", dabit.color
        return f"section {section} character {index - 15 - room}", _character
