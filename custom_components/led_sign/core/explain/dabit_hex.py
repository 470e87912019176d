"""Explains DABIT HEX."""

from itertools import groupby

from ..protocols.dabit_hex_frames import BITS_PER_PIXEL, END, START, STATUSES, Op
from . import dabit
from .base import Broken, Explainer, within

_DEPTHS = {bits: f"{name} colours" for name, bits in BITS_PER_PIXEL.items()}
_OPS = {op.value: op.name.lower().replace("_", " ") for op in Op}
_SINGLE = {
    Op.SCREEN: ("screen", dabit.on_off),
    Op.BRIGHTNESS: ("brightness", within(1, 100, "%")),
    Op.STORED_IMAGE: ("image", dabit.stored_image),
    Op.PAGE_COUNT: ("pages", within(1, 10)),
    Op.CLEAR_PAGES: ("pages", {0x80: "all"}.__getitem__),
    Op.READ_CLOCK: ("request", {0: "read"}.__getitem__),
}


def _status(code: int) -> str | None:
    if code == 0x80:
        return "any other failure"
    return (STATUSES[code].message or "done") if code in STATUSES else None


class Hex(Explainer):
    @staticmethod
    def recognises(data: bytes) -> bool:
        return data.startswith(START) or data.endswith(END)

    def frame(self) -> None:
        self.expect(START, "start")
        address = self.number(1, "address", within(0, 31))
        length = self.number(2, "length", lambda n: within(1, 4095, "bytes")(n & 0xFFF)) & 0xFFF
        end = self.at + length
        if self.data[end : end + 2] != END and self.data.endswith(END) and self.at < len(self.data):
            actual = len(self.data) - 2 - self.at
            raise Broken(self.at - 2, f"length: says {length}, but {actual} bytes precede 10 03")
        op = self.number(1, "command", lambda op: _OPS.get(op, "not in the manuals"))
        self._data(op, length - 1, may_be_reply=address == 0)
        if self.at != end:
            raise Broken(min(self.at, end), f"this command does not take {length - 1} data bytes")
        self.expect(END, "end")

    def _data(self, op: int, size: int, *, may_be_reply: bool) -> None:
        if size == 1:
            self._single(op, may_be_reply)
        elif op == Op.MESSAGE:
            self._message(size)
        elif op == Op.RELAYS:
            for output in range(1, size // 2 + 1):
                self.take(2, f"relay {output}", lambda d: dabit.relay(int.from_bytes(d, "little")))
        elif op in (Op.SET_CLOCK, Op.READ_CLOCK):
            self.take(7, "clock", dabit.clock)
        elif op in (Op.SCREEN_SIZE, Op.FACTORY_RESET):
            self.number(1, "depth", _DEPTHS.__getitem__)
            for name in ("rows", "columns", "arrangement")[: size - 1]:
                self.number(1, name)
        elif op == Op.FILL:
            self.number(1, "depth", _DEPTHS.__getitem__)
            self.number(1, "colour", lambda c: f"red {c & 7}, green {c >> 3 & 7}, blue {c >> 6}")
            self.take(3, "reserved")
        elif op not in _SINGLE and size:
            self.take(size, "data")

    def _single(self, op: int, may_be_reply: bool) -> None:
        """One byte may be a request's value, a reply's status, or either."""
        name, meaning = _SINGLE[Op(op)] if op in _SINGLE else ("status", None)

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
