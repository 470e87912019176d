"""A message's spans as lines of coloured cells, for a DABIT screen."""

from functools import lru_cache

from ..model.commands import COLORS, Message
from ..model.vocabulary import FIELDS
from . import fonts
from .layout import GLYPH_BASE, Cell
from .panel import Limits, Panel
from .rows import Line
from .symbols import glyph_numbers

_YELLOW = 3
# On a board without blue: blue turns green, magenta red, cyan green and white yellow.
_WITHOUT_BLUE = (0, 1, 2, 3, 2, 1, 2, 3)


@lru_cache(maxsize=64)
def glyphs_of(panel: Panel) -> dict[str, int]:
    return glyph_numbers(dict(panel.glyphs), standard=panel.user_font == "standard")


class Cells:
    def __init__(self, message: Message, panel: Panel, limits: Limits) -> None:
        self.warnings: list[str] = []
        self._panel = panel
        self._limits = limits
        color = self._color(message.color, _YELLOW)
        self.blank = Cell(" ", 1, color, self._background(message.background, 0))
        self.lines = self._lines(message)

    def _color(self, name: str | None, default: int) -> int:
        color = COLORS.index(name) if name else default
        if self._panel.colors != "3" or color < 4:
            return color
        nearest = _WITHOUT_BLUE[color]
        self.warnings.append(f"color: the sign has no blue; showing {name} as {COLORS[nearest]}")
        return nearest

    def _background(self, name: str | None, default: int) -> int:
        if self._limits.backgrounds or name in (None, "black"):
            return self._color(name, default)
        self.warnings.append("background: not in this protocol; ignored")
        return 0

    def _lines(self, message: Message) -> list[Line]:
        blank, spans = self.blank, message.text or ()
        font = fonts.unicode_bmp if self._panel.charset == "unicode" else fonts.ksx1001
        speller = fonts.Speller(font, glyphs_of(self._panel))
        lines: list[Line] = [[]]
        for span in spans:
            color = self._color(span.color, blank.color)
            background = (
                self._background(span.background, 0) if span.background else blank.background
            )
            style = color, background, span.font_group or 0
            if (
                color == background
                and not (span.text or "x").isspace()
                and not message.background_image
            ):
                self.warnings.append(f"text: {COLORS[color]} on {COLORS[color]} cannot be read")
            if span.field:
                text = FIELDS[span.field][1]
                if self._limits.fields:
                    lines[-1].append(Cell(text, len(text), *style, span.field))
                    continue
                self.warnings.append(f"text: this protocol has no field {span.field}")
            elif span.glyph is not None:
                text = chr(GLYPH_BASE + span.glyph)
            else:
                text = speller.spell(span.text or "")
            for char in text:
                if char == "\n":
                    lines.append([])
                else:
                    lines[-1].append(Cell(char, 1 if char < "\x80" else 2, *style))
        self.warnings += speller.warnings()
        if speller.left_out:  # a line of nothing else goes too
            lines = [kept for line in lines if (kept := fonts.close_gaps(line)) or not line]
        while lines and not lines[-1]:
            lines.pop()
        # A text of nothing but newlines blanks the section; only "" switches it off.
        return lines or ([[blank]] if spans else [])
