"""Whether an alert is up."""

from typing import Any

from homeassistant.components.binary_sensor import BinarySensorEntity, BinarySensorEntityDescription
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .entity import SignEntity
from .runtime import SignEntry

PARALLEL_UPDATES = 0  # the core pushes each change

ALERT_UP = BinarySensorEntityDescription(key="alert_up", translation_key="alert_up")


async def async_setup_entry(
    hass: HomeAssistant, entry: SignEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    async_add_entities([AlertSensor(entry.runtime_data, ALERT_UP)])


class AlertSensor(SignEntity, BinarySensorEntity):
    @property
    def is_on(self) -> bool:
        return self.runtime.state["alert"] is not None

    @property
    def extra_state_attributes(self) -> dict[str, Any]:
        alert = self.runtime.state["alert"] or {}
        return {key: alert.get(key) for key in ("id", "text", "priority")}
