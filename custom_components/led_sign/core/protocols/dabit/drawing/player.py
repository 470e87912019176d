"""When a board plays what: the cycle that its sections share, finite repeats, and the pages."""

import math
from collections.abc import Callable
from typing import NamedTuple

from .show import Show

Sections = dict[int, Show]
_DIAGONALS_CYCLE = 2.0  # seconds; a guess


class Pass(NamedTuple):
    """One cycle of a live message, or as much of it as an interrupt has left."""

    section: int
    show: Show
    began: float
    ended: float
    ran_out: bool  # its count has, and nothing takes its place

    @property
    def whole(self) -> bool:
        return self.ended - self.began >= self.show.read_by - 1e-6


class _Cycle:
    """Sections that start together. The next cycle waits for the slowest."""

    def __init__(self) -> None:
        self.shows: Sections = {}
        self.waiting: dict[int, Show | None] = {}  # None switches the section off
        self.counts: dict[int, float] = {}
        self.began, self.ends = 0.0, math.inf

    def begin_anew(self, now: float) -> None:
        """The cycle under way counts as played, even if it was cut short."""
        for section in list(self.shows):
            self.counts[section] -= 1
            if self.counts[section] <= 0 or section in self.waiting:
                del self.shows[section], self.counts[section]
        for section, show in self.waiting.items():
            if show:
                self.shows[section], self.counts[section] = show, show.repeat
        self.waiting.clear()
        self.began = now
        self.ends = now + max((show.seconds for show in self.shows.values()), default=math.inf)

    def skip_to(self, now: float) -> None:
        """Over whole cycles in which nothing changes."""
        if self.ends <= now and all(count == math.inf for count in self.counts.values()):
            length = self.ends - self.began
            skipped = ((now - self.ends) // length) * length
            self.began, self.ends = self.began + skipped, self.ends + skipped


class Player:
    def __init__(self, now: float, pages: Callable[[], list[Sections]]) -> None:
        self.on_pass: Callable[[Pass], None] | None = None
        self._pages = pages
        self._pages_since = now
        self._cycles: dict[int, _Cycle] = {}  # one for all sections, unless they run apart
        self._apart = False

    def run_apart(self, apart: bool, now: float) -> None:
        live = self.live(now)
        self.clear(now)
        self._apart = apart
        for section, show in live.items():
            self.put(section, show, now, interrupt=True)

    def put(self, section: int, show: Show | None, now: float, *, interrupt: bool) -> None:
        self._advance(now)
        idle = not self._is_live
        cycle = self._cycles.setdefault(section if self._apart else 0, _Cycle())
        joins_others = bool(cycle.shows.keys() - {section})
        cycle.waiting[section] = show
        if interrupt:
            for each in self._cycles.values():
                self._turn_over(each, now)
            if show and joins_others:  # on V8 the cycle that it has cut counts against it too
                cycle.counts[section] = max(1, show.repeat - 1)
        elif not cycle.shows:
            cycle.ends = self._page_at(now)[2] if idle and self._pages() else now

    def clear(self, now: float) -> None:
        self._advance(now)
        for cycle in self._cycles.values():
            cycle.waiting = dict.fromkeys(cycle.shows)
            self._turn_over(cycle, now)

    def live(self, now: float) -> Sections:
        """The newest message of each section, though it may wait for the cycle's end."""
        self._advance(now)
        newest: dict[int, Show | None] = {}
        for cycle in self._cycles.values():
            newest |= cycle.shows | cycle.waiting
        return {section: show for section, show in sorted(newest.items()) if show}

    def playing(self, now: float) -> dict[int, tuple[Show, float]]:
        """By section, each with the seconds since its cycle began."""
        self._advance(now)
        if not self._is_live:
            page, began, _ = self._page_at(now)
            return {section: (show, now - began) for section, show in sorted(page.items())}
        playing = {
            section: (show, now - cycle.began)
            for cycle in self._cycles.values()
            for section, show in cycle.shows.items()
        }
        return dict(sorted(playing.items()))

    def all_shows(self) -> list[Show]:
        """Those that play, and those that wait."""
        both = ((*cycle.shows.values(), *cycle.waiting.values()) for cycle in self._cycles.values())
        return [show for shows in both for show in shows if show]

    def cycle_ends(self, now: float) -> float:
        self._advance(now)
        if not self._is_live:
            return self._page_at(now)[2]
        return min(cycle.ends for cycle in self._cycles.values())

    @property
    def _is_live(self) -> bool:
        return any(cycle.shows for cycle in self._cycles.values())

    def _advance(self, now: float) -> None:
        for cycle in self._cycles.values():
            while cycle.ends <= now:
                self._turn_over(cycle, cycle.ends)
                cycle.skip_to(now)

    def _turn_over(self, cycle: _Cycle, now: float) -> None:
        if cycle.shows:
            self._pages_since = max(self._pages_since, now)
        if self.on_pass:
            for section, show in cycle.shows.items():
                ran_out = cycle.counts[section] <= 1 and section not in cycle.waiting
                self.on_pass(Pass(section, show, cycle.began, now, ran_out))
        cycle.begin_anew(now)

    def _page_at(self, now: float) -> tuple[Sections, float, float]:
        """The page whose turn it is, with the start and the end of that turn."""
        pages = self._pages() or [{}]
        lengths = [
            max((show.seconds for show in page.values()), default=_DIAGONALS_CYCLE)
            for page in pages
        ]
        began = now - (now - self._pages_since) % sum(lengths)
        for page, length in zip(pages[:-1], lengths, strict=False):
            if now < began + length:
                return page, began, began + length
            began += length
        return pages[-1], began, began + lengths[-1]
