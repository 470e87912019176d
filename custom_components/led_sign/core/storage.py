"""A sign's wanted state as JSON values, for the agent's state file and Home Assistant's store."""

import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from . import schema
from .intake import setting_entry, text_entry
from .parts import Parts
from .protocols.base import Feature
from .scene import SETTINGS
from .values import validate

_LOGGER = logging.getLogger(__name__)
VERSION = 1


def _relays(parts: Parts) -> dict[str, list[int]]:
    relays = parts.relays
    on = relays.latched if parts.settings.restore_relays else set()
    off = relays.owed | parts.actions.waiting_offs() | (relays.held - on)
    return {"on": sorted(on), "off": sorted(off)}


def revision(parts: Parts) -> object:
    """Differs whenever dump() has something new to store."""
    return parts.scene.revision, parts.pages.revision, _relays(parts)


def dump(parts: Parts) -> dict[str, Any]:
    scene, pages = parts.scene, parts.pages
    data: dict[str, Any] = {"version": VERSION, "used": sorted(scene.used), "texts": []}
    for (kind, _), entry in scene.wanted.items():
        if entry.message:
            data["texts"].append({"message": entry.message.as_dict(), "spent": entry.spent})
        else:
            data[kind] = entry.value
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


def load(parts: Parts, data: Mapping[str, Any]) -> None:
    scene, protocol = parts.scene, parts.protocol
    for record in data.get("texts", ()):
        with _or_skip(parts, "text"):
            entry = text_entry(parts, validate(schema.message, record["message"]))
            entry.spent = entry.once and bool(record["spent"])
            if (entry.section or 0) < protocol.sections:
                scene.confirm(scene.put(entry))
    for name in SETTINGS:
        if name in data and (name == "screen" or Feature(name) in protocol.features):
            with _or_skip(parts, name):
                value = validate(schema.COMMAND_KEYS[name], data[name])
                scene.confirm(scene.put(setting_entry(parts, name, value)))
    with _or_skip(parts, "sections"):
        scene.used |= set(data["used"]) & set(range(protocol.sections))
    with _or_skip(parts, "relays"):
        wired = set(range(1, parts.settings.relays + 1))
        parts.relays.owed = set(data["relays"]["off"]) & wired
        if parts.settings.restore_relays:
            parts.relays.latched = set(data["relays"]["on"]) & wired
    with _or_skip(parts, "pages"):
        _load_pages(parts, data["pages"])


def _load_pages(parts: Parts, data: Mapping[str, Any]) -> None:
    pages = parts.pages
    pages.writes = {int(page): [float(t) for t in times] for page, times in data["writes"]}
    pages.count = data["count"]
    pages.stored = {
        (int(page), int(section)): part and validate(schema.message, part)
        for page, section, part in data["stored"]
    }
