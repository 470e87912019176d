"""Has a sign's values follow the entities that they are named after."""

import logging
from typing import Any

from homeassistant.core import CALLBACK_TYPE, Event, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.debounce import Debouncer
from homeassistant.helpers.event import (
    async_track_entity_registry_updated_event,
    async_track_state_change_event,
    async_track_state_report_event,
)

from .const import DOMAIN
from .core import Sign
from .core.model import Reading
from .readings import MISSING, entity_of, reading_of

_LOGGER = logging.getLogger(__name__)
_PAUSE = 0.2  # seconds from one redraw to the next, however fast the entities change
# A sign that showed these of its own would feed on itself.
_ECHOES = ("text", "showing", "alert_up", "preview")


class Following:
    def __init__(self, hass: HomeAssistant, entry_id: str) -> None:
        self._hass = hass
        self._echoes = {f"{entry_id}_{key}" for key in _ECHOES}
        self._sign: Sign | None = None
        self._entity_ids: set[str] = set()
        self._seen: set[str] = set()  # a value that was set before such an entity came is outdated
        self._leave: list[CALLBACK_TYPE] = []
        self._redraw = Debouncer(
            hass, _LOGGER, cooldown=_PAUSE, immediate=True, function=self._draw
        )

    def read(self, name: str) -> Reading | None:
        """None if no entity has that name, so that a value which was set under it shows."""
        if (entity_id := entity_of(name)) is None:
            return None
        if (state := self._hass.states.get(entity_id)) is None:
            return MISSING if entity_id in self._seen else None
        self._seen.add(entity_id)
        entry = er.async_get(self._hass).async_get(entity_id)
        if entry and entry.unique_id in self._echoes:
            return MISSING
        try:
            return reading_of(self._hass, state, name[len(entity_id) + 1 :])
        except Exception:  # another integration's odd state must not freeze the other values
            _LOGGER.debug("Cannot read %s", name, exc_info=True)
            return MISSING

    @callback
    def follow(self, sign: Sign) -> None:
        """Call it whenever the sign's messages may have changed."""
        self._sign = sign
        entity_ids = {found for name in sign.views.value_names() if (found := entity_of(name))}
        if entity_ids != self._entity_ids:
            self._listen_to(entity_ids)
            self._redraw.async_schedule_call()  # one may have changed since it was drawn

    @callback
    def stop(self) -> None:
        self._listen_to(set())
        self._redraw.async_shutdown()

    def _listen_to(self, entity_ids: set[str]) -> None:
        for leave in self._leave:
            leave()
        self._entity_ids, hass = entity_ids, self._hass
        self._leave = [
            async_track_state_change_event(hass, entity_ids, self._changed),
            async_track_state_report_event(hass, entity_ids, self._reported),
            async_track_entity_registry_updated_event(hass, entity_ids, self._registered),
        ]

    @callback
    def _changed(self, _: Event[Any]) -> None:
        self._redraw.async_schedule_call()

    @callback
    def _reported(self, event: Event[Any]) -> None:
        """The same state again renews a stale value. But signs report theirs at each redraw."""
        entry = er.async_get(self._hass).async_get(event.data["entity_id"])
        if not (entry and entry.platform == DOMAIN):
            self._changed(event)

    @callback
    def _registered(self, event: Event[Any]) -> None:
        old, new = event.data.get("old_entity_id"), event.data["entity_id"]
        if old and self._sign:
            self._sign.source_changed(
                lambda name: name.replace(old, new, 1) if entity_of(name) == old else name
            )
            self.follow(self._sign)
        else:  # such as its precision
            self._changed(event)

    @callback
    def _draw(self) -> None:
        if self._sign:
            self._sign.source_changed()
