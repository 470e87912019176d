"""A DABIT screen. The three DABIT protocols differ only in their limits."""

from dataclasses import dataclass
from typing import NamedTuple

from ..model.board import Generation
from ..model.commands import Message
from . import effects
from .layout import FILLED

FONT_CODES = {14: 1, 12: 2, **{size: size // 4 - 1 for size in range(16, 65, 4)}}
SMALLEST, USUAL_SIZE = 12, 16
UNSURE_SIZE = 14  # its cell depends on the board's generation
LONG_HOLDS = (120, 180, 300, 600, 1800, 3600, 10800, 18000, 32400)  # seconds
STEP = 4  # areas count in steps of four pixels


@dataclass(frozen=True, eq=False, kw_only=True)
class Limits:
    effects: frozenset[int]
    max_number: int  # the largest speed, effect or edge that an attribute can hold
    max_hold: float  # in half seconds' steps
    max_font: int
    long_holds: tuple[Generation | None, ...] = ()  # the boards whose codes for them we know
    pixel_ms: int = 1  # for each step of speed
    fields: bool = False
    backgrounds: bool = True
    images_in_all_sections: bool = True

    @property
    def reach(self) -> int:
        """The last pixel at which an area can begin or end."""
        return self.max_number * STEP


class Panel(NamedTuple):
    width: int
    height: int
    colors: str
    charset: str
    user_font: str
    glyphs: tuple[tuple[str, int], ...]
    generation: Generation | None = None
    backgrounds: bool = True

    def cell(self, size: int) -> tuple[int, int]:
        """A Latin cell's width and height. Where that is not known, the larger of each."""
        if size != UNSURE_SIZE or self.generation is Generation.CURRENT:
            return size // 2, size
        return 6 if self.generation else 7, 16


def depends_on_generation(message: Message, limits: Limits) -> bool:
    if (message.hold or 0) > limits.max_hold and None not in limits.long_holds:
        return True
    leaving = None if message.exit_effect == "none" else message.exit_effect  # that is safe on both
    asked = (message.effect, leaving, *(row.effect for row in message.rows or ()))
    if any(map(effects.depends_on_generation, asked)):
        return True
    if message.rows:  # any of them may have a small size, or be given one
        sizes = (message.font_size, *(row.font_size for row in message.rows))
        return any(size == "fit" or (isinstance(size, int) and size < USUAL_SIZE) for size in sizes)
    if not isinstance(message.font_size, int) or message.font_size >= USUAL_SIZE:
        return False
    grounded = any(
        span.background or span.share is not None or FILLED in (span.text or "")
        for span in message.text or ()
    )
    return message.font_size > SMALLEST or grounded or message.background is not None
