"""A config entry's running sign, and its place in Home Assistant's storage."""

import asyncio
import logging
from collections import deque
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import issue_registry as ir
from homeassistant.util.hass_dict import HassKey

from .const import CONF_FIRST_TEXT, CONF_MAC, DOMAIN
from .core import Buses, InvalidInput, Result, Sign, parse_settings
from .core.model import Arrival, Command, Settings, Warn, country, kind_of, validate
from .core.transport import Frame
from .core.typeset import preload
from .following import Following
from .proxy import ProxyBuses
from .store import SignStore

_LOGGER = logging.getLogger(__name__)
_BUSES: HassKey[Buses] = HassKey(DOMAIN)
_KEPT_FRAMES = 100
_KEPT_WARNINGS = 50

SignEntry = ConfigEntry["Runtime"]


def get_buses(hass: HomeAssistant) -> Buses:
    """Shared by all entries and flows, so that signs on one port share its line."""
    if _BUSES not in hass.data:
        hass.data[_BUSES] = ProxyBuses()
    return hass.data[_BUSES]


def name_of(hass: HomeAssistant, entry: SignEntry) -> str:
    """The name that the user gave its device, if any."""
    devices = dr.async_entries_for_config_entry(dr.async_get(hass), entry.entry_id)
    return next((device.name_by_user for device in devices if device.name_by_user), entry.title)


def keys_of(entry: SignEntry) -> dict[str, Any]:
    """An entry's settings, under the keys that the agent's YAML uses too."""
    return {**entry.data, **entry.options, "name": entry.title[:128]}


def read_settings(sign_id: str, keys: Mapping[str, Any], home: str | None = None) -> Settings:
    """Raises InvalidInput. Reads files, so it belongs in the executor."""
    preload()
    own = {key: value for key, value in keys.items() if key not in (CONF_MAC, CONF_FIRST_TEXT)}
    if home and "country" not in own:
        with suppress(InvalidInput):  # its holidays are not known
            own["country"] = validate(country, home)
    return parse_settings(sign_id.lower(), own)


async def async_settings(hass: HomeAssistant, sign_id: str, keys: Mapping[str, Any]) -> Settings:
    keys = {"timezone": hass.config.time_zone, **keys}
    return await hass.async_add_executor_job(read_settings, sign_id, keys, hass.config.country)


class Runtime:
    def __init__(
        self,
        hass: HomeAssistant,
        entry: SignEntry,
        settings: Settings,
        store: SignStore,
        stored: Mapping[str, Any] | None,
    ) -> None:
        self.hass = hass
        self.entry = entry
        self.following = Following(hass, entry.entry_id)
        self.sign = sign = Sign(settings, stored, save=self._save_now, source=self.following.read)
        self.answered = 0  # commands
        self.state = sign.state
        self.frames: deque[Frame] = deque(maxlen=_KEPT_FRAMES)
        self.unique_ids: set[str] = set()
        self._store = store
        self._listeners: list[CALLBACK_TYPE] = []
        self._stopped = False
        self._repairs: set[str] = set()
        self._warned: deque[str] = deque(maxlen=_KEPT_WARNINGS)
        sign.on_frame = self.frames.append
        sign.on_change = self._changed
        sign.on_store = self._save_soon

    @property
    def name(self) -> str:
        return name_of(self.hass, self.entry)

    @callback
    def async_listen(self, listener: CALLBACK_TYPE) -> Callable[[], None]:
        self._listeners.append(listener)
        return lambda: self._listeners.remove(listener)

    async def async_submit(
        self, command: Command | Mapping[str, Any], source: str = "Home Assistant"
    ) -> Result:
        return await self.async_result(self.sign.submit(command, Arrival(source)))

    async def async_result(self, pending: asyncio.Future[Result]) -> Result:
        result = await pending
        self.answered += 1
        if self.sign.views.ticks:  # the picture must not take this change for a tick
            self._changed()
        for warning in result.warnings:
            if kind_of(warning) is Warn.NOTHING_TO_END:
                continue  # an automation cannot know, and it is gone as was asked
            if warning not in self._warned:  # an automation may send the same every second
                self._warned.append(warning)
                _LOGGER.warning("%s: %s", self.name, warning)
        await asyncio.sleep(0)  # entities show the outcome before the caller goes on
        return result

    @property
    def board_info(self) -> dict[str, str]:
        """What the board has not told stays in the registry as it was."""
        told = {"model_id": self.state["model"], "sw_version": self.state["firmware"]}
        return {key: value for key, value in told.items() if value}

    @callback
    def _changed(self) -> None:
        known, self.state = self.board_info, self.sign.state
        if not self._stopped:
            self.following.follow(self.sign)
        if self.board_info != known:
            self._update_device()
        for listener in list(self._listeners):
            listener()
        self._report_wear()

    @callback
    def _update_device(self) -> None:
        registry = dr.async_get(self.hass)
        for device in dr.async_entries_for_config_entry(registry, self.entry.entry_id):
            registry.async_update_device(
                device.id, model_id=self.state["model"], sw_version=self.state["firmware"]
            )

    @callback
    def _report_wear(self) -> None:
        self._report("page_limit", self.sign.pages_limited)
        self._report("brightness_limit", self.sign.brightness_limited)

    @callback
    def _report(self, kind: str, limited: bool) -> None:
        issue_id, limited = f"{kind}_{self.entry.entry_id}", limited and not self._stopped
        if limited and kind not in self._repairs:
            self._repairs.add(kind)
            ir.async_create_issue(
                self.hass,
                DOMAIN,
                issue_id,
                is_fixable=False,
                severity=ir.IssueSeverity.WARNING,
                translation_key=kind,
                translation_placeholders={"name": self.name},
            )
        elif kind in self._repairs and not limited:
            self._repairs.remove(kind)
            ir.async_delete_issue(self.hass, DOMAIN, issue_id)

    @callback
    def _save_soon(self) -> None:
        if not self._stopped:
            self._store.save_soon(self.sign.dump)

    async def _save_now(self) -> bool:
        if self._stopped:  # the last commands' results wait for it
            self._store.save_soon(self.sign.dump)
        return await self._store.save_now(self.sign.dump)

    async def async_stop(self) -> None:
        if not self._stopped:
            self._stopped = True
            self.following.stop()
            self._report_wear()
            await self.sign.stop()
            await self._store.async_save(self.sign.dump())
