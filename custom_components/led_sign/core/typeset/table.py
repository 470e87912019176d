"""Sets a message's `rows` on a DABIT screen, and chooses a section and an area for each.

A section holds one band: as many neighbouring rows of one size and effect as a frame has room for.
Rows that are more than the screen holds all go into section 0, the only one that has a hold, and
the board turns them over. If they are too long for that, each screenful is set by itself.
"""

from collections.abc import Callable, Sequence
from enum import Enum, auto
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from ..model.commands import Area, Message
from ..model.vocabulary import SIDEWAYS
from ..model.warnings import Warn, kind_of
from .align import drop_for
from .columns import in_columns, loose, padded
from .layout import Cell, Layout, Row, Warnings, units
from .measure import Measured, fitted, measured
from .panel import STEP, Limits, Panel
from .rows import Breaks, Line, join, wrap
from .style import Style
from .typesetter import set_lines, style_of

_TURN = 3.0  # seconds for each screenful, unless the message has a hold
_OURS = (Warn.AREA_FITTED, Warn.IN_SCREENFULS)  # warnings of what we chose ourselves


class _Manner(Enum):
    """Of a band."""

    SCROLLS = auto()
    TURNS = auto()  # a screenful at a time
    WRAPS = auto()  # it may have several rows
    FILLS_ITS_ROW = auto()
    IS_ALIGNED = auto()  # by the typesetter


class _Row(NamedTuple):
    of: Measured
    line: Line
    is_wide: bool = False  # it must scroll, or be broken
    wraps: bool = False  # it may have another line behind it in its section


class _Table:
    def __init__(
        self,
        message: Message,
        panel: Panel,
        limits: Limits,
        sections: int,
        overfills: Callable[[Layout], bool],
    ) -> None:
        self.warnings: list[str] = []
        self._message, self._panel, self._limits = message, panel, limits
        self._sections, self._overfills = sections, overfills

    def layouts(self) -> list[Layout]:
        rows = measured(self._message, self._panel, self._limits)
        rows = fitted(rows, self._panel, self._limits, self._sections)
        self.warnings += (warning for row in rows for warning in row.warnings)
        return self._on_one_screen(rows) or self._evened(rows)

    def _lines(self, rows: list[Measured], wrapping: Sequence[bool]) -> list[_Row]:
        lined = []
        for (_, count, wraps), group in groupby(
            zip(rows, wrapping, strict=True),
            lambda pair: (pair[0].style.size, len(pair[0].cells.boxes), pair[1]),
        ):
            alike = [row for row, _ in group]
            columns = alike[0].columns(wraps=wraps)
            if count > 1:
                lines = in_columns([row.cells for row in alike], columns)
            else:
                lines = [row.lone_line(columns, wraps=wraps) for row in alike]
            pairs = zip(alike, lines, strict=True)
            lined += [_Row(row, line, units(line) > columns, wraps) for row, line in pairs]
        return lined

    def _on_one_screen(self, rows: list[Measured]) -> list[Layout] | None:
        if len(rows) > 1 and sum(row.height for row in rows) > self._panel.height:
            return None

        def likeness(at: int) -> object:
            """A row that scrolls, or that needs every pixel of the width, is like no other."""
            row = rows[at]
            is_alone = row.cells.least > row.columns(wraps=True) or _is_sideways(row.keys)
            return at if is_alone else (row.style.size, row.keys.effect, row.keys.speed)

        runs = [list(run) for _, run in groupby(range(len(rows)), likeness)]
        if len(runs) > self._sections:
            return None
        lined = self._lines(rows, [len(run) > 1 for run in runs for _ in run])
        return self._screenful([[lined[at] for at in run] for run in runs])

    def _screenful(self, bands: list[list[_Row]]) -> list[Layout]:
        """A band that is too long for its frame leaves its last rows to the next section."""
        layouts = self._stack(bands)
        for at in range(self._sections - 1):
            if at == len(bands) or len(bands) == self._sections:
                break
            before, band, after = bands[:at], bands[at], bands[at + 1 :]
            for count in range(len(band) - 1, 0, -1):
                if not self._overfills(layouts[at]):
                    break
                bands = [*before, band[:count], band[count:], *after]
                layouts = self._stack(bands)
        return layouts

    def _evened(self, rows: list[Measured]) -> list[Layout]:
        """All rows in one size and effect, so that any of them can share a section."""
        size, keys = min(row.style.size for row in rows), self._message
        effect = None if _is_sideways(keys) else keys.effect
        if any((row.style.size, row.keys.effect) != (size, effect) for row in rows):
            self.warnings.append(Warn.ROWS_EVENED(size=size))
        rows = [row.restyled(font_size=size, effect=effect, speed=keys.speed) for row in rows]
        self.warnings += (warning for row in rows for warning in row.warnings)
        return self._on_one_screen(rows) or self._in_turns(rows)

    def _in_turns(self, measured_rows: list[Measured]) -> list[Layout]:
        first, rows = measured_rows[0], self._lines(measured_rows, [True] * len(measured_rows))
        at_once = max(1, self._panel.height // first.height)
        if any(row.is_wide for row in rows) and at_once == 1:  # better than a word at a time
            line = list(join([loose(row.of.cells) for row in rows], first.cells.blank))
            return self._stack([[_Row(first, line, is_wide=True)]])
        rows = [one for row in rows for one in self._broken(row)]
        if len(rows) <= at_once:
            return self._screenful([rows])
        nothing = _Row(first, [first.cells.blank._replace(background=0)], wraps=True)
        rows += [nothing] * (-len(rows) % at_once)
        if not self._overfills((layouts := self._stack([rows], at_once))[0]):
            return layouts
        return [
            layout._replace(screenful=number, hold=layout.hold if self._message.hold else _TURN)
            for number, top in enumerate(range(0, len(rows), at_once))
            for layout in self._screenful([rows[top : top + at_once]])
        ]

    def _broken(self, row: _Row) -> list[_Row]:
        if not row.is_wide:
            return [row]
        self.warnings.append(Warn.ROW_BROKEN())
        columns, side = max(1, row.of.columns(wraps=True)), row.of.keys.align or "left"
        parts = wrap([row.line], columns, Breaks.WORDS, side)
        lines = (padded(list(part), columns, side, row.of.cells.blank) for part in parts)
        return [_Row(row.of, line, wraps=True) for line in lines]

    def _stack(self, bands: list[list[_Row]], at_once: int | None = None) -> list[Layout]:
        """With `at_once`, only so many of a band's rows show at a time."""
        tall = ((at_once or len(rows)) * rows[0].of.style.row_height for rows in bands)
        heights = [-(-height // STEP) * STEP for height in tall]
        y = drop_for(self._message.valign or "top", self._panel.height - sum(heights))
        layouts = []
        for section, (rows, height) in enumerate(zip(bands, heights, strict=True)):
            first, lines = rows[0].of, [row.line for row in rows]
            manner = _Manner.TURNS if at_once else _manner_of(rows[0])
            if manner not in (_Manner.SCROLLS, _Manner.IS_ALIGNED):
                lines[-1] = _trimmed(lines[-1])
            style = _band_style(first.style, first.keys, manner, section, y, height)
            layouts.append(_band(style, tuple(map(tuple, lines)), first.cells.blank))
            y += height
        return layouts


def _manner_of(row: _Row) -> _Manner:
    if row.is_wide:
        return _Manner.SCROLLS
    if row.wraps:
        return _Manner.WRAPS
    is_full = units(row.line) == row.of.columns(wraps=False)
    return _Manner.FILLS_ITS_ROW if is_full else _Manner.IS_ALIGNED


@lru_cache(maxsize=256)
def _band_style(
    row: Style, keys: Message, manner: _Manner, section: int, y: int, height: int
) -> Style:
    x = 0
    if manner is _Manner.SCROLLS and not _is_sideways(keys):
        keys = keys._replace(effect=None, exit_effect=None, hold=None)
    elif manner not in (_Manner.SCROLLS, _Manner.IS_ALIGNED):  # its lines are in their places
        keys = keys._replace(
            align="left", effect="static" if keys.effect in (None, "auto") else keys.effect
        )
        x = row.grid.margin(wraps=manner is not _Manner.FILLS_ITS_ROW)
    if manner is _Manner.TURNS:
        keys = keys._replace(hold=keys.hold or _TURN)
    keys = keys._replace(section=section, valign=None, area=Area(x, y, None, height))
    return style_of(keys.style, row.panel, row.limits)


@lru_cache(maxsize=64)
def _band(style: Style, lines: tuple[Row, ...], blank: Cell) -> Layout:
    layout = set_lines(style.message, style, [list(line) for line in lines], blank)
    return (
        layout._replace(warnings=Warnings(w for w in layout.warnings if kind_of(w) not in _OURS))
        if layout.warnings
        else layout
    )


def _is_sideways(keys: Message) -> bool:
    return keys.effect_name in (*SIDEWAYS, "bounce")


def _trimmed(line: Line) -> Line:
    end = len(line)
    while end > 1 and line[end - 1].char == " " and not line[end - 1].background:
        end -= 1
    return line[:end]


def lay_out_rows(
    message: Message,
    panel: Panel,
    limits: Limits,
    sections: int,
    overfills: Callable[[Layout], bool],
) -> list[Layout]:
    """By screenful and section."""
    table = _Table(message, panel, limits, sections, overfills)
    first, *others = table.layouts()
    return [first.with_text(first.rows, table.warnings) if table.warnings else first, *others]
