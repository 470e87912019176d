"""A sign's record in Home Assistant's storage."""

import asyncio
import json
from collections.abc import Callable
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import CoreState, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.storage import Store

from .const import DOMAIN, STORAGE_VERSION

_SAVE_DELAY = 1
Record = dict[str, Any]


class SignStore(Store[Record]):
    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        super().__init__(hass, STORAGE_VERSION, f"{DOMAIN}.{entry.entry_id}", atomic_writes=True)
        self._saving = asyncio.Lock()
        self._unsaved = self._save_due = False
        self._latest: Record | None = None  # the last one that was handed to the store

    @callback
    def save_soon(self, dump: Callable[[], Record]) -> None:
        def when_due() -> Record:
            self._save_due = False
            self._latest = dump()
            return self._latest

        self._unsaved = True
        # Asked again, the store would put its write off, and in a flood never get to it.
        if not self._save_due:
            self._save_due = True
            self.async_delay_save(when_due, _SAVE_DELAY)

    async def save_now(self, dump: Callable[[], Record]) -> bool:
        """Returns whether it is on disk."""
        async with self._saving:
            if not self._unsaved:  # a delayed write leaves this set, as it need not have ended
                return True
            self._unsaved = self._save_due = False
            self._latest = record = dump()
            await self.async_save(record)
            is_saved = await self._is_on_disk(record)
            self._unsaved |= not is_saved
            return is_saved

    async def _is_on_disk(self, record: Record) -> bool:
        """Home Assistant logs a failed write, and tells its caller nothing. So read it back."""
        if self.hass.state is CoreState.stopping:  # it writes all stores in a moment
            return True
        try:
            found = await Store[Record](self.hass, STORAGE_VERSION, self.key).async_load()
        except HomeAssistantError:
            return False
        return any(found == json.loads(json.dumps(one)) for one in (record, self._latest))
