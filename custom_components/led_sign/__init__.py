"""The LED Sign integration."""

from homeassistant.const import EVENT_HOMEASSISTANT_STOP, Platform
from homeassistant.core import Event, HomeAssistant
from homeassistant.exceptions import ConfigEntryError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.typing import ConfigType

from .automations import async_setup_automations
from .card import async_keep_loader, async_setup_card
from .claims import async_setup_claims
from .const import CONF_FIRST_TEXT, DOMAIN
from .core import InvalidInput
from .core_config import async_follow_core_config
from .leaving import async_delete_sign, async_unload_sign
from .runtime import Runtime, SignEntry, async_settings, get_buses, keys_of
from .services import async_setup_services
from .store import SignStore

CONFIG_SCHEMA = cv.config_entry_only_config_schema(DOMAIN)
PLATFORMS = [
    Platform.BINARY_SENSOR,
    Platform.BUTTON,
    Platform.IMAGE,
    Platform.LIGHT,
    Platform.NOTIFY,
    Platform.NUMBER,
    Platform.SELECT,
    Platform.SENSOR,
    Platform.SWITCH,
    Platform.TEXT,
]


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    async_setup_services(hass)
    await async_setup_claims(hass)
    async_setup_automations(hass)
    async_follow_core_config(hass)
    await async_setup_card(hass)
    return True


async def async_setup_entry(hass: HomeAssistant, entry: SignEntry) -> bool:
    """Start a sign. One that is away delays nothing, and comes back by itself."""
    store = SignStore(hass, entry)
    try:
        stored = await store.async_load()
        settings = await async_settings(hass, entry.entry_id, keys_of(entry))
        runtime = entry.runtime_data = Runtime(hass, entry, settings, store, stored)
        await runtime.sign.start(get_buses(hass))
    except InvalidInput as error:
        raise ConfigEntryError(
            translation_domain=DOMAIN,
            translation_key="invalid_settings",
            translation_placeholders={"error": str(error)},
        ) from error

    async def stop(_: Event) -> None:
        await runtime.async_stop()

    entry.async_on_unload(runtime.async_stop)
    entry.async_on_unload(hass.bus.async_listen(EVENT_HOMEASSISTANT_STOP, stop))
    await hass.config_entries.async_forward_entry_setups(entry, PLATFORMS)
    registry = er.async_get(hass)
    for known in er.async_entries_for_config_entry(registry, entry.entry_id):
        if known.unique_id not in runtime.unique_ids:  # such as a relay that is no longer wired
            registry.async_remove(known.entity_id)
    await async_keep_loader(hass, wanted=True)
    if stored is None and CONF_FIRST_TEXT in entry.data:
        # A board that answers only messages needs one, to be seen online.
        runtime.sign.submit({"text": entry.data[CONF_FIRST_TEXT]})
    return True


async def async_unload_entry(hass: HomeAssistant, entry: SignEntry) -> bool:
    unloaded = await hass.config_entries.async_unload_platforms(entry, PLATFORMS)
    if unloaded and entry.runtime_data.sign.started:
        await async_unload_sign(hass, entry)
    return unloaded


async def async_remove_entry(hass: HomeAssistant, entry: SignEntry) -> None:
    await async_delete_sign(hass, entry)
    others = [one for one in hass.config_entries.async_entries(DOMAIN, False) if one is not entry]
    await async_keep_loader(hass, wanted=bool(others))
