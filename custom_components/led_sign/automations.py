"""Puts our blueprints into the config folder, and tells their automations of a loaded sign.

Home Assistant copies only its own blueprints, and only where their folder is still missing.
"""

import logging
from hashlib import sha256
from pathlib import Path

from homeassistant.components.automation import automations_with_blueprint
from homeassistant.components.automation.const import DOMAIN as AUTOMATION
from homeassistant.components.automation.helpers import async_get_blueprints
from homeassistant.config_entries import (
    SIGNAL_CONFIG_ENTRY_CHANGED,
    ConfigEntry,
    ConfigEntryChange,
    ConfigEntryState,
)
from homeassistant.const import CONF_ID, SERVICE_RELOAD, STATE_UNAVAILABLE
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.start import async_at_started
from homeassistant.helpers.storage import Store

from .const import DOMAIN

_LOGGER = logging.getLogger(__name__)
EVENT_LOADED = f"{DOMAIN}_loaded"
SHIPPED = Path(__file__).with_name("blueprints")
_STORAGE_VERSION = 1
# Release 1.0's were copied by hand, so nothing is stored about them.
_RELEASE_1_0 = (
    "917bde6f6310ccda9690a11a007eef9d62439eefcae60ad8b1383b9e1678ca9a",
    "89ead8f6fa01a5c63691c657518d0dbc62118a1e0a23f76c33250d6815256447",
    "c02edf808345ef7c05abb9e16243687e9100784f00e6373920bf3e0e64cc5234",
)

Digests = dict[str, str]  # by file name: the digest of the last version that we offered


@callback
def async_setup_automations(hass: HomeAssistant) -> None:
    @callback
    def entry_changed(_: ConfigEntryChange, entry: ConfigEntry) -> None:
        if entry.domain == DOMAIN and entry.state is ConfigEntryState.LOADED:
            hass.bus.async_fire(EVENT_LOADED, {"entry_id": entry.entry_id})

    async_dispatcher_connect(hass, SIGNAL_CONFIG_ENTRY_CHANGED, entry_changed)
    # Not sooner, or we would race Home Assistant's own copying.
    async_at_started(hass, async_install_blueprints)


async def async_install_blueprints(hass: HomeAssistant) -> None:
    if AUTOMATION not in hass.config.components:
        return
    blueprints = async_get_blueprints(hass)
    # Home Assistant has put its own off if an automation asked for a blueprint, even a missing one.
    await blueprints.async_reset_cache()
    store = Store[Digests](hass, _STORAGE_VERSION, f"{DOMAIN}.blueprints", atomic_writes=True)
    stored = await store.async_load() or {}
    digests, written = dict(stored), list[str]()
    folder = blueprints.blueprint_folder / DOMAIN
    try:
        await blueprints.async_populate()
        await hass.async_add_executor_job(_install, folder, digests, written)
    except OSError as error:
        _LOGGER.warning("Could not put the blueprints into %s: %s", folder, error)
    if digests != stored:
        await store.async_save(digests)
    await blueprints.async_reset_cache()
    if written:
        await _async_reload_users_of(hass, written)


async def _async_reload_users_of(hass: HomeAssistant, names: list[str]) -> None:
    users = {one for name in names for one in automations_with_blueprint(hass, f"{DOMAIN}/{name}")}
    ids = [
        state.attributes.get(CONF_ID)
        for state in hass.states.async_all(AUTOMATION)
        # In Home Assistant 2026.10, an automation that lacks its blueprint does not say which.
        if state.entity_id in users or state.state == STATE_UNAVAILABLE
    ]
    # One without an id can only be reloaded with all others.
    for which in [{CONF_ID: one} for one in ids] if all(ids) else [{}]:
        await hass.services.async_call(AUTOMATION, SERVICE_RELOAD, which, blocking=True)


def _install(folder: Path, digests: Digests, written: list[str]) -> None:
    """Notes each file as it goes, so that an error loses nothing of what was done."""
    for source in sorted(SHIPPED.glob("*.yaml")):
        name, content = source.name, source.read_bytes()
        if _is_due(folder / name, content, digests.get(name)):
            _write(folder / name, content)
            written.append(name)
        digests[name] = _digest(content)


def _is_due(path: Path, content: bytes, last: str | None) -> bool:
    if path.is_symlink():  # the user keeps it elsewhere
        return False
    if not path.exists():
        return last is None
    found = _digest(path.read_bytes())
    return found != _digest(content) and found in (last, *_RELEASE_1_0)


def _digest(content: bytes) -> str:
    """The line ends of a copy that came by way of Windows are no edit."""
    return sha256(content.replace(b"\r\n", b"\n")).hexdigest()


def _write(path: Path, content: bytes) -> None:
    """All or nothing, since half a file would pass for an edited one."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(".tmp")
    draft.write_bytes(content)
    draft.replace(path)
