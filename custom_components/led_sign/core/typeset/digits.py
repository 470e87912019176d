"""All digits are equally wide, so a picture in which only they change need not be set anew.

That is what most updates of a count or a clock do, and setting takes much longer.
"""

from ..model.commands import Message
from .layout import Cell, Layout, Source

_DIGITS = frozenset("0123456789")


def _changes(old: Message, new: Message) -> tuple[str, dict[int, str]] | None:
    """The old digits in the order of reading, and the new by their places among those."""
    digits, changes = "", {}
    for before, after in zip(old.spans(), new.spans(), strict=True):
        was, now = before.text or "", after.text or ""
        if before[1:] != after[1:] or len(was) != len(now):
            return None
        for at, char in enumerate(was):
            if char != now[at]:
                if char not in _DIGITS or now[at] not in _DIGITS:
                    return None
                changes[len(digits)] = now[at]
            if char in _DIGITS:
                digits += char
    return digits, changes


def with_other_digits(picture: tuple[Layout, ...], source: Source) -> tuple[Layout, ...] | None:
    """The source's message must be the picture's, but for its spans. None: it must be set anew."""
    old = picture[0].source
    if old.kind is not source.kind or not (old.message and source.message):
        return None
    if (found := _changes(old.message, source.message)) is None:
        return None
    (digits, changes), seen, layouts = found, "", []
    for layout in picture:
        # Rows that take turns are not in the order of reading, and a warning may quote a digit.
        if layout.warnings or layout.pass_seconds:
            return None
        rows = []
        for row in layout.rows:
            cells = list(row)
            for at, cell in enumerate(row):
                if cell.char in _DIGITS:
                    if len(seen) in changes:
                        cells[at] = Cell(changes[len(seen)], *cell[1:])
                    seen += cell.char
            rows.append(tuple(cells))
        layouts.append(layout.with_rows(tuple(rows), source))
    return tuple(layouts) if seen == digits else None  # the font may have made a digit, as of ²
