"""What all of a sign's entities share."""

from typing import Any

from homeassistant.components.homeassistant.exposed_entities import KNOWN_ASSISTANTS
from homeassistant.core import callback
from homeassistant.helpers.device_registry import CONNECTION_NETWORK_MAC, DeviceInfo
from homeassistant.helpers.entity import Entity, EntityDescription
from homeassistant.helpers.entity_registry import EntityOptionsType

from .const import DOMAIN
from .core import Status
from .core.protocols import Feature
from .errors import raise_for
from .runtime import Runtime


class SignEntity(Entity):
    """Available while the sign is, and the feature that the entity needs."""

    _attr_has_entity_name = True
    _attr_should_poll = False

    def __init__(
        self, runtime: Runtime, description: EntityDescription, feature: str | None = None
    ) -> None:
        self.entity_description = description
        self.runtime = runtime
        self._feature = feature
        entry, driver = runtime.entry, runtime.sign.driver
        self._attr_assumed_state = not driver.replies
        # A relay may open a gate. Hidden, it is left out when its area or device is the target.
        self._attr_entity_registry_visible_default = feature != Feature.RELAYS
        self._attr_unique_id = f"{entry.entry_id}_{description.key}"
        runtime.unique_ids.add(self._attr_unique_id)
        self._attr_device_info = DeviceInfo(
            identifiers={(DOMAIN, entry.entry_id)},
            connections={(CONNECTION_NETWORK_MAC, entry.unique_id)} if entry.unique_id else set(),
            name=entry.title,
            manufacturer=driver.manufacturer,
            model=driver.title,
            **runtime.board_info,  # type: ignore[typeddict-item]
        )

    def get_initial_entity_options(self) -> EntityOptionsType | None:
        """A relay may open a gate, which "turn on everything" must not. Asked only when new."""
        if self._feature == Feature.RELAYS:
            return {assistant: {"should_expose": False} for assistant in KNOWN_ASSISTANTS}
        return None

    async def async_added_to_hass(self) -> None:
        self.async_on_remove(self.runtime.async_listen(self.sign_changed))

    @callback
    def sign_changed(self) -> None:
        self.async_write_ha_state()

    @property
    def available(self) -> bool:
        sign = self.runtime.sign
        return sign.available(self._feature) if self._feature else sign.online

    def read_switch(self, key: str) -> bool | None:
        state = self.runtime.state[key]
        return None if state is None else bool(state == "ON")

    async def async_send(self, command: dict[str, Any]) -> Status:
        result = await self.runtime.async_submit(command, self.entity_id)
        raise_for(result, self.runtime.name)
        return result.status
