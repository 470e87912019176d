"""Serves the dashboard card, and has the frontend load it."""

from hashlib import sha256
from pathlib import Path

from homeassistant.components.frontend import add_extra_js_url
from homeassistant.components.http.server import StaticPathConfig
from homeassistant.core import HomeAssistant

from .const import DOMAIN
from .websocket import async_setup_websocket

MODULES = Path(__file__).parent / "www"


def _fingerprint(folder: Path) -> str:
    digest = sha256()
    for module in sorted(folder.rglob("*.js")):
        digest.update(module.read_bytes())
    return digest.hexdigest()[:12]


async def async_setup_card(hass: HomeAssistant) -> None:
    async_setup_websocket(hass)
    if "frontend" not in hass.config.components:
        return
    # In the path, not in a query, so that a browser also fetches anew what a module imports.
    url = f"/{DOMAIN}/{await hass.async_add_executor_job(_fingerprint, MODULES)}"
    await hass.http.async_register_static_paths([StaticPathConfig(url, str(MODULES))])
    add_extra_js_url(hass, f"{url}/index.js")
