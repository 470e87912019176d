"""Explains the OCS-DT01's two command sets."""

from collections.abc import Callable

from ..decoder import Broken, Decoder, within
from . import comfile
from .driver import MAX_CHARACTERS, SYMBOLS
from .onechips import BLINK, END, ON, START, VERTICAL, Register

_Meaning = Callable[[int], object]
_SYMBOLS = {code: char for char, code in SYMBOLS.items()}
_SIDE = ("left", "right").__getitem__
_MARGIN, _SPACING, _TICKS = within(1, 30, "dots"), within(0, 5, "dots"), within(0, 240, "× 20 ms")


def _character(code: int) -> str:
    within(0x20, 0x7F)(code)
    return _SYMBOLS.get(code, chr(code))


def _display(bits: int) -> str:
    names = {ON: ("off", "on"), VERTICAL: ("horizontal", "vertical"), BLINK: ("steady", "blink")}
    return ", ".join(words[bool(bits & bit)] for bit, words in names.items())


_VALUES: dict[Register, _Meaning] = {
    Register.RESET: ("nothing", "reset").__getitem__,
    Register.MODE: ("still", "scroll", "bounce").__getitem__,
    Register.LENGTH: within(0, MAX_CHARACTERS, "characters"),
    Register.SPACING: _SPACING,
    Register.DISPLAY: _display,
    Register.MARGIN: _MARGIN,
    Register.ALIGNMENT: _SIDE,
    Register.SPEED: _TICKS,
    Register.DIRECTION: _SIDE,
    Register.BOUNCE_MARGIN: _MARGIN,
    Register.PAUSE: _TICKS,
}
_REGISTERS: dict[int, tuple[str, _Meaning]] = {
    **{at: (at.name.lower().replace("_", " "), meaning) for at, meaning in _VALUES.items()},
    **{
        Register.TEXT + n: (f"character {n + 1}", lambda code: repr(_character(code)))
        for n in range(MAX_CHARACTERS)
    },
}
_COMMANDS: dict[int, tuple[str, _Meaning | None]] = {
    comfile.RESET: ("reset", None),
    comfile.ALIGN: ("alignment", None),
    comfile.TEXT: ("text", None),
    comfile.STYLE: ("style", {code: name for name, code in comfile.STYLES.items()}.__getitem__),
    comfile.MODE: ("mode", {code: name for name, code in comfile.MODES.items()}.__getitem__),
    comfile.SPACING: ("spacing", _SPACING),
    comfile.SPEED: ("speed", _TICKS),
    comfile.BOUNCE_MARGIN: ("bounce margin", _MARGIN),
    comfile.PAUSE: ("pause", _TICKS),
}


class Onechips(Decoder):
    @staticmethod
    def recognises(data: bytes) -> bool:
        return data[0] == START

    def frame(self) -> None:
        self.expect(bytes([START]), "start")
        self.number(1, "id", within(0, 7))
        self.number(1, *_REGISTERS[self.number(1, "register", lambda at: _REGISTERS[at][0])])
        self.expect(bytes([END]), "end")


class Comfile(Decoder):
    @staticmethod
    def recognises(data: bytes) -> bool:
        return data[0] in _COMMANDS

    def frame(self) -> None:
        command = self.number(1, "command", lambda code: _COMMANDS[code][0])
        name, meaning = _COMMANDS[command]
        if meaning:
            self.number(1, name, meaning)
        elif command == comfile.ALIGN:
            self.take(2, "margin", lambda d: f"{_MARGIN(d[0] or d[1])}, {_SIDE(not d[0])}")
        elif command == comfile.TEXT:
            size = len(self.data[self.at :].partition(b"\0")[0])
            if size > MAX_CHARACTERS:
                raise Broken(
                    self.at + MAX_CHARACTERS, f"text: more than {MAX_CHARACTERS} characters"
                )
            self.take(size, "text", lambda data: repr("".join(map(_character, data))))
            self.expect(b"\0", "end")
