"""What the OCS-DT01's two command sets share. The module never replies."""

from itertools import pairwise

from ...model.causes import Cause
from ...model.commands import Message
from ...model.errors import InvalidInput
from ...model.vocabulary import EFFECT_NAMES, FIELDS
from ...model.warnings import Warn
from ...typeset import fonts
from ...typeset.bars import IN_LETTERS, drawn
from ...typeset.layout import Box, Cell, Layout, Move, Warnings
from ..driver import Dialogue, Driver, Request, in_order

WIDTH, HEIGHT, CHARACTER_WIDTH = 30, 7, 5
MAX_CHARACTERS = 30
TICK = 0.02  # speed and pause count in these
SYMBOLS = {"₩": 0x5C, "→": 0x7E, "←": 0x7F}
_MAX_TICKS = 240
_MIN_BOUNCE = 6
_SPEEDS = {"slow": 6, "normal": 3, "fast": 1}
_RED = 1


def _font(char: str) -> bool:
    return char in SYMBOLS or (" " <= char <= "}" and char != "\\")


def _spell(message: Message, warnings: list[str]) -> str:
    speller, text = fonts.Speller(_font, {}), ""
    spans = message.text or ()
    for span, spelled in zip(spans, speller.spell(spans), strict=True):
        if span.share is not None:
            text += "".join(
                cell.char
                for cell in drawn(Cell(IN_LETTERS, span.width or 5, _RED, share=span.share))
            )
        elif span.text is None:
            warnings.append(Warn.NO_FIELDS())
            text += FIELDS[span.field][1] if span.field else "?"
        else:
            text += spelled
    warnings += speller.warnings()
    text = text.rstrip("\n").replace("\n", " ")
    text = "".join(cell.char for cell in fonts.close_gaps([Cell(char, 1, _RED) for char in text]))
    if message.text and not text:
        text = " "
    if len(text) > MAX_CHARACTERS:
        cause = Cause.TOO_LONG(f"has {len(text)} characters; the module holds {MAX_CHARACTERS}")
        raise InvalidInput("text", cause)
    return text


def _effect(message: Message, length: int, fits: bool, warnings: list[str]) -> str:
    wanted = "auto" if message.effect is None else message.effect
    name = EFFECT_NAMES.get(wanted, str(wanted)) if isinstance(wanted, int) else wanted
    auto = "static" if fits else "scroll_left"
    if name == "bounce" and length < _MIN_BOUNCE:
        warnings.append(Warn.SHORT_BOUNCE(least=_MIN_BOUNCE, used=auto))
    elif name in ("static", "scroll_left", "scroll_right", "bounce"):
        if name == "static" and not fits:
            warnings.append(Warn.CUT_OFF())
        return name
    elif name not in ("auto", "blink"):
        warnings.append(Warn.NO_MODULE_EFFECT(wanted=name, used=auto))
    return auto


def _ticks(key: str, ticks: int, warnings: list[str]) -> int:
    if ticks > _MAX_TICKS:
        warnings.append(Warn.MODULE_LIMIT(key=key, most=_MAX_TICKS))
    return min(ticks, _MAX_TICKS)


def _moves(effect: str, width: int, margin: int, speed: int, pause: int) -> tuple[Move, ...]:
    if effect == "static" or not speed:
        return ()
    if effect == "bounce":
        left, right = margin - 1, WIDTH - width - margin + 1
        stops = [left, left, right, right, left]
    else:
        stops = [WIDTH, -width] if effect == "scroll_left" else [-width, WIDTH]
    moves = (
        Move((abs(there - here) * speed or pause) * TICK, (here, 0), (there, 0))
        for here, there in pairwise(stops)
    )
    return tuple(move for move in moves if move.seconds)


def _dropped(message: Message) -> list[str]:
    spans = message.text or ()
    given = {
        "color": message.color or any(span.color for span in spans),
        "background": message.background or any(span.background for span in spans),
        "font_size": isinstance(message.font_size, int),
        "exit_effect": message.exit_effect not in (None, "auto"),
        "repeat": isinstance(message.repeat, int),
        "interrupt": message.interrupt is False,
        "section": message.section,
        "area": message.area,
        "background_image": message.background_image,
    }
    return [Warn.NOT_ON_THIS_MODULE(key=key) for key, value in given.items() if value]


class Ocs(Driver):
    manufacturer = "OCS"
    sections = 1
    replies = False
    baudrates = (115200, 19200, 38400, 57600)
    fixed = {"width": WIDTH, "height": HEIGHT}  # noqa: RUF012
    defaults = {"gap": 0.002}  # noqa: RUF012

    def lay_out(self, message: Message) -> Layout:
        message = message.over(self.settings.defaults)
        warnings = _dropped(message)
        text = _spell(message, warnings)
        spacing = 1 if message.spacing is None else message.spacing
        margin = message.margin or 1  # 1 is at the edge
        spare = WIDTH - len(text) * (CHARACTER_WIDTH + spacing) + spacing
        effect = _effect(message, len(text), spare >= margin - 1, warnings)
        if message.align == "center" and effect == "static":
            margin = min(max(spare, 0) // 2 + 1, WIDTH)
        right = message.align == "right"
        indent = spare - margin + 1 if right else margin - 1
        speed = (
            message.speed if isinstance(message.speed, int) else _SPEEDS[message.speed or "normal"]
        )
        speed = _ticks("speed", speed, warnings)
        hold = 2 if message.hold is None else message.hold
        pause = _ticks("hold", round(hold / TICK), warnings) if effect == "bounce" else 0
        return Layout(
            section=0,
            rows=(tuple(Cell(char, 1, _RED) for char in text),) if text else (),
            box=Box(0, 0, WIDTH, HEIGHT),
            font_size=HEIGHT,
            pitch=CHARACTER_WIDTH + spacing,
            row_height=HEIGHT,
            effect=effect,
            speed=speed,
            hold=pause * TICK,
            pixel_seconds=speed * TICK,
            overflows=effect != "static" and spare < 0,
            moves=_moves(effect, len(text) * (CHARACTER_WIDTH + spacing), margin, speed, pause),
            indent=indent if effect == "static" else 0,
            align="right" if right else "left",
            margin=margin,
            vertical=bool(message.vertical),
            blink=bool(message.blink) or message.effect in ("blink", 55),
            warnings=Warnings(warnings),
        )

    def has_symbol(self, char: str) -> bool:
        return char in SYMBOLS

    def text_bytes(self, layout: Layout) -> bytes:
        return bytes(SYMBOLS.get(cell.char) or ord(cell.char) for cell in layout.cells)

    def write(self, *frames: bytes) -> Dialogue:
        return in_order(*(Request(frame, None) for frame in frames))
