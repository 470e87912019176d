"""The other signs on a line. Its baud rate, its echo and a proxy's key are the same for all."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, Self

from homeassistant.core import HomeAssistant
from homeassistant.data_entry_flow import AbortFlow

from .const import DOMAIN
from .core import InvalidInput
from .core.model import Settings
from .core.transport import check_sharing, line_of
from .runtime import SignEntry, keys_of, read_settings


class Pause:
    """Entries that are stopped until the block ends, however it ends."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._entries = hass.config_entries
        self._stopped: set[str] = set()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for entry_id in self._stopped:
            if self._entries.async_get_entry(entry_id):  # it may have been deleted meanwhile
                self._entries.async_schedule_reload(entry_id)

    async def async_add(self, entries: Iterable[SignEntry]) -> None:
        for entry in entries:
            if not entry.disabled_by:
                self._stopped.add(entry.entry_id)
                await self._entries.async_unload(entry.entry_id)


def _on_the_line(
    settings: Settings, entries: Mapping[SignEntry, Mapping[str, Any]]
) -> dict[SignEntry, Settings]:
    """Reads files."""
    found = {}
    for entry, keys in entries.items():
        with suppress(InvalidInput):
            found[entry] = read_settings("other", keys)
    return {entry: other for entry, other in found.items() if line_of(other) == line_of(settings)}


class Neighbours:
    """Those of a sign that is being set up. Disabled entries count: they may come back."""

    def __init__(
        self,
        hass: HomeAssistant,
        settings: Settings,
        others: dict[SignEntry, Settings],
        *,
        newcomer: bool,
    ) -> None:
        self._hass = hass
        self._settings = settings
        self._others = others
        self._newcomer = newcomer

    @classmethod
    async def async_join(
        cls, hass: HomeAssistant, settings: Settings, own: SignEntry | None
    ) -> Self:
        """Raises InvalidInput or AbortFlow unless the sign can share their line.

        A newcomer must fit the line. A sign that is on it already may change it for all.
        """
        entries = hass.config_entries.async_entries(DOMAIN, include_ignore=False)
        keys = {entry: keys_of(entry) for entry in entries}
        found = await hass.async_add_executor_job(_on_the_line, settings, keys)
        others = {entry: other for entry, other in found.items() if entry is not own}
        if any(other.address == settings.address for other in others.values()):
            raise AbortFlow("already_configured")
        neighbours = cls(hass, settings, others, newcomer=own not in found)
        check_sharing(settings, map(neighbours._as_it_will_be, others.values()))
        return neighbours

    def _as_it_will_be(self, other: Settings) -> Settings:
        other = replace(other, echo=self._settings.echo)  # the test will tell
        if self._newcomer:
            return other
        return replace(other, baudrate=self._settings.baudrate, url=self._settings.url)

    @property
    def echo(self) -> bool:
        return any(other.echo for other in self._others.values())

    @property
    def in_the_way(self) -> list[SignEntry]:
        """Those that hold the link open at another baud rate, or with another key."""
        ours = self._settings
        return [
            entry
            for entry, other in self._others.items()
            if ours.url.has_baudrate
            and (other.baudrate, other.url.key) != (ours.baudrate, ours.url.key)
        ]

    def _changes(self, other: Settings, tested: Mapping[str, Any]) -> dict[str, Any]:
        changes = {}
        if other.echo != tested["echo"]:
            changes["echo"] = tested["echo"]
        if other.baudrate != tested["baudrate"] and not self._newcomer:
            changes["baudrate"] = tested["baudrate"]
        if other.url.key != self._settings.url.key:
            changes["url"] = tested["url"]
        return changes

    async def async_follow(self, tested: Mapping[str, Any], pause: Pause) -> None:
        """Give them what the test has shown of the line. They take it up when the pause ends."""
        changes = {entry: self._changes(other, tested) for entry, other in self._others.items()}
        changed = [entry for entry in changes if changes[entry]]
        await pause.async_add(changed)
        for entry in changed:
            if self._hass.config_entries.async_get_entry(entry.entry_id):
                data = {**entry.data, **changes[entry]}
                self._hass.config_entries.async_update_entry(entry, data=data)
