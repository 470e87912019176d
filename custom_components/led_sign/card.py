"""Serves the dashboard card, and has the frontend load it."""

import asyncio
from hashlib import sha256
from pathlib import Path

from aiohttp import web
from homeassistant.components.frontend import add_extra_js_url
from homeassistant.components.http.server import StaticPathConfig
from homeassistant.components.lovelace.const import LOVELACE_DATA
from homeassistant.components.lovelace.resources import ResourceStorageCollection
from homeassistant.core import HomeAssistant
from homeassistant.helpers.http import HomeAssistantView
from homeassistant.util.hass_dict import HassKey

from .const import DOMAIN
from .presses import async_setup_presses
from .websocket import async_setup_websocket

MODULES = Path(__file__).parent / "www"
_ENTRANCE = f"/{DOMAIN}/card.js"
_LOCK: HassKey[asyncio.Lock] = HassKey(f"{DOMAIN}_loader")
_NAME = "/*LED-Sign-card*/"
# A page that opens while Home Assistant starts is not told of our module, and nothing of ours is
# served yet. So this resource is its own content, and tries for ten minutes.
_LOADER = (
    f"data:text/javascript,{_NAME}"
    "const load=n=>import(location.origin+"
    f"'{_ENTRANCE}?'+n).catch(()=>n&&setTimeout(load,2000,n-1));load(300)"
)


def _fingerprint(folder: Path) -> str:
    digest = sha256()
    for module in sorted(folder.rglob("*.js")):
        digest.update(module.read_bytes())
    return digest.hexdigest()[:12]


class _Entrance(HomeAssistantView):
    """An address that no release changes, for the loader."""

    url = _ENTRANCE
    name = f"{DOMAIN}:card"
    requires_auth = False  # like the modules themselves

    def __init__(self, module: str) -> None:
        self._module = module

    async def get(self, request: web.Request) -> web.Response:
        headers = {"Cache-Control": "no-store"}
        text = f'import "{self._module}";'
        return web.Response(text=text, content_type="text/javascript", headers=headers)


async def async_setup_card(hass: HomeAssistant) -> None:
    async_setup_websocket(hass)
    async_setup_presses(hass)
    if "frontend" not in hass.config.components:
        return
    # In the path, not in a query, so that a browser also fetches anew what a module imports.
    url = f"/{DOMAIN}/{await hass.async_add_executor_job(_fingerprint, MODULES)}"
    await hass.http.async_register_static_paths([StaticPathConfig(url, str(MODULES))])
    hass.http.register_view(_Entrance(f"{url}/index.js"))
    add_extra_js_url(hass, f"{url}/index.js")


async def async_keep_loader(hass: HomeAssistant, *, wanted: bool) -> None:
    """Among the dashboards' resources, unless the user keeps those in YAML."""
    lovelace = hass.data.get(LOVELACE_DATA)
    if not lovelace or not isinstance(resources := lovelace.resources, ResourceStorageCollection):
        return
    async with hass.data.setdefault(_LOCK, asyncio.Lock()):
        await resources.async_get_info()  # which loads them
        ours = {one["url"]: one["id"] for one in resources.async_items() if _NAME in one["url"]}
        for url, item_id in ours.items():
            if url != _LOADER or not wanted:
                await resources.async_delete_item(item_id)
        if wanted and _LOADER not in ours:
            await resources.async_create_item({"res_type": "module", "url": _LOADER})
