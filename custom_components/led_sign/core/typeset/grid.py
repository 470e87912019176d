"""How many cells a row of an area holds.

A board cuts its text at every area width, in the middle of a character if need be, and some
firmware loses all that follows. So a text that goes past its first row needs an area that is a
whole number of Latin cells wide, though edges move only in steps of four pixels.
"""

from math import lcm
from typing import NamedTuple

from .panel import STEP


class Grid(NamedTuple):
    width: int  # the area's
    pitch: int
    reach: int  # the farthest that an edge can be from the area's left one

    def columns(self, shift: int, *, wraps: bool) -> int:
        """With the left edge `shift` pixels further right."""
        width = self.width - shift
        if not wraps or width % self.pitch == 0:
            return width // self.pitch
        whole = lcm(self.pitch, STEP)
        return min(width, self.reach - shift) // whole * whole // self.pitch

    def shifts(self, farthest: int) -> range:
        return range(0, max(0, min(farthest, self.reach)) + 1, STEP)

    def best_shift(self) -> int:
        """For the most whole cells. It is 0, unless the right edge is out of reach."""
        if self.width <= self.reach and not self.width % STEP:
            return 0
        shifts = self.shifts(min(self.width, lcm(self.pitch, STEP)))
        return max(shifts, key=lambda shift: self.columns(shift, wraps=True))

    @property
    def whole_columns(self) -> int:
        return self.columns(self.best_shift(), wraps=True)

    def margin(self, *, wraps: bool) -> int:
        """Half of the pixels that its columns leave over, as far as an area can be moved so."""
        columns = self.whole_columns if wraps else self.columns(0, wraps=False)
        shifts = self.shifts((self.width - columns * self.pitch) // 2)
        fitting = [shift for shift in shifts if self.columns(shift, wraps=wraps) >= columns]
        return fitting[-1] if fitting else self.best_shift()
