"""Which characters a sign's font has, and what stands in for the others."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from functools import cache

from anyascii import anyascii

from .layout import GLYPH_BASE

Font = Callable[[str], bool]

_TRANSLITERATED = 0x40000  # Unicode has no letters past its fourth plane
_LINE_BREAK = re.compile("\r\n?|[\u2028\u2029]")
_LOOKALIKES = str.maketrans("\\~", "/-")


@cache
def preload() -> None:
    """Read anyascii's tables now, so that it never opens a file on the event loop."""
    anyascii("".join(map(chr, range(0x80, _TRANSLITERATED, 0x100))))


def ksx1001(char: str) -> bool:
    # The codec spells a syllable outside KS X 1001 in eight bytes, and raises no error.
    return " " <= char <= "~" or ("가" <= char <= "힣" and len(char.encode("euc_kr")) == 2)


def unicode_bmp(char: str) -> bool:
    category = unicodedata.category(char)
    return char == " " or (char <= "\uffff" and category[0] not in "CZ" and category != "Mn")


def _stand_in(char: str, font: Font, glyphs: Mapping[str, int]) -> str:
    if char in glyphs:
        return chr(GLYPH_BASE + glyphs[char])
    if unicodedata.category(char) in ("Cf", "Mn"):  # joiners and accents take no room
        return ""
    spelled = anyascii(char) if ord(char) < _TRANSLITERATED else ""
    spelled = "".join(c if font(c) else c.translate(_LOOKALIKES) for c in spelled)
    return spelled if spelled and all(map(font, spelled)) else "?"


def spell(text: str, font: Font, glyphs: Mapping[str, int], changed: dict[str, str]) -> str:
    """The text in characters that the font has, and newlines. Notes stand-ins in `changed`."""
    if font is ksx1001 and text.isascii() and text.isprintable():
        return text
    spelled = []
    for char in _LINE_BREAK.sub("\n", text).replace("\t", " "):
        if char == "\n" or font(char):
            spelled.append(char)
            continue
        spelled.append(_stand_in(char, font, glyphs))
        if char not in glyphs:
            changed[char] = spelled[-1]
    return "".join(spelled)


def describe(changed: dict[str, str]) -> str:
    shown = [f"{char!r} as {stand_in!r}" for char, stand_in in list(changed.items())[:10]]
    more = f" and {len(changed) - 10} more" if len(changed) > 10 else ""
    return f"text: the font lacks some characters; showing {', '.join(shown)}{more}"
