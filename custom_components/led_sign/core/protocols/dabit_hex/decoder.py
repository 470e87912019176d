"""Explains DABIT HEX."""

from collections.abc import Callable
from itertools import groupby

from ..dabit import decoder as dabit
from ..decoder import UNKNOWN, Broken, Decoder, within
from .frames import BITS_PER_PIXEL, END, HAS_CRC, START, STATUSES, TELL, Op, crc

_OPS = {op.value: op.name.lower().replace("_", " ") for op in Op}
_LENGTH = 0x0FFF  # the bits of the length field that count bytes
_QUERY = TELL[0]
_DEPTHS = {bits: f"{name} colours" for name, bits in BITS_PER_PIXEL.items()}
_PERCENT = within(0, 100, "%")
_FAILURES = {0x80: "any other failure", 0xF0: "the board refused the data"}
_READS: dict[int, int] = {Op.READ_CLOCK: 0, Op.LIGHT_SENSOR: 0, Op.IDENTITY: _QUERY}
_SINGLE: dict[int, tuple[str, Callable[[int], str]]] = {
    Op.SCREEN: ("screen", dabit.on_off),
    Op.BRIGHTNESS: ("brightness", within(1, 100, "%")),
    Op.STORED_IMAGE: ("image", dabit.stored_image),
    Op.PAGE_COUNT: ("pages", within(1, 10)),
    Op.CLEAR_PAGES: ("pages", {0x80: "all"}.__getitem__),
    Op.RESTART: ("request", {0: "restart"}.__getitem__),
}


def _length(field: int) -> str:
    if field & HAS_CRC:
        return within(3, _LENGTH, "bytes, two of them a CRC")(field & _LENGTH)
    return within(1, _LENGTH, "bytes")(field & _LENGTH)


def _status(code: int) -> str | None:
    if code in STATUSES:
        return STATUSES[code].message or "done"
    return _FAILURES.get(code)


class Hex(Decoder):
    @staticmethod
    def recognises(data: bytes) -> bool:
        return data.startswith(START) or (data.endswith(END) and not data.startswith(b"!["))

    def frame(self) -> None:
        self.expect(START, "start")
        begin = self.at
        address = self.number(1, "address", within(0, 31))
        field = self.number(2, "length", _length)
        length = field & _LENGTH
        end = self.at + length
        if self.data[end : end + 2] != END and self.data.endswith(END) and self.at < len(self.data):
            actual = len(self.data) - 2 - self.at
            raise Broken(self.at - 2, f"length: says {length}, but {actual} bytes precede 10 03")
        if field & HAS_CRC:
            end -= 2
        op = self.number(1, "command", lambda op: _OPS.get(op, UNKNOWN))
        size = end - self.at
        if size:
            self._data(op, size, may_be_reply=address == 0)
        if self.at != end:
            raise Broken(min(self.at, end), f"this command does not take {size} data bytes")
        if field & HAS_CRC:
            self.expect(crc(self.data[begin:end]), "CRC")
        self.expect(END, "end")

    def _data(self, op: int, size: int, *, may_be_reply: bool) -> None:
        first = int.from_bytes(self.data[self.at : self.at + 1])
        if op not in _OPS:
            self.take(size, "data")
        elif size == 1 and first == _READS.get(op):
            self.take(1, "request", "read")
        elif size == 1:
            self._single(op, may_be_reply)
        elif op == Op.MESSAGE:
            self._message(size)
        elif op == Op.RELAYS:
            for output in range(1, size // 2 + 1):
                self.take(2, f"relay {output}", lambda d: dabit.relay(int.from_bytes(d, "little")))
        elif op in (Op.SET_CLOCK, Op.READ_CLOCK):
            self.take(7, "clock", dabit.clock)
        elif op == Op.SCREEN_SIZE and first == _QUERY:
            self.take(1, "reply", "the size that the board applied")
            self.number(1, "rows")
            self.number(1, "columns")
        elif op in (Op.SCREEN_SIZE, Op.FACTORY_RESET):
            self._size(size)
        elif op == Op.FILL:
            self.number(1, "depth", _DEPTHS.__getitem__)
            self.number(1, "colour", lambda c: f"red {c & 7}, green {c >> 3 & 7}, blue {c >> 6}")
            self.take(3, "reserved")
        elif op == Op.BRIGHTNESS and size == 13:
            self._automatic_brightness()
        elif op == Op.LIGHT_SENSOR:
            self.number(1, "mode", lambda mode: "automatic" if mode == 1 else "not automatic")
            self.number(1, "light", _PERCENT)
            self.number(1, "brightness", _PERCENT)
        elif op == Op.IDENTITY and first == _QUERY:
            self.take(1, "reply", "who the board is")
            text = self.take(size - 1, "identity", dabit.identity_text)
            for name, fact in dabit.identity_facts(text).items():
                self.remark(name, fact)
        elif op not in _SINGLE:
            self.take(size, "data")

    def _size(self, size: int) -> None:
        self.number(1, "depth", _DEPTHS.__getitem__)
        self.number(1, "rows")
        self.number(1, "columns")
        if size > 3:
            self.number(1, "arrangement", dabit.arrangement)
        if size == 6:
            self.take(1, "reserved")
            self.number(1, "request", {_QUERY: "tell the size that was applied"}.__getitem__)

    def _automatic_brightness(self) -> None:
        self.take(9, "brightness", "automatic, by the light sensor")
        for name in ("lowest light", "highest light", "lowest brightness", "highest brightness"):
            self.number(1, name, _PERCENT)

    def _single(self, op: int, may_be_reply: bool) -> None:
        """One byte may be a request's value, a reply's status, or either."""
        name, meaning = _SINGLE.get(op, ("status", None))

        def either(value: int) -> str:
            status = _status(value) if may_be_reply else None
            try:
                asked = meaning(value) if meaning else None
            except (ValueError, LookupError):
                if not status:
                    raise
                asked = None
            if asked and status:
                return f"{asked}; or, as a reply: {status}"
            return asked or (f"reply: {status}" if status else "not in the manuals")

        self.number(1, name, either)

    def _message(self, size: int) -> None:
        values = {name: self.number(1, name, mean) for name, mean in dabit.ATTRIBUTES.items()}
        if size < 16 or size % 2:
            raise Broken(self.at, "colours and text must be equally long")
        count, unicode = (size - 16) // 2, values["charset"] == 1
        text = self.data[self.at + count : self.at + 2 * count]
        starts, at = [], 0
        while at < len(text):
            starts.append(at)
            at += 2 if unicode or text[at] >= 0x80 else 1

        def colors(data: bytes) -> str:
            runs = groupby(data[start] for start in starts)
            return ", ".join(f"{len(list(run))} × {dabit.color(value)}" for value, run in runs)

        def characters(data: bytes) -> str:
            codes = (data[a:b] for a, b in zip(starts, [*starts[1:], count], strict=False))
            return repr("".join(dabit.character(code, unicode) for code in codes))

        self.take(count, "colours", colors)
        self.take(count, "text", characters)
