"""The sign's brightness. Its power is the screen switch's."""

from typing import Any

from homeassistant.components.light import LightEntity, LightEntityDescription
from homeassistant.components.light.const import ATTR_BRIGHTNESS, ColorMode
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .entity import SignEntity
from .runtime import SignEntry

PARALLEL_UPDATES = 0  # the core orders commands, and lets the newest state win

BRIGHTNESS = LightEntityDescription(key="brightness", translation_key="brightness")


async def async_setup_entry(
    hass: HomeAssistant, entry: SignEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    if entry.runtime_data.sign.offers("brightness"):
        async_add_entities([SignLight(entry.runtime_data, BRIGHTNESS, "brightness")])


class SignLight(SignEntity, LightEntity):
    _attr_color_mode = ColorMode.BRIGHTNESS
    _attr_supported_color_modes = {ColorMode.BRIGHTNESS}  # noqa: RUF012

    @property
    def is_on(self) -> bool | None:
        return self.read_switch("screen")

    @property
    def brightness(self) -> int | None:
        percent: int | None = self.runtime.state["brightness"]
        return percent and round(percent * 255 / 100)

    async def async_turn_on(self, **kwargs: Any) -> None:
        command: dict[str, Any] = {"screen": "ON"}
        if ATTR_BRIGHTNESS in kwargs:
            command["brightness"] = kwargs[ATTR_BRIGHTNESS] * 100 / 255
        await self.async_send(command)

    async def async_turn_off(self, **kwargs: Any) -> None:
        await self.async_send({"screen": "OFF"})
