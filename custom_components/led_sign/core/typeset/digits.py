"""All digits are equally wide, so a picture in which only they change need not be set anew.

That is what most updates of a count or a clock do, and setting takes five times as long.
"""

from ..model.commands import Message
from .layout import Cell, Layout, Source

_DIGITS = frozenset("0123456789")


def _digits(old: Message, new: Message) -> list[tuple[str, str]] | None:
    """Each digit as it was and as it is, in the order of reading. None if anything else differs."""
    digits = []
    for before, after in zip(old.spans(), new.spans(), strict=True):
        texts = before.text or "", after.text or ""
        if before[1:] != after[1:] or len(texts[0]) != len(texts[1]):
            return None
        for pair in zip(*texts, strict=True):
            if _DIGITS.issuperset(pair):
                digits.append(pair)
            elif pair[0] != pair[1]:
                return None
    return digits


def with_other_digits(picture: tuple[Layout, ...], source: Source) -> tuple[Layout, ...] | None:
    """The source's message must be the picture's, but for its spans. None: it must be set anew."""
    old = picture[0].source
    if old.kind is not source.kind or not (old.message and source.message):
        return None
    if (digits := _digits(old.message, source.message)) is None:
        return None
    layouts = []
    for layout in picture:
        # Rows that take turns are not in the order of reading, and a warning may quote a digit.
        if layout.pass_seconds or layout.warnings:
            return None
        rows = []
        for row in layout.rows:
            cells = list(row)
            for at, cell in enumerate(row):
                if cell.char in _DIGITS:
                    was, now = digits.pop(0) if digits else ("", "")
                    if was != cell.char:  # the font has spelled something as a digit, such as ²
                        return None
                    if now != was:
                        cells[at] = Cell(now, *cell[1:])
            rows.append(tuple(cells))
        layouts.append(layout.with_rows(tuple(rows), source))
    return None if digits else tuple(layouts)
