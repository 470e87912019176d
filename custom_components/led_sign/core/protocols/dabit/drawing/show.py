"""One message as a board plays it.

The first screenful comes with the entry effect, and each further one with the exit effect. Each
is held. Only a text of one screenful leaves: the last of several stays until the cycle ends.
Scrolls are drawn as they move, and any other effect as if it were over.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from ...simulator import Shown
from . import effects
from .effects import CLEARING, IN_PLACE, ROLL_ROUND, STATIC, TURN_3D, WAYS
from .strip import Letter, Lit, Rect, Strip, cut

# What a frame leaves out. Only ASCII can.
_DEFAULTS = {"repeat": 99, "interrupt": 1, "font": 3, "entry": 1, "exit": 1, "speed": 20, "hold": 4}
_FOREVER = 99
_AT_REST = (0, 0)


class Habits(NamedTuple):
    """What differs among protocols and generations."""

    size_14: tuple[int, int]  # a Latin cell's width and height
    small_backgrounds: bool  # at sizes 12 and 14, a character with a background is drawn
    loses_the_rest: bool
    ticks_a_pixel: int  # each of `speed` milliseconds
    long_holds: Mapping[int, int]  # seconds, by code
    field_widths: Mapping[str, int]  # in Latin cells
    has_every_effect: bool
    corner_hides: bool = True  # an area in the lower right corner hides the sections after it


class _Phase(NamedTuple):
    seconds: float
    screenful: int | None  # None: the area is dark
    comes_from: tuple[int, int] = _AT_REST  # as seen from its place of rest
    pushes_out: int | None = None  # the screenful that leaves meanwhile


def area_of(keys: Mapping[str, int], screen: Rect) -> Rect:
    left, top, right, bottom = (
        4 * keys.get(edge, 0) for edge in ("x_start", "y_start", "x_end", "y_end")
    )
    return Rect(left, top, (right or screen.width) - left, (bottom or screen.height) - top)


def check_area(keys: Mapping[str, int], screen: Rect) -> None:
    """Raises ValueError for an area that is off the screen, or lower than its font."""
    area = area_of(keys, screen)
    if area.within(screen) != area or area.height < 4 * keys.get("font", _DEFAULTS["font"]) + 4:
        raise ValueError("no such area")


class Show:
    def __init__(self, shown: Shown, screen: Rect, habits: Habits, *, holds: bool = True) -> None:
        self.shown = shown
        keys = _DEFAULTS | shown.attributes
        self.repeat = math.inf if keys["repeat"] == _FOREVER else keys["repeat"]
        self.area = area = area_of(keys, screen)
        corner = area.x + area.width, area.y + area.height
        self.hides_the_rest = habits.corner_hides and corner == (screen.width, screen.height)
        self._habits = habits
        self._asked_hold = habits.long_holds.get(keys["hold"], keys["hold"] / 2)
        self._hold = self._asked_hold if holds else 0
        self._step = max(keys["speed"], 1) * habits.ticks_a_pixel / 1000
        rolls_round = keys["entry"] == ROLL_ROUND
        self._entry = STATIC if rolls_round else keys["entry"]
        self._exit = ROLL_ROUND if rolls_round else keys["exit"]

        font = keys["font"]
        cell = {1: habits.size_14, 2: (6, 12)}.get(font, (2 * font + 2, 4 * font + 4))
        self._row_height = cell[1]
        letters = _letters(shown, cell[0], habits, font > 2 or habits.small_backgrounds)
        rows, self.text = cut(letters, area.width, loses_the_rest=habits.loses_the_rest)
        at_once = max(1, area.height // self._row_height)  # in a sideways scroll too
        self._screenfuls = [rows[at : at + at_once] for at in range(0, len(rows), at_once)]
        self._phases = list(self._played())
        self.seconds = sum(phase.seconds for phase in self._phases)
        self._legible = self._legible_screenfuls()
        self._legible_text: dict[tuple[Rect, ...], str] = {}

    def _steps(self, code: int) -> int | None:
        steps = effects.steps_on_v8(code, self.area)
        if steps is None and self._habits.has_every_effect:
            return effects.guessed_steps(code, self.area)
        return steps

    def _arrival(self, code: int, screenful: int | None, before: int | None) -> _Phase:
        seconds = (self._steps(code) or 1) * self._step
        if way := WAYS.get(code):
            beyond = -way[0] * self.area.width, -way[1] * self.area.height
            return _Phase(seconds, screenful, beyond, before)
        return _Phase(seconds, screenful)

    def _played(self) -> Iterator[_Phase]:
        """An effect that the board lacks ends the message there."""
        last = len(self._screenfuls) - 1
        for number in range(last + 1):
            code, before = (self._exit, number - 1) if number else (self._entry, None)
            if self._steps(code) is None:
                yield _Phase(self._step, before)
                return
            yield self._arrival(code, number, before)
            resting: int | None = number
            if code == TURN_3D and number == last:
                seconds = effects.steps_to_turn_out(self.area) * self._step
                yield self._arrival(code, None, number)._replace(seconds=seconds)
                resting = None
            if self._hold:
                yield _Phase(self._hold + (0 if number else self._step), resting)
        if not last and self._exit != TURN_3D:
            yield from self._leaving(resting)

    def _leaving(self, screenful: int | None) -> Iterator[_Phase]:
        clears = self._exit in CLEARING and self._steps(self._exit)
        if clears and self._exit in WAYS:
            yield self._arrival(self._exit, None, screenful)
            return
        yield self._arrival(self._exit, screenful, None)
        if clears:
            yield _Phase(0, None)

    def _legible_screenfuls(self) -> list[int]:
        """Those that are held, scroll by, or stay. A scroll must also keep them in order."""
        arriving = [phase for phase in self._phases if phase.screenful is not None]
        numbers = sorted({phase.screenful or 0 for phase in arriving})
        way, rows = WAYS.get(self._exit), [row for n in numbers for row in self._screenfuls[n]]
        is_one_row = not any(letter.char != " " for row in rows[1:] for _, letter in row)
        is_muddled = way == effects.RIGHT or (way == effects.LEFT and len(rows) > len(numbers))
        scrolls_by = (way or self._entry == TURN_3D) and (is_one_row or not is_muddled)
        if self._hold or scrolls_by:
            return numbers
        staying = self._phases[-1].screenful
        return [] if staying is None else [staying]

    def _has_text(self, screenful: int) -> bool:
        return any(letter.char != " " for row in self._screenfuls[screenful] for _, letter in row)

    def legible(self, blanked: Sequence[Rect] = ()) -> str:
        """What a passer-by can read of it, if later sections have blanked these areas."""
        covers = tuple(area for area in blanked if area.within(self.area))
        if not covers and len(self._legible) == len(self._screenfuls):
            return self.text
        if covers not in self._legible_text:
            self._legible_text[covers] = "".join(
                letter.char
                for number in self._legible
                for letter, cell in self._cells(self._screenfuls[number], 0, 0)
                if cell.x >= self.area.x and not any(map(cell.within, covers))
            )
        return self._legible_text[covers]

    @property
    def rests(self) -> list[float]:
        """For each screenful, the moment of the cycle at which it is first in its place."""
        moments: dict[int, float] = {}
        elapsed = 0.0
        for phase in self._phases:
            if phase.screenful is not None:
                arrives = elapsed if phase.comes_from == _AT_REST else elapsed + phase.seconds
                moments.setdefault(phase.screenful, arrives)
            elapsed += phase.seconds
        return list(moments.values())

    @property
    def read_by(self) -> float:
        """From the start of a cycle until its last character is in place, and has been held."""
        if self._entry in IN_PLACE and all(phase.screenful == 0 for phase in self._phases):
            return 0
        last = max(filter(self._has_text, range(len(self._screenfuls))), default=0)
        elapsed = 0.0
        for phase in self._phases:
            elapsed += phase.seconds
            if phase.screenful == last:
                return elapsed + self._asked_hold
        return math.inf

    def drawn_at(self, elapsed: float) -> float:
        """When in the cycle it last blanked its area, as it does for each screenful."""
        began = drawn_at = 0.0
        for before, phase in pairwise(self._phases):
            began += before.seconds
            if began <= elapsed and phase.screenful != before.screenful:
                drawn_at = began
        return drawn_at

    def lit(self, elapsed: float) -> list[Lit]:
        """That far into a cycle, which a slower section may draw out."""
        share = 1.0
        for phase in self._phases:
            if elapsed < phase.seconds:
                share = elapsed / phase.seconds
                break
            elapsed -= phase.seconds
        x, y = phase.comes_from
        right, down = round(x * (1 - share)), round(y * (1 - share))
        lit = [*self._place(phase.pushes_out, right - x, down - y)]
        lit += self._place(phase.screenful, right, down)
        return _without_doubles(lit, self.area) if x else lit

    def _cells(self, rows: Strip, right: int, down: int) -> Iterator[tuple[Letter, Rect]]:
        for number, row in enumerate(rows):
            top = self.area.y + down + number * self._row_height
            for x, letter in row:
                yield letter, Rect(self.area.x + right + x, top, letter.width, self._row_height)

    def _place(self, screenful: int | None, right: int, down: int) -> Iterator[Lit]:
        window = self.area.within(self.area.moved(right, down))
        if screenful is None or window is None:
            return
        for letter, cell in self._cells(self._screenfuls[screenful], right, down):
            if (visible := cell.within(window)) and (letter.char != " " or letter.background):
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


def _without_doubles(lit: list[Lit], window: Rect) -> list[Lit]:
    """In a scroll, the two parts of a character that was cut are side by side again."""
    joined: dict[Rect, Lit] = {}
    for one in lit:
        both = one.cell in joined and one.cell.within(window)
        joined[one.cell] = one._replace(visible=both) if both else one
    return list(joined.values())
