"""Explains DABIT ASCII."""

import re
from collections.abc import Callable

from ..commands import COLORS
from ..protocols.dabit_ascii_frames import ADDRESSES, check_digits
from ..vocabulary import FIELDS
from . import dabit
from .base import Broken, Explainer, within

_Part = tuple[int, str, Callable[[int], object]]  # digits, name, meaning
_FIELDS = {number: name for name, (number, _) in FIELDS.items()}


def _pair(first: str, second: str) -> list[_Part]:
    return [(2, name, dabit.ATTRIBUTES[name]) for name in (first, second)]


def _clock(digits: int) -> str:
    text = f"{digits:013}"
    return dabit.clock(bytes.fromhex(f"{text[:6]}0{text[6:]}"))


_ATTRIBUTES: dict[bytes, list[_Part]] = {
    b"P": [(2, "page", lambda page: f"{page + 1}, if stored"), (2, "section", within(0, 3))],
    b"D": _pair("repeat", "interrupt"),
    b"F": _pair("charset", "font size"),
    b"E": _pair("entry effect", "exit effect"),
    b"S": _pair("speed", "hold"),
    b"X": _pair("x start", "x end"),
    b"Y": _pair("y start", "y end"),
    b"B": [(3, "background image", dabit.stored_image)],
    b"C": [(1, "colour", COLORS.__getitem__)],
    b"G": [(1, "background", COLORS.__getitem__)],
    b"T": [(1, "font group", within(0, 3))],
    b"U": [(3, "user glyph", str)],
    b"i": [(2, "field", lambda number: _FIELDS.get(number, f"number {number}"))],
}
_SIZE: list[_Part] = [(2, "rows", str), (2, "columns", str), (1, "arrangement", str)]
_BRIGHTNESS: list[_Part] = [(2, "brightness", lambda level: level or "automatic")]
_KINDS: dict[bytes, tuple[str, list[_Part]]] = {
    b"0": ("live message", []),
    b"1": ("page", []),
    b"20": ("stored image", [(3, "image", dabit.stored_image)]),
    b"21": ("screen", [(1, "screen", dabit.on_off)]),
    b"22": ("relays", [(5, f"relay {n}", dabit.relay) for n in range(1, 5)]),
    b"30": ("set clock", [(13, "clock", _clock)]),
    b"31": ("read clock", [(13, "clock", _clock)]),
    b"40": ("set size", _SIZE),
    b"42": ("factory reset", []),
    b"43": ("read size", _SIZE),
    b"50": ("set brightness", _BRIGHTNESS),
    b"51": ("read brightness", _BRIGHTNESS),
    b"60": ("page count", [(2, "pages", within(1, 10))]),
    b"61": ("delete a page", [(2, "page", lambda page: "all" if page == 99 else page + 1)]),
    b"62": ("delete the live message (1), or run sections apart (Y) or together (N)", []),
    b"70": ("fill", [(1, "colour", COLORS.__getitem__)]),
    b"81": ("read firmware", []),
}
_UNLISTED: tuple[str, list[_Part]] = ("not in the manuals", [])
_STATUSES = {b"0": "done", b"F": "failed", b"F1": "wrong format", b"F2": "out of range"}
_STATUSES[b"F3"] = "not supported"


class Ascii(Explainer):
    @staticmethod
    def recognises(data: bytes) -> bool:
        return data.startswith(b"![") or b"!]" in data[-4:]

    def frame(self) -> None:
        begin = self.at
        self.expect(b"![", "start")
        self.take(1, "address", lambda char: {c: n for n, c in enumerate(ADDRESSES)}[chr(char[0])])
        checked = self.take(1, "check flag", {b"0": "no digits", b"1": "digits follow"}.__getitem__)
        size = 1 if self.data[self.at : self.at + 1] in (b"0", b"1") else 2
        kind = self.take(size, "kind", lambda kind: _KINDS.get(kind, _UNLISTED)[0])
        end = self.data.find(b"!]", self.at)
        end = len(self.data) if end < 0 else end
        if reply := re.fullmatch(rb"(0|F\d?)(!?)", self.data[self.at : end]):
            self._status(kind, reply[1])
            if reply[2]:
                self.take(1, "extra", "some boards end a reply so")
        elif size == 1:
            self._message(end)
        else:
            self._command(_KINDS.get(kind, _UNLISTED)[1], end)
        self.expect(b"!]", "end")
        if checked == b"1":
            digits = check_digits(self.data[begin : self.at])
            if (found := self.data[self.at : self.at + 2]) != digits:
                cause = f"expected {digits.decode()}, found {found.decode('latin-1')!r}"
                raise Broken(self.at, f"check digits: {cause}")
            self.take(2, "check digits", "right")
        while self.data[self.at : self.at + 1].isspace():
            self.at += 1

    def _status(self, kind: bytes, status: bytes) -> None:
        asks = {b"21": "screen off", b"70": "black", b"0": "the text 0", b"1": "the text 0"}
        other = f"; or, as a request: {asks[kind]}" if status == b"0" and kind in asks else ""
        self.take(len(status), "status", f"reply: {_STATUSES.get(status, 'a failure')}{other}")

    def _digits(self, size: int, name: str, meaning: Callable[[int], object]) -> int:
        def read(data: bytes) -> object:
            if not data.isdigit():
                raise ValueError(f"expected {size} digits, found {data.decode('latin-1')!r}")
            return meaning(int(data))

        return int(self.take(size, name, read))

    def _command(self, parts: list[_Part], end: int) -> None:
        for part in parts:
            self.at += self.data[self.at : self.at + 1] == b" "
            if self.at < end:
                self._digits(*part)
        if self.at < end and parts and self.data[self.at : end] != b"!":
            raise Broken(self.at, "this command takes no more data")
        if self.at < end:
            self.take(end - self.at, "data", lambda data: repr(data.decode("euc_kr", "replace")))

    def _message(self, end: int) -> None:
        encoding = "euc_kr"
        while self.at < end:
            if text := re.compile(rb"(?:[^/]|//)+").match(self.data, self.at, end):
                self._text(len(text[0]), encoding)
            elif re.compile(rb"/[CG]#[0-9A-Fa-f]{6}").match(self.data, self.at):
                self.take(9, "colour", bytes.decode)
            else:
                key = self.take(2, "attribute", lambda key: _ATTRIBUTES[key[1:]] and key.decode())
                numbers = [self._digits(*part) for part in _ATTRIBUTES[key[1:]]]
                if key == b"/F":
                    encoding = ("euc_kr", "utf-16-be", "utf-8", "utf-8")[numbers[0]]

    def _text(self, size: int, encoding: str) -> None:
        self.take(size, "text", lambda data: repr(data.decode(encoding).replace("//", "/")))
