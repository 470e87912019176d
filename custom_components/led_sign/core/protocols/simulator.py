"""What every simulated sign has: a screen, relays, a clock, and faults to order."""

import asyncio
import math
import time
from abc import ABC, abstractmethod
from collections import deque
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Literal, get_args

from ..model.settings import Settings

_MAX_BUFFER = 8192
_FRAME_GAP = 0.25  # a board drops a frame that stalls half way
_UNSET_CLOCK = datetime(2000, 1, 1)

Firmware = Literal["current", "old"]  # old is DABIT's V8, and V6 on Modbus
FIRMWARES: tuple[Firmware, ...] = get_args(Firmware)


@dataclass
class Shown:
    """A message in the sign's memory. A user glyph reads as U+E000 and up."""

    text: str
    colors: list[int] = field(default_factory=list)  # background << 4 | colour, for each character
    attributes: dict[str, int] = field(default_factory=dict)


class SimulatedBoard(ABC):
    def __init__(self, settings: Settings, firmware: Firmware = "current") -> None:
        self.settings = settings
        self.old = firmware == "old"
        self._now = asyncio.get_running_loop().time
        self.size = (settings.height // 16, settings.width // 16)
        self.pages: dict[tuple[int, int], Shown] = {}
        self.page_count = 0
        self.flash_writes = 0
        self.resets = self.restarts = 0
        self.frames: deque[bytes] = deque(maxlen=1000)  # those that it took as its own
        self.pulses: deque[tuple[int, int]] = deque(maxlen=10000)  # output, tenths of a second

        self.answer: int | None = None  # a code to answer with; only 0 also does the work
        self.only: set[int] | None = None  # the commands that `answer` and `silent` apply to
        self.silent = False  # hears nothing
        self.mute = False  # does the work, but its replies are lost
        self.delay = 0.0  # seconds before a reply
        self.has_battery = False
        self.powered = True

        self._buffer = b""
        self._heard_at = self._deaf_until = -math.inf
        self._clear_memory()
        self.clock = datetime.fromtimestamp(time.time(), settings.timezone).replace(tzinfo=None)

    def _clear_memory(self) -> None:
        self._live: dict[int, Shown] = {}
        self.screen_on = True
        self.brightness = 100
        self.image = 0
        self._fill: tuple[int, int, int] | None = None
        self._fill_ends = math.inf
        self._on_until: dict[int, float] = {}

    def power_off(self) -> None:
        self.powered = False
        self._buffer = b""
        self._clear_memory()

    def power_on(self) -> None:
        if not self.powered and not self.has_battery:
            self.clock = _UNSET_CLOCK
        self.powered = True

    @property
    def clock(self) -> datetime:
        return self._clock + timedelta(seconds=self._now() - self._clock_set_at)

    @clock.setter
    def clock(self, moment: datetime) -> None:
        self._clock, self._clock_set_at = moment, self._now()

    @property
    def relays(self) -> dict[int, bool]:
        return {
            n: self._now() < self._on_until.get(n, 0) for n in range(1, self.settings.relays + 1)
        }

    @property
    def live(self) -> dict[int, Shown]:
        """The newest message of each section."""
        return self._live

    @property
    def fill(self) -> tuple[int, int, int] | None:
        """Red, green and blue from 0 to 255, while one colour covers the screen."""
        return self._fill if self._now() < self._fill_ends else None

    @property
    def texts(self) -> dict[int, str]:
        """What a passer-by reads in each section, without the blanks around it."""
        if not (self.powered and self.screen_on) or self.fill is not None:
            return {}
        first_page = {at: shown for (page, at), shown in self.pages.items() if page == 1}
        visible = self.live or (first_page if self.page_count else {})
        return {at: text for at, shown in sorted(visible.items()) if (text := shown.text.strip())}

    def feed(self, data: bytes) -> bytes:
        """Hear bytes on the line. Returns the replies."""
        if not self.powered or self._now() < self._deaf_until:
            return b""
        if self._now() - self._heard_at > _FRAME_GAP:
            self._buffer = b""
        self._heard_at = self._now()
        self._buffer = (self._buffer + data)[-_MAX_BUFFER:]
        replies = b""
        while found := self._find_frame(self._buffer):
            frame, self._buffer = self._buffer[found[0] : found[1]], self._buffer[found[1] :]
            replies += self._take(frame)
        return replies

    def _take(self, frame: bytes) -> bytes:
        command = self._command_of(frame)
        if command is None:
            return b""
        faulty = self.only is None or command in self.only
        if self.silent and faulty:
            return b""
        self.frames.append(frame)
        refusing = faulty and self.answer
        reply = self._refuse(frame, self.answer or 0) if refusing else self._obey(frame)
        return b"" if self.mute and faulty else reply

    @abstractmethod
    def _find_frame(self, data: bytes) -> tuple[int, int] | None:
        """Where the first whole frame begins and ends."""

    @abstractmethod
    def _command_of(self, frame: bytes) -> int | None:
        """None if the frame is for another sign."""

    @abstractmethod
    def _obey(self, frame: bytes) -> bytes: ...

    def _refuse(self, frame: bytes, code: int) -> bytes:
        return b""

    def _store(
        self, page: int, section: int, shown: Shown | None, *, interrupt: bool = True
    ) -> None:
        """Keep a message, or with None switch its section off."""
        self._fill = None
        if page:
            self.flash_writes += 1
        if page and shown:
            self.pages[page, section] = shown
        elif page:
            self.pages.pop((page, section), None)
        else:
            self._put_live(section, shown, interrupt=interrupt)

    def _put_live(self, section: int, shown: Shown | None, *, interrupt: bool) -> None:
        if shown:
            self._live[section] = shown
        else:
            self._live.pop(section, None)

    def _count_pages(self, count: int) -> None:
        self.flash_writes += 1
        self.page_count = count
        if not count:
            self.pages.clear()

    def _factory_reset(self) -> None:
        self.resets += 1
        self._count_pages(0)
        self._clear_memory()


def within(value: int, low: int, high: int) -> int:
    if not low <= value <= high:
        raise ValueError(f"{value} is out of range")
    return value
