"""A message's spans as lines of coloured cells, for a DABIT screen."""

from functools import lru_cache
from operator import attrgetter

from ..model.board import Generation
from ..model.commands import COLORS, Message
from ..model.spans import Span
from ..model.vocabulary import FIELDS
from ..model.warnings import Warn
from . import bars, fonts
from .layout import FILLED, GLYPH_BASE, Cell
from .panel import USUAL_SIZE, Limits, Panel
from .rows import Line
from .symbols import glyph_numbers

_YELLOW = 3
_TEXT = attrgetter("text")
# On a board without blue: blue turns green, magenta red, cyan green and white yellow.
_WITHOUT_BLUE = (0, 1, 2, 3, 2, 1, 2, 3)


@lru_cache(maxsize=64)
def glyphs_of(panel: Panel) -> dict[str, int]:
    return glyph_numbers(dict(panel.glyphs), standard=panel.user_font == "standard")


def _why_no_backgrounds(panel: Panel, limits: Limits, size: int) -> str | None:
    if not limits.backgrounds:
        return "not in this protocol"
    if not panel.backgrounds:
        return "not on this board"
    if size < USUAL_SIZE and panel.generation is not Generation.CURRENT:
        return f"old boards draw no character of size {size} that has one"
    return None


def _with_filled(char: str) -> bool:
    return char == FILLED or fonts.ksx1001(char)


class Cells:
    def __init__(self, message: Message, panel: Panel, limits: Limits, size: int) -> None:
        self.warnings: list[str] = []
        self.has_bars = False  # that have yet to take their row's spare room
        self._no_backgrounds = _why_no_backgrounds(panel, limits, size)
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
        self.warnings.append(Warn.NO_BLUE(wanted=name, used=COLORS[nearest]))
        return nearest

    def _background(self, name: str | None, default: int) -> int:
        if not self._no_backgrounds or name in (None, "black"):
            return self._color(name, default)
        self.warnings.append(Warn.NO_BACKGROUND(why=self._no_backgrounds))
        return 0

    def _font(self, spans: tuple[Span, ...]) -> tuple[fonts.Font, dict[str, int]]:
        """The standard font has no full block. A background makes one, and a shade comes close."""
        glyphs = glyphs_of(self._panel)
        if self._panel.charset == "unicode":
            return fonts.unicode_bmp, glyphs
        if FILLED not in "".join(filter(None, map(_TEXT, spans))) or FILLED in glyphs:
            return fonts.ksx1001, glyphs
        if not self._no_backgrounds:
            return _with_filled, glyphs
        if "▓" not in glyphs:
            return fonts.ksx1001, glyphs
        self.warnings.append(Warn.STAND_IN(pairs=f"'{FILLED}' as '▓'"))
        return fonts.ksx1001, glyphs | {FILLED: glyphs["▓"]}

    def _bar(self, span: Span, color: int, track: int) -> Line:
        char = bars.IN_LETTERS if self._no_backgrounds else FILLED
        bar = Cell(char, span.width or bars.LEAST, color, track, share=span.share)
        self.has_bars |= span.width is None
        return bars.drawn(bar) if span.width else [bar]

    def _lines(self, message: Message) -> list[Line]:
        blank, spans = self.blank, message.text or ()
        font, glyphs = self._font(spans)
        speller = fonts.Speller(font, glyphs)
        lines: list[Line] = [[]]
        for span, spelled in zip(spans, speller.spell(spans), strict=True):
            color = self._color(span.color, blank.color)
            is_track = span.share is not None and self._no_backgrounds  # it is made of letters then
            own = span.background and not is_track
            background = self._background(span.background, 0) if own else blank.background
            if self._no_backgrounds and not color:  # black on nothing could not be read
                color = self._color(span.background or message.background, 0)
            style = color, background, span.font_group or 0
            if (
                color == background
                and not (span.text or "x").isspace()
                and not message.background_image
            ):
                self.warnings.append(Warn.UNREADABLE(color=COLORS[color]))
            if span.share is not None:
                lines[-1] += self._bar(span, color, background)
                continue
            if span.field:
                number, text = FIELDS[span.field]
                if self._limits.fields and number:
                    lines[-1].append(Cell(text, len(text), *style, span.field))
                    continue
                self.warnings.append(Warn.NO_FIELD(field=span.field))
            elif span.glyph is not None:
                text = chr(GLYPH_BASE + span.glyph)
            else:
                text = spelled
            for char in text:
                if char == "\n":
                    lines.append([])
                elif char == FILLED and font is _with_filled:  # as wide as the shades
                    lines[-1] += [Cell(FILLED, 1, color, color)] * 2
                else:
                    lines[-1].append(Cell(char, 1 if char < "\x80" else 2, *style))
        self.warnings += speller.warnings()
        if speller.left_out:  # a line of nothing else goes too
            lines = [kept for line in lines if (kept := fonts.close_gaps(line)) or not line]
        while lines and not lines[-1]:
            lines.pop()
        # A text of nothing but newlines blanks the section; only "" switches it off.
        return lines or ([[blank]] if spans else [])
