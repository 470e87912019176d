"""A picture of what the sign shows. It holds all slides, so that their turns change no state."""

import logging

from homeassistant.components.image import ImageEntity, ImageEntityDescription
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.debounce import Debouncer
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.util import dt as dt_util

from .core.typeset import PREVIEW_DELAY
from .entity import SignEntity
from .runtime import Runtime, SignEntry

PARALLEL_UPDATES = 0  # the core orders commands, and lets the newest state win

_LOGGER = logging.getLogger(__name__)
PREVIEW = ImageEntityDescription(key="preview", translation_key="preview")


async def async_setup_entry(
    hass: HomeAssistant, entry: SignEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    async_add_entities([SignPreview(entry.runtime_data)])


class SignPreview(SignEntity, ImageEntity):
    _attr_content_type = "image/svg+xml"

    def __init__(self, runtime: Runtime) -> None:
        ImageEntity.__init__(self, runtime.hass)
        SignEntity.__init__(self, runtime, PREVIEW)
        self._svg = ""
        self._redraw = Debouncer(
            runtime.hass, _LOGGER, cooldown=PREVIEW_DELAY, immediate=False, function=self._draw
        )

    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self.async_on_remove(self._redraw.async_shutdown)
        self._draw()

    @callback
    def sign_changed(self) -> None:
        self._redraw.async_schedule_call()

    @callback
    def _draw(self) -> None:
        if (svg := self.runtime.sign.overview()) != self._svg:
            self._svg, self._attr_image_last_updated = svg, dt_util.utcnow()
        self.async_write_ha_state()

    async def async_image(self) -> bytes:
        return self._svg.encode()
