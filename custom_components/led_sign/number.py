"""The number of the stored image behind the text."""

from homeassistant.components.number import NumberEntity, NumberEntityDescription
from homeassistant.components.number.const import NumberMode
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .entity import SignEntity
from .runtime import SignEntry

PARALLEL_UPDATES = 0  # the core orders commands, and lets the newest state win

IMAGE = NumberEntityDescription(
    key="image",
    translation_key="image",
    native_min_value=0,
    native_max_value=255,
    native_step=1,
    mode=NumberMode.BOX,
    entity_registry_enabled_default=False,
)


async def async_setup_entry(
    hass: HomeAssistant, entry: SignEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    if entry.runtime_data.sign.offers("image"):
        async_add_entities([SignImageNumber(entry.runtime_data, IMAGE, "image")])


class SignImageNumber(SignEntity, NumberEntity):
    @property
    def native_value(self) -> int | None:
        number: int | None = self.runtime.state["image"]
        return number

    async def async_set_native_value(self, value: float) -> None:
        await self.async_send({"image": value})
