"""What DABIT's numbers mean, in all three protocols."""

import re
from collections.abc import Callable, Iterable

from ...model.commands import COLORS
from ...model.vocabulary import EFFECT_NAMES
from ...typeset.panel import FONT_CODES
from ..decoder import within
from .driver import FOREVER, RELAY_KEEP, RELAY_ON, clock_from_bcd

_FONT_SIZES = {code: f"{size} pixels" for size, code in FONT_CODES.items()}
_CHARSETS = ("EUC-KR", "UTF-16", "UTF-8, standard font", "UTF-8, Unicode font")
_LONG_HOLDS = {90: "2 minutes", 98: "9 hours"}  # the manual names only the ends of the range
_DEPTHS = {"02B": "3", "08C": "8", "08B": "256", "16C": "65,536"}
_LAYOUTS = (
    "horizontal",
    "vertical, one row",
    "vertical, two rows",
    "horizontal, double-sided",
    "vertical, double-sided",
    "horizontal, two rows",
)
on_off = ("off", "on").__getitem__


def _effect(code: int) -> str:
    return EFFECT_NAMES.get(code, f"number {code}, which the manuals do not list")


def _repeat(times: int) -> str:
    return {0: "section off", FOREVER: "forever"}.get(times) or within(1, 98, "times")(times)


def _end(steps: int) -> str:
    return f"{steps * 4} pixels" if steps else "the screen's edge"


def half_seconds(halves: int) -> str:
    return f"{halves / 2:g} s"


def _hold(code: int) -> str:
    if code < 90:
        return half_seconds(code)
    if code > 98:
        return f"code {code}, past the longest hold that we know"
    return _LONG_HOLDS.get(code, f"long hold {code - 89} of 9, between 2 minutes and 9 hours")


def arrangement(code: int) -> str:
    return _LAYOUTS[code] if code < len(_LAYOUTS) else f"number {code}"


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
    "hold": _hold,
    "x start": lambda steps: f"{steps * 4} pixels",
    "y start": lambda steps: f"{steps * 4} pixels",
    "x end": _end,
    "y end": _end,
    "background image": stored_image,
}


def color(value: int) -> str:
    words = COLORS[value & 7]
    if value & 0x70:
        words += f" on {COLORS[value >> 4 & 7]}"
    if group := (0x00, 0x08, 0x80, 0x88).index(value & 0x88):
        words += f" in font group {group}"
    return words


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


def identity_text(data: bytes) -> str:
    return repr(data.decode("ascii", "replace"))


def identity_facts(data: bytes) -> dict[str, str]:
    """What a board's text about itself says. Each generation leaves some of it out."""
    text, facts = data.decode("ascii", "replace"), {}
    if found := re.search(r"DIBD[0-9A-Z]+", text):
        facts["model"] = found[0]
    if found := re.search(r"_(\d\d[BC])_(\d\d)R(\d{3})C", text):
        facts["colours"] = _DEPTHS.get(found[1], found[1])
        facts["largest size"] = f"{int(found[2])} rows of {int(found[3])} modules"
    if found := re.search(r"\bV\d+(\.\d+)+", text):
        facts["firmware"] = found[0]
    if found := re.search(r"(\d\d)x(\d{3})-L(\d)", text):
        facts["size"] = f"{int(found[1])} rows of {int(found[2])} modules"
        facts["arrangement"] = arrangement(int(found[3]))
    if found := re.search(r"-C([01])\b", text):
        facts["automatic brightness"] = on_off(int(found[1]))
    return facts
