"""A sign's stored record."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..model.errors import InvalidInput
from ..protocols.driver import Driver
from ..scene.scene import Scene
from .actions.fallback_page import FallbackPage
from .actions.pages import Pages
from .actions.queue import Queue
from .actions.relays import Relays
from .saves import or_skip
from .states import record
from .states.redraw import redraw
from .states.states import States
from .states.timeline import Timeline

# Version 1 lacks auto_brightness, ration, host_clock and ended_alert. Up to version 2, every alert
# has a duration and an id of its own, and there are no rows, values or fallback.
RECORD_VERSION = 3


@dataclass(eq=False, slots=True)
class Record:
    _driver: Driver
    _scene: Scene
    _states: States
    _timeline: Timeline
    _pages: Pages
    _fallback: FallbackPage
    _relays: Relays
    _queue: Queue
    _applied: str | None = None  # names the last command that was to apply only once

    def is_new(self, name: str | None) -> bool:
        """Whether a command of this name differs from the last one that was to apply only once."""
        before, self._applied = self._applied, name
        return name != before

    def revision(self) -> object:
        """Differs whenever dump() has something new to store."""
        counts = self._scene.revision, self._pages.revision, self._states.ration.in_hand
        outputs = self._relays.dump(self._queue.waiting_offs()).values()
        others = self._applied, self._fallback.stored, self._states.ended_alert()
        return (*counts, *others, *map(tuple, outputs))

    def dump(self) -> dict[str, Any]:
        served = {"applied": self._applied, "fallback_text": self._fallback.stored}
        return {
            "version": RECORD_VERSION,
            **self._timeline.dump(self._scene.now),
            **record.dump(self._scene, self._states),
            "ration": self._states.ration.dump(),
            "relays": self._relays.dump(self._queue.waiting_offs()),
            "pages": self._pages.dump(),
            **{key: value for key, value in served.items() if value},
        }

    def load(self, data: Mapping[str, Any]) -> None:
        """Raises InvalidInput for what a newer release has stored."""
        if data.get("version") not in range(1, RECORD_VERSION + 1):
            raise InvalidInput(None, "its stored state is from a newer release; upgrade")
        settings = self._driver.settings
        record.load(data, self._driver, self._scene, self._states, self._timeline)
        self._scene.advance(self._timeline.now())
        redraw(self._driver, self._scene, all_of_them=True)  # as of now, and not of the record
        self._applied = data.get("applied")
        self._fallback.load(data.get("fallback_text"))
        with or_skip(settings, "relays"):
            self._relays.load(data["relays"])
        with or_skip(settings, "pages"):
            self._pages.load(data["pages"])
        if data.get("ration"):
            with or_skip(settings, "count of brightness writes"):
                self._states.ration.load(data["ration"])
