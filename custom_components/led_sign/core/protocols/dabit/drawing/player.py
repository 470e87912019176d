"""When a board plays what: the cycle that its sections share, finite repeats, and the pages."""

import math
from collections.abc import Callable
from typing import NamedTuple

from .show import Show
from .strip import Rect

Sections = dict[int, Show]
_DIAGONALS_CYCLE = 2.0  # seconds; a guess


def unhidden(shows: Sections) -> Sections:
    """In their order. One that is hidden is not played, and its count stands still."""
    seen: Sections = {}
    for section, show in sorted(shows.items()):
        seen[section] = show
        if show.hides_the_rest:
            break
    return seen


def blanked_after(section: int, shows: Sections) -> list[Rect]:
    """A later section blanks its whole area."""
    return [show.area for at, show in shows.items() if at > section]


class Pass(NamedTuple):
    """One cycle of a live message, or as much of it as an interrupt has left."""

    section: int
    show: Show
    began: float
    ended: float
    ran_out: bool  # its count has, and nothing takes its place
    legible: str

    @property
    def whole(self) -> bool:
        in_time = self.ended - self.began >= self.show.read_by - 1e-6
        return in_time and self.legible.split() == self.show.text.split()


class _Cycle:
    """Sections that start together. The next cycle waits for the slowest."""

    def __init__(self) -> None:
        self.shows: Sections = {}
        self.played: Sections = {}  # those that are not hidden
        self.waiting: dict[int, Show | None] = {}  # None switches the section off
        self.counts: dict[int, float] = {}
        self.began, self.ends = 0.0, math.inf

    def begin_anew(self, now: float) -> None:
        """The cycle under way counts as played, even if it was cut short."""
        for section in self.played:
            self.counts[section] -= 1
        for section in list(self.shows):
            if self.counts[section] <= 0 or section in self.waiting:
                del self.shows[section], self.counts[section]
        for section, show in self.waiting.items():
            if show:
                self.shows[section], self.counts[section] = show, show.repeat
        self.waiting.clear()
        self.played = unhidden(self.shows)
        self.began = now
        self.ends = now + max((show.seconds for show in self.played.values()), default=math.inf)

    def skip_to(self, now: float) -> None:
        """Over whole cycles in which nothing changes."""
        if self.ends <= now and all(self.counts[section] == math.inf for section in self.played):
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
        cycle = self._cycles.setdefault(section if self._apart else 0, _Cycle())
        cycle.waiting[section] = show
        if interrupt:
            self.interrupt(now)
        elif not cycle.shows:  # only a live message is waited for, and never a page
            self._turn_over(cycle, now)

    def interrupt(self, now: float) -> None:
        self._advance(now)
        for cycle in self._cycles.values():
            self._turn_over(cycle, now)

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
            return {section: (show, now - began) for section, show in unhidden(page).items()}
        playing = {
            section: (show, now - cycle.began)
            for cycle in self._cycles.values()
            for section, show in cycle.played.items()
        }
        seen = unhidden({section: show for section, (show, _) in playing.items()})
        return {section: playing[section] for section in seen}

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
            for section, show in cycle.played.items():
                legible = show.legible(blanked_after(section, cycle.played))
                ran_out = cycle.counts[section] <= 1 and section not in cycle.waiting
                self.on_pass(Pass(section, show, cycle.began, now, ran_out, legible))
        cycle.begin_anew(now)

    def _page_at(self, now: float) -> tuple[Sections, float, float]:
        """The page whose turn it is, with the start and the end of that turn."""
        pages = self._pages() or [{}]
        lengths = [
            max((show.seconds for show in unhidden(page).values()), default=_DIAGONALS_CYCLE)
            for page in pages
        ]
        began = now - (now - self._pages_since) % sum(lengths)
        for page, length in zip(pages[:-1], lengths, strict=False):
            if now < began + length:
                return page, began, began + length
            began += length
        return pages[-1], began, began + lengths[-1]
