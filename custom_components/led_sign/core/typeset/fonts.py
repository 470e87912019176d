"""Which characters a sign's font has, and what stands in for the others."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from functools import cache

from anyascii import anyascii

from .layout import GLYPH_BASE, Cell
from .symbols import likeness

Font = Callable[[str], bool]

_TRANSLITERATED = 0x40000  # Unicode has no letters past its fourth plane
_LINE_BREAK = re.compile("\r\n?|[\u2028\u2029]")
_IN_A_SMALL_FONT = str.maketrans("\\~⬅➡◀▶", "/-←→←→")
# Where the symbol is missing, a way must still be shown.
_IN_LETTERS = dict(zip("←⬅◀→➡▶↑⬆▲↓⬇▼✖⚠", "<<<>>>^^^vvvx!", strict=True)) | {"↔": "<>", "‼": "!!"}
# All but the first picture of an emoji: its form, skin tone and keycap, and what is joined to it.
_TRIMMINGS = re.compile(
    "[\ufe0e\ufe0f\u20e3\U0001f3fb-\U0001f3ff]|\u200d[\u2190-\u2bff\U0001f000-\U0001faff]"
)
_DEGREES = re.compile("[°º˚] ?([CF])(?![A-Za-z])")
_LETTERS_IN_BOXES = range(0x1F100, 0x1F1E6)  # such as the P of a car park; flags come after them
LEFT_OUT = "\0"  # holds an emoji's place until close_gaps()


@cache
def preload() -> None:
    """Read anyascii's tables now, for Home Assistant, which allows no file on its event loop."""
    anyascii("".join(map(chr, range(0x80, _TRANSLITERATED, 0x100))))


def ksx1001(char: str) -> bool:
    # The codec spells a syllable outside KS X 1001 in eight bytes, and raises no error.
    return " " <= char <= "~" or ("가" <= char <= "힣" and len(char.encode("euc_kr")) == 2)


def unicode_bmp(char: str) -> bool:
    category = unicodedata.category(char)
    return char == " " or (char <= "\uffff" and category[0] not in "CZ" and category != "Mn")


def _is_emoji(char: str, spelled: str) -> bool:
    if re.fullmatch(":.+:", spelled):
        return True
    return 0x1F000 <= ord(char) <= 0x1FAFF and ord(char) not in _LETTERS_IN_BOXES


class Speller:
    """Spells one message in the characters that a sign has, and remembers what it changed."""

    def __init__(self, font: Font, glyphs: Mapping[str, int]) -> None:
        self.left_out: dict[str, None] = {}
        self._changed: dict[str, str] = {}
        self._font = font
        self._glyphs = glyphs

    def spell(self, text: str) -> str:
        """A glyph counts from GLYPH_BASE. Newlines stay."""
        if self._font is ksx1001 and text.isascii() and text.isprintable():
            return text
        text = _TRIMMINGS.sub("", _LINE_BREAK.sub("\n", text)).replace("\t", " ")
        return "".join(map(self._character, _DEGREES.sub(self._one_symbol, text)))

    def _one_symbol(self, degrees: re.Match[str]) -> str:
        symbol = "℃" if degrees[1] == "C" else "℉"
        return symbol if symbol in self._glyphs and not self._font("°") else degrees[0]

    def _character(self, char: str) -> str:
        alike = likeness(char)
        for form in (char, alike, alike.translate(_IN_A_SMALL_FONT) if alike > "~" else alike):
            if form == "\n" or (len(form) == 1 and self._font(form)):
                return form
            if form in self._glyphs:
                return chr(GLYPH_BASE + self._glyphs[form])
        return self._stand_in(char)

    def _stand_in(self, char: str) -> str:
        spelled = anyascii(char) if ord(char) < _TRANSLITERATED else ""
        if _is_emoji(char, spelled):
            if likeness(char) not in _IN_LETTERS:
                self.left_out[char] = None
                return LEFT_OUT
            spelled = _IN_LETTERS[likeness(char)]
        if unicodedata.category(char) in ("Cf", "Mn"):  # joiners and accents take no room
            spelled = ""
        else:
            spelled = "".join(
                c if self._font(c) else c.translate(_IN_A_SMALL_FONT) for c in spelled
            )
            if not spelled or not all(map(self._font, spelled)):
                spelled = "?"
        self._changed[char] = spelled
        return spelled

    def warnings(self) -> list[str]:
        warnings = []
        if self._changed:
            shown = _some([f"{char!r} as {other!r}" for char, other in self._changed.items()])
            warnings.append(f"text: the font lacks some characters; showing {shown}")
        if self.left_out:
            names = _some([repr(char) for char in self.left_out])
            warnings.append(f"text: the sign has nothing like {names}; left out")
        return warnings


def _some(items: list[str]) -> str:
    more = f" and {len(items) - 10} more" if len(items) > 10 else ""
    return ", ".join(items[:10]) + more


def close_gaps(line: list[Cell]) -> list[Cell]:
    """The line without what was left out, nor the blank that set that off from the words."""
    kept: list[Cell] = []
    in_gap = False
    for cell in line:
        if cell.char == LEFT_OUT:
            in_gap = True
            continue
        if not (in_gap and cell.char == " " and (not kept or kept[-1].char == " ")):
            kept.append(cell)
        in_gap = False
    if in_gap and kept and kept[-1].char == " ":
        kept.pop()
    return kept
