"""Hangul for what a Korean text has and the font lacks: Han characters, and signs such as ㈜."""

import re
import unicodedata
from pathlib import Path

# Read on import, which Home Assistant does off its event loop. As a dict it would take a megabyte.
_READINGS = (Path(__file__).parent / "readings.txt").read_text(encoding="utf-8")
_HAN = re.compile("[\u3400-\u9fff\U00020000-\U0003ffff]")
_HANGUL = re.compile("[가-힣ㄱ-ㅣ㈀-㈞㉠-㉾]")
_ENCLOSED = re.compile("[㈀-㈞㈪-㉇㉠-㉾㊊-㊰㋀-㋋㍘-㍰㏠-㏾]")  # numbers do better as digits
_LONE_CONSONANT = re.compile("[\u1100-\u1112](?![\u1161-\u1175])")
# The letters of a decomposed syllable.
_N, _D, _R, _SILENT, _J, _A, _FINAL_N = "\u1102\u1103\u1105\u110b\u110c\u1161\u11ab"
_I_AND_Y_VOWELS = "\u1163\u1167\u1168\u116d\u1172\u1175"


def has_hangul(text: str) -> bool:
    return bool(_HANGUL.search(text))


def in_hangul(text: str, at: int) -> str:
    """The character at this place, as it is read there; itself if it has no Korean reading."""
    char = text[at]
    if _ENCLOSED.match(char):
        return _unpacked(char)
    if (syllable := _reading(char)) == char:
        return char
    before = text[at - 1] if at else " "
    if char == "不" and _letters(text[at + 1 : at + 2])[:1] in (_D, _J):
        return "부"  # 不在
    if not (before.isalpha() or before.isdecimal()):
        return _at_a_words_start(syllable)
    last = _letters(before)[-1]
    if syllable in "렬률" and ("\u1161" <= last <= "\u1175" or last == _FINAL_N):
        return _at_a_words_start(syllable)  # also after a vowel or ㄴ: 比率, 先烈
    return syllable


def _reading(char: str) -> str:
    if not _HAN.match(char) or (at := _READINGS.find(char)) < 0:
        return char
    return _READINGS[_READINGS.rindex("\n", 0, at) + 1]


def _letters(char: str) -> str:
    return unicodedata.normalize("NFD", _reading(char))


def _at_a_words_start(syllable: str) -> str:
    """The initial-sound rule: 녀 is 여, 리 is 이 and 로 is 노."""
    first, vowel, *final = list(_letters(syllable))
    if first in (_N, _R):
        first = _SILENT if vowel in _I_AND_Y_VOWELS else _N
    return unicodedata.normalize("NFC", "".join([first, vowel, *final]))


def _unpacked(char: str) -> str:
    # The font has only whole syllables, so the ㄱ of a list becomes its 가.
    inside = _LONE_CONSONANT.sub(rf"\g<0>{_A}", unicodedata.normalize("NFKD", char))
    inside = unicodedata.normalize("NFC", inside)
    read = "".join(in_hangul(inside, at) for at in range(len(inside)))
    return f"({read})" if "CIRCLED" in unicodedata.name(char) else read
