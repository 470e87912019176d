"""Whose turn it is among one section's slides and its standing text."""

import math
from dataclasses import dataclass

from ..typeset.together import beside
from .entries import Entry

_SLACK = 1.0  # seconds by which one frame may be slower than the next


@dataclass(slots=True)
class Turn:
    """A ring is the section's entries in the order of their birth, and is never empty."""

    at: int = -1  # the `born` of the entry whose turn it is
    since: float = 0
    step: float = 0  # each turn lasts this long at least, where turns must not interrupt
    # Once the board has this turn's entry: by when it has begun to show it, and is through with it.
    begun_by: float | None = None
    read_by: float = 0

    def current(self, ring: list[Entry]) -> Entry:
        return next((entry for entry in ring if entry.born >= self.at), ring[0])

    def length(self, entry: Entry) -> float:
        return max(entry.turn, self.step)

    def ends(self, ring: list[Entry]) -> float:
        return self._due(self.current(ring)) if len(ring) > 1 else math.inf

    def _due(self, entry: Entry) -> float:
        if self.begun_by is None:
            return self.since + self.length(entry)
        # An update may have another length, but the board is still at the pass that it began.
        needed = self.begun_by + _SLACK if self.step else self.read_by
        return max(self.since + max(entry.duration, self.step), needed)

    def begin(self, now: float) -> None:
        self.since, self.begun_by = now, None

    def taken(self, entry: Entry, now: float, wait: float) -> None:
        """The board has the entry, and will show it within `wait`."""
        if entry.says_interrupt and self.begun_by is not None and now < self.read_by:
            return  # or a flood of interrupts would keep the turn for ever
        self.begun_by = now + wait
        self.read_by = self.begun_by + (entry.turn if wait else entry.rest_of_pass)

    def updated(self, entry: Entry, now: float) -> None:
        """If the board has yet to begin this turn's entry, it will begin with the update."""
        if self.begun_by is not None and now < self.begun_by:
            self.read_by = max(self.read_by, self.begun_by + entry.turn)

    def follow(self, ring: list[Entry], now: float) -> None:
        """The ring may have changed."""
        entry = self.current(ring)
        if entry.born != self.at:
            self.at = entry.born
            self.begin(now)
        # One that was alone for long gives way at once, but the next gets a whole turn.
        if self._due(entry) < now:
            self.begin(now - self.length(entry))
        self.run(ring, now + 1e-6)

    def run(self, ring: list[Entry], until: float) -> None:
        if self.ends(ring) > until:
            return
        lap = sum(map(self.length, ring))
        while (ends := self.ends(ring)) <= until:
            self.at += 1
            self.at = self.current(ring).born
            self.begin(ends + max(0, (until - ends) // lap) * lap)  # after a long downtime


def share_the_cycle(rings: dict[int, list[Entry]], turns: dict[int, Turn]) -> None:
    """A board's sections share one cycle: the slowest sets it, and an interrupt restarts all.

    So beside a scroll, holds are short and turns do not interrupt. The board then takes a slide
    up only when a cycle ends, and none may be replaced before that.
    """
    sharing = {at: [entry for entry in ring if not entry.covers] for at, ring in rings.items()}
    for section, ring in sharing.items():
        neighbours = [entry.value for at in sharing if at != section for entry in sharing[at]]
        for entry in ring if neighbours else ():
            entry.value = beside(entry.value, neighbours, is_counted=entry.may_lapse)
    layouts = [layout for ring in rings.values() for entry in ring for layout in entry.layouts]
    moves = len(rings) > 1 and any(layout.pass_seconds for layout in layouts)
    for section, ring in rings.items():
        others = (other for at, other in rings.items() if at != section)
        busy_beside = moves and any(len(other) > 1 or other[0].pass_seconds for other in others)
        in_step = busy_beside or not all(entry.value.interrupt for entry in ring)
        in_step &= len(sharing[section]) == len(ring)  # a whole screen cannot wait its turn
        turns[section].step = max(one.cycle_seconds for one in layouts) + _SLACK if in_step else 0
