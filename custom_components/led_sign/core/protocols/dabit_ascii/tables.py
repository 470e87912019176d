"""The attributes and commands of DABIT ASCII, and what their digits mean."""

from collections.abc import Callable
from typing import NamedTuple

from ...model.commands import COLORS
from ...model.vocabulary import FIELDS
from ..dabit import decoder as dabit
from ..decoder import within

Part = tuple[int, str, Callable[[int], object]]  # digits, name, meaning
_FIELDS = {number: name for name, (number, _) in FIELDS.items() if number}


class Kind(NamedTuple):
    name: str
    parts: tuple[Part, ...] = ()
    zero: str = ""  # what a lone 0 asks for, which otherwise is a reply's status
    reads: bool = False  # that 0 is never a status, as the reply holds a reading


def _pair(first: str, second: str) -> list[Part]:
    return [(2, name, dabit.ATTRIBUTES[name]) for name in (first, second)]


def _clock(digits: int) -> str:
    text = f"{digits:013}"
    return dabit.clock(bytes.fromhex(f"{text[:6]}0{text[6:]}"))


def _one_of_64(code: int) -> str:
    within(0, 63)(code)
    return f"red {code & 3}, green {code >> 2 & 3}, blue {code >> 4}, each of 3"


ATTRIBUTES: dict[bytes, list[Part]] = {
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
    b"K": [(2, "colour", _one_of_64)],
    b"T": [(1, "font group", within(0, 3))],
    b"U": [(3, "user glyph", str)],
    b"i": [(2, "field", lambda number: _FIELDS.get(number, f"number {number}"))],
}
# The vendor's examples write these two in either case.
ATTRIBUTES |= {b"u": ATTRIBUTES[b"U"], b"I": ATTRIBUTES[b"i"]}

_SIZE = ((2, "rows", str), (2, "columns", str), (1, "arrangement", dabit.arrangement))
_BRIGHTNESS: Part = (2, "brightness", lambda level: f"{level} %" if level else "automatic")
_IMAGE = (3, "image", dabit.stored_image)
_CLOCK = (13, "clock", _clock)
KINDS = {
    b"0": Kind("live message", zero="the text 0"),
    b"1": Kind("page", zero="the text 0"),
    b"20": Kind("stored image", (_IMAGE,) * 10),  # several take turns
    b"21": Kind("screen", ((1, "screen", dabit.on_off),), zero="screen off"),
    b"22": Kind("relays", tuple((5, f"relay {n}", dabit.relay) for n in range(1, 5))),
    b"30": Kind("set clock", (_CLOCK,)),
    b"31": Kind("read clock", (_CLOCK,)),
    b"32": Kind("set the default attributes"),
    b"40": Kind("set size; in a reply, the size applied", _SIZE),
    b"41": Kind("restart"),
    b"42": Kind("factory reset"),
    b"43": Kind("read size", _SIZE),
    b"44": Kind("set the modules' signal pattern"),
    b"45": Kind("read the modules' signal pattern"),
    b"50": Kind("set brightness", (_BRIGHTNESS,)),
    b"51": Kind("read brightness", (_BRIGHTNESS,)),
    b"54": Kind("set the speed of background images", ((2, "speed", str),)),
    b"55": Kind("set the blink count", ((2, "blinks", str),)),
    b"56": Kind("set the font weight", ((2, "horizontal", str), (2, "vertical", str))),
    b"60": Kind("page count", ((2, "pages", within(1, 10)),)),
    b"61": Kind("delete a page", ((2, "page", lambda page: "all" if page == 99 else page + 1),)),
    b"62": Kind("delete the live message (1), or run sections apart (Y) or together (N)"),
    b"70": Kind("fill", ((1, "colour", COLORS.__getitem__),), zero="black"),
    b"80": Kind("heartbeat, which answers no request"),
    b"81": Kind("identity"),
    b"83": Kind("read the MAC address", reads=True),
    b"95": Kind("store the names of the font files"),
    b"96": Kind("read the names of the font files", reads=True),
    b"D1": Kind("read temperature and humidity", reads=True),
}
