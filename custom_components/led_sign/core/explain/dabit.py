"""What DABIT's numbers mean, in all three protocols."""

from collections.abc import Callable, Iterable

from ..commands import COLORS
from ..protocols.dabit import FOREVER, RELAY_KEEP, RELAY_ON, clock_from_bcd
from ..protocols.dabit_layout import FONT_CODES
from ..vocabulary import EFFECT_NAMES
from .base import within

_FONT_SIZES = {code: f"{size} pixels" for size, code in FONT_CODES.items()}
_CHARSETS = ("EUC-KR", "UTF-16", "UTF-8, standard font", "UTF-8, Unicode font")
on_off = ("off", "on").__getitem__


def _effect(code: int) -> str:
    return EFFECT_NAMES.get(code, f"number {code}, which the manuals do not list")


def _repeat(times: int) -> str:
    return {0: "section off", FOREVER: "forever"}.get(times) or within(1, 98, "times")(times)


def _end(steps: int) -> str:
    return f"{steps * 4} pixels" if steps else "the screen's edge"


def stored_image(number: int) -> str:
    return f"number {number}" if number else "none"


ATTRIBUTES: dict[str, Callable[[int], str]] = {
    "page": lambda page: within(1, 10)(page) if page else "live",
    "section": within(0, 3),
    "repeat": _repeat,
    "interrupt": ("after the current message", "at once").__getitem__,
    "charset": _CHARSETS.__getitem__,
    "font size": _FONT_SIZES.__getitem__,
    "entry effect": _effect,
    "exit effect": _effect,
    "reserved": str,
    "speed": str,
    "hold": lambda halves: f"{halves / 2:g} s",
    "x start": lambda steps: f"{steps * 4} pixels",
    "y start": lambda steps: f"{steps * 4} pixels",
    "x end": _end,
    "y end": _end,
    "background image": stored_image,
}


def color(value: int) -> str:
    group = bool(value & 0x08) + 2 * bool(value & 0x80)
    ground = f" on {COLORS[value >> 4 & 7]}" if value & 0x70 else ""
    return COLORS[value & 7] + ground + f" in font group {group}" * bool(group)


def character(code: bytes, unicode: bool) -> str:
    if len(code) == 2 and code[0] == 0xE0:
        return f"{{glyph {code[1]}}}"
    return code.decode("utf-16-be") if unicode else code.lstrip(b"\0").decode("euc_kr")


def relay(value: int) -> str:
    named = {0: "off", RELAY_ON: "on", RELAY_KEEP: "left as it is"}
    return named.get(value) or f"on for {int(within(1, RELAY_ON)(value)) / 10:g} s"


def clock(fields: Iterable[int]) -> str:
    digits = list(fields)
    if (moment := clock_from_bcd(digits)) is None:
        raise ValueError("is no date and time in BCD")
    return f"{moment}, weekday {digits[3]}"
