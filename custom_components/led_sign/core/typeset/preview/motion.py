"""The CSS that moves a preview. Each rule has NAME in the place of its class."""

from collections.abc import Iterable, Iterator, Sequence
from math import ceil
from typing import NamedTuple

from ..layout import AT_REST, Layout, Move

_MOST_CHARACTERS, _A_TURN = 8000, 30  # a turn costs as much as that many
NAME = "%name"
# A section's slides, each with its layouts and its seconds.
Rotation = tuple[tuple[tuple[Layout, ...], float], ...]
_MOST_CYCLES = 4  # in one turn, that are written out


class Turn(NamedTuple):
    begins: float
    seconds: float
    lap: float  # of all the section's slides


def turns_of(rotation: Rotation) -> Iterator[Turn]:
    lap, begins = sum(seconds for _, seconds in rotation), 0.0
    for _, seconds in rotation:
        yield Turn(begins, seconds, lap)
        begins += seconds


def turn_rule(turn: Turn, lead: float) -> str:
    """A slide is visible during its turn. Where nothing moves, only the first is."""
    share = int(100_000 * turn.seconds / turn.lap) / 1000  # rounded down, so that no two overlap
    return (
        f"@keyframes {NAME}{{0%{{opacity:1}}{share}%,to{{opacity:0}}}}"
        f".{NAME}{{opacity:{0 if turn.begins else 1};"
        f"animation:{NAME} {turn.lap:.2f}s step-end {_delay(turn, lead):.2f}s infinite}}"
    )


def _delay(turn: Turn, lead: float) -> float:
    return (turn.begins - turn.lap if turn.begins else 0) - lead


def lead_of(layouts: Sequence[Layout]) -> float:
    """A preview starts this far into the cycle, so that a still of it has the text in view."""
    moving = next((layout for layout in layouts if layout.pass_seconds), None)
    if moving is None:
        return 0
    seconds, (x, y), (to_x, to_y), _ = moving.moves[0]
    way = abs(to_x - x) + abs(to_y - y)
    return seconds * min(1, (abs(x) + abs(y)) / way) if way else 0


def motion_rule(layout: Layout, cycle: float, lead: float, turn: Turn | None) -> str:
    """CSS for a scroll, dot by dot, and for screenfuls in turn. Other effects are drawn at rest.

    A layout that is through before the sections' shared `cycle` stays where it is.
    """
    if all(move.start == move.end == AT_REST for move in layout.moves):
        return ""
    cycles, period, delay = 1, cycle, -lead
    if turn and turn.seconds <= _MOST_CYCLES * cycle:  # each turn starts it anew
        cycles, period, delay = ceil(turn.seconds / cycle), turn.lap, _delay(turn, lead)
    frames = "".join(_keyframes(layout.moves, n * cycle, cycle, period) for n in range(cycles))
    return (
        f"@keyframes {NAME}{{{frames}}}"
        f".{NAME}{{animation:{NAME} {period:.2f}s {delay:.2f}s infinite}}"
    )


def _keyframes(moves: Sequence[Move], begins: float, cycle: float, period: float) -> str:
    frames: dict[str, str] = {}  # by percent, since a later one takes an earlier one's place

    def add(moment: float, place: tuple[int, int], steps: int) -> None:
        frames[f"{100 * moment / period:.4f}"] = (
            f"transform:translate({place[0]}px,{place[1]}px);"
            f"animation-timing-function:steps({max(steps, 1)})"
        )

    elapsed, jump = begins, period / 500_000
    for move, following in zip(moves, (*moves[1:], None), strict=True):
        (x, y), (to_x, to_y) = move.start, move.end
        way, seconds = abs(to_x - x) + abs(to_y - y), min(move.seconds, period - elapsed)
        if seconds <= 0:
            break
        add(elapsed, move.start, round(way * seconds / move.seconds))
        elapsed += seconds
        share = seconds / move.seconds
        there = round(x + (to_x - x) * share), round(y + (to_y - y) * share)
        if following is None or (way and following.start != there) or share < 1:
            add(elapsed - jump, there, 1)
            last = there
    if begins + cycle >= period - jump or elapsed >= period - jump:
        add(period, last, 1)
    return "".join(f"{percent}%{{{rule}}}" for percent, rule in frames.items())


def first_of(turns: Iterable[tuple[tuple[Layout, ...], float]]) -> Rotation:
    """As many as one picture can hold without holding up the signs while it is drawn."""
    kept, characters = [], 0
    for layouts, seconds in turns:
        if characters > _MOST_CHARACTERS:
            break
        kept.append((layouts, seconds))
        characters += _A_TURN + sum(len(layout.cells) for layout in layouts)
    return tuple(kept)
