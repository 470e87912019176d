"""A notify entity that raises an alert."""

from homeassistant.components.notify import NotifyEntity, NotifyEntityDescription
from homeassistant.components.notify.const import NotifyEntityFeature
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .core.model import NOTIFY_ID
from .core.protocols import titled
from .entity import SignEntity
from .runtime import SignEntry

PARALLEL_UPDATES = 0  # the core orders commands, and lets the newest state win

ALERT = NotifyEntityDescription(key="alert", translation_key="alert")


async def async_setup_entry(
    hass: HomeAssistant, entry: SignEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    async_add_entities([SignNotify(entry.runtime_data, ALERT)])


class SignNotify(SignEntity, NotifyEntity):
    _attr_supported_features = NotifyEntityFeature.TITLE

    async def async_send_message(self, message: str, title: str | None = None) -> None:
        words = titled(self.runtime.sign.driver, title, message)
        await self.async_send({"alert": {"id": NOTIFY_ID, **words}})
