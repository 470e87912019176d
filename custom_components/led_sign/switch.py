"""The screen switch, automatic brightness and the relay outputs."""

from typing import Any

from homeassistant.components.switch import SwitchEntity, SwitchEntityDescription
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import DOMAIN
from .core import Status
from .entity import SignEntity
from .runtime import SignEntry

PARALLEL_UPDATES = 0  # the core orders commands, and lets the newest state win

SCREEN = SwitchEntityDescription(key="screen", translation_key="screen")
AUTO_BRIGHTNESS = SwitchEntityDescription(
    key="auto_brightness", translation_key="auto_brightness", entity_category=EntityCategory.CONFIG
)


def _relay(number: int) -> SwitchEntityDescription:
    return SwitchEntityDescription(
        key=f"relay_{number}",
        translation_key="relay",
        translation_placeholders={"number": str(number)},
    )


async def async_setup_entry(
    hass: HomeAssistant, entry: SignEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    runtime = entry.runtime_data
    outputs = range(1, runtime.sign.settings.relays + 1)
    relays = [RelaySwitch(runtime, _relay(number), "relays") for number in outputs]
    async_add_entities([SignSwitch(runtime, SCREEN, "screen"), *relays])
    if runtime.sign.offers("auto_brightness"):
        async_add_entities([SignSwitch(runtime, AUTO_BRIGHTNESS, "auto_brightness")])


class SignSwitch(SignEntity, SwitchEntity):
    @property
    def is_on(self) -> bool | None:
        return self.read_switch(self.entity_description.key)

    async def async_turn_on(self, **kwargs: Any) -> None:
        await self.async_send({self.entity_description.key: "ON"})

    async def async_turn_off(self, **kwargs: Any) -> None:
        await self.async_send({self.entity_description.key: "OFF"})


class RelaySwitch(SignSwitch):
    async def async_turn_off(self, **kwargs: Any) -> None:
        if await self.async_send({self.entity_description.key: "OFF"}) is Status.QUEUED:
            raise HomeAssistantError(
                translation_domain=DOMAIN,
                translation_key="relay_held",
                translation_placeholders={"name": self.runtime.name},
            )
