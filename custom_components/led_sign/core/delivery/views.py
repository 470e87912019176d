"""A sign as front ends show it. What has ended stays in for as long as the sign shows it."""

import math
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

from ..model.commands import Alert, Command, on_off
from ..model.errors import InvalidInput
from ..model.results import PendingResult
from ..model.spans import Scalar
from ..protocols.driver import Driver
from ..scene.entries import Entry
from ..scene.listing import Listing
from ..scene.outdated import next_redraw
from ..scene.readout import CLOCK_FIELDS, clock_field
from ..scene.scene import Scene
from ..typeset.layout import Cell, Layout, cycle_of
from ..typeset.preview import Rotation, Screen, first_of
from ..typeset.together import all_beside
from .actions.clock import Clock
from .actions.pages import Pages
from .actions.relays import Relays
from .health.readings import Readings
from .states.belief import Certainty
from .states.composer import Composer
from .states.keys import StateKeys
from .states.picture import FILL
from .states.redraw import draw, sign_time
from .states.states import States


@dataclass(eq=False, slots=True)
class Views:
    _driver: Driver
    _scene: Scene
    _states: States
    _keys: StateKeys
    _pages: Pages
    _relays: Relays
    _clock: Clock
    _readings: Readings

    def listing(self) -> Listing:
        lingering = [] if FILL in self._states.picture.parts else self._states.lingering()
        return Listing(self._scene, type(self._driver).sections, lingering)

    def alerts(self) -> list[Alert]:
        """The top one first."""
        raised = sorted(self._scene.each("alert"), key=attrgetter("rank"), reverse=True)
        return [entry.alert for entry in raised if entry.alert]

    def confirmed(self) -> list[Entry]:
        """The messages that the board has said it has, all of each, unless they cannot be seen."""
        belief, picture = self._states.belief, self._states.picture
        if (
            self._scene.is_dark
            or belief.held("screen").part.value is False
            or FILL in picture.parts
        ):
            return []
        sure = [
            held.part.entry
            for _, held in belief.sections()
            if held.certainty >= Certainty.STALE and held.part.value
        ]
        return [
            one
            for one in dict.fromkeys(sure)
            if one.message and one.value and sure.count(one) >= len(one.parts)
        ]

    def standing(self) -> list[Entry]:
        """The messages that are to show in their turn, and those that are not yet taken down."""
        held = (held.part.entry for _, held in self._states.belief.sections() if held.part.value)
        return [*(one for one in self._scene.wanted.values() if one.is_active), *held]

    def state(self) -> dict[str, Any]:
        listing = self.listing()
        return {
            **listing.words(),
            "screen": "ON" if self._scene.woken else on_off(self._control("screen")),
            **self._brightness(),
            "image": self._control("image"),
            **listing.alerts_and_slides(),
            "values": self._scene.values.report(),
            **self._relays.report(),
            "clock_offset": self._clock.offset,
            **self._readings.report(),
        }

    def _control(self, name: str) -> Any:
        entry = self._scene.reported((name, 0))
        return entry.value if entry else None

    def _brightness(self) -> dict[str, Any]:
        level = self._control("brightness")
        automatic = level.automatic if level else self._driver.board.auto_brightness
        percent = level.percent if level and not automatic else None
        return {"brightness": percent, "auto_brightness": on_off(automatic)}

    def summary(self) -> object:
        """Differs whenever a probe or a reading has changed something that a user can see."""
        told = self._driver.board, *self._readings.report().values()
        return self._clock.offset, self._states.ration.next_change(), *told

    @property
    def pages_limited(self) -> bool:
        return self._pages.limited

    def value_names(self) -> set[str]:
        """Of the values that its messages show."""
        return {name for e in self._scene.wanted.values() if e.drawn for name in e.drawn.names}

    def held_values(self) -> dict[str, tuple[Scalar, float]]:
        self._states.advance()
        return self._scene.values.with_ages(self._scene.now)

    @property
    def ticks(self) -> bool:
        """Whether time alone changes a message, as it does a clock."""
        return next_redraw(self._scene) < math.inf

    def screen(self) -> Screen:
        """What the sign has confirmed."""
        belief, first_page = self._states.belief, self._pages.first_page()
        if belief.held("screen").part.value is False:
            return Screen(self._driver.settings.width, self._driver.settings.height)
        if fill := belief.held(FILL).part.value:
            return self._lit([])._replace(fill=self._driver.fill_color(fill))
        live = [layout for _, layout in sorted(belief.layouts().items())]
        if not live and first_page is None:  # it is known to have no page
            return self._lit([])._replace(diagonals=not belief.held("image").part.value)
        return self._lit(live or first_page or [])

    def overview(self) -> Screen:
        """Each section whose slides are taking turns, with all of them."""
        scene, screen = self._scene, self.screen()
        turning = self._turning() if screen.layouts else []
        if 0 in turning and any(entry.covers for entry in scene.ring(0)):
            # The other sections show only between the whole screens, each with its first message.
            beside = tuple(scene.ring(at)[0].value for at in sorted(scene.turns) if at)
            return screen._replace(layouts=(), rotations=(self._rotation(0, beside),))
        still = tuple(layout for layout in screen.layouts if layout.section not in turning)
        return screen._replace(layouts=still, rotations=tuple(map(self._rotation, turning)))

    def check(self, command: Command) -> list[str]:
        """Its warnings. Raises InvalidInput for one that the sign would refuse."""
        entries = self._keys.check(command, result := PendingResult("", None)).values()
        return [
            *result.warnings,
            *(warning for one in entries if one.message for warning in one.warnings),
        ]

    def draft(self, command: Command, result: PendingResult) -> Screen:
        """As it will be once the draft has its turn, and the screen is on. Raises InvalidInput."""
        self._states.advance()
        entries = [entry for entry in self._keys.check(command, result).values() if entry.message]
        if not entries:
            raise InvalidInput("text", "there is nothing that this sign could show")
        draft = next((entry for entry in entries if entry.alert), entries[0])
        if draft.drawn and command.values:
            draw(draft, draft.drawn.message, self._driver, self._scene, command.values)
        if draft.value:
            result.warn(*Composer(self._driver, self._scene).warnings(draft), *draft.warnings)
        return self._with(draft)

    def _with(self, draft: Entry) -> Screen:
        if len(draft.screenfuls) > 1:
            return self._lit([])._replace(rotations=(first_of(_turns_of(draft, 0)),))
        entries = {} if draft.covers else {s: self._scene.in_section(s) for s in self._scene.used}
        entries = {at: entry for at, entry in entries.items() if not entry.covers}
        entries[draft.section or 0] = draft
        layouts = [one for at in sorted(entries) for one in entries[at].layouts]
        return self._lit(list(all_beside(layouts, is_counted=False)))

    def _lit(self, layouts: list[Layout]) -> Screen:
        settings, level = self._driver.settings, self._states.belief.held("brightness").part.value
        return Screen(
            settings.width,
            settings.height,
            layouts=tuple(map(self._with_the_time, layouts)),
            brightness=level.percent if level and not level.automatic else 100,
            glyphs=settings.glyphs,
            user_font=settings.user_font,
        )

    def _with_the_time(self, layout: Layout) -> Layout:
        """In the fields that the board keeps up to date by itself."""
        if not (self._driver.has_fields and any(c.field in CLOCK_FIELDS for c in layout.cells)):
            return layout
        now = sign_time(self._driver, self._scene)

        def told(cell: Cell) -> Cell:
            is_clock = cell.field in CLOCK_FIELDS
            return cell._replace(char=clock_field(str(cell.field), now).text) if is_clock else cell

        return layout._replace(rows=tuple(tuple(map(told, row)) for row in layout.rows))

    def _turning(self) -> list[int]:
        """The sections whose message is one of several that take turns."""
        shown = (held.part.entry for _, held in self._states.belief.sections() if held.part.value)
        return sorted({entry.section or 0 for entry in shown if _takes_turns(entry, self._scene)})

    def _rotation(self, section: int, beside: tuple[Layout, ...] = ()) -> Rotation:
        length = self._scene.turns[section].length
        turns = (one for e in self._scene.ring(section) for one in _turns_of(e, length(e), beside))
        return tuple((tuple(map(self._with_the_time, one)), time) for one, time in first_of(turns))


def _takes_turns(entry: Entry, scene: Scene) -> bool:
    ring = scene.ring(entry.section or 0)
    is_in_it = any(other.lineage is entry.lineage for other in ring)
    return is_in_it and sum(len(other.screenfuls) for other in ring) > 1


def _turns_of(entry: Entry, seconds: float, beside: tuple[Layout, ...] = ()) -> Rotation:
    if len(entry.screenfuls) > 1:
        return tuple((screenful, cycle_of(screenful)) for screenful in entry.screenfuls)
    return ((entry.layouts + (() if entry.covers else beside), seconds),)
