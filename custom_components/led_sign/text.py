"""The sign's standing text."""

import re
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from homeassistant.components.homeassistant.scene import HomeAssistantScene
from homeassistant.components.scene.const import DATA_COMPONENT
from homeassistant.components.text import TextEntity, TextEntityDescription
from homeassistant.const import MAX_LENGTH_STATE_STATE, STATE_UNAVAILABLE, STATE_UNKNOWN, Platform
from homeassistant.core import HomeAssistant, State
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import DOMAIN
from .core import InvalidInput
from .core.model import MESSAGE_KEYS, parse_command
from .entity import SignEntity
from .permissions import async_sender
from .runtime import SignEntry

PARALLEL_UPDATES = 0  # the core orders commands, and lets the newest state win

_MESSAGE = "message"  # the attribute with the text and its style, for scenes to keep
_DASHES = re.compile(r"-{2,}(?:[^\w\s-]-{2,})*")  # such as --:--
TEXT = TextEntityDescription(key="text", translation_key="text")


async def async_setup_entry(
    hass: HomeAssistant, entry: SignEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    async_add_entities([SignText(entry.runtime_data, TEXT)])


class SignText(SignEntity, TextEntity):
    _unrecorded_attributes = frozenset({_MESSAGE})

    @property
    def native_value(self) -> str:
        """Never unknown, since the text box would start with that word."""
        text: str = self.runtime.state["text"] or ""
        return text[:MAX_LENGTH_STATE_STATE]

    @property
    def extra_state_attributes(self) -> dict[str, Any]:
        return {_MESSAGE: self.runtime.sign.standing_message}

    async def async_set_value(self, value: str) -> None:
        saved = self._saved_in_scene()
        if saved is None or saved.state != value:
            self._refuse_clock_dashes(value)
            await self.async_send({"text": value})
        elif isinstance(message := saved.attributes.get(_MESSAGE), Mapping):
            keys = {key: message[key] for key in MESSAGE_KEYS if key in message}
            with suppress(InvalidInput):  # the sign tells of that
                await async_sender(self.hass, self._context, parse_command(keys))
            await self.async_send(keys)
        elif value != STATE_UNAVAILABLE:
            await self.async_send({"text": "" if value == STATE_UNKNOWN else value})

    def _refuse_clock_dashes(self, value: str) -> None:
        """In the state they stand for a clock. Sent back, they would freeze the whole board."""
        notices = self.runtime.sign.views.listing().notices()
        caption = "".join(n["text"] for n in notices if (n["kind"], n["name"]) == ("text", "0"))
        of_clocks = Counter(_DASHES.findall(self.native_value)) - Counter(_DASHES.findall(caption))
        if of_clocks.keys() & _DASHES.findall(value):
            raise ServiceValidationError(
                translation_domain=DOMAIN,
                translation_key="live_text",
                translation_placeholders={"name": self.runtime.name},
            )

    def _saved_in_scene(self) -> State | None:
        """A scene passes on only the state. One that is being applied has the call's context."""
        for scene in self.hass.states.async_all(Platform.SCENE):
            if self._context and scene.context.id == self._context.id:
                entity = self.hass.data[DATA_COMPONENT].get_entity(scene.entity_id)
                states = (
                    entity.scene_config.states if isinstance(entity, HomeAssistantScene) else {}
                )
                if self.entity_id in states:
                    return states[self.entity_id]
        return None
