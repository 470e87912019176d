"""Which signs an action's target names.

By entry, not by entity: Home Assistant would skip a sign that is away, and its alarm.
"""

from collections.abc import Mapping
from typing import Any

import probatio
from homeassistant.const import ATTR_ENTITY_ID, CONF_EXCLUDE, ENTITY_MATCH_ALL
from homeassistant.core import HomeAssistant, ServiceCall
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.service import async_extract_config_entry_ids
from homeassistant.helpers.target import TargetSelection, async_extract_referenced_entity_ids

from .const import DOMAIN
from .runtime import SignEntry


def target_schema(fields: dict[Any, Any], extra: Any = probatio.PREVENT_EXTRA) -> Any:
    """A Home Assistant that knows exclusions puts its own rule in place of ours."""
    exclude = {probatio.Optional(CONF_EXCLUDE): probatio.Schema(cv.ENTITY_SERVICE_FIELDS)}
    return cv.make_entity_service_schema(exclude | fields, extra=extra)


def names_all(target: Mapping[str, Any]) -> bool:
    return target.get(ATTR_ENTITY_ID) == ENTITY_MATCH_ALL


async def async_targets(call: ServiceCall) -> list[SignEntry]:
    """A disabled sign is among them if it was named, but not by `all`."""
    everything = names_all(call.data)
    entries = call.hass.config_entries.async_entries(DOMAIN, False, not everything)
    if not everything:
        chosen = await async_extract_config_entry_ids(call)
        entries = [entry for entry in entries if entry.entry_id in chosen]
    if exclude := call.data.get(CONF_EXCLUDE):
        entries = _without(call.hass, entries, exclude)
    if not entries:
        raise ServiceValidationError(translation_domain=DOMAIN, translation_key="no_target")
    return entries


def _without(
    hass: HomeAssistant, entries: list[SignEntry], exclude: Mapping[str, Any]
) -> list[SignEntry]:
    """Any one entity names its whole sign, here as in the target.

    Home Assistant takes out only that entity, and the others would bring the sign back in.
    """
    if names_all(exclude):
        return []
    selection = TargetSelection(dict(exclude))
    named = async_extract_referenced_entity_ids(hass, selection)

    def is_excluded(entry: SignEntry) -> bool:
        devices = dr.async_entries_for_config_entry(dr.async_get(hass), entry.entry_id)
        entities = er.async_entries_for_config_entry(er.async_get(hass), entry.entry_id)
        if any(device.id in named.referenced_devices for device in devices):
            return True
        # Not named.indirectly_referenced, which lacks the hidden entities.
        return any(
            entity.entity_id in named.referenced
            or entity.area_id in named.referenced_areas
            or not entity.labels.isdisjoint(selection.label_ids)
            for entity in entities
        )

    return [entry for entry in entries if not is_excluded(entry)]
