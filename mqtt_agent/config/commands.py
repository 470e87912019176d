"""The commands of the config: a sign's `show` and `schedule`, and the `presets`."""

from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

import voluptuous as vol

from led_sign.model import (
    COMMAND_KEYS,
    Command,
    Days,
    InvalidInput,
    Keys,
    at,
    days,
    label,
    list_of,
    parse_command,
    record,
    takes,
    time_of_day,
    wrong,
)

from . import fields

_MOST_ENTRIES, _MOST_PRESETS = 200, 100


class Preset(NamedTuple):
    label: str
    keys: dict[str, Any]
    command: Command


class ScheduleEntry(NamedTuple):
    at: int  # seconds since midnight
    days: Days | None
    # A key and its value, by what they set: `screen`, `brightness`, or `values.` and a name.
    settings: tuple[tuple[str, tuple[str, Any]], ...]


def _states(keys: dict[str, Any]) -> Command:
    try:
        command = parse_command(keys)
    except InvalidInput as error:
        raise vol.Invalid(error.cause, [error.field] if error.field else []) from None
    if command.has_actions:
        raise vol.Invalid("may hold only states, and no relay, pages or other action")
    return command


@takes(parse_command, {"type": "string"})
def checked_show(value: Any) -> dict[str, Any]:
    _states(keys := value if isinstance(value, dict) else {"text": value})
    return keys


@takes({"type": "object", "additionalProperties": Keys({"label": label, **COMMAND_KEYS})})
def presets(value: Any) -> dict[str, Preset]:
    if not isinstance(value, Mapping) or len(value) > _MOST_PRESETS:
        raise wrong(f"up to {_MOST_PRESETS} names, each with its command", value)

    def preset(name: str, given: Any) -> Preset:
        if not isinstance(given, dict):
            raise wrong("a command, such as {alert: Flood}", given)
        keys = {key: one for key, one in given.items() if key != "label"}
        return Preset(at("label", label, given.get("label", name)), keys, _states(keys))

    return {at(n, label, n): at(n, partial(preset, n), one) for n, one in value.items()}


_SET = ("screen", "brightness", "auto_brightness", "values")
_entry_keys = record({"at": time_of_day, "days": days, **{k: COMMAND_KEYS[k] for k in _SET}}, "at")


@takes(_entry_keys)
def _entry(value: Any) -> ScheduleEntry:
    keys = _entry_keys(given := fields.given(value))
    if keys.keys().isdisjoint(_SET):
        raise vol.Invalid(f"needs one of {', '.join(_SET)}")
    command = _states({key: given[key] for key in _SET if key in given})
    settings: dict[str, tuple[str, Any]] = {}
    for key in ("screen", "auto_brightness", "brightness"):  # the last two are one setting
        if (one := getattr(command, key)) is not None:
            settings[key.removeprefix("auto_")] = key, one
    settings |= {f"values.{name}": (name, one) for name, one in (command.values or {}).items()}
    return ScheduleEntry(keys["at"], keys.get("days"), tuple(settings.items()))


@takes(list_of(_entry, maxItems=_MOST_ENTRIES))
def schedule(value: Any) -> tuple[ScheduleEntry, ...]:
    if not isinstance(value, list) or len(value) > _MOST_ENTRIES:
        raise wrong(f"a list of up to {_MOST_ENTRIES} entries, each with its at", value)
    return tuple(at(index, _entry, one) for index, one in enumerate(value))
