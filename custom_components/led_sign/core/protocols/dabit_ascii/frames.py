"""DABIT ASCII on the wire: `![` address, check flag, kind, data `!]`."""

import re
from collections.abc import Callable, Iterator
from functools import partial, reduce
from operator import xor

from ...model.results import Outcome, Status
from ...model.settings import Settings
from ..dabit.driver import clock_from_bcd
from ..driver import FLASH_REST, Request

ADDRESSES = "0123456789ABCDEFGHIJKLMNOPQRSTUV"
LIVE, PAGE, SET_SIZE, BRIGHTNESS = "0", "1", "40", "50"
READ_CLOCK, READ_SIZE, READ_BRIGHTNESS, IDENTITY, CLIMATE = "31", "43", "51", "81", "D1"
_FAILURES = {
    "F": (Status.REJECTED, "the board refused the frame"),
    "F1": (Status.REJECTED, "the board found the format wrong"),
    "F2": (Status.REJECTED, "the board found the data out of range"),
    "F3": (Status.UNSUPPORTED, "the board does not support this"),
}
_DONE = Outcome(Status.OK, code=0)
SCRAP = Outcome(Status.UNSUPPORTED, "the board does not know this command")
_DEGREES = r"(-?\d{1,3}(?:\.\d{1,2})?)"

# By kind: the reply's kind and data, and its value from the pattern's groups.
_READINGS: dict[str, tuple[str, Callable[..., object]]] = {
    READ_CLOCK: (
        r"31 ?(\d\d)(\d\d)(\d\d)(\d)(\d\d)(\d\d)(\d\d)",
        lambda *fields: clock_from_bcd(int(field, 16) for field in fields),
    ),
    READ_SIZE: (r"43 ?(\d\d) ?(\d{2,3}) (\d)", lambda *numbers: tuple(map(int, numbers))),
    READ_BRIGHTNESS: (r"51 ?(\d\d)", int),
    IDENTITY: (r"81(.{4,})", str),
    CLIMATE: (
        rf"D1 +{_DEGREES} +{_DEGREES}",
        lambda degrees, percent: {"temperature": float(degrees), "humidity": float(percent)},
    ),
}
# Commands that may be answered with something else than the status 0.
_RECEIPTS: dict[str, tuple[str, Callable[..., object]]] = {
    SET_SIZE: (r"40(\d\d)(\d\d)\d", lambda rows, columns: (int(rows), int(columns))),
    BRIGHTNESS: (r"5.0", lambda: None),  # old boards put the level, as a raw byte, into the kind
}


def check_digits(frame: bytes) -> bytes:
    return b"%02X" % reduce(xor, frame)


def request(
    settings: Settings, kind: str, data: bytes = b"", *, slow: bool = False, flash: bool = False
) -> Request:
    frame = f"![{ADDRESSES[settings.address]}{settings.checksum:d}{kind}".encode() + data + b"!]"
    if settings.checksum:
        frame += check_digits(frame)
    parse = partial(parse_reply, kind, kind + data.decode("latin-1"), settings.checksum)
    return Request(frame, parse, slow, FLASH_REST if flash else 0)


def _bodies(data: bytes, checked: bool) -> Iterator[str]:
    """The kind and data of each whole reply."""
    for piece in data.split(b"![")[1:]:
        inner, end, rest = piece.partition(b"!]")
        if not end or not inner.startswith(b"01" if checked else b"00"):
            continue
        if not checked or rest[:2].upper() == check_digits(b"![" + inner + end):
            yield inner[2:].decode("ascii", "replace")


def parse_reply(kind: str, sent: str, checked: bool, data: bytes) -> Outcome | None:
    """Frames of other kinds are passed over: a board may send a heartbeat at any time."""
    form = _READINGS.get(kind) or _RECEIPTS.get(kind)
    for body in _bodies(data, checked):
        status = body.removeprefix(kind) if body.startswith(kind) else ""
        if re.fullmatch(r"F\d?", status):
            verdict, why = _FAILURES.get(status, (Status.ERROR, f"the board reported {status}"))
            return Outcome(verdict, why, int(status, 16))
        if form and (found := re.fullmatch(form[0], body, re.DOTALL)):
            return Outcome(Status.OK, code=0, value=form[1](*found.groups()))
        if status == "0" and kind not in _READINGS:
            return _DONE
        # The oldest boards may answer a command with a scrap of it. The whole of it is an echo.
        scrap = sent.startswith(body) or re.fullmatch(f"{kind[0]}[0F]", body)
        if len(kind) == 2 and scrap and body != sent:
            return SCRAP
    return None
