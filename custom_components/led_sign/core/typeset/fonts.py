"""Which characters a sign's font has, and what stands in for the others."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from functools import cache

from anyascii import anyascii

from ..model.spans import Span
from ..model.warnings import Warn
from .korean import has_hangul, in_hangul
from .layout import GLYPH_BASE, Cell
from .numerals import KEYCAP, LEFT_OUT, TOKEN, Piece, kept_apart
from .symbols import likeness

Font = Callable[[str], bool]

_TRANSLITERATED = 0x40000  # Unicode has no letters past its fourth plane
_LINE_BREAK = re.compile("\r\n?|[\u2028\u2029]")
_IN_A_SMALL_FONT = str.maketrans("\\~⬅➡◀▶", "/-←→←→")
# Where the symbol is missing, a way must still be shown.
_IN_LETTERS = dict(zip("←⬅◀→➡▶↑⬆▲↓⬇▼✖⚠", "<<<>>>^^^vvvx!", strict=True)) | {"↔": "<>", "‼": "!!"}
# The font has no such shape. These come nearest, and get a warning.
_NEAREST = dict(zip("※★☆✦✧○◯◎□◻◽▢☐", "☼◆◆◆◆•••▪▪▪▪▪", strict=True))
_PICTURE = "[\u2190-\u2bff\U0001f000-\U0001faff]"
_EMOJI_FORM = re.compile("[\ufe0e\ufe0f]")
# All but the first picture of an emoji: its skin tone, and what is joined to it. Only a digit keeps
# its keycap, which sets it off from the next digit.
_TRIMMINGS = re.compile(
    f"(?<={_PICTURE})([\U0001f3fb-\U0001f3ff]|\u200d{_PICTURE})|(?<![0-9]){KEYCAP}"
)
# Transliterated, 5‰ would be 5%0, 5Ω 5O, and 5μg a thousand times as much.
_UNITS = {"‰": "permille", "‱": "permyriad", "Ω": "Ohm", "μ": "u", "⌀": "dia"}
_GREEK_WORD = re.compile("[μΩ][Ά-ΨΪ-ώ]|(?<=[Ά-λν-ώ])[μΩ]")
_MIDDLE_DOTS = "·ㆍᆞ‧・･⸱∙⋅"
_DEGREES = re.compile("[°º˚] ?([CF])(?![A-Za-z])")
_LETTERS_IN_BOXES = range(0x1F100, 0x1F1E6)  # such as the P of a car park; flags come after them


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

    def spell(self, spans: Sequence[Span]) -> list[str]:
        """The text of each span. A glyph counts from GLYPH_BASE. Newlines stay."""
        texts = [span.text or "" for span in spans]
        whole = "".join(texts)
        if self._is_plain(whole):
            return texts
        # A number or a word may go on in the next span, so all are read as one text.
        texts = [self._tidied(span) for span in spans]
        owners = [number for number, text in enumerate(texts) for _ in text]
        tokens = list(TOKEN.finditer("".join(texts)))
        korean = has_hangul(whole)
        pieces = [self._piece(token, korean) for token in tokens]
        spelled = [""] * len(spans)
        for token, piece, shown in zip(tokens, pieces, kept_apart(pieces), strict=True):
            self._note(piece, shown)
            spelled[owners[token.start()]] += shown
        return [
            "".join(map(self._code, text)) if span.text else ""
            for span, text in zip(spans, spelled, strict=True)
        ]

    def _is_plain(self, text: str) -> bool:
        if text.isascii() and text.isprintable() and self._font("\\"):  # a module lacks this one
            return True
        return KEYCAP not in text and all(map(self._font, text))

    def _tidied(self, span: Span) -> str:
        if span.text is None:
            return "0" if span.field else "*"  # to its neighbours, a field is a number
        text = _TRIMMINGS.sub("", _EMOJI_FORM.sub("", span.text))
        text = _LINE_BREAK.sub("\n", text).replace("\t", " ")
        return _DEGREES.sub(self._one_symbol, text)

    def _one_symbol(self, degrees: re.Match[str]) -> str:
        symbol = "℃" if degrees[1] == "C" else "℉"
        return symbol if symbol in self._glyphs and not self._font("°") else degrees[0]

    def _code(self, char: str) -> str:
        if char in self._glyphs and not self._font(char):
            return chr(GLYPH_BASE + self._glyphs[char])
        return char

    def _piece(self, token: re.Match[str], korean: bool) -> Piece:
        sent = token[0]
        if sent[1:] == KEYCAP:
            return Piece(sent, sent[0], stands_in=True)
        forms = [self._form(char) for char in sent]
        if all(forms):
            return Piece(sent, "".join(forms))
        return Piece(sent, self._stand_in(token, korean), stands_in=True)

    def _form(self, char: str) -> str:
        """The character or its likeness, if the sign has either."""
        if char == "\n" or self._font(char):
            return char
        alike = likeness(char)
        for form in (char, alike, alike.translate(_IN_A_SMALL_FONT) if alike > "~" else alike):
            if (len(form) == 1 and self._font(form)) or form in self._glyphs:
                return form
        return ""

    def _stand_in(self, token: re.Match[str], korean: bool) -> str:
        char = token[0][0]
        spelled = anyascii(token[0]) if ord(char) < _TRANSLITERATED else ""
        if char in _NEAREST and (nearest := self._form(_NEAREST[char])):
            return nearest
        if _is_emoji(char, spelled):
            if likeness(char) not in _IN_LETTERS:
                return LEFT_OUT
            spelled = _IN_LETTERS[likeness(char)]
        if unicodedata.category(char) in ("Cf", "Mn"):  # joiners and accents take no room
            return ""
        if char in _MIDDLE_DOTS:
            return self._form("•") or "."
        if korean and (read := in_hangul(token.string, token.start())) != char:
            spelled = read if all(map(self._font, read)) else anyascii(read)
        elif char in _UNITS and not _GREEK_WORD.match(token.string, token.start()):
            spelled = _UNITS[char]
        spelled = "".join(c if self._font(c) else c.translate(_IN_A_SMALL_FONT) for c in spelled)
        return spelled if spelled and all(map(self._font, spelled)) else "?"

    def _note(self, piece: Piece, shown: str) -> None:
        if piece.shown == LEFT_OUT:
            self.left_out[piece.sent] = None
        elif piece.stands_in and KEYCAP not in piece.sent:  # a key looks like its digit
            self._changed[piece.sent] = shown.strip() or shown

    def warnings(self) -> list[str]:
        warnings: list[str] = []
        if self._changed:
            shown = _some([f"{char!r} as {other!r}" for char, other in self._changed.items()])
            warnings.append(Warn.STAND_IN(pairs=shown))
        if self.left_out:
            names = _some([repr(char) for char in self.left_out])
            warnings.append(Warn.LEFT_OUT(characters=names))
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
