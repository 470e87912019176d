"""A DABIT screen. The three DABIT protocols differ only in their limits."""

from dataclasses import dataclass
from typing import NamedTuple

FONT_CODES = {14: 1, 12: 2, **{size: size // 4 - 1 for size in range(16, 65, 4)}}
USUAL_SIZE = 16
STEP = 4  # areas count in steps of four pixels


@dataclass(frozen=True, eq=False, kw_only=True)
class Limits:
    effects: frozenset[int]
    max_number: int  # the largest speed, effect or edge that an attribute can hold
    max_hold: float
    max_font: int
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
