"""The actions. Each only shapes its fields into a command; the core checks it."""

import asyncio
import logging
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import probatio
from homeassistant.config_entries import ConfigEntryState
from homeassistant.const import CONF_EXCLUDE
from homeassistant.core import (
    HomeAssistant,
    ServiceCall,
    ServiceResponse,
    SupportsResponse,
    callback,
)
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import config_validation as cv

from .const import DOMAIN
from .core import InvalidInput, Result, Sign, Status
from .core.model import (
    ALERT_KEYS,
    MAX_RELAYS,
    MESSAGE_KEYS,
    SLIDE_KEYS,
    Arrival,
    Command,
    at,
    integer,
    parse_command,
    record,
    refusal,
    table_command,
    validate,
)
from .core.scene import CONTROLS
from .errors import raise_for
from .permissions import async_permitted
from .readings import entity_of
from .runtime import Runtime, name_of
from .targets import async_targets, target_schema
from .templates import as_rendered

_LOGGER = logging.getLogger(__name__)
Keys = dict[str, Any]
_PULSES = [f"pulse_{number}" for number in range(1, MAX_RELAYS + 1)]
_TARGET_KEYS = {CONF_EXCLUDE, *map(str, cv.ENTITY_SERVICE_FIELDS)}
_SCHEMA = target_schema({}, probatio.ALLOW_EXTRA)


def _pulse(keys: Keys) -> Keys:
    if keys and keys.keys() <= {*_PULSES}:
        return keys
    relay = at("relay", integer(1, MAX_RELAYS), keys.pop("relay", None))
    return {f"pulse_{relay}": keys.pop("duration", 1), **keys}


def _slides(keys: Keys) -> Keys:
    if "table" not in keys:
        return {"slides": [], **keys}
    if "slides" in keys:
        raise InvalidInput("table", "cannot go together with slides")
    warnings: list[str] = []
    command = table_command(str(keys["table"]), warnings)
    for warning in warnings:
        _LOGGER.warning("%s", warning)
    return command


ACTIONS: dict[str, tuple[Iterable[str], Callable[[Keys], Keys]]] = {
    "show": ((*MESSAGE_KEYS, *CONTROLS, "values"), dict),
    "set_values": (("values",), dict),
    "alert": ((*MESSAGE_KEYS, *ALERT_KEYS), lambda keys: {"alert": keys}),
    "dismiss": (("id",), lambda keys: {"dismiss": keys.get("id", True)}),
    "set_slide": ((*MESSAGE_KEYS, *SLIDE_KEYS), lambda keys: {"slide": keys}),
    "set_slides": (("slides", "table"), _slides),
    "remove_slide": (("id",), lambda keys: {"remove_slide": keys.get("id", True)}),
    "store_pages": (("pages", "force"), lambda keys: {"pages": [], **keys}),
    "pulse": (("relay", "duration", *_PULSES), _pulse),
}


def _command(call: ServiceCall) -> Keys:
    names, shape = ACTIONS[call.service]
    known = record(dict.fromkeys((*names, "request_id"), lambda value: value))
    keys = validate(
        known, {k: v for k, v in as_rendered(call.data).items() if k not in _TARGET_KEYS}
    )
    request_id = keys.pop("request_id", None)
    return {**validate(shape, keys), "request_id": request_id}


def _refuse_followed(hass: HomeAssistant, command: Command) -> None:
    for name, value in (command.values or {}).items():
        if value is not None and hass.states.get(entity_id := entity_of(name) or ""):
            raise InvalidInput(f"values.{name}", f"follows {entity_id}, and cannot be set")


async def _run(call: ServiceCall) -> ServiceResponse:
    hass, entries = call.hass, await async_targets(call)
    try:
        parsed = parse_command(_command(call))
        _refuse_followed(hass, parsed)
    except InvalidInput as error:
        raise_for(refusal("", error), name_of(hass, entries[0]))
    # An alarm must not fail for a sign that was disabled on purpose, unless no other gets it.
    enabled = [entry for entry in entries if not entry.disabled_by]
    disabled = [entry for entry in entries if enabled and entry.disabled_by]
    left_out = [_left_out(name_of(hass, entry), parsed) for entry in disabled]
    entries = await async_permitted(call, enabled or entries, parsed)
    not_loaded = [entry for entry in entries if entry.state is not ConfigEntryState.LOADED]
    loaded = [entry for entry in entries if entry.state is ConfigEntryState.LOADED]
    runtimes = [entry.runtime_data for entry in loaded]
    pending = Sign.submit_to_all(
        [runtime.sign for runtime in runtimes],
        parsed,
        Arrival(f"the action {DOMAIN}.{call.service}"),
    )
    results = await asyncio.gather(*map(Runtime.async_result, runtimes, pending))
    if not_loaded:
        raise ServiceValidationError(
            translation_domain=DOMAIN,
            translation_key="not_loaded",
            translation_placeholders={"name": name_of(hass, not_loaded[0])},
        )
    answers = [replace(r, sign=one.name) for one, r in zip(runtimes, results, strict=True)]
    for result in answers:
        if result.status is not Status.DEFERRED:  # accepted, so the automation goes on
            raise_for(result, result.sign)
    pairs = zip((*loaded, *disabled), (*answers, *left_out), strict=True)
    return {"results": [one.with_kinds() | {"entry_id": entry.entry_id} for entry, one in pairs]}


def _left_out(name: str, command: Command) -> Result:
    why = f"{name} is disabled, so nothing was sent to it"
    _LOGGER.warning("%s", why)
    return Result(sign=name, request_id=command.request_id, status=Status.OFFLINE, message=why)


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    for name in ACTIONS:
        hass.services.async_register(DOMAIN, name, _run, _SCHEMA, SupportsResponse.OPTIONAL)
