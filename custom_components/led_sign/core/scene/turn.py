"""Whose turn it is among one section's slides and its standing text."""

import math
from dataclasses import dataclass

from .entries import Entry


@dataclass(slots=True)
class Turn:
    """A ring is the section's entries in the order of their birth, and is never empty."""

    at: int = -1  # the `born` of the entry whose turn it is
    since: float = 0

    def current(self, ring: list[Entry]) -> Entry:
        return next((entry for entry in ring if entry.born >= self.at), ring[0])

    def ends(self, ring: list[Entry]) -> float:
        return self.since + self.current(ring).turn if len(ring) > 1 else math.inf

    def follow(self, ring: list[Entry], now: float) -> None:
        """The ring may have changed."""
        entry = self.current(ring)
        if entry.born != self.at:
            self.at, self.since = entry.born, now
        # One that was alone for long gives way at once, but the next gets a whole turn.
        self.since = max(self.since, now - entry.turn)
        self.run(ring, now + 1e-6)

    def run(self, ring: list[Entry], until: float) -> None:
        if len(ring) < 2:
            return
        lap = sum(entry.turn for entry in ring)
        self.since += max(0, (until - self.since) // lap - 1) * lap  # after a long downtime
        while (ends := self.ends(ring)) <= until:
            self.at += 1
            self.at, self.since = self.current(ring).born, ends
