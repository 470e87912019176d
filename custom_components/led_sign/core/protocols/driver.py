"""What a protocol declares and does."""

from abc import ABC, abstractmethod
from collections.abc import Awaitable, Callable, Generator, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from enum import StrEnum
from typing import Any, ClassVar

from ..model.board import Board
from ..model.colors import color_levels, nearest_color
from ..model.commands import COLORS, Levels, Message, Output
from ..model.results import DONE, OK, Outcome, PendingResult, Status
from ..model.settings import Settings
from ..model.spans import Span
from ..typeset.layout import Layout

FLASH_REST = 0.2  # DABIT boards are deaf while they write to flash


class Feature(StrEnum):
    SCREEN = "screen"
    BRIGHTNESS = "brightness"
    RELAYS = "relays"
    CLOCK = "clock"
    IMAGE = "image"
    PAGES = "pages"
    FILL = "fill"
    AUTO_BRIGHTNESS = "auto_brightness"
    RESTART = "restart"
    SENSORS = "sensors"


@dataclass(slots=True)  # a frozen one is slow to make
class Request:
    """One frame, and how to find its reply among all the bytes that follow it."""

    frame: bytes
    parse: Callable[[bytes], Outcome | None] | None  # None: no reply will come
    slow: bool = False
    rest: float = 0
    deadline: float | None = None  # in uptime. Such a frame must never arrive late
    is_outdated: Callable[[], bool] | None = None  # asked at the last moment; if so, it is not sent


@dataclass(frozen=True, kw_only=True)
class SetupOptions:
    warn: Callable[[str], None]  # tells the user at once
    arrangement: int | None = None  # how the modules are chained
    characters: int | None = None  # Modbus: in each section
    sections_apart: bool | None = None  # ASCII: each section runs its effects by itself
    given: frozenset[str] = frozenset()  # the settings that the user named

    def size(self, wanted: tuple[int, int], present: tuple[int, int]) -> tuple[int, int]:
        """Rows and columns: the board's own, where the user named none."""
        rows = wanted[0] if "height" in self.given else present[0]
        return rows, wanted[1] if "width" in self.given else present[1]


# Yields requests, is sent the outcome of each, and returns the outcome of the whole.
Dialogue = Generator[Request, Outcome, Outcome]


# Runs a dialogue on the sign's line, and tells the sign's health how the feature fared.
Talk = Callable[[Dialogue, Feature | None], Awaitable[Outcome]]


def in_order(*requests: Request) -> Dialogue:
    """Send the requests until one fails."""
    outcome = OK
    for request in requests:
        outcome = yield request
        if outcome.status not in DONE:
            break
    return outcome


class Driver(ABC):
    """One sign's side of a protocol. Override the methods of the features that it declares."""

    title: ClassVar[str]
    manufacturer: ClassVar[str]
    features: ClassVar[frozenset[Feature]]
    sections: int  # a board may tell of fewer
    max_address: ClassVar[int]
    baudrates: ClassVar[tuple[int, ...]]  # those that its DIP switches offer, likeliest first
    replies: ClassVar[bool] = True
    check_setting: ClassVar[str | None] = None  # the setting that has its frames checked
    drops_messages: ClassVar[bool] = False  # a screen or image command may end the live messages
    ends_by_itself: ClassVar[bool] = False  # a message can have a count of cycles
    has_fields: ClassVar[bool] = False  # the board keeps a clock in a text up to date
    fill_stays: ClassVar[bool] = True  # else it ends with the cycle of what the board plays
    writes_in_pieces: ClassVar[bool] = False  # a text shows while its frames are still coming
    is_slow: ClassVar[bool] = False  # a message takes up to a second
    may_ignore_probes: ClassVar[bool] = False  # some boards answer nothing but messages
    fixed: ClassVar[Mapping[str, Any]] = {}  # settings that are not the user's to choose
    defaults: ClassVar[Mapping[str, Any]] = {}  # settings that differ from the usual defaults

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.characters = 0  # in each section, where the board's memory map depends on it
        self.board = Board()
        self.kind: object = None  # another one whenever its layouts may differ from before

    def set_defaults(self, defaults: Message) -> None:
        self.settings, self.kind = replace(self.settings, defaults=defaults), object()

    @property
    def has_screen_switch(self) -> bool:
        return Feature.SCREEN in self.features

    def offers(self, feature: Feature) -> bool:
        """A screen without a switch is blanked instead."""
        return feature is Feature.SCREEN or feature in self.features

    def serves(self, key: str, feature: Feature, result: PendingResult) -> bool:
        """If it does not, the key has its outcome."""
        if not self.offers(feature):
            result.waiter(key)(self.lacking(feature.value))
        return self.offers(feature)

    def has_symbol(self, char: str) -> bool:
        """Whether it shows this one of the standard symbols as itself."""
        return False

    def section_off(self, section: int, last: Layout | None = None) -> Layout:
        """The manual switches a section off with the area that it had."""
        off = self.lay_out(Message(text=(), section=section))
        return off._replace(interrupt=True, edges=(last or off).edges)

    @abstractmethod
    def lay_out(self, message: Message) -> Layout:
        """Fit a message, over the sign's defaults, to this sign. Raises InvalidInput."""

    def picture(self, message: Message) -> tuple[Layout, ...]:
        """By screenful and section. A message may have rows, which a sign of one row joins."""
        if message.rows:
            texts = (cell.text for row in message.rows for cell in row.cells if cell.text)
            line = tuple(span for text in texts for span in (Span(" "), *text))[1:]
            message = message._replace(rows=None, text=line or (Span(" "),), section=0)
        return (self.lay_out(message),)

    @abstractmethod
    def show(self, layout: Layout, page: int = 0) -> Dialogue:
        """Page 0 is the live message. It is set anew if the board turns out to need that."""

    def show_as_set(self, layout: Layout) -> Dialogue:
        """A live message. Nothing is sent, and it is TOO_LATE, if the `kind` changes first."""
        return self.show(layout)

    def lone_request(self, message: Message) -> tuple[Layout, Request] | None:
        """All that show() would send for this message, if that is one request and known now."""
        return None

    def forget(self) -> None:  # noqa: B027
        """Drop what is remembered of the sign's memory: it may have lost power."""

    def doubt_messages(self) -> None:  # noqa: B027
        """Write each section's next message whole, where only its changes would be written."""

    def doubt_board(self) -> None:  # noqa: B027
        """After an outage, another board may answer."""

    @property
    def board_due(self) -> bool:
        """Whether read_board() has something to find out."""
        return False

    def read_board(self) -> Dialogue:
        """Fills in `board`, if the board will tell."""
        return self._lacks("way to ask for its model")

    def read_climate(self) -> Dialogue:
        """The outcome's value is a dict of `temperature` and `humidity`."""
        return self._lacks("sensors")

    def read_light(self) -> Dialogue:
        """The outcome's value is a dict of `light`."""
        return self._lacks("sensors")

    def restart(self) -> Dialogue:
        return self._lacks("restart")

    def ping(self) -> Dialogue:
        """A harmless request that needs no clock."""
        return in_order()

    def read_clock(self) -> Dialogue:
        """The outcome's value is a naive datetime, or None if the clock reads nonsense."""
        return self._lacks("clock")

    def set_clock(self, moment: datetime) -> Dialogue:
        return self._lacks("clock")

    def screen(self, on: bool) -> Dialogue:
        return self._lacks("screen switch")

    def brightness(self, percent: int) -> Dialogue:
        return self._lacks("brightness")

    def auto_brightness(self) -> Dialogue:
        return self._lacks("automatic brightness")

    def image(self, number: int) -> Dialogue:
        return self._lacks("stored images")

    def relays(self, outputs: Mapping[int, Output], deadline: float) -> Dialogue:
        return self._lacks("relays")

    def fill(self, levels: Levels) -> Dialogue:
        return self._lacks("fill")

    def fill_color(self, levels: Levels) -> Levels:
        """The nearest that the sign has."""
        return color_levels(COLORS[nearest_color(levels)])

    def page_count(self, count: int) -> Dialogue:
        """A count of 0 clears the pages."""
        return self._lacks("pages")

    def identify(self, *, thorough: bool) -> Dialogue:
        """Only reads. The outcome's value is a dict of what the board tells of itself, if any."""
        return self.ping() if self.replies else self._lacks("way to ask for its model")

    def setup(self, options: SetupOptions) -> Dialogue:
        """Store the screen size of the settings in the board."""
        return self._lacks("screen size to set")

    def reset(self, options: SetupOptions) -> Dialogue:
        return self._lacks("reset")

    def lacking(self, what: str) -> Outcome:
        return Outcome(Status.UNSUPPORTED, f"{self.title} has no {what}")

    def _lacks(self, what: str) -> Dialogue:
        yield from ()
        return self.lacking(what)
