"""All digits are equally wide, so a picture in which only they change need not be set anew.

That is what most updates of a count or a clock do, and setting takes five times as long.
"""

import re

from ..model.commands import Message
from .layout import Cell, Layout, Source

_DIGITS = frozenset("0123456789")
_AS_ZEROS = str.maketrans("123456789", "0" * 9)
_OTHERS = re.compile("[^0-9]")


def _digits(old: Message, new: Message) -> tuple[str, str] | None:
    """Those of each, in the order of reading. None if anything else differs."""
    before = after = ""
    for was, now in zip(old.spans(), new.spans(), strict=True):
        if was[1:] != now[1:]:
            return None
        before += f"{was.text}\0"
        after += f"{now.text}\0"
    if before.translate(_AS_ZEROS) != after.translate(_AS_ZEROS):
        return None
    return _OTHERS.sub("", before), _OTHERS.sub("", after)


def with_other_digits(picture: tuple[Layout, ...], source: Source) -> tuple[Layout, ...] | None:
    """The source's message must be the picture's, but for its spans. None: it must be set anew."""
    old = picture[0].source
    if old.kind is not source.kind or not (old.message and source.message):
        return None
    if not (digits := _digits(old.message, source.message)):
        return None
    seen, coming, layouts = "", iter(digits[1]), []
    for layout in picture:
        # Rows that take turns are not in the order of reading, and a warning may quote a digit.
        if layout.pass_seconds or layout.warnings:
            return None
        rows = []
        for row in layout.rows:
            cells = list(row)
            for at, cell in enumerate(row):
                if cell.char in _DIGITS:
                    seen += cell.char
                    cells[at] = Cell(next(coming, ""), *cell[1:])
            rows.append(tuple(cells))
        layouts.append(layout.with_rows(tuple(rows), source))
    return tuple(layouts) if seen == digits[0] else None  # or the font has spelled some, as for ²
