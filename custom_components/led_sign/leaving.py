"""An entry that is disabled, deleted or given fewer outputs leaves no alert behind."""

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir

from .const import DOMAIN
from .core import InvalidInput, Sign
from .core.delivery import abandon_record
from .runtime import SignEntry, async_settings, get_buses, keys_of, name_of
from .store import SignStore


async def async_unload_sign(hass: HomeAssistant, entry: SignEntry) -> None:
    """A reload takes down only the outputs that the new options lack."""
    sign, successor = entry.runtime_data.sign, None
    if not entry.disabled_by:
        try:
            successor = await async_settings(hass, entry.entry_id, keys_of(entry))
        except InvalidInput:
            return
    _tell(hass, entry, await sign.retire(get_buses(hass), successor))


async def async_delete_sign(hass: HomeAssistant, entry: SignEntry) -> None:
    """Its unload looked like a reload, so it comes back from the store to end its alerts."""
    store = SignStore(hass, entry)
    if stored := await store.async_load():
        try:
            sign = Sign(await async_settings(hass, entry.entry_id, keys_of(entry)), stored)
            left = await sign.retire(get_buses(hass))
        except InvalidInput:
            left = abandon_record(entry.title, stored)
        _tell(hass, entry, left)
    await store.async_remove()


@callback
def _tell(hass: HomeAssistant, entry: SignEntry, left: list[str]) -> None:
    if left:
        ir.async_create_issue(
            hass,
            DOMAIN,
            f"left_on_{entry.entry_id}",
            is_fixable=True,  # by confirming it
            is_persistent=True,
            severity=ir.IssueSeverity.ERROR,
            translation_key="left_on",
            translation_placeholders={"name": name_of(hass, entry), "left": ", ".join(left)},
        )
