"""Buttons: each sends one command."""

from dataclasses import dataclass
from typing import Any

from homeassistant.components.button import ButtonEntity, ButtonEntityDescription
from homeassistant.components.button.const import ButtonDeviceClass
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .entity import SignEntity
from .runtime import SignEntry

PARALLEL_UPDATES = 0  # the core orders commands, and lets the newest state win


@dataclass(frozen=True, kw_only=True)
class SignButtonDescription(ButtonEntityDescription):
    """The key is the command's key."""

    value: Any = True
    feature: str | None = None


BUTTONS = (
    SignButtonDescription(
        key="sync_clock",
        translation_key="sync_clock",
        feature="clock",
        entity_category=EntityCategory.CONFIG,
    ),
    SignButtonDescription(key="dismiss", translation_key="dismiss"),
    SignButtonDescription(
        key="restart",
        device_class=ButtonDeviceClass.RESTART,
        feature="restart",
        entity_category=EntityCategory.CONFIG,
    ),
)
PULSE_SECONDS = 1


def _pulse(number: int) -> SignButtonDescription:
    return SignButtonDescription(
        key=f"pulse_{number}",
        translation_key="pulse",
        translation_placeholders={"number": str(number)},
        feature="relays",
        value=PULSE_SECONDS,
    )


async def async_setup_entry(
    hass: HomeAssistant, entry: SignEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    runtime = entry.runtime_data
    pulses = map(_pulse, range(1, runtime.sign.settings.relays + 1))
    async_add_entities(
        SignButton(runtime, button, button.feature)
        for button in (*BUTTONS, *pulses)
        if button.feature is None or runtime.sign.offers(button.feature)
    )


class SignButton(SignEntity, ButtonEntity):
    entity_description: SignButtonDescription

    async def async_press(self) -> None:
        await self.async_send({self.entity_description.key: self.entity_description.value})
