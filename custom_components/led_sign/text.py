"""The sign's standing text."""

from homeassistant.components.text import TextEntity, TextEntityDescription
from homeassistant.const import MAX_LENGTH_STATE_STATE
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .entity import SignEntity
from .runtime import SignEntry

PARALLEL_UPDATES = 0  # the core orders commands, and lets the newest state win

TEXT = TextEntityDescription(key="text", translation_key="text")


async def async_setup_entry(
    hass: HomeAssistant, entry: SignEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    async_add_entities([SignText(entry.runtime_data, TEXT)])


class SignText(SignEntity, TextEntity):
    @property
    def native_value(self) -> str | None:
        text: str | None = self.runtime.state["text"]
        return text and text[:MAX_LENGTH_STATE_STATE]

    async def async_set_value(self, value: str) -> None:
        await self.async_send({"text": value})
