"""A simulated board with a screen, which is what DABIT's three protocols have in common."""

import math
from abc import abstractmethod
from collections.abc import Callable, Mapping

from ....model.settings import Settings
from ...simulator import Firmware, Shown, SimulatedBoard, within
from .player import Pass, Player, Sections, blanked_after
from .show import Habits, Show, check_area
from .strip import Lit, Rect

LONG_HOLDS = (120, 180, 300, 600, 1800, 3600, 10800, 18000, 32400)  # seconds


class DrawingBoard(SimulatedBoard):
    def __init__(self, settings: Settings, firmware: Firmware = "current") -> None:
        self._player = Player(0, list)
        self._sections_apart = False
        self.sections = 4
        super().__init__(settings, firmware)

    @abstractmethod
    def _habits(self, shown: Shown) -> Habits: ...

    def _clear_memory(self) -> None:
        super()._clear_memory()
        self._drop_live()
        watcher, self._player = self._player.on_pass, Player(self._now(), self._page_shows)
        self._player.run_apart(self._sections_apart, self._now())
        self._player.on_pass = watcher

    def watch_passes(self, watcher: Callable[[Pass], None]) -> None:
        """It is told of each pass some time after its end, and at the latest by the next look."""
        self._player.on_pass = watcher

    @property
    def sections_apart(self) -> bool:
        return self._sections_apart

    @sections_apart.setter
    def sections_apart(self, apart: bool) -> None:
        self._sections_apart = apart
        self._player.run_apart(apart, self._now())

    @property
    def live(self) -> dict[int, Shown]:
        return {section: show.shown for section, show in self._player.live(self._now()).items()}

    @property
    def playing(self) -> dict[int, tuple[Show, float]]:
        """By section, with the seconds since its cycle began. The screen may be off or filled."""
        return self._player.playing(self._now()) if self.powered else {}

    @property
    def _shows_messages(self) -> bool:
        return self.powered and self.screen_on and self.fill is None

    @property
    def plays_diagonals(self) -> bool:
        """As a board does that has no live message and no page."""
        return self._shows_messages and not self.playing and not self.image

    @property
    def legible(self) -> dict[int, str]:
        """By section, what can be read of it in one cycle once the screen shows messages."""
        shows = {at: show for at, (show, _) in self.playing.items()}
        return {at: show.legible(blanked_after(at, shows)) for at, show in shows.items()}

    @property
    def texts(self) -> dict[int, str]:
        """What a passer-by reads in each section in one cycle, without the blanks around it."""
        legible = self.legible if self._shows_messages else {}
        texts = {at: self._spelled(text).strip() for at, text in legible.items()}
        return {at: text for at, text in texts.items() if text}

    def lit(self) -> list[Lit]:
        """The characters on the screen now, and the blanks that have a background."""
        cells: list[Lit] = []
        playing = self.playing.values() if self._shows_messages else ()
        for show, elapsed in sorted(playing, key=lambda one: one[0].drawn_at(one[1])):
            cells = [
                one._replace(visible=part)
                for one in cells
                for part in one.visible.without(show.area)
            ]
            cells += show.lit(elapsed)
        return [one._replace(char=self._spelled(one.char)) for one in cells]

    def _spelled(self, text: str) -> str:
        return text

    @property
    def _screen(self) -> Rect:
        rows, columns = self.size
        # A sign that is set to no whole number of modules stands for a board of that size.
        modules = (self.settings.height // 16, self.settings.width // 16)
        size = (self.settings.width, self.settings.height)
        return Rect(0, 0, *(size if self.size == modules else (columns * 16, rows * 16)))

    def _check_message(self, attributes: Mapping[str, int]) -> None:
        """Raises ValueError."""
        within(attributes["section"], 0, self.sections - 1)
        check_area(attributes, self._screen)

    def _show_of(self, section: int, shown: Shown) -> Show:
        """Only section 0 has a hold, unless each runs a cycle of its own."""
        holds = section == 0 or self._sections_apart
        return Show(shown, self._screen, self._habits(shown), holds=holds)

    def _page_shows(self) -> list[Sections]:
        pages: dict[int, Sections] = {}
        for (page, section), shown in sorted(self.pages.items()):
            if page <= self.page_count:
                pages.setdefault(page, {})[section] = self._show_of(section, shown)
        return list(pages.values())

    def _put_live(self, section: int, shown: Shown | None, *, interrupt: bool) -> None:
        show = self._show_of(section, shown) if shown else None
        self._player.put(section, show, self._now(), interrupt=interrupt)

    def _count_pages(self, count: int) -> None:
        super()._count_pages(count)
        if count:
            self._player.interrupt(self._now())

    def _drop_live(self) -> None:
        self._player.clear(self._now())

    def _fill_screen(self, levels: tuple[int, int, int], *, stays: bool) -> None:
        self._fill = levels
        self._fill_ends = math.inf if stays else self._player.cycle_ends(self._now())
