"""Ends the alert or the slide that an automation has left behind.

An automation that is edited does not know what it was before. So each run claims its alert or
slide on its signs, and whatever it had claimed earlier ends.
"""

from typing import Any, NamedTuple

import probatio
from homeassistant.config_entries import (
    SIGNAL_CONFIG_ENTRY_CHANGED,
    ConfigEntry,
    ConfigEntryChange,
    ConfigEntryState,
)
from homeassistant.core import Event, HomeAssistant, ServiceCall, callback
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.service import async_register_admin_service
from homeassistant.helpers.storage import Store

from .const import DOMAIN
from .core.model import Arrival
from .targets import async_targets, target_schema

_STORAGE_VERSION = 1
_SAVE_DELAY = 2  # longer than a sign's, so that an end is stored before we forget that it was due
_ENDED_BY = {"alert": "dismiss", "slide": "remove_slide"}
FIELDS: dict[Any, Any] = {
    probatio.Required("automation"): cv.entity_id,
    **{probatio.Optional(kind): cv.string for kind in _ENDED_BY},
}


class Claim(NamedTuple):
    entry_id: str
    kind: str
    id: str


class Claims:
    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        self._store = Store[dict[str, Any]](hass, _STORAGE_VERSION, f"{DOMAIN}.claims")
        self._claims: dict[str, set[Claim]] = {}  # by automation
        self._given_up: set[Claim] = set()  # to be ended once their signs are loaded

    async def async_load(self) -> None:
        if stored := await self._store.async_load():
            for automation, claims in stored["claims"].items():
                self._claims[automation] = {Claim(*one) for one in claims}
            self._given_up = {Claim(*one) for one in stored["given_up"]}

    def _dump(self) -> dict[str, Any]:
        claims = {name: sorted(map(list, own)) for name, own in self._claims.items()}
        return {"claims": claims, "given_up": sorted(map(list, self._given_up))}

    async def async_claim(self, call: ServiceCall) -> None:
        try:
            entries = await async_targets(call)
        except ServiceValidationError:  # it has no sign now, which its next action will say
            entries = []
        kinds = _ENDED_BY.keys() & call.data.keys()
        claims = {Claim(one.entry_id, kind, call.data[kind]) for one in entries for kind in kinds}
        self._replace(call.data["automation"], claims)

    @callback
    def registry_changed(self, event: Event[Any]) -> None:
        entity_id, former = event.data["entity_id"], event.data.get("old_entity_id")
        if event.data["action"] == "remove":
            self._replace(entity_id, set())
        elif former in self._claims:
            self._claims[entity_id] = self._claims.pop(former)
            self._store.async_delay_save(self._dump, _SAVE_DELAY)

    @callback
    def entry_changed(self, _: ConfigEntryChange, entry: ConfigEntry) -> None:
        if entry.domain == DOMAIN and self._given_up:
            self._end_given_up()

    def _replace(self, automation: str, claims: set[Claim]) -> None:
        before = self._claims.pop(automation, set())
        if claims:
            self._claims[automation] = claims
        if claims != before:
            self._given_up = (self._given_up | before).difference(*self._claims.values())
            self._end_given_up()

    def _end_given_up(self) -> None:
        for claim in sorted(self._given_up):
            entry = self._hass.config_entries.async_get_entry(claim.entry_id)
            if entry and entry.state is not ConfigEntryState.LOADED:
                continue
            self._given_up.remove(claim)
            if entry:
                command = {_ENDED_BY[claim.kind]: claim.id}
                entry.runtime_data.sign.submit(command, Arrival("an automation that has changed"))
        self._store.async_delay_save(self._dump, _SAVE_DELAY)


async def async_setup_claims(hass: HomeAssistant) -> None:
    claims = Claims(hass)
    await claims.async_load()
    async_register_admin_service(hass, DOMAIN, "claim", claims.async_claim, target_schema(FIELDS))
    hass.bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, claims.registry_changed)
    async_dispatcher_connect(hass, SIGNAL_CONFIG_ENTRY_CHANGED, claims.entry_changed)
