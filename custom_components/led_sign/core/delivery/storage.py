"""A sign's wanted state as JSON values, for the agent's state file and Home Assistant's store."""

import logging
import math
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from ..model import schema
from ..model.commands import MAX_RELAYS, Brightness, Message, as_keys
from ..model.errors import InvalidInput
from ..model.values import validate
from ..protocols.driver import Feature
from ..scene.entries import CONTROLS, Entry
from ..scene.turn import Turn
from .leaving import tell_what_is_left
from .parts import CLOCK_STEP, Parts
from .states.composer import alert_entry, setting_entry, slide_entry, text_entry

_LOGGER = logging.getLogger(__name__)
VERSION = 2  # 1 lacks auto_brightness, ration, host_clock and ended_alert


def _relays(parts: Parts) -> dict[str, list[int]]:
    relays = parts.relays
    on = relays.latched if parts.settings.restore_relays else set()
    off = (relays.owed - relays.precautions) | parts.actions.waiting_offs() | (relays.held - on)
    return {
        "on": sorted(on),
        "off": sorted(off),
        "alerted": sorted(relays.alerted - relays.latched),
    }


def revision(parts: Parts) -> object:
    """Differs whenever dump() has something new to store."""
    counts = parts.scene.revision, parts.pages.revision, parts.ration.in_hand
    return counts, parts.states.ended_alert(), _relays(parts)


def _finite(seconds: float) -> float | None:
    return None if seconds == math.inf else round(seconds, 3)


def _record(entry: Entry, message: Message) -> dict[str, Any]:
    notice = entry.alert or entry.slide
    record = {entry.key[0]: as_keys(notice) if notice else message.as_dict()}
    timing = {
        "restored": entry.restored or None,
        "spent": entry.spent or None,
        "expires": _finite(entry.expires),
        "expires_at": entry.expires_at,
        "born": entry.born or None,
        "left": _finite(entry.left),
        "since": _finite(entry.since) if entry.alert else None,
    }
    return record | {key: value for key, value in timing.items() if value is not None}


def dump(parts: Parts) -> dict[str, Any]:
    scene, pages = parts.scene, parts.pages
    data: dict[str, Any] = {
        "version": VERSION,
        # One moment on both clocks. The times below are on the scene's.
        "now": round(scene.now, 3),
        "unix_time": round(time.time() - parts.scene_lag(), 3),
        "host_clock": {"offset": round(parts.host_offset, 3), "downtime": round(parts.downtime, 3)},
        "used": sorted(scene.used),
        "messages": [
            _record(entry, entry.message)
            for entry in scene.wanted.values()
            # A finite repeat that is on its way may not arrive, and is never sent again. So after
            # a kill, its section is switched off.
            if entry.message and not (entry.spent and not scene.has_taken(entry))
        ],
        "turns": [[s, r.at, round(r.since, 3)] for s, r in scene.turns.items()],
    }
    data |= {name: entry.value for name in CONTROLS if (entry := scene.wanted.get((name, 0)))}
    if "brightness" in data:
        data["brightness"], data["auto_brightness"] = data["brightness"]
    ration = parts.ration
    data["ration"] = {
        "in_hand": ration.in_hand,
        "counted_at": round(ration.counted_at, 3),
        "last": ration.last and list(ration.last),
    }
    if (ended := parts.states.ended_alert()) and ended.message:
        data["ended_alert"] = _record(ended, ended.message)
    data["relays"] = _relays(parts)
    data["pages"] = {
        "count": pages.count,
        "stored": [[*at, part and part.as_dict()] for at, part in pages.stored.items()],
        "writes": [[page, list(times)] for page, times in pages.writes.items() if times],
    }
    return data


@contextmanager
def _or_skip(parts: Parts, what: str) -> Iterator[None]:
    """One item that no longer fits the sign's settings must not cost the others."""
    try:
        yield
    except (ValueError, TypeError, KeyError, AttributeError) as error:
        _LOGGER.warning("%s: left out the stored %s: %s", parts.settings.name, what, error)


def _entry(parts: Parts, record: Mapping[str, Any]) -> Entry:
    if "alert" in record:
        entry = alert_entry(parts, validate(schema.alert, record["alert"]), [])
    elif "slide" in record:
        entry = slide_entry(parts, validate(schema.slide, record["slide"]), [])
    else:
        entry = text_entry(parts, validate(schema.message, record["text"]))
    if (entry.section or 0) >= parts.protocol.sections:
        raise ValueError(f"this protocol has no section {entry.section}")
    entry.restored = bool(record.get("restored"))
    entry.spent = entry.once and bool(record.get("spent"))
    entry.expires, entry.expires_at = (
        float(record.get("expires", math.inf)),
        record.get("expires_at"),
    )
    entry.born, entry.since = int(record.get("born", 0)), float(record.get("since", 0))
    entry.left = float(record.get("left", math.inf))
    return entry


def _setting(name: str, data: Mapping[str, Any]) -> Any:
    automatic = name == "brightness" and bool(data.get("auto_brightness"))
    if automatic and data[name] is None:
        return Brightness(None, automatic)
    value = validate(schema.COMMAND_KEYS[name], data[name])
    return Brightness(value, automatic) if name == "brightness" else value


def load(parts: Parts, data: Mapping[str, Any]) -> None:
    """Raises InvalidInput for what a newer release has stored."""
    if data.get("version") not in (1, VERSION):
        raise InvalidInput(None, "its stored state is from a newer release; upgrade")
    scene, protocol = parts.scene, parts.protocol
    entries = []
    for record in data.get("messages", ()):
        with _or_skip(parts, "message"):
            entries.append(_entry(parts, record))
    for name in CONTROLS:
        if name in data and Feature(name) in parts.features:
            with _or_skip(parts, name):
                entries.append(setting_entry(parts, name, _setting(name, data)))
    with _or_skip(parts, "scene"):
        turns = {int(s): Turn(int(at), float(since)) for s, at, since in data["turns"]}
        scene.restore(entries, turns, float(data["now"]))
        downtime = time.time() - data["unix_time"]
        parts.origin -= scene.now + max(0, downtime)
        host = data.get("host_clock")
        if host and abs(host["offset"] - parts.host_offset) < CLOCK_STEP:
            parts.downtime = host["downtime"]  # the same boot, so this downtime is beyond doubt
        else:
            parts.downtime = downtime
            for entry in entries:
                entry.restored = True
    with _or_skip(parts, "sections"):
        scene.used |= set(data["used"]) & set(range(protocol.sections))
        parts.states.restore(scene.top)
        if "ended_alert" in data:
            parts.states.restore(_entry(parts, data["ended_alert"]))
    with _or_skip(parts, "relays"):
        _load_relays(parts, data["relays"])
    with _or_skip(parts, "pages"):
        _load_pages(parts, data["pages"])
    if stored := data.get("ration"):
        with _or_skip(parts, "count of brightness writes"):
            ration = parts.ration
            ration.in_hand, ration.counted_at = (
                float(stored["in_hand"]),
                float(stored["counted_at"]),
            )
            ration.last = stored["last"] and Brightness(*stored["last"])


def _load_relays(parts: Parts, data: Mapping[str, Any]) -> None:
    """An OFF stays owed to an output that is no longer wired, as long as we can send one."""
    relays, off = parts.relays, set(data["off"]) & set(range(1, MAX_RELAYS + 1))
    if Feature.RELAYS not in parts.features:
        tell_what_is_left(parts.settings.name, off, alert=False)
        return
    wired = set(range(1, parts.settings.relays + 1))
    relays.alerted = set(data["alerted"]) & wired
    relays.owed, relays.precautions = off | relays.alerted, relays.alerted - off
    relays.buzzing = off & set(data["alerted"])
    if parts.settings.restore_relays:
        relays.latched = set(data["on"]) & wired


def _load_pages(parts: Parts, data: Mapping[str, Any]) -> None:
    pages = parts.pages
    pages.writes = {int(page): [float(t) for t in times] for page, times in data["writes"]}
    pages.restored = {at for times in pages.writes.values() for at in times}
    pages.count = data["count"]
    pages.stored = {
        (int(page), int(section)): part and validate(schema.message, part)
        for page, section, part in data["stored"]
    }
