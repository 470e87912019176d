"""Has the signs follow Home Assistant's time zone, country and language."""

from homeassistant.const import EVENT_CORE_CONFIG_UPDATE
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.helpers.translation import async_load_integrations

from .const import DOMAIN
from .runtime import keys_of


def _place_of(hass: HomeAssistant) -> dict[str, str | None]:
    """By the settings that it stands in for."""
    return {"timezone": hass.config.time_zone, "country": hass.config.country}


@callback
def async_follow_core_config(hass: HomeAssistant) -> None:
    place, language = _place_of(hass), hass.config.language

    async def changed(_: Event) -> None:
        nonlocal place, language
        before, place = place, _place_of(hass)
        moved = {key for key in place if place[key] != before[key]}
        for entry in hass.config_entries.async_loaded_entries(DOMAIN):
            if moved - keys_of(entry).keys():
                hass.config_entries.async_schedule_reload(entry.entry_id)
        if language != hass.config.language:
            language = hass.config.language
            # Home Assistant loads the new words too, but does not say when it has them.
            await async_load_integrations(hass, set(hass.config.components))
            for entry in hass.config_entries.async_loaded_entries(DOMAIN):
                entry.runtime_data.sign.source_changed()

    hass.bus.async_listen(EVENT_CORE_CONFIG_UPDATE, changed)
