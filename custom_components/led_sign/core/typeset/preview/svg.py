"""Draws a screen as LED dots. One SVG unit is one LED, and CSS does the moving."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import lru_cache
from html import escape
from itertools import groupby
from typing import NamedTuple
from zlib import crc32

from ...model.colors import nearest_color
from ...model.commands import Levels
from ..layout import Cell, Layout, Row, units
from ..panel import UNSURE_SIZE
from ..symbols import PICTURES
from . import dots
from .motion import NAME, Rotation, Turn, lead_of, motion_rule, turn_rule, turns_of

_LEDS = ("#000", "#ff3224", "#2bf04b", "#ffd21f", "#3d6bff", "#ff3df0", "#2ff0f0", "#fff")
_UNLIT, _CASE = "#1c1c1f", "#060607"
_ZOOM = 8
_REFERENCE = 30  # about the bytes of a <use>
_BLINK = "@keyframes b{50%{opacity:0}}.b{animation:b 1s step-end infinite}"


class Screen(NamedTuple):
    width: int
    height: int
    layouts: tuple[Layout, ...] = ()
    brightness: int = 100
    fill: Levels | None = None
    diagonals: bool = False  # what a board plays that has no message and no page
    glyphs: tuple[tuple[str, int], ...] = ()
    user_font: str = "standard"
    rotations: tuple[Rotation, ...] = ()


@lru_cache(maxsize=32)  # a group's signs mostly show the same
def render(screen: Screen) -> str:
    width, height = screen.width, screen.height
    whole = f'width="{width}" height="{height}"'
    pictures = dict(PICTURES) if screen.user_font == "standard" else {}
    pictures |= {number: char for char, number in screen.glyphs}
    styles, sections, words = [_BLINK], [], []
    # In a thumbnail the gaps between the dots would swallow the text.
    styles.append(f"@media(max-width:{width * 3}px){{.gaps{{display:none}}}}")
    if screen.fill:
        sections.append(f'<rect {whole} fill="{_led(screen.fill)}"/>')
    if screen.diagonals:
        lines = "".join(f"M{x} 0l-{height} {height}" for x in range(0, width + height, 8))
        sections.append(f'<svg {whole}><path class="diagonals" stroke="#fff" d="{lines}"/></svg>')
    timed = list(_timed(screen))
    layouts = tuple(layout for layout, _, _ in timed)
    lead = lead_of((*screen.layouts, *(one for slides in screen.rotations for one in slides[0][0])))
    shared = _repeated(layouts, pictures)
    for layout, cycle, turn in timed:
        x, y, box_width, box_height = layout.box
        group = _section(layout, pictures, shared)
        motion = motion_rule(layout, cycle, lead, turn)
        for rule in filter(None, (motion, turn and turn_rule(turn, lead))):
            # Classes are shared by all SVGs in a page, so the same name must mean the same rule.
            name = f"m{crc32(rule.encode()):x}"
            styles.append(rule.replace(NAME, name))
            group = f'<g class="{name}">{group}</g>'
        sections.append(
            f'<svg x="{x}" y="{y}" width="{box_width}" height="{box_height}">{group}</svg>'
        )
        words.append(_words(layout, pictures))
    shapes = "".join(f'<path id="{name}" d="{dots.path(*key)}"/>' for key, name in shared.items())
    title = "".join(char for char in " | ".join(filter(None, words)) if char.isprintable())
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" viewBox="-1 -1 {width + 2} '
        f'{height + 2}" width="{(width + 2) * _ZOOM}" height="{(height + 2) * _ZOOM}">'
        f"<title>{escape(title)}</title><style>{''.join(styles)}</style>"
        f'<defs>{shapes}</defs><pattern id="d" width="1" height="1" patternUnits="userSpaceOnUse">'
        f'<path fill="{_CASE}" fill-rule="evenodd" '
        'd="M-1-1h3v3h-3zM.08.5a.42.42 0 1 0 .84 0a.42.42 0 1 0-.84 0"/></pattern>'
        f'<rect {whole} fill="{_UNLIT}"/>'
        # The eye is far from linear: an LED at 1 % is still plain to see.
        f'<g opacity="{0.2 + 0.8 * (screen.brightness / 100) ** 0.7:.2f}">{"".join(sections)}</g>'
        f'<rect {whole} class="gaps" fill="url(#d)"/>'
        f'<path d="M-.5-.5h{width + 1}v{height + 1}H-.5z" fill="none" stroke="{_CASE}" '
        'stroke-width="1.1"/></svg>'
    )


def _words(layout: Layout, pictures: dict[int, str]) -> str:
    """Only the rows of a live board are sure to end where a word does."""
    is_table = layout.source.message and layout.source.message.rows
    rows = layout.rows if is_table else (layout.cells,)
    texts = (" ".join("".join(_picture(cell, pictures) for cell in row).split()) for row in rows)
    return " | ".join(filter(None, texts))


def _timed(screen: Screen) -> Iterator[tuple[Layout, float, Turn | None]]:
    """Each layout, with the cycle that it shares and its turn."""
    slowest = max((layout.cycle_seconds for layout in screen.layouts), default=0)
    for layout in screen.layouts:
        yield layout, slowest, None
    for rotation in screen.rotations:
        for (layouts, _), turn in zip(rotation, turns_of(rotation), strict=True):
            cycle = max(slowest, *(layout.cycle_seconds for layout in layouts))
            yield from ((layout, cycle, turn) for layout in layouts)


def _led(levels: Levels) -> str:
    pure = all(level in (0, 255) for level in levels)
    return _LEDS[nearest_color(levels)] if pure else f"#{bytes(levels).hex()}"


def _picture(cell: Cell, pictures: dict[int, str]) -> str:
    """What a user glyph looks like depends on the sign's font file, so `glyphs` must tell."""
    return cell.char if cell.glyph is None else pictures.get(cell.glyph, dots.UNKNOWN_GLYPH)


def _rows(layout: Layout) -> Iterator[tuple[Row, int]]:
    """Each with its top."""
    for number, row in enumerate(layout.rows):
        screenful, within = divmod(number, layout.rows_at_once)
        yield row, screenful * layout.stride + within * layout.row_height


def _face(layout: Layout) -> int:
    """An old board's size 14 is as narrow as 12, in a taller row."""
    return 2 * layout.pitch if layout.font_size == UNSURE_SIZE else layout.font_size


def _placed(layout: Layout) -> Iterator[tuple[Cell, int, int]]:
    for row, top in _rows(layout):
        x = layout.indent
        for cell in row:
            if not cell.is_filled:
                yield cell, x, top + (layout.row_height - _face(layout)) // 2
            x += cell.units * layout.pitch


def _repeated(layouts: tuple[Layout, ...], pictures: dict[int, str]) -> dict[tuple[str, int], str]:
    """An id for each character and size that is shorter to refer to than to draw again."""
    counts = Counter(
        (char, _face(layout))
        for layout in layouts
        for cell in layout.cells
        for char in _picture(cell, pictures)
    )
    # Ids are shared by all SVGs in a page, so the same id must always mean the same shape.
    return {
        (char, size): f"c{size}-{ord(char):x}"
        for (char, size), count in counts.items()
        if (count - 1) * len(dots.path(char, size) or "") > count * _REFERENCE
    }


def _section(layout: Layout, pictures: dict[int, str], shared: dict[tuple[str, int], str]) -> str:
    size = _face(layout)
    drawn: dict[int, str] = defaultdict(str)
    uses: dict[int, str] = defaultdict(str)
    others: dict[int, str] = defaultdict(str)
    for cell, left, y in _placed(layout):
        for index, char in enumerate(_picture(cell, pictures)):
            x = left + index * layout.pitch
            if name := shared.get((char, size)):
                down = f' y="{y}"' if y else ""
                uses[cell.color] += f'<use href="#{name}" x="{x}"{down}/>'
            elif path := dots.path(char, size):
                drawn[cell.color] += f"M{x} {y}{path}"
            elif path is None and char.isprintable():  # left to the viewer's own fonts
                middle, baseline = x + cell.units * layout.pitch // 2, y + size * 7 // 8
                others[cell.color] += f'<text x="{middle}" y="{baseline}">{escape(char)}</text>'
    text = "".join(
        f'<g fill="{_LEDS[color]}"><path d="{drawn[color]}"/>{uses[color]}</g>'
        for color in sorted({*drawn, *uses})
    )
    for color, letters in others.items():
        text += (
            f'<g font-size="{size}" text-anchor="middle" font-family="sans-serif" '
            f'fill="{_LEDS[color]}">{letters}</g>'
        )
    ground = _blinking(_ground(layout), "blink_background" in layout.effect)
    return ground + _blinking(text, layout.blink)


def _ground(layout: Layout) -> str:
    boxes: dict[int, str] = defaultdict(str)
    for row, top in _rows(layout):
        x = layout.indent
        for color, cells in groupby(row, lambda cell: cell.background):
            width = units(list(cells)) * layout.pitch
            if color:
                boxes[color] += f"M{x} {top}h{width}v{layout.row_height}h-{width}z"
            x += width
    return "".join(f'<path fill="{_LEDS[color]}" d="{d}"/>' for color, d in boxes.items())


def _blinking(shapes: str, blinks: bool) -> str:
    return f'<g class="b">{shapes}</g>' if blinks else shapes
