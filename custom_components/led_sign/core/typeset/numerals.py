"""Keeps a stand-in from running into the number beside it, as 2⅓ would into 21/3."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

LEFT_OUT = "\0"  # holds an emoji's place until close_gaps()
KEYCAP = "\u20e3"
_RAISED, _LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁿⁱ", "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎"
# What is spelled as a whole: a fraction, an exponent, an index, a key, or else one character.
TOKEN = re.compile(
    f"[{_RAISED}]+[/⁄][{_LOWERED}]+|[{_RAISED}]+|[{_LOWERED}]+|[0-9]{KEYCAP}|.", re.DOTALL
)
# Dashes, ellipses and Arabic separators mean what their stand-ins mean, beside a number too.
_FAITHFUL = "−˗‐‑‒–—―﹣…‥⋯٫٬"

# Each of these is searched for in a _seam().
_ONE_NUMBER = re.compile(r"0[.,/:]?\|0|0\|[.,/:]0")
_AFTER_A_BASE = re.compile(r"(0[.,]?|[)\]])\|")
_POINT_OR_MINUS = re.compile(r"([.,]|(?<![0a])-)\|0")  # the dash of a range is no minus


class Piece(NamedTuple):
    sent: str
    shown: str
    stands_in: bool = False


def kept_apart(pieces: list[Piece]) -> list[str]:
    """What each piece shows, with the blank, mark or brackets that a stand-in needs."""
    shown = [piece.shown for piece in pieces]
    if any(piece.stands_in for piece in pieces):
        for at, before, after in _stand_ins(pieces, shown.copy()):
            shown[at] = _marked(before, pieces[at], after)
        # This pass sees its own blanks, so that two neighbours do not each add one.
        for at, before, after in _stand_ins(pieces, shown):
            shown[at] = _spaced(before, shown[at], after)
    return shown


def _stand_ins(pieces: list[Piece], shown: list[str]) -> Iterator[tuple[int, str, str]]:
    """The place of each that might change a number, and the two characters on each side of it."""
    after = [""] * len(shown)
    for at in range(len(shown) - 1, 0, -1):
        after[at - 1] = (shown[at].strip(LEFT_OUT) + after[at])[:2]
    before = ""
    for at, (sent, _, stands_in) in enumerate(pieces):
        if stands_in and shown[at] and not sent.isdecimal() and sent not in _FAITHFUL:
            yield at, before, after[at]
        before = (before + shown[at].strip(LEFT_OUT))[-2:]


def _marked(before: str, piece: Piece, after: str) -> str:
    sent, shown, _ = piece
    if shown == LEFT_OUT:
        return shown
    for script, mark in ((_RAISED, "^"), (_LOWERED, "_")):
        if not sent.strip(script) and _AFTER_A_BASE.search(_seam(before, "")):
            return mark + shown
    enclosed = KEYCAP in sent or "CIRCLED" in unicodedata.name(sent[0], "")
    if enclosed and (_one_number(before, shown) or _one_number(shown, after)):
        return f"({shown})"
    return shown


def _spaced(before: str, shown: str, after: str) -> str:
    if shown == LEFT_OUT:
        return " " if _joins(before, after) else shown
    left = " " if _one_number(before, shown) else ""
    return left + shown + (" " if _joins(before + shown, after) else "")


def _one_number(left: str, right: str) -> bool:
    return bool(_ONE_NUMBER.search(_seam(left, right)))


def _joins(left: str, right: str) -> bool:
    return _one_number(left, right) or bool(_POINT_OR_MINUS.search(_seam(left, right)))


def _seam(left: str, right: str) -> str:
    """Two characters from each side of a "|", with 0 for any numeral and a for any letter."""
    return "".join([*map(_kind, left[-2:]), "|", *map(_kind, right[:2])])


def _kind(char: str) -> str:
    if char.isalpha() or char == "|":
        return "a"
    return "0" if char.isnumeric() else char
