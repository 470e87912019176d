"""Explains DABIT ASCII."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from ..dabit import decoder as dabit
from ..decoder import UNKNOWN, Broken, Decoder
from .frames import ADDRESSES, check_digits
from .tables import ATTRIBUTES, KINDS, Kind, Part

_STATUSES = {
    b"0": "done",
    b"F": "failed",
    b"F1": "wrong format",
    b"F2": "out of range",
    b"F3": "not supported",
}
_CHARSETS = ("euc_kr", "utf-16-be", "utf-8", "utf-8")
# Old boards answer a brightness with its level, 0 to 255, in place of the kind's second digit.
# At these percentages that byte is a digit, so the reply looks like another command's.
_LOOKALIKES = {b"53": 20, b"55": 21, b"58": 22}


def _shortest_form(overlong: re.Match[bytes]) -> bytes:
    _, high, low = overlong[0]
    return chr((high & 0x3F) << 6 | low & 0x3F).encode()


def _decoded(data: bytes, encoding: str) -> str:
    if encoding == "utf-8":  # boards want three bytes even where UTF-8 allows only two
        data = re.sub(rb"\xe0[\x80-\x9f][\x80-\xbf]", _shortest_form, data)
    return repr(data.decode(encoding).replace("//", "/"))


def _text(encoding: str | None, data: bytes) -> str:
    if encoding == "utf-8" and re.search(rb"[\xc2-\xdf]", data):
        warning = "a board reads three bytes for a character outside ASCII, and one here has two"
        return f"{_decoded(data, encoding)}; {warning}"
    if encoding:
        return _decoded(data, encoding)
    # Without /F the board's default holds, which an installer may have changed.
    if not data.isascii() and re.fullmatch(rb"([\0-\x7f]|[\xe0-\xef][\x80-\xbf]{2})+", data):
        return f"{_decoded(data, 'utf-8')}, if the board's default charset is UTF-8"
    with suppress(UnicodeDecodeError):
        return _decoded(data, "euc_kr")
    with suppress(UnicodeDecodeError):
        return f"{_decoded(data, 'utf-16-be')}, if the board's default charset is UTF-16"
    raise ValueError("is not EUC-KR, UTF-8 or UTF-16")


class Ascii(Decoder):
    @staticmethod
    def recognises(data: bytes) -> bool:
        return data.startswith(b"![") or b"!]" in data[-4:]

    def frame(self) -> None:
        begin = self.at
        self.expect(b"![", "start")
        addresses = {char.encode(): number for number, char in enumerate(ADDRESSES)}
        may_be_reply = self.take(1, "address", addresses.__getitem__) == b"0"
        checked = self.take(1, "check flag", {b"0": "no digits", b"1": "digits follow"}.__getitem__)
        if may_be_reply and self._match(rb"5\D0!\]"):
            self._brightness_reply()
        else:
            self._body(self._kind(), may_be_reply)
        self.expect(b"!]", "end")
        if checked == b"1":
            self._check_digits(check_digits(self.data[begin : self.at]))
        self._skip(rb"\s+")

    def _match(self, pattern: bytes, end: int | None = None) -> bytes:
        """What the pattern matches here; empty if it does not."""
        found = re.compile(pattern).match(self.data, self.at, end or len(self.data))
        return found[0] if found else b""

    def _skip(self, pattern: bytes) -> None:
        self.at += len(self._match(pattern))

    def _check_digits(self, digits: bytes) -> None:
        found = self.data[self.at : self.at + 2]
        if found.upper() != digits:
            cause = f"expected {digits.decode()}, found {found.decode('latin-1')!r}"
            raise Broken(self.at, f"check digits: {cause}")
        self.take(2, "check digits", "right")

    def _brightness_reply(self) -> None:
        self.take(1, "kind", "set brightness, as an old board answers it")
        self.number(1, "level", lambda level: f"{level} of 255, about {level / 2.55:.0f} %")
        self.take(1, "status", "reply: done")

    def _kind(self) -> bytes:
        kind = self._match(rb"[01]|[0-9A-Za-z]{1,2}")
        if not kind and self.at < len(self.data):
            raise Broken(self.at, "kind: expected a digit or a letter")
        return self.take(len(kind) or 1, "kind", KINDS.get(kind, Kind(UNKNOWN)).name)

    def _body(self, kind: bytes, may_be_reply: bool) -> None:
        end = self.data.find(b"!]", self.at)
        if end < 0:
            end = len(self.data)
        body = self.data[self.at : end]
        if not body:
            return
        if kind not in KINDS:
            self._data(end)
        elif body == b"0" and KINDS[kind].reads:
            self.take(1, "request", "read")
        elif may_be_reply and re.fullmatch(rb"0|F\d?", body):
            self._status(kind, body)
        elif kind in (b"0", b"1", b"32"):
            self._message(end)
        elif kind == b"80":
            self._skip(rb" ")
            self.take(end - self.at, "MAC address", lambda data: data.decode("ascii", "replace"))
        elif kind == b"81":
            self.take(len(body), "identity", dabit.identity_text)
            for name, fact in dabit.identity_facts(body).items():
                self.remark(name, fact)
        elif kind == b"D1":
            self._reading("temperature", "°C")
            self._reading("humidity", "%")
        elif KINDS[kind].parts:
            self._command(KINDS[kind].parts, end)
        else:
            self._data(end)
        if may_be_reply and body == b"0" and kind in _LOOKALIKES:
            percent = _LOOKALIKES[kind]
            self.remark("or", f"an old board's reply to a brightness of about {percent} %")

    def _data(self, end: int) -> None:
        self.take(end - self.at, "data", lambda data: repr(data.decode("euc_kr", "replace")))

    def _status(self, kind: bytes, status: bytes) -> None:
        meaning = f"reply: {_STATUSES.get(status, 'a failure')}"
        if status == b"0" and KINDS[kind].zero:
            meaning += f"; or, as a request: {KINDS[kind].zero}"
        self.take(len(status), "status", meaning)

    def _reading(self, name: str, unit: str) -> None:
        self._skip(rb" +")
        if not (number := self._match(rb"[-+]?\d+(\.\d+)?")):
            raise Broken(self.at, f"{name}: expected a number")
        self.take(len(number), name, f"{number.decode()} {unit}")

    def _digits(self, size: int, name: str, meaning: Callable[[int], object]) -> int:
        def read(data: bytes) -> object:
            if not data.isdigit():
                raise ValueError(f"expected {size} digits, found {data.decode('latin-1')!r}")
            return meaning(int(data))

        return int(self.take(size, name, read))

    def _command(self, parts: tuple[Part, ...], end: int) -> None:
        for size, name, meaning in parts:
            self._skip(rb" ")
            if name == "columns" and self._match(rb"\d{3} "):  # read from a very wide screen
                size = 3
            if self.at < end:
                self._digits(size, name, meaning)
        if self.at < end:
            raise Broken(self.at, "this command takes no more data")

    def _message(self, end: int) -> None:
        encoding = None
        while self.at < end:
            if text := self._match(rb"(?:[^/]|//)+", end):
                self.take(len(text), "text", partial(_text, encoding))
            elif self._match(rb"/[CG]#[0-9A-Fa-f]{6}"):
                self.take(9, "colour", bytes.decode)
            elif self._match(rb"/[CG][89A-Za-z]"):
                _, name, _ = ATTRIBUTES[self._attribute()][0]
                self.take(1, name, lambda code: f"{code.decode()} of 36, from firmware 4.5.4")
            else:
                key = self._attribute()
                numbers = [self._digits(*part) for part in ATTRIBUTES[key]]
                if key == b"F":
                    encoding = _CHARSETS[numbers[0]]

    def _attribute(self) -> bytes:
        names = {b"/" + key: f"/{key.decode()}" for key in ATTRIBUTES}
        return self.take(2, "attribute", names.__getitem__)[1:]
