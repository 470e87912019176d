"""The LED Sign integration."""

from homeassistant.const import EVENT_HOMEASSISTANT_STOP, Platform
from homeassistant.core import Event, HomeAssistant
from homeassistant.exceptions import ConfigEntryError

from .const import DOMAIN
from .core import InvalidInput, Sign
from .runtime import Runtime, SignEntry, async_settings, get_buses, get_store

PLATFORMS = [Platform.BUTTON, Platform.LIGHT, Platform.SWITCH, Platform.TEXT]


async def async_setup_entry(hass: HomeAssistant, entry: SignEntry) -> bool:
    """Start a sign. One that is away delays nothing, and comes back by itself."""
    store = get_store(hass, entry)
    try:
        keys = {**entry.data, **entry.options, "name": entry.title[:128]}
        sign = Sign(await async_settings(hass, entry.entry_id, keys), await store.async_load())
        runtime = entry.runtime_data = Runtime(hass, entry, sign, store)
        await sign.start(get_buses(hass))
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
    return True


async def async_unload_entry(hass: HomeAssistant, entry: SignEntry) -> bool:
    return await hass.config_entries.async_unload_platforms(entry, PLATFORMS)


async def async_remove_entry(hass: HomeAssistant, entry: SignEntry) -> None:
    await get_store(hass, entry).async_remove()
