"""Other people's text, in columns on a terminal."""

import os
import sys
import unicodedata
from collections.abc import Sequence
from pathlib import Path

_CUT = "..."  # the single character is one column wide or two, by the terminal's locale
_JOINING_JAMO = range(0x1160, 0x1200)  # they complete the syllable before them


def _columns(char: str) -> int:
    if unicodedata.category(char) in ("Mn", "Me") or ord(char) in _JOINING_JAMO:
        return 0
    return 2 if unicodedata.east_asian_width(char) in ("W", "F") else 1


def _width(text: str) -> int:
    return len(text) if text.isascii() else sum(map(_columns, text))


def _spelt_out(char: str) -> str:
    if unicodedata.category(char) == "Zs":
        return " "
    return char.encode("unicode_escape").decode()


def cell(text: str, limit: int) -> str:
    """At most `limit` columns, with whatever a terminal would act on spelt out."""
    most = 4 * limit  # characters, as some take no column
    shown = "".join(char if char.isprintable() else _spelt_out(char) for char in text[:most])
    if len(text) <= most and _width(shown) <= limit:
        return shown
    room, kept = limit - len(_CUT), ""
    for char in shown:
        room -= _columns(char)
        if room < 0:
            break
        kept += char
    return kept + _CUT


def table(rows: Sequence[Sequence[str]]) -> str:
    """Of cells."""
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]

    def line(row: Sequence[str]) -> str:
        padded = (text + " " * (n - _width(text)) for text, n in zip(row, widths, strict=True))
        return "  ".join(padded).rstrip()

    return "\n".join(map(line, rows))


def print_all(text: str) -> None:
    try:
        print(text, flush=True)
    except BrokenPipeError:  # as after `| head`; Python would flush again as it exits
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), sys.stdout.fileno())
