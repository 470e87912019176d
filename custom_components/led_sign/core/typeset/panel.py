"""Fits a message to a DABIT screen. The three DABIT protocols differ only in their limits."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from ..model.commands import COLORS, Area, Message, Span
from ..model.errors import InvalidInput
from ..model.vocabulary import EFFECT_NAMES, EFFECTS, FIELDS, SIDEWAYS
from . import fonts
from .layout import GLYPH_BASE, Box, Cell, Layout, Warnings
from .rows import align, join, wrap

FONT_CODES = {14: 1, 12: 2, **{size: size // 4 - 1 for size in range(16, 65, 4)}}
_SPEEDS = {"slow": 40, "normal": 20, "fast": 10}
_BLINK_BY_COLOR, _BLINK_EACH = {1: 49, 2: 50, 3: 52, 4: 51, 7: 52}, 53
# On a board without blue: blue turns green, magenta red, cyan green and white yellow.
_WITHOUT_BLUE = (0, 1, 2, 3, 2, 1, 2, 3)
# The vendor says only that speed is a delay. This estimate errs on the slow side.
_SECONDS_PER_SPEED_STEP = 0.0015
_STEP = 4  # areas count in steps of four pixels


@dataclass(frozen=True, eq=False, kw_only=True)
class Limits:
    effects: frozenset[int]
    max_number: int  # the largest speed, effect or edge that an attribute can hold
    max_hold: float
    max_font: int
    fields: bool = False
    backgrounds: bool = True
    images_in_all_sections: bool = True


class Panel(NamedTuple):
    width: int
    height: int
    colors: str
    charset: str
    glyphs: tuple[tuple[str, int], ...]


@lru_cache(maxsize=8)  # a group's signs mostly share one layout
def lay_out(message: Message, panel: Panel, limits: Limits) -> Layout:
    return _style(message.style, panel, limits).lay_out(message.text or ())


@lru_cache(maxsize=256)  # texts change far more often than their style
def _style(style: tuple[Any, ...], panel: Panel, limits: Limits) -> "_Style":
    return _Style(Message(None, *style), panel, limits)


class _Style:
    """All of a layout that does not depend on the words."""

    def __init__(self, message: Message, panel: Panel, limits: Limits) -> None:
        self.message = message
        self.panel = panel
        self.limits = limits
        self.warnings: list[str] = []
        self.size = self._font_size()
        self.area = self._area()
        box = self._box(self.area)
        if self.size > box.height:
            self.warnings.append(
                f"font_size: {self.size} is taller than the area's {box.height} pixels"
            )
        self.columns = max(1, box.width // (self.size // 2))
        self.rows = max(1, box.height // self.size)
        self.blank = Cell(
            " ", 1, self._color(message.color, 3), self._background(message.background, 0)
        )
        self._always = tuple(self.warnings)
        self._templates: dict[tuple[bool, int], Layout] = {}

    def lay_out(self, spans: tuple[Span, ...]) -> Layout:
        self.warnings = []
        lines = self._lines(spans)
        of_text = self.warnings
        rows, fits = wrap(lines, self.columns, self.rows)
        kind = fits, self._blink_code(lines)
        template = self._templates.get(kind) or self._templates.setdefault(
            kind, self._template(*kind)
        )
        if template.overflows:
            placed = join(lines, self.blank)
        else:
            placed = align(rows, self.columns, self.message.align, self.blank)
        return template.with_text(placed, of_text)

    def _template(self, fits: bool, blink_code: int) -> Layout:
        message, size, area = self.message, self.size, self.area
        self.warnings = list(self._always)
        box = self._box(area)
        wanted = message.effect if message.effect is not None else "auto"
        if wanted == "auto" and not fits:
            wanted = "scroll_left"
            if box.height >= size + 2 * _STEP:
                y = box.y + (box.height - size) // 2 // _STEP * _STEP
                area = Area(x=area.x, y=y, width=area.width, height=-(-size // _STEP) * _STEP)
                box = self._box(area)
        elif wanted in ("auto", "static"):
            wanted = "blink" if message.blink else "static"
        entry = self._effect("effect", wanted, blink_code)
        effect = EFFECT_NAMES.get(entry, "static")
        leaving = entry if effect.startswith("scroll") or effect in SIDEWAYS else EFFECTS["static"]
        if message.exit_effect not in (None, "auto"):
            leaving = self._effect("exit_effect", message.exit_effect, blink_code)

        overflows = effect in SIDEWAYS and not fits
        if not fits and not overflows:
            self.warnings.append("text: does not fit its area; effect auto would scroll it")
        self._note_dropped(blinking=wanted == "blink")
        speed = self._speed()
        return Layout(
            section=message.section or 0,
            rows=(),
            box=box,
            font_size=size,
            pitch=size // 2,
            effect=effect,
            codes=(entry, leaving),
            speed=speed,
            hold=self._hold(0 if effect in SIDEWAYS else 2),
            pixel_seconds=max(speed, 5) * _SECONDS_PER_SPEED_STEP,
            overflows=overflows,
            edges=self._edges(area),
            tail=self.columns if overflows else 0,
            repeat=message.repeat if isinstance(message.repeat, int) else None,
            interrupt=message.interrupt is not False,
            background_image=self._image(),
            blink=effect.startswith("blink") and "background" not in effect,
            warnings=Warnings(self.warnings),
        )

    def _blink_code(self, lines: list[list[Cell]]) -> int:
        """Without the all-colour blink, the sign blinks one colour or each in turn."""
        message = self.message
        if not message.blink and "blink" not in (message.effect, message.exit_effect):
            return _BLINK_EACH
        codes = {_BLINK_BY_COLOR.get(cell.color, _BLINK_EACH) for line in lines for cell in line}
        return codes.pop() if len(codes) == 1 else _BLINK_EACH

    def _font_size(self) -> int:
        wanted = self.message.font_size or 16
        if wanted in FONT_CODES and wanted <= self.limits.max_font:
            return wanted
        sizes = sorted(size for size in FONT_CODES if size <= self.limits.max_font)
        size = min(sizes, key=lambda size: abs(size - wanted))
        self.warnings.append(f"font_size: the sign has no {wanted}; using {size}")
        return size

    def _area(self) -> Area:
        wanted = self.message.area
        if wanted is None:
            return Area()
        x, width = self._extent("x", wanted.x, wanted.width, self.panel.width)
        y, height = self._extent("y", wanted.y, wanted.height, self.panel.height)
        area = Area(x=x, y=y, width=width, height=height)
        if area != wanted:
            self.warnings.append("area: fitted to the screen and to steps of 4 pixels")
        return area

    def _extent(self, axis: str, start: int, size: int | None, edge: int) -> tuple[int, int | None]:
        reach = self.limits.max_number * _STEP
        if start >= edge or start > reach:
            raise InvalidInput(f"area.{axis}", f"must be below {min(edge, reach + 1)} on this sign")
        begin = start - start % _STEP
        if size is None:
            return begin, None
        end = -(-(start + size) // _STEP) * _STEP
        return begin, end - begin if end <= min(edge, reach) else None

    def _box(self, area: Area) -> Box:
        width, height = self.panel.width - area.x, self.panel.height - area.y
        return Box(area.x, area.y, area.width or width, area.height or height)

    def _edges(self, area: Area) -> tuple[int, int, int, int]:
        x_end = area.x + area.width if area.width else 0
        y_end = area.y + area.height if area.height else 0
        if max(area.y, y_end) // _STEP > self.limits.max_number:
            raise InvalidInput("area", "is further down than this protocol can address")
        return area.x // _STEP, area.y // _STEP, x_end // _STEP, y_end // _STEP

    def _color(self, name: str | None, default: int) -> int:
        color = COLORS.index(name) if name else default
        if self.panel.colors != "3" or color < 4:
            return color
        nearest = _WITHOUT_BLUE[color]
        self.warnings.append(f"color: the sign has no blue; showing {name} as {COLORS[nearest]}")
        return nearest

    def _background(self, name: str | None, default: int) -> int:
        if self.limits.backgrounds or name in (None, "black"):
            return self._color(name, default)
        self.warnings.append("background: not in this protocol; ignored")
        return 0

    def _lines(self, spans: tuple[Span, ...]) -> list[list[Cell]]:
        blank = self.blank
        font = fonts.unicode_bmp if self.panel.charset == "unicode" else fonts.ksx1001
        glyphs = dict(self.panel.glyphs)
        changed: dict[str, str] = {}
        lines: list[list[Cell]] = [[]]
        for span in spans:
            style = (
                self._color(span.color, 0) if span.color else blank.color,
                self._background(span.background, 0) if span.background else blank.background,
                span.font_group or 0,
            )
            if span.field:
                text = FIELDS[span.field][1]
                if self.limits.fields:
                    lines[-1].append(Cell(text, len(text), *style, span.field))
                    continue
                self.warnings.append(f"text: this protocol has no field {span.field}")
            elif span.glyph is not None:
                text = chr(GLYPH_BASE + span.glyph)
            else:
                text = fonts.spell(span.text or "", font, glyphs, changed)
            for char in text:
                if char == "\n":
                    lines.append([])
                else:
                    lines[-1].append(Cell(char, 1 if char < "\x80" else 2, *style))
        if changed:
            self.warnings.append(fonts.describe(changed))
        while lines and not lines[-1]:
            lines.pop()
        # A text of nothing but newlines blanks the section; only "" switches it off.
        return lines or ([[blank]] if spans else [])

    def _effect(self, key: str, wanted: str | int | None, blink_code: int) -> int:
        if isinstance(wanted, int) and wanted <= self.limits.max_number:
            return wanted
        code = EFFECTS.get(str(wanted))
        if code is not None and code in self.limits.effects:
            return code
        if wanted == "blink":
            return blink_code
        nearest = "scroll_left" if str(wanted).startswith(("bounce", "scroll")) else "static"
        self.warnings.append(f"{key}: this protocol has no {wanted}; using {nearest}")
        return EFFECTS[nearest]

    def _speed(self) -> int:
        wanted = self.message.speed
        speed = wanted if isinstance(wanted, int) else _SPEEDS[wanted or "normal"]
        if speed > self.limits.max_number:
            self.warnings.append(f"speed: this protocol goes up to {self.limits.max_number}")
        return min(speed, self.limits.max_number)

    def _hold(self, default: float) -> float:
        hold = default if self.message.hold is None else self.message.hold
        if hold > self.limits.max_hold:
            self.warnings.append(f"hold: this protocol goes up to {self.limits.max_hold} seconds")
        return round(min(hold, self.limits.max_hold) * 2) / 2

    def _image(self) -> int:
        image = self.message.background_image or 0
        if image and self.message.section and not self.limits.images_in_all_sections:
            self.warnings.append("background_image: this protocol has one only in section 0")
            return 0
        return image

    def _note_dropped(self, *, blinking: bool) -> None:
        message = self.message
        for key, dropped in (
            ("spacing", message.spacing is not None),
            ("margin", message.margin is not None),
            ("vertical", message.vertical),
            ("blink", message.blink and not blinking),
        ):
            if dropped:
                self.warnings.append(f"{key}: not on this sign; ignored")
