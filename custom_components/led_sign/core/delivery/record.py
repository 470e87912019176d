"""A sign's stored record."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..model import schema
from ..model.commands import Brightness
from ..model.errors import InvalidInput
from ..model.values import validate
from ..protocols.driver import Driver, Feature
from ..scene.controls import CONTROLS
from ..scene.entries import BASE, Entry
from ..scene.scene import Scene
from ..scene.turn import Turn
from .actions.fallback_page import FallbackPage
from .actions.pages import Pages
from .actions.queue import Queue
from .actions.relays import Relays
from .saves import or_skip
from .states.composer import Composer
from .states.redraw import redraw
from .states.states import States
from .states.timeline import Timeline

# Version 1 lacks auto_brightness, ration, host_clock and ended_alert. Up to version 2, every alert
# has a duration and an id of its own, and there are no rows, values or fallback. Up to version
# 3, no value is a sum or a share, and no slide has windows.
RECORD_VERSION = 4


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
    applied: str | None = None  # names the last command that was to apply only once
    notes: Mapping[str, Any] | None = None  # a front end's own. They are replaced, never changed

    def revision(self) -> object:
        """Differs whenever dump() has something new to store."""
        counts = self._scene.revision, self._pages.revision, self._states.ration.in_hand
        outputs = self._relays.dump(self._queue.waiting_offs()).values()
        others = self.applied, self.notes, self._fallback.stored, self._states.ended_alert()
        return (*counts, *others, *map(tuple, outputs))

    def dump(self) -> dict[str, Any]:
        served = {
            "applied": self.applied,
            "notes": self.notes,
            "fallback_text": self._fallback.stored,
        }
        return {
            "version": RECORD_VERSION,
            **self._timeline.dump(self._scene.now),
            **_dump_scene(self._scene, self._states),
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
        _load_scene(data, self._driver, self._scene, self._states, self._timeline)
        self._scene.advance(self._timeline.now())
        redraw(self._driver, self._scene, all_of_them=True)  # as of now, and not of the record
        self.applied, self.notes = data.get("applied"), data.get("notes")
        self._fallback.load(data.get("fallback_text"))
        with or_skip(settings, "relays"):
            self._relays.load(data["relays"])
        with or_skip(settings, "pages"):
            self._pages.load(data["pages"])
        if data.get("ration"):
            with or_skip(settings, "count of brightness writes"):
                self._states.ration.load(data["ration"])


def _finite(seconds: float) -> float | None:
    return None if seconds == math.inf else round(seconds, 3)


def _dump_message(entry: Entry) -> dict[str, Any]:
    record = {entry.key[0]: entry.as_keys()}
    timing = {
        "restored": entry.restored or None,
        "spent": entry.spent or None,
        "expires": _finite(entry.expires),
        "expires_at": entry.expires_at,
        "born": entry.born or None,
        "listed": entry.listed or None,
        "ended_at": entry.ended_at,
        "left": _finite(entry.left),
        "since": _finite(entry.since) if entry.alert else None,
    }
    return record | {key: value for key, value in timing.items() if value is not None}


def _dump_scene(scene: Scene, states: States) -> dict[str, Any]:
    data: dict[str, Any] = {
        "used": list(scene.used),
        "messages": [
            _dump_message(entry)
            for entry in scene.wanted.values()
            # A finite repeat that is on its way may not arrive, and is never sent again. So after
            # a kill, its section is switched off.
            if entry.message
            and entry.key != BASE
            and not (entry.spent and not scene.has_taken(entry))
        ],
        "turns": [[at, turn.at, round(turn.since, 3)] for at, turn in scene.turns.items()],
    }
    data |= {name: entry.value for name in CONTROLS if (entry := scene.wanted.get((name, 0)))}
    if scene.values:
        data["values"] = scene.values.dump()
    if "brightness" in data:
        data["brightness"], data["auto_brightness"] = data["brightness"]
    if (ended := states.ended_alert()) and ended.message:
        data["ended_alert"] = _dump_message(ended)
    return data


def _load_message(compose: Composer, sections: int, record: Mapping[str, Any]) -> Entry:
    if "alert" in record:
        entry = compose.alert(validate(schema.alert, record["alert"]), [])
    elif "slide" in record:
        entry = compose.slide(validate(schema.slide, record["slide"]), [])
    else:
        entry = compose.text(validate(schema.message, record["text"]))
    if (entry.section or 0) >= sections:
        raise ValueError(f"this protocol has no section {entry.section}")
    entry.restored, entry.listed = bool(record.get("restored")), bool(record.get("listed"))
    entry.ended_at = entry.ended_at and float(record.get("ended_at", entry.ended_at))
    entry.spent = entry.once and bool(record.get("spent"))
    entry.expires = float(record.get("expires", math.inf))
    entry.expires_at = record.get("expires_at")
    entry.born, entry.since = int(record.get("born", 0)), float(record.get("since", 0))
    entry.left = float(record.get("left", math.inf))
    return entry


def _load_control(name: str, data: Mapping[str, Any]) -> Any:
    automatic = name == "brightness" and bool(data.get("auto_brightness"))
    if automatic and data[name] is None:
        return Brightness(None, automatic)
    value = validate(schema.COMMAND_KEYS[name], data[name])
    return Brightness(value, automatic) if name == "brightness" else value


def _load_scene(
    data: Mapping[str, Any], driver: Driver, scene: Scene, states: States, timeline: Timeline
) -> None:
    compose, settings, entries = Composer(driver, scene), driver.settings, []
    with or_skip(settings, "values"):
        scene.values.load(data.get("values", []))
    for record in data.get("messages", ()):
        with or_skip(settings, "message"):
            entries.append(_load_message(compose, driver.sections, record))
    for name in CONTROLS:
        if name in data and driver.offers(Feature(name)):
            with or_skip(settings, name):
                entries.append(compose.control(name, _load_control(name, data)))
    with or_skip(settings, "scene"):
        turns = {int(section): Turn(int(at), float(since)) for section, at, since in data["turns"]}
        scene.restore(entries, turns, float(data["now"]))
        if timeline.load(data):
            scene.doubt_ages(clock_is_behind=timeline.clock_is_behind)
    with or_skip(settings, "sections"):
        scene.use(*set(data["used"]).intersection(range(driver.sections)))
        states.restore(scene.top)
        if "ended_alert" in data:
            states.restore(_load_message(compose, driver.sections, data["ended_alert"]))
