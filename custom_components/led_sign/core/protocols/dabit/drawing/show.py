"""One message as a board plays it: a screenful at a time, each with its entry, hold and exit.

The recordings of V8 cover still texts, and scrolls to the left and upward that have no hold. The
rest is a guess on the slow side: any other effect takes as long as a scroll across the area.
"""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ...simulator import Shown
from .strip import Letter, Lit, Rect, cut

# What a frame leaves out. Only ASCII can.
_DEFAULTS = {"repeat": 99, "interrupt": 1, "font": 3, "entry": 1, "exit": 1, "speed": 20, "hold": 4}
_FOREVER = 99
_LEFT, _RIGHT, _UP, _DOWN = (-1, 0), (1, 0), (0, -1), (0, 1)
_SCROLLS = {6: _LEFT, 7: _RIGHT, 8: _UP, 9: _DOWN, 54: _LEFT}
_TAKE_NO_TIME = {0, 1, *range(44, 54), 55}  # none, static, and the blinks
_REDRAW = 0.06  # seconds that V8 adds to a hold
_AT_REST = (0, 0)


class Habits(NamedTuple):
    """What differs among protocols and generations."""

    size_14: tuple[int, int]  # a Latin cell's width and height
    small_backgrounds: bool  # at sizes 12 and 14, a character with a background is drawn
    loses_the_rest: bool
    ticks_a_pixel: int  # each of `speed` milliseconds
    long_holds: Mapping[int, int]  # seconds, by code
    field_widths: Mapping[str, int]  # in Latin cells


class _Phase(NamedTuple):
    seconds: float
    screenful: int
    start: tuple[int, int]  # from its place of rest
    end: tuple[int, int]
    pushes: bool = False  # the screenful before it leaves meanwhile


class Show:
    def __init__(self, shown: Shown, screen: Rect, habits: Habits) -> None:
        self.shown = shown
        self._keys = keys = _DEFAULTS | shown.attributes
        self.repeat = math.inf if keys["repeat"] == _FOREVER else keys["repeat"]
        self._hold = habits.long_holds.get(keys["hold"], keys["hold"] / 2)
        self._pixel_seconds = max(keys["speed"], 1) * habits.ticks_a_pixel / 1000
        self.area = area = self._area_on(screen)
        font = keys["font"]
        cell = {1: habits.size_14, 2: (6, 12)}.get(font, (2 * font + 2, 4 * font + 4))
        self._row_height = cell[1]
        letters = _letters(shown, cell[0], habits, font > 2 or habits.small_backgrounds)
        rows, self.text = cut(letters, area.width, loses_the_rest=habits.loses_the_rest)
        self._screen = screen
        way = _SCROLLS.get(keys["entry"])
        at_once = 1 if way in (_LEFT, _RIGHT) else max(1, area.height // self._row_height)
        self._screenfuls = [rows[at : at + at_once] for at in range(0, len(rows), at_once)]
        endless = way and keys["exit"] == keys["entry"] and not self._hold
        self._phases = list(self._belt(way) if way and endless else self._one_by_one())
        self.seconds = sum(phase.seconds for phase in self._phases)

    def _area_on(self, screen: Rect) -> Rect:
        left, top, right, bottom = (
            4 * self._keys.get(edge, 0) for edge in ("x_start", "y_start", "x_end", "y_end")
        )
        width, height = (right or screen.width) - left, (bottom or screen.height) - top
        return Rect(left, top, max(width, 4), max(height, 4))

    def _has_text(self, screenful: int) -> bool:
        return any(letter.char != " " for row in self._screenfuls[screenful] for _, letter in row)

    def _beyond(self, way: tuple[int, int], times: int) -> tuple[int, int]:
        return way[0] * self.area.width * times, way[1] * self.area.height * times

    def _belt(self, way: tuple[int, int]) -> Iterator[_Phase]:
        """Each screenful pushes out the one before. The last stays until the cycle ends."""
        if len(self._screenfuls) == 1:
            self._screenfuls.append([])
        if way == _RIGHT:  # the strip stays in one piece, so its end comes first
            last = max(filter(self._has_text, range(len(self._screenfuls))), default=0)
            self._screenfuls[: last + 1] = self._screenfuls[last::-1]
        start = self._beyond(way, -1)
        for number in range(len(self._screenfuls)):
            yield _Phase(abs(sum(start)) * self._pixel_seconds, number, start, _AT_REST, number > 0)

    def _effect(self, code: int, times: int) -> tuple[float, tuple[int, int]]:
        """Its time, and its far end. One that is no scroll is drawn at rest."""
        if way := _SCROLLS.get(code):
            beyond = self._beyond(way, times)
            return abs(sum(beyond)) * self._pixel_seconds, beyond
        across = 0 if code in _TAKE_NO_TIME else max(self.area.width, self.area.height)
        return across * self._pixel_seconds, _AT_REST

    def _one_by_one(self) -> Iterator[_Phase]:
        entry, start = self._effect(self._keys["entry"], -1)
        leaving, end = self._effect(self._keys["exit"], 1)
        for number in range(len(self._screenfuls)):
            if entry:
                yield _Phase(entry, number, start, _AT_REST)
            yield _Phase(self._hold + _REDRAW, number, _AT_REST, _AT_REST)
            if leaving:
                yield _Phase(leaving, number, _AT_REST, end)

    @property
    def rests(self) -> list[float]:
        """For each screenful, the moment of the cycle at which it is first in its place."""
        moments: dict[int, float] = {}
        elapsed = 0.0
        for phase in self._phases:
            arrives = elapsed if phase.start == _AT_REST else elapsed + phase.seconds
            moments.setdefault(phase.screenful, arrives)
            elapsed += phase.seconds
        return list(moments.values())

    @property
    def read_by(self) -> float:
        """From the start of a cycle until its last character is in place, and has been held."""
        last = max(filter(self._has_text, range(len(self._screenfuls))), default=0)
        stands = len(self._phases) == 1
        return 0 if stands else self.rests[last] + self._hold

    def lit(self, elapsed: float) -> list[Lit]:
        """That far into a cycle, which a slower section may draw out."""
        for phase in self._phases:
            if elapsed < phase.seconds:
                break
            elapsed -= phase.seconds
        else:
            elapsed = phase.seconds
        (x, y), (to_x, to_y) = phase.start, phase.end
        share = elapsed / phase.seconds
        right, down = round(x + (to_x - x) * share), round(y + (to_y - y) * share)
        lit = list(self._place(phase.screenful, right, down))
        if phase.pushes:
            lit[:0] = self._place(phase.screenful - 1, right - x, down - y)
        return _without_doubles(lit, self.area.within(self._screen)) if x and phase.pushes else lit

    def _place(self, screenful: int, right: int, down: int) -> Iterator[Lit]:
        area = self.area
        window = area.within(self._screen)
        window = window and window.within(area.moved(right, down))
        for number, row in enumerate(self._screenfuls[screenful]):
            top = area.y + down + number * self._row_height
            for x, letter in row:
                cell = Rect(area.x + right + x, top, letter.width, self._row_height)
                visible = window and cell.within(window)
                if visible and (letter.char != " " or letter.background):
                    yield Lit(letter.char, cell, visible, letter.color, letter.background)


def _letters(shown: Shown, pitch: int, habits: Habits, backgrounds: bool) -> Iterator[Letter]:
    for char, byte in zip(shown.text, shown.colors, strict=True):
        color, background = byte & 7, byte >> 4 & 7
        latin = char.isascii()
        width = pitch * habits.field_widths.get(char, 1 if latin else 2)
        if background and not backgrounds:
            yield Letter(" ", width, color, 0, latin)
        else:
            yield Letter(char, width, color, background, latin)


def _without_doubles(lit: list[Lit], window: Rect | None) -> list[Lit]:
    """In a scroll, the two parts of a character that was cut are side by side again."""
    joined: dict[Rect, Lit] = {}
    for one in lit:
        both = one.cell in joined and window and one.cell.within(window)
        joined[one.cell] = one._replace(visible=both) if both else one
    return list(joined.values())
