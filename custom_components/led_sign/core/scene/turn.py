"""Whose turn it is among each section's slides and its standing text.

A *ring* is one section's entries in the order of their birth, and is never empty. A message of
rows in section 0 covers the other sections. It waits for their passes, and meanwhile their turns
stand still.
"""

import math
from dataclasses import dataclass

from ..typeset.together import beside
from .entries import Entry

Rings = dict[int, list[Entry]]
_SLACK = 1.0  # seconds by which one frame may be slower than the next
GLANCE = 1.0  # seconds for which even a still slide stays, however late it came
_ROUNDING = 1e-6
_LONGEST_CATCHING_UP = 3600  # seconds of turns that are played through after a downtime


@dataclass(slots=True)
class Turn:
    at: int = -1  # the `born` of the entry whose turn it is
    since: float = 0
    step: float = 0  # each turn lasts this long at least, where turns must not interrupt
    # Once the board has this turn's entry: by when it has begun to show it, and is through with it.
    begun_by: float | None = None
    read_by: float = 0

    def current(self, ring: list[Entry]) -> Entry:
        return next((entry for entry in ring if entry.born >= self.at), ring[0])

    def following(self, ring: list[Entry]) -> Entry:
        return next((entry for entry in ring if entry.born > self.at), ring[0])

    def length(self, entry: Entry) -> float:
        return entry.turn if entry.covers else max(entry.turn, self.step)

    def ends(self, ring: list[Entry]) -> float:
        if len(ring) == 1:
            return math.inf
        entry = self.current(ring)
        if self.begun_by is None:
            return self.since + self.length(entry)
        if not self.step or entry.covers or self.following(ring).covers:
            return max(self.since + entry.duration, self.read_by)
        # The board takes the next one up only when the pass that it has begun is over.
        return max(self.since + max(entry.duration, self.step), self.begun_by)

    def is_read_by(self, ring: list[Entry]) -> float:
        """When an interrupt would no longer cut its entry short."""
        if self.begun_by is None and (entry := self.current(ring)).pass_seconds:
            return max(self.read_by, self.since + self.length(entry))
        return self.read_by  # which may be that of the turn before, whose pass plays on

    def begin(self, now: float) -> None:
        self.since, self.begun_by = now, None

    def go_back(self, entry: Entry, now: float) -> None:
        """Unless the board has the next one. The entry has had its time, but for one pass."""
        if self.begun_by is None:
            self.at, self.since = entry.born, now - self.length(entry)

    def taken(self, entry: Entry, now: float, wait: float) -> None:
        """The board has the entry, and will show it within `wait`."""
        if entry.says_interrupt and self.begun_by is not None and now < self.read_by:
            return  # or a flood of interrupts would keep the turn for ever
        self.begun_by = now + wait + (_SLACK if wait else 0)
        self.read_by = now + wait + (entry.turn if wait else max(entry.rest_of_pass, GLANCE))

    def updated(self, entry: Entry, now: float) -> None:
        """If the board has yet to begin this turn's entry, it will begin with the update."""
        if self.begun_by is not None and now < self.begun_by:
            self.read_by = max(self.read_by, self.begun_by + entry.turn)

    def restarted(self, entry: Entry, now: float) -> None:
        """An interrupt has begun its pass anew."""
        if self.begun_by is not None and now < self.read_by:
            self.read_by = max(self.read_by, now + entry.rest_of_pass)

    def follow(self, ring: list[Entry], now: float) -> None:
        """The ring may have changed."""
        if (entry := self.current(ring)).born != self.at:
            self.at = entry.born
            self.begin(now)


def _is_covering(rings: Rings, turns: dict[int, Turn]) -> bool:
    return 0 in rings and turns[0].current(rings[0]).covers


def ends_of(rings: Rings, turns: dict[int, Turn]) -> dict[int, float]:
    """By section, when its turn ends. One that must wait for section 0 is left out."""
    ends = {section: turns[section].ends(ring) for section, ring in rings.items()}
    if len(rings) == 1 or 0 not in rings:
        return ends
    if _is_covering(rings, turns):
        return {0: ends[0]}
    if not turns[0].following(rings[0]).covers:
        return ends
    read_by = max(turns[section].is_read_by(ring) for section, ring in rings.items() if section)
    in_time = {section: end for section, end in ends.items() if end < ends[0]}
    return in_time | {0: max(ends[0], read_by)}


def run(rings: Rings, turns: dict[int, Turn], now: float, until: float) -> None:
    """Play the turns through."""
    if (skipped := until - now - _LONGEST_CATCHING_UP) > 0 and rings:
        for section, turn in turns.items():
            lap = sum(map(turn.length, rings[section]))
            turn.begin(turn.since + skipped // lap * lap)
        now = max(now, min(turn.since for turn in turns.values()))
    while rings:
        section, ends = min(ends_of(rings, turns).items(), key=lambda item: item[1])
        moment = max(now, min(ends, until))
        if _is_covering(rings, turns):
            for covered in turns.keys() - {0}:
                turns[covered].begin(turns[covered].since + moment - now)
        if ends > until + _ROUNDING:
            return
        turn, now = turns[section], moment
        turn.at = turn.following(rings[section]).born
        turn.begin(now)
        if _is_covering(rings, turns):
            _end_what_is_due(rings, turns, now)


def _end_what_is_due(rings: Rings, turns: dict[int, Turn], now: float) -> None:
    """Of the turns that have waited for rows to cover them."""
    for section in turns.keys() - {0}:
        turn = turns[section]
        if turn.ends(rings[section]) <= now + _ROUNDING:
            turn.at = turn.following(rings[section]).born
            turn.begin(now)


def share_the_cycle(rings: Rings, turns: dict[int, Turn]) -> None:
    """A board's sections share one cycle: the slowest sets it, and an interrupt restarts all.

    So beside a scroll, holds are short and turns do not interrupt. The board then takes a slide
    up only when a cycle ends, and none may be replaced before that.
    """
    sharing = {at: [entry for entry in ring if not entry.covers] for at, ring in rings.items()}
    for section, ring in sharing.items():
        neighbours = [entry.value for at in sharing if at != section for entry in sharing[at]]
        for entry in ring if neighbours or section else ():
            entry.value = beside(entry.value, neighbours, is_counted=entry.may_lapse)
    layouts = [entry.value for ring in sharing.values() for entry in ring]
    moves = len(rings) > 1 and any(layout.pass_seconds for layout in layouts)
    for section, ring in sharing.items():
        others = (other for at, other in sharing.items() if other and at != section)
        busy_beside = moves and any(len(other) > 1 or other[0].pass_seconds for other in others)
        in_step = busy_beside or not all(entry.value.interrupt for entry in ring)
        turns[section].step = max(one.cycle_seconds for one in layouts) + _SLACK if in_step else 0
