"""The things that a scene is made of."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from operator import attrgetter
from typing import Any, NamedTuple

from ..model.commands import Alert, Message, Slide, as_keys
from ..typeset.layout import Layout, Screenful, cycle_of
from .drawing import Drawing
from .timetable import Phase, Timetable

Key = tuple[str, int | str]  # such as ("text", 0), ("alert", "fire") or ("brightness", 0)
SlotName = int | str  # a section's number, or the name of a control
# A change of these is more than an update: its sections' places, and its values' cases.
Look = tuple[object, object]
TEXT_TURN = 5.0  # a standing text's time among slides
ALERT_SECONDS = 10.0
_PLACE = attrgetter("box.y", "box.height")


def on_the_scenes_clock(moment: float) -> float:
    """It counts whole milliseconds, as they are stored, and so may be a little ahead."""
    return round(moment * 1000) / 1000


class Drawn(NamedTuple):
    """How a message with rows, values or a clock was last laid out."""

    message: Message  # over the sign's defaults, and with its values still by name
    names: tuple[str, ...]
    inputs: tuple[object, ...]  # it is drawn anew when they differ
    seen: int  # the revision of the values at which they were last the same
    redraw_at: float
    drawing: Drawing
    layouts: tuple[Layout, ...]  # before they were fitted to the sections beside them
    screenfuls: tuple[Screenful, ...]  # the same, in the turns in which they are sent
    warnings: tuple[str, ...]


@dataclass(eq=False, slots=True)
class Entry:
    """One thing that the sign was told to show or to be. Times are on the scene's own clock."""

    key: Key
    value: Any  # a Layout, None for a section that is off, or the control's value
    message: Message | None = None
    section: int | None = None
    alert: Alert | None = None
    slide: Slide | None = None
    lineage: object = field(default_factory=object)  # shared with the entries that it replaced
    # The layouts of a message that is the whole screen, by section. The first is its value.
    parts: tuple[Layout, ...] = ()
    drawn: Drawn | None = None
    _keys: dict[str, Any] | None = None  # kept for rows, which take long to write out
    screenful: int = 0  # how many have had their turn since it came on the screen
    turns_at: float = math.inf  # to the next, once the board has this one
    may_lapse: bool = False  # the board is to end it if we fall silent
    kept: bool = False  # it belongs in the reported state
    restored: bool = False  # from before the host's boot, so its age rests on the host's clock
    once: bool = False  # it gets one try: sent again, its finite repeat would count anew
    spent: bool = False  # it has had that try
    expires: float = math.inf
    expires_at: str | None = None  # the same moment, for people
    born: int = 0  # its place among slides or alerts; 0 for a standing text
    timetable: Timetable | None = None
    phase: Phase = Phase.ACTIVE  # of a slide in its windows, and of the base text
    ended_at: float | None = None  # the Unix time at which we saw its last window close
    listed: bool = False  # it came in a list of slides, and goes with the next
    left: float = math.inf  # an alert's time on top, counted from `since`
    since: float = 0  # when an alert came on top, or began to wait

    def value_for(self, slot: SlotName) -> Any:
        if self.parts and isinstance(slot, int):
            return self.parts[slot] if slot < len(self.parts) else None
        return self.value

    @property
    def layouts(self) -> tuple[Layout, ...]:
        return self.parts or ((self.value,) if self.value else ())

    @property
    def text(self) -> str:
        return (
            self.drawn.drawing.text
            if self.drawn
            else self.message.plain_text
            if self.message
            else ""
        )

    def as_keys(self) -> dict[str, Any]:
        """Its message, as the keys that would send it again. Do not change them."""
        assert self.message is not None
        notice = self.alert or self.slide
        keys = self._keys or (as_keys(notice) if notice else self.message.as_dict())
        self._keys = keys if self.message.rows else None
        return keys

    @property
    def caption(self) -> str:
        return self.drawn.drawing.caption if self.drawn else self.text

    @property
    def warnings(self) -> tuple[str, ...]:
        warnings: tuple[str, ...] = ()
        for layout in self.drawn.layouts if self.drawn else self.layouts:
            warnings += layout.warnings
        return warnings + self.drawn.warnings if self.drawn else warnings

    @property
    def look(self) -> Look:
        if not self.drawn:
            return (), ()
        return tuple(map(_PLACE, self.parts)), (self.screenful, self.drawn.drawing.cases)

    @property
    def screenfuls(self) -> tuple[Screenful, ...]:
        """Several, if its rows take turns and are too long for the board to turn them."""
        return self.drawn.screenfuls if self.drawn and self.parts else (self.layouts,)

    def turns_like(self, other: "Entry") -> bool:
        """Whether both have as many rows, in as many screenfuls."""
        shapes = {
            (len(e.screenfuls), e.message and len(e.message.rows or ())) for e in (self, other)
        }
        return len(self.screenfuls) > 1 and len(shapes) == 1

    def turn_to(self, screenful: int) -> None:
        assert self.drawn is not None
        if screenful != self.screenful:
            self.screenful, self.turns_at = screenful, math.inf
        layouts = self.drawn.screenfuls[screenful % len(self.drawn.screenfuls)]
        self.value, self.parts = layouts[0], layouts if self.drawn.message.rows else ()

    @property
    def is_active(self) -> bool:
        return self.phase is Phase.ACTIVE

    @property
    def covers(self) -> bool:
        """Whether no other message shows beside it."""
        return bool(self.alert or self.parts)

    @property
    def pass_seconds(self) -> float:
        if len(screenfuls := self.screenfuls) > 1:
            return sum(map(cycle_of, screenfuls))
        return max((layout.pass_seconds for layout in self.layouts), default=0)

    @property
    def rest_of_pass(self) -> float:
        """From the start of the board's cycle until all of it has gone by once."""
        if len(screenfuls := self.screenfuls) > 1:
            return sum(map(cycle_of, screenfuls[self.screenful :]))
        return self.pass_seconds

    @property
    def is_for_good(self) -> bool:
        return not (self.born or self.once) and self.expires == math.inf

    @property
    def id(self) -> str | None:
        notice = self.alert or self.slide
        return notice.id if notice else None

    @property
    def duration(self) -> float:
        """Its seconds on top, or among slides. An alert with 0 stays until it is dismissed."""
        if not self.alert:
            return self.slide.duration if self.slide else TEXT_TURN
        if self.alert.duration is None:
            return float(max(ALERT_SECONDS, round(self.pass_seconds, 3)))
        return self.alert.duration

    @property
    def turn(self) -> float:
        """Its time on screen among slides. One that moves gets the time to finish."""
        return float(max(self.duration, self.pass_seconds))

    @property
    def priority(self) -> int:
        return self.alert.priority if self.alert else 0

    @property
    def rank(self) -> tuple[int, int]:
        """The alert with the highest rank is on top."""
        return self.priority, -self.born

    @property
    def says_interrupt(self) -> bool:
        """An alert's message always does, though it may not have been told to."""
        source = self.value.source.message if self.value else None
        message = self.alert.message if self.alert else source
        return bool(message and message.interrupt)

    def rename_values(self, change: Callable[[str], str]) -> None:
        if not (self.drawn and self.message):
            return
        self.message, message = (
            self.message.with_names(change),
            self.drawn.message.with_names(change),
        )
        self._keys = None
        self.drawn = self.drawn._replace(message=message, names=message.value_names)
        if self.alert:
            self.alert = self.alert._replace(message=self.alert.message.with_names(change))
        if self.slide:
            self.slide = self.slide._replace(message=self.slide.message.with_names(change))

    def has_played(self, now: float) -> bool:
        """Whether it is a finite repeat that the board has ended, and `expire_after` has not."""
        return self.once and self.expires <= on_the_scenes_clock(now) and not self.expires_at

    def updates(self, other: "Entry | None") -> bool:
        return bool(self.slide and other and other.lineage is self.lineage)

    def repeats(self, other: "Entry") -> bool:
        """Whether sending this after the other changes nothing, not even a timer."""
        if self.once or self.alert or self.drawn or not self.expires == other.expires == math.inf:
            return False
        return (self.value, self.message, self.slide) == (other.value, other.message, other.slide)


BASE: Key = "base", 0
OFF = Entry(("fixed", 0), None)  # a section that shows nothing of ours


def time_in(seconds: float) -> str:
    """For `expires_at`."""
    return datetime.fromtimestamp(int(time.time() + seconds), UTC).isoformat()
