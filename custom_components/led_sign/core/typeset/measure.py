"""Each of a message's `rows` as cells, with the size at which it is set."""

from functools import lru_cache
from itertools import groupby
from typing import Any, NamedTuple

from ..model.commands import Message
from ..model.spans import TableCell, TableRow
from ..model.warnings import Warn, kind_of
from .bars import has_elastic
from .cells import Cells
from .columns import Box, Boxes, least_together, padded
from .layout import units
from .panel import FONT_CODES, SMALLEST, STEP, UNSURE_SIZE, USUAL_SIZE, Limits, Panel
from .rows import Line, join
from .style import Style
from .typesetter import style_of

_NOTHING = TableRow((TableCell(()),))
_OF_SIZE = (Warn.NO_SIZE, Warn.TOO_TALL)


class Measured(NamedTuple):
    row: TableRow
    keys: Message  # the message's, with the row's own over them
    fits: bool  # its size is ours to choose
    style: Style
    cells: Boxes
    warnings: tuple[str, ...]

    @property
    def height(self) -> int:
        return -(-self.style.row_height // STEP) * STEP

    def columns(self, *, wraps: bool) -> int:
        grid = self.style.grid
        return grid.whole_columns if wraps else grid.columns(0, wraps=False)

    def lone_line(self, columns: int, *, wraps: bool) -> Line:
        """Unless it must be filled, the typesetter aligns it, which can do that more finely."""
        [box], blank = self.cells
        side = box.align or self.keys.align or "left"
        fills = wraps or blank.background or box.align or has_elastic(box.line)
        return padded(box.line, columns if fills else box.width, side, blank) or [blank]

    def restyled(self, **keys: Any) -> "Measured":
        return _measure(self.row, self.keys._replace(**keys), self.style.panel, self.style.limits)


@lru_cache(maxsize=256)
def _sized(keys: Message, panel: Panel, limits: Limits) -> tuple[Message, Style, tuple[str, ...]]:
    """The keys with the size that the sign has, their style, and its warnings."""
    style = style_of(keys.style, panel, limits)
    warnings: list[str] = []
    if style.size == UNSURE_SIZE and panel.generation is None:
        warnings.append(Warn.SIZE_AVOIDED())
        style = style_of(keys._replace(font_size=SMALLEST).style, panel, limits)
    warnings += (w for w in style.template(True, 0).warnings if kind_of(w) in _OF_SIZE)
    return keys._replace(font_size=style.size), style, tuple(warnings)


@lru_cache(maxsize=512)  # a value changes one cell, and leaves the others as they were
def _box(cell: TableCell, style: Style) -> tuple[Box, Cells]:
    text = tuple([s._replace(width=cell.width) if _fills(s.share, cell) else s for s in cell.text])
    cells = Cells(Message(text, *style.message[1:]), style.panel, style.limits, style.size)
    line = cells.lines[0] if len(cells.lines) == 1 else list(join(cells.lines, cells.blank))
    return Box(line, max(units(line), cell.width or 0), cell.align), cells


def _measure(row: TableRow, keys: Message, panel: Panel, limits: Limits) -> Measured:
    sized, style, warnings = _sized(keys, panel, limits)
    boxes = []
    for cell in row.cells:
        box, cells = _box(cell, style)
        boxes.append(box)
        warnings += tuple(cells.warnings)
    fits = keys.font_size == "fit"
    return Measured(row, sized, fits, style, Boxes(tuple(boxes), cells.blank), warnings)


@lru_cache(maxsize=256)
def _keys_of(style: tuple[Any, ...], own: tuple[Any, ...]) -> Message:
    """A row's own style over its message's."""
    return Message(None, None, *style)._replace(area=None, section=None, **TableRow((), *own).style)


def _fills(share: float | None, cell: TableCell) -> bool:
    """Whether a span is a bar that has all of its cell's width."""
    return share is not None and cell.width is not None and len(cell.text) == 1


def measured(message: Message, panel: Panel, limits: Limits) -> list[Measured]:
    style = message.style
    return [
        _measure(row if row.cells else _NOTHING, _keys_of(style, row[1:]), panel, limits)
        for row in message.rows or ()
    ]


def _stand(rows: list[Measured], style: Style, *, wraps: bool) -> bool:
    """Whether, in this style, the rows whose size we choose all fit the screen's width."""
    columns = style.grid.whole_columns if wraps else style.grid.columns(0, wraps=False)
    groups = groupby(rows, lambda row: row.fits and len(row.cells.boxes))
    return all(least_together([row.cells for row in group]) <= columns for n, group in groups if n)


def fitted(rows: list[Measured], panel: Panel, limits: Limits, sections: int) -> list[Measured]:
    """The largest size at which the rows all stand on one screen; else in turns; else 16."""
    if not (count := sum(row.fits for row in rows)):
        return rows
    room = panel.height - sum(row.height for row in rows if not row.fits)
    sizes = sorted(
        (n for n in FONT_CODES if n <= limits.max_font and n != UNSURE_SIZE), reverse=True
    )
    styles = [style_of(Message(font_size=size).style, panel, limits) for size in sizes]
    on_one_screen = (style for style in styles if count * style.size <= room)
    in_turns = (style for style in styles if style.size <= min(USUAL_SIZE, panel.height))
    standing = (
        *(style for style in on_one_screen if _stand(rows, style, wraps=len(rows) > sections)),
        *(style for style in in_turns if _stand(rows, style, wraps=True)),
    )
    size = standing[0].size if standing else USUAL_SIZE if count * USUAL_SIZE <= room else SMALLEST
    return [row.restyled(font_size=size) if row.fits else row for row in rows]
