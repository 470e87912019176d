"""A sign's record in Home Assistant's storage."""

import asyncio
from collections.abc import Callable
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.storage import Store

from .const import DOMAIN, STORAGE_VERSION

_SAVE_DELAY = 1
Record = dict[str, Any]


class SignStore(Store[Record]):
    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        super().__init__(hass, STORAGE_VERSION, f"{DOMAIN}.{entry.entry_id}", atomic_writes=True)
        self._saving = asyncio.Lock()
        self._unsaved = self._save_due = self._failed = False

    async def _async_write_data(self, data: dict[str, Any]) -> None:
        """Home Assistant logs a failure, and tells its caller nothing."""
        try:
            await super()._async_write_data(data)
        except Exception:
            self._failed = True
            raise
        self._failed = False

    @callback
    def save_soon(self, dump: Callable[[], Record]) -> None:
        def when_due() -> Record:
            self._save_due = False
            return dump()

        self._unsaved = True
        # Asked again, the store would put its write off, and in a flood never get to it.
        if not self._save_due:
            self._save_due = True
            self.async_delay_save(when_due, _SAVE_DELAY)

    async def save_now(self, dump: Callable[[], Record]) -> bool:
        """Returns whether it is on disk."""
        async with self._saving:
            # A delayed write may have it, but need not have ended.
            if self._unsaved or self._failed:
                self._unsaved = self._save_due = False
                await self.async_save(dump())
            return not self._failed
