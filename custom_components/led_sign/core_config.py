"""Has the signs follow Home Assistant's time zone and language."""

from homeassistant.const import EVENT_CORE_CONFIG_UPDATE
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.helpers.translation import async_load_integrations

from .const import DOMAIN
from .runtime import keys_of


@callback
def async_follow_core_config(hass: HomeAssistant) -> None:
    time_zone, language = hass.config.time_zone, hass.config.language

    async def changed(_: Event) -> None:
        nonlocal time_zone, language
        if time_zone != hass.config.time_zone:
            time_zone = hass.config.time_zone
            for entry in hass.config_entries.async_loaded_entries(DOMAIN):
                if "timezone" not in keys_of(entry):
                    hass.config_entries.async_schedule_reload(entry.entry_id)
        if language != hass.config.language:
            language = hass.config.language
            # Home Assistant loads the new words too, but does not say when it has them.
            await async_load_integrations(hass, set(hass.config.components))
            for entry in hass.config_entries.async_loaded_entries(DOMAIN):
                entry.runtime_data.sign.source_changed()

    hass.bus.async_listen(EVENT_CORE_CONFIG_UPDATE, changed)
