"""Sets a message on a DABIT screen, as a sign maker would."""

from functools import lru_cache
from typing import Any

from ..model.commands import Message
from ..model.vocabulary import EFFECT_NAMES, ROLLING, SIDEWAYS
from ..model.warnings import Warn
from .align import align, drop_for, shift_for
from .bars import stretched
from .cells import Cells
from .layout import Cell, Layout, Row, units
from .panel import FONT_CODES, SMALLEST, UNSURE_SIZE, USUAL_SIZE, Limits, Panel
from .rows import Breaks, Line, join, pieces, wrap
from .style import Style
from .timing import is_belt

_BLINK_BY_COLOR, _BLINK_EACH = {1: 49, 2: 50, 3: 52, 4: 51, 7: 52}, 53


@lru_cache(maxsize=256)  # texts change far more often than their style
def style_of(style: tuple[Any, ...], panel: Panel, limits: Limits) -> Style:
    return Style(Message(None, None, *style), panel, limits)


def lay_out(message: Message, panel: Panel, limits: Limits, *, scrolls: bool = False) -> Layout:
    """With `scrolls`, the effect auto scrolls even a text that would fit its area."""
    style = style_of(message.style, panel, limits)
    cells = Cells(message, panel, limits, style.size)

    def at_size(size: int, why: str | None = None) -> Layout:
        layout = lay_out(message._replace(font_size=size), panel, limits, scrolls=scrolls)
        return layout.with_text(layout.rows, [why] if why else [])

    if message.font_size == "fit":
        return at_size(USUAL_SIZE if scrolls else _largest_size(cells.lines, message, style))
    lines = cells.lines
    if cells.has_bars:
        columns = style.grid.columns(0, wraps=len(lines) > 1)
        lines = [stretched(line, columns) for line in lines]
    layout = set_lines(message, style, lines, cells.blank, scrolls=scrolls)
    layout = layout.with_text(layout.rows, cells.warnings) if cells.warnings else layout
    wraps = layout.overflows or len(layout.rows) > 1
    if style.size == UNSURE_SIZE and panel.generation is None and layout.rows:
        if wraps:  # no width of an area breaks its rows alike on both
            return at_size(SMALLEST, Warn.SIZE_AVOIDED())
        return layout.with_text(layout.rows, [Warn.SIZE_UNSURE()])
    if wraps and max(cell.units for cell in layout.cells) > style.grid.whole_columns:
        if style.size == SMALLEST:
            return layout.with_text(layout.rows, [Warn.TOO_NARROW(size=style.size)])
        smaller = max(size for size in FONT_CODES if size < style.size)
        return at_size(smaller, Warn.MADE_SMALLER(size=style.size))
    return layout


def set_lines(
    message: Message, style: Style, lines: list[Line], blank: Cell, *, scrolls: bool = False
) -> Layout:
    side, grid = message.align or "left", style.grid
    if style.is_sideways:  # a board scrolls its strip in one row, however tall the area is
        lines = [list(join(lines, blank))] if lines else []
    rows = None if scrolls else _rows_that_fit(lines, message, style)
    layout = style.template(rows is not None, _blink_code(message, lines))
    spare = style.box.height - style.row_height
    if layout.overflows:
        layout = style.placed(layout, grid.best_shift(), 0, grid.whole_columns)
        tail = max(1, grid.whole_columns)  # or its end would vanish in the middle of the area
        return layout._replace(tail=tail).with_text((join(lines, blank),), [])
    if rows is None:
        by_words = layout.effect in ROLLING and message.wrap != "character"
        breaks = Breaks.WORDS if by_words else Breaks.ANYWHERE
        rows = wrap(lines, max(1, grid.whole_columns), breaks, side)
    right = down = 0
    if rows and layout.effect not in SIDEWAYS:  # a scroll needs all the width
        right = shift_for(rows, grid, side)
    if rows and message.valign:
        down = drop_for(message.valign, spare - (len(rows) - 1) * style.row_height)
    if right or down or len(rows) > 1:
        columns = grid.columns(right, wraps=True) if len(rows) > 1 else 0
        layout = style.placed(layout, right, down, columns)
    layout = layout.with_text(align(rows, grid, side, blank, right), [])
    if len(rows) > layout.rows_at_once and is_belt(layout):
        return layout._replace(tail=_blanks_to_roll_out(layout))
    return layout


def _blanks_to_roll_out(layout: Layout) -> int:
    """A roll without a hold ends as its last screenful arrives, so that must be an empty one."""
    screenful = max(1, layout.box.width // layout.pitch) * layout.rows_at_once
    return -units(layout.cells) % screenful + 1


def _allowed_breaks(message: Message) -> tuple[Breaks, ...]:
    if message.wrap == "character":
        return (Breaks.ANYWHERE,)
    effect = message.effect
    name = EFFECT_NAMES.get(effect, "static") if isinstance(effect, int) else effect
    if name in (None, "auto", *ROLLING):  # to move is better than to split
        return Breaks.WORDS, Breaks.SYLLABLES
    return tuple(Breaks)


def _rows_that_fit(lines: list[Line], message: Message, style: Style) -> list[Row] | None:
    if len(lines) == 1 and units(lines[0]) <= style.grid.columns(0, wraps=False):
        return [tuple(lines[0])]
    if style.is_sideways:
        return None if lines else []
    columns, most = style.grid.whole_columns, max(1, style.box.height // style.row_height)
    if sum(cell.units for line in lines for cell in line if cell.char != " ") > columns * most:
        return None
    for breaks in _allowed_breaks(message):
        rows = wrap(lines, max(1, columns), breaks, message.align or "left")
        if len(rows) <= most and all(units(row) <= columns for row in rows):
            return rows
    return None


def _largest_size(lines: list[Line], message: Message, style: Style) -> int:
    """At which the text stands still: with its words whole, if any size allows that."""
    tallest = min(style.limits.max_font, style.box.height, 2 * style.box.width)
    sizes = sorted((size for size in FONT_CODES if USUAL_SIZE <= size <= tallest), reverse=True)
    styles = (
        style_of(message._replace(font_size=n).style, style.panel, style.limits) for n in sizes
    )
    fitting = [one for one in styles if _rows_that_fit(lines, message, one) is not None]
    if message.wrap != "character":
        fitting = [one for one in fitting if _keeps_words(lines, message, one)] or fitting
    return fitting[0].size if fitting else USUAL_SIZE


def _keeps_words(lines: list[Line], message: Message, style: Style) -> bool:
    if len(lines) == 1 and units(lines[0]) <= style.grid.columns(0, wraps=False):
        return True
    columns = style.grid.whole_columns
    if any(units(word) > columns for line in lines for word in pieces(line, Breaks.WORDS)):
        return False
    rows = wrap(lines, max(1, columns), Breaks.WORDS, message.align or "left")
    return len(rows) <= style.box.height // style.row_height


def _blink_code(message: Message, lines: list[Line]) -> int:
    """Without the all-colour blink, the sign blinks one colour or each in turn."""
    if not message.blink and "blink" not in (message.effect, message.exit_effect):
        return _BLINK_EACH
    codes = {_BLINK_BY_COLOR.get(cell.color, _BLINK_EACH) for line in lines for cell in line}
    return codes.pop() if len(codes) == 1 else _BLINK_EACH
