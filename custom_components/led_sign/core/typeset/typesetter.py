"""Sets a message on a DABIT screen, as a sign maker would."""

from functools import lru_cache
from typing import Any

from ..model.commands import Message
from ..model.vocabulary import EFFECT_NAMES, SIDEWAYS
from .align import align, centring_shift, drop_for
from .cells import Cells
from .layout import Box, Layout, Row, units
from .panel import FONT_CODES, USUAL_SIZE, Limits, Panel
from .rows import Breaks, Line, join, pieces, wrap
from .style import Style

_BLINK_BY_COLOR, _BLINK_EACH = {1: 49, 2: 50, 3: 52, 4: 51, 7: 52}, 53
_ROLLING = ("scroll_up", "scroll_down")  # every row goes by, however many there are


@lru_cache(maxsize=256)  # texts change far more often than their style
def _style(style: tuple[Any, ...], panel: Panel, limits: Limits) -> Style:
    return Style(Message(None, *style), panel, limits)


def lay_out(message: Message, panel: Panel, limits: Limits) -> Layout:
    style, cells = _style(message.style, panel, limits), Cells(message, panel, limits)
    lines, side = cells.lines, message.align or "left"
    if message.font_size == "fit":
        size = _largest_size(lines, message, style.box, limits)
        style = _style(message._replace(font_size=size).style, panel, limits)
    box, pitch = style.box, style.size // 2
    rows = _rows_that_fit(lines, message, box, style.size)
    layout = style.template(rows is not None, _blink_code(message, lines))
    if layout.overflows:
        placed = join(lines, cells.blank)
        if message.effect not in (None, "auto") and message.valign:  # `auto` has chosen its row
            layout = style.moved(layout, 0, drop_for(message.valign, box.height - style.size))
        return layout.with_text(placed, cells.warnings)
    if rows is None:
        by_words = layout.effect in _ROLLING and message.wrap != "character"
        breaks = Breaks.WORDS if by_words else Breaks.ANYWHERE
        rows = wrap(lines, max(1, box.width // pitch), breaks, side)
    right = down = 0
    if rows and side == "center" and layout.effect not in SIDEWAYS:  # a scroll needs all the width
        right = centring_shift(rows, box.width, pitch, limits.reach - box.x)
    if rows and message.valign:
        down = drop_for(message.valign, box.height - len(rows) * style.size)
    if right or down:
        layout = style.moved(layout, right, down)
    return layout.with_text(align(rows, box.width, pitch, side, cells.blank, right), cells.warnings)


def _allowed_breaks(message: Message) -> tuple[Breaks, ...]:
    if message.wrap == "character":
        return (Breaks.ANYWHERE,)
    effect = message.effect
    name = EFFECT_NAMES.get(effect, "static") if isinstance(effect, int) else effect
    if name in (None, "auto", "bounce", *SIDEWAYS, *_ROLLING):  # to move is better than to split
        return Breaks.WORDS, Breaks.SYLLABLES
    return tuple(Breaks)


def _rows_that_fit(lines: list[Line], message: Message, box: Box, size: int) -> list[Row] | None:
    columns, most = max(1, box.width // (size // 2)), max(1, box.height // size)
    if len(lines) == 1 and units(lines[0]) <= columns:
        return [tuple(lines[0])]
    if sum(cell.units for line in lines for cell in line if cell.char != " ") > columns * most:
        return None
    for breaks in _allowed_breaks(message):
        rows = wrap(lines, columns, breaks, message.align or "left")
        if len(rows) <= most and all(units(row) <= columns for row in rows):
            return rows
    return None


def _largest_size(lines: list[Line], message: Message, box: Box, limits: Limits) -> int:
    """At which the text stands still: with its words whole, if any size allows that."""
    tallest = min(limits.max_font, box.height, 2 * box.width)
    sizes = sorted((size for size in FONT_CODES if USUAL_SIZE <= size <= tallest), reverse=True)
    fitting = [size for size in sizes if _rows_that_fit(lines, message, box, size) is not None]
    if message.wrap != "character":
        whole = [size for size in fitting if _keeps_words(lines, message, box, size)]
        fitting = whole or fitting
    return fitting[0] if fitting else USUAL_SIZE


def _keeps_words(lines: list[Line], message: Message, box: Box, size: int) -> bool:
    columns = box.width // (size // 2)
    if any(units(word) > columns for line in lines for word in pieces(line, Breaks.WORDS)):
        return False
    return len(wrap(lines, columns, Breaks.WORDS, message.align or "left")) <= box.height // size


def _blink_code(message: Message, lines: list[Line]) -> int:
    """Without the all-colour blink, the sign blinks one colour or each in turn."""
    if not message.blink and "blink" not in (message.effect, message.exit_effect):
        return _BLINK_EACH
    codes = {_BLINK_BY_COLOR.get(cell.color, _BLINK_EACH) for line in lines for cell in line}
    return codes.pop() if len(codes) == 1 else _BLINK_EACH
