"""A simulated board with a screen, which is what DABIT's three protocols have in common."""

import math
from abc import abstractmethod
from collections.abc import Callable

from ....model.settings import Settings
from ...simulator import Firmware, Shown, SimulatedBoard
from .player import Pass, Player, Sections
from .show import Habits, Show
from .strip import Lit, Rect

LONG_HOLDS = (120, 180, 300, 600, 1800, 3600, 10800, 18000, 32400)  # seconds


class DrawingBoard(SimulatedBoard):
    def __init__(self, settings: Settings, firmware: Firmware = "current") -> None:
        self._player = Player(0, list)
        self._sections_apart = False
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
    def texts(self) -> dict[int, str]:
        """What a passer-by reads in each section in one cycle, without the blanks around it."""
        playing = self.playing if self._shows_messages else {}
        texts = {at: self._spelled(show.text).strip() for at, (show, _) in playing.items()}
        return {at: text for at, text in texts.items() if text}

    def lit(self) -> list[Lit]:
        """The characters on the screen now, and the blanks that have a background."""
        playing = self.playing.values() if self._shows_messages else ()
        cells = [one for show, elapsed in playing for one in show.lit(elapsed)]
        return [one._replace(char=self._spelled(one.char)) for one in cells]

    def _spelled(self, text: str) -> str:
        return text

    def _show_of(self, shown: Shown) -> Show:
        rows, columns = self.size
        # A sign that is set to no whole number of modules stands for a board of that size.
        modules = (self.settings.height // 16, self.settings.width // 16)
        size = (self.settings.width, self.settings.height)
        screen = Rect(0, 0, *(size if self.size == modules else (columns * 16, rows * 16)))
        return Show(shown, screen, self._habits(shown))

    def _page_shows(self) -> list[Sections]:
        pages: dict[int, Sections] = {}
        for (page, section), shown in sorted(self.pages.items()):
            if page <= self.page_count:
                pages.setdefault(page, {})[section] = self._show_of(shown)
        return list(pages.values())

    def _put_live(self, section: int, shown: Shown | None, *, interrupt: bool) -> None:
        show = self._show_of(shown) if shown else None
        self._player.put(section, show, self._now(), interrupt=interrupt)

    def _drop_live(self) -> None:
        self._player.clear(self._now())

    def _fill_screen(self, levels: tuple[int, int, int], *, stays: bool) -> None:
        self._fill = levels
        self._fill_ends = math.inf if stays else self._player.cycle_ends(self._now())
