"""A picture of what the sign shows. It holds all slides, so that their turns change no state."""

import logging
from datetime import datetime

from homeassistant.components.image import ImageEntity, ImageEntityDescription
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers.debounce import Debouncer
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.helpers.event import async_call_later
from homeassistant.util import dt as dt_util

from .core.typeset import PREVIEW_DELAY
from .entity import SignEntity
from .runtime import Runtime, SignEntry

PARALLEL_UPDATES = 0  # the core orders commands, and lets the newest state win

_LOGGER = logging.getLogger(__name__)
# Seconds from one state to the next, where only a clock or a countdown has moved on. With Home
# Assistant's own change of the picture's token, every five minutes, that is under one a minute.
_TICKS = 80
_SEEN = ("showing", "screen", "brightness", "image")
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
        self._cause: object = None  # of the last change that was no tick
        self._later: CALLBACK_TYPE | None = None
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
        sign, now = self.runtime.sign, dt_util.utcnow()
        cause = (self.runtime.answered, sign.online, *map(self.runtime.state.get, _SEEN))
        if sign.views.ticks and cause == self._cause and self._attr_image_last_updated:
            wait = _TICKS - (now - self._attr_image_last_updated).total_seconds()
            if wait > 0:
                self._later = self._later or async_call_later(self.hass, wait, self._tick)
                return
        self._cause = cause
        if (svg := sign.overview()) != self._svg:
            self._svg, self._attr_image_last_updated = svg, now
        self.async_write_ha_state()

    @callback
    def _tick(self, _: datetime) -> None:
        self._later = None
        self._draw()

    async def async_will_remove_from_hass(self) -> None:
        if self._later:
            self._later()

    async def async_image(self) -> bytes:
        sign = self.runtime.sign
        return (sign.overview() if sign.views.ticks else self._svg).encode()
