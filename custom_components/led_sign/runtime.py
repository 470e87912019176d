"""A config entry's running sign, and its place in Home Assistant's storage."""

import asyncio
from collections.abc import Callable, Mapping
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers.storage import Store
from homeassistant.util.hass_dict import HassKey

from .const import DOMAIN, STORAGE_VERSION
from .core import Buses, Result, Sign, fonts, parse_settings
from .core.settings import Settings

_BUSES: HassKey[Buses] = HassKey(DOMAIN)
_SAVE_DELAY = 1

SignEntry = ConfigEntry["Runtime"]
SignStore = Store[dict[str, Any]]


def get_buses(hass: HomeAssistant) -> Buses:
    """Shared by all entries and flows, so that signs on one port share its bus."""
    return hass.data.setdefault(_BUSES, Buses())


def get_store(hass: HomeAssistant, entry: SignEntry) -> SignStore:
    return Store(hass, STORAGE_VERSION, f"{DOMAIN}.{entry.entry_id}", atomic_writes=True)


async def async_settings(hass: HomeAssistant, sign_id: str, keys: Mapping[str, Any]) -> Settings:
    """Raises InvalidInput."""

    def read() -> Settings:
        fonts.preload()
        return parse_settings(sign_id.lower(), {"timezone": hass.config.time_zone, **keys})

    return await hass.async_add_executor_job(read)


class Runtime:
    def __init__(self, hass: HomeAssistant, entry: SignEntry, sign: Sign, store: SignStore) -> None:
        self.hass = hass
        self.entry = entry
        self.sign = sign
        self.state = sign.state
        self._store = store
        self._listeners: list[CALLBACK_TYPE] = []
        self._save_due = self._stopped = False
        sign.on_change = self._changed
        sign.on_store = self._save_soon

    @callback
    def async_listen(self, listener: CALLBACK_TYPE) -> Callable[[], None]:
        self._listeners.append(listener)
        return lambda: self._listeners.remove(listener)

    async def async_submit(self, command: Mapping[str, Any]) -> Result:
        result = await self.sign.submit(command)
        await asyncio.sleep(0)  # entities show the outcome before the caller goes on
        return result

    @callback
    def _changed(self) -> None:
        self.state = self.sign.state
        for listener in list(self._listeners):
            listener()

    @callback
    def _save_soon(self) -> None:
        # Asked again, the store would put its write off, and in a flood never get to it.
        if not self._save_due and not self._stopped:
            self._save_due = True
            self._store.async_delay_save(self._dump, _SAVE_DELAY)

    def _dump(self) -> dict[str, Any]:
        self._save_due = False
        return self.sign.dump()

    async def async_stop(self) -> None:
        if not self._stopped:
            self._stopped = True
            await self.sign.stop()
            await self._store.async_save(self._dump())
