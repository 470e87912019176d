"""Sets a message's `rows` on a DABIT screen, and chooses a section and an area for each.

A section holds one band: neighbouring rows of one size and effect. Rows that are more than the
screen holds are dealt out to the bands, which the board then turns over together.
"""

from collections.abc import Iterator
from enum import Enum, auto
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple, TypeVar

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

T = TypeVar("T")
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


class _Table:
    def __init__(self, message: Message, panel: Panel, limits: Limits, sections: int) -> None:
        self.warnings: list[str] = []
        self._message, self._panel, self._limits, self._sections = message, panel, limits, sections

    def layouts(self) -> list[Layout]:
        rows = measured(self._message, self._panel, self._limits)
        rows = fitted(rows, self._panel, self._limits, self._sections)
        self.warnings += (warning for row in rows for warning in row.warnings)
        return self._on_one_screen(rows) or self._evened(rows)

    def _lines(self, rows: list[Measured], *, wraps: bool) -> list[_Row]:
        """With `wraps`, each line may have another behind it in its section."""
        lined = []
        for (_, count), group in groupby(rows, lambda row: (row.style.size, len(row.cells.boxes))):
            alike = list(group)
            columns = alike[0].columns(wraps=wraps)
            if count > 1:
                lines = in_columns([row.cells for row in alike], columns)
            else:
                lines = [row.lone_line(columns, wraps=wraps) for row in alike]
            lined += [_Row(r, n, units(n) > columns) for r, n in zip(alike, lines, strict=True)]
        return lined

    def _on_one_screen(self, measured_rows: list[Measured]) -> list[Layout] | None:
        if len(measured_rows) > 1 and sum(row.height for row in measured_rows) > self._panel.height:
            return None
        wraps = len(measured_rows) > self._sections
        rows = self._lines(measured_rows, wraps=wraps)

        def manner(at: int) -> object:
            keys = rows[at].of.keys
            scrolls = rows[at].is_wide or _is_sideways(keys)
            return at if scrolls else (rows[at].of.style.size, keys.effect, keys.speed)

        runs = [[rows[at] for at in run] for _, run in groupby(range(len(rows)), manner)]
        if len(runs) > self._sections:
            return None
        bands = _spread(runs, self._sections)
        return list(self._stack([(band, len(band)) for band in bands], wraps=wraps))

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
        first, rows = measured_rows[0], self._lines(measured_rows, wraps=True)
        at_once = max(1, self._panel.height // first.height)
        if any(row.is_wide for row in rows) and at_once == 1:  # better than a word at a time
            line = list(join([loose(row.of.cells) for row in rows], first.cells.blank))
            return list(self._stack([([_Row(first, line, is_wide=True)], 1)], wraps=False))
        rows = [one for row in rows for one in self._broken(row)]
        at_once = min(at_once, len(rows))
        rows += [_Row(first, [first.cells.blank._replace(background=0)])] * (-len(rows) % at_once)
        bands = [
            ([rows[top + at] for top in range(0, len(rows), at_once) for at in places], len(places))
            for places in _spread([list(range(at_once))], self._sections)
        ]
        return list(self._stack(bands, wraps=True))

    def _broken(self, row: _Row) -> list[_Row]:
        if not row.is_wide:
            return [row]
        self.warnings.append(Warn.ROW_BROKEN())
        columns, side = max(1, row.of.columns(wraps=True)), row.of.keys.align or "left"
        parts = wrap([row.line], columns, Breaks.WORDS, side)
        return [
            _Row(row.of, padded(list(part), columns, side, row.of.cells.blank)) for part in parts
        ]

    def _stack(self, bands: list[tuple[list[_Row], int]], *, wraps: bool) -> Iterator[Layout]:
        """Each band comes with the number of its rows that show at once."""
        heights = [-(-n * rows[0].of.style.row_height // STEP) * STEP for rows, n in bands]
        y = drop_for(self._message.valign or "top", self._panel.height - sum(heights))
        for section, ((rows, at_once), height) in enumerate(zip(bands, heights, strict=True)):
            first, lines = rows[0].of, [row.line for row in rows]
            if rows[0].is_wide:
                manner = _Manner.SCROLLS
            elif len(rows) > at_once:
                manner = _Manner.TURNS
            elif wraps or units(lines[0]) == first.columns(wraps=False):
                manner = _Manner.WRAPS if wraps else _Manner.FILLS_ITS_ROW
            else:
                manner = _Manner.IS_ALIGNED
            if manner not in (_Manner.SCROLLS, _Manner.IS_ALIGNED):
                lines[-1] = _trimmed(lines[-1])
            style = _band_style(first.style, first.keys, manner, section, y, height)
            yield _band(style, tuple(map(tuple, lines)), first.cells.blank)
            y += height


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


def _spread(runs: list[list[T]], sections: int) -> list[list[T]]:
    """Over all the sections, so that each frame is short and a change touches little."""
    while len(runs) < sections and len(longest := max(runs, key=len)) > 1:
        at, half = next(n for n, run in enumerate(runs) if run is longest), (len(longest) + 1) // 2
        runs = [*runs[:at], longest[:half], longest[half:], *runs[at + 1 :]]
    return runs


def lay_out_rows(message: Message, panel: Panel, limits: Limits, sections: int) -> list[Layout]:
    """By section."""
    table = _Table(message, panel, limits, sections)
    first, *others = table.layouts()
    return [first.with_text(first.rows, table.warnings) if table.warnings else first, *others]
