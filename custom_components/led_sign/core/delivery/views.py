"""A sign's pictures and messages, as our front ends show them. Nothing here changes the sign."""

import math
from dataclasses import dataclass
from typing import Any

from ..model.commands import Command, as_keys
from ..model.errors import InvalidInput
from ..model.results import PendingResult
from ..protocols.driver import Driver
from ..scene.scene import Scene
from ..typeset.preview import Screen
from .actions.clock import Clock
from .actions.pages import Pages
from .actions.relays import Relays
from .health.readings import Readings
from .states import report
from .states.composer import Composer
from .states.keys import StateKeys
from .states.redraw import draw, next_redraw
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

    def state(self) -> dict[str, Any]:
        states = report.state(self._driver, self._scene, self._states)
        clock = {"clock_offset": self._clock.offset}
        return states | self._relays.report() | clock | self._readings.report()

    def summary(self) -> object:
        """Differs whenever a probe or a reading has changed something that a user can see."""
        told = self._driver.board, *self._readings.report().values()
        return self._clock.offset, self._states.ration.next_change(), *told

    @property
    def pages_limited(self) -> bool:
        return self._pages.limited

    @property
    def brightness_limited(self) -> bool:
        return self._states.ration.ran_out

    def standing_message(self) -> dict[str, Any] | None:
        entry = self._scene.reported(("text", 0))
        return entry.message.as_dict() if entry and entry.message else None

    def written(self, kind: str, name: str) -> dict[str, Any] | None:
        """A section's standing text or a slide, as the keys that would send it again."""
        entry = next((one for one in self._scene.each(kind) if str(one.key[1]) == name), None)
        if entry and entry.slide:
            return as_keys(entry.slide)
        return entry.message.as_dict() if entry and entry.message else None

    def value_names(self) -> set[str]:
        """Of the values that its messages show."""
        return {name for e in self._scene.wanted.values() if e.drawn for name in e.drawn.names}

    @property
    def ticks(self) -> bool:
        """Whether time alone changes a message, as it does a clock."""
        return next_redraw(self._scene) < math.inf

    def screen(self) -> Screen:
        return report.screen(self._driver, self._states, self._pages.first_page())

    def overview(self) -> Screen:
        return report.with_slides(self._driver, self.screen(), self._states, self._scene)

    def draft(self, command: Command, result: PendingResult) -> Screen:
        """Raises InvalidInput."""
        self._states.advance()
        entries = [entry for entry in self._keys.check(command, result).values() if entry.message]
        if not entries:
            raise InvalidInput("text", "there is nothing that this sign could show")
        draft = next((entry for entry in entries if entry.alert), entries[0])
        if draft.drawn and command.values:
            draw(draft, draft.drawn.message, self._driver, self._scene, command.values)
        if draft.value:
            result.warn(*Composer(self._driver, self._scene).warnings(draft), *draft.warnings)
        return report.with_draft(self._driver, self._states, self._scene, draft)
