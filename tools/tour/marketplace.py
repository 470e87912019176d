"""Has Home Assistant's own Marketplace add, install and uninstall this repository.

Run it with .venv-tour's Python. It needs no network: the Marketplace's requests go to a socket
file, where the working tree is served as GitHub would serve it.
"""

import asyncio
import base64
import io
import json
import logging
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

import aiohttp
from aiohttp import web
from homeassistant import bootstrap, config_entries, core, loader
from homeassistant.components.lovelace import LOVELACE_DATA
from homeassistant.components.marketplace import base, profiles
from homeassistant.components.marketplace.enums import RepositoryCategory
from homeassistant.const import __version__

ROOT = Path(__file__).parents[2]
FOLDER = "custom_components/led_sign/"
REPOSITORY, BRANCH, SERVER = "local/checkout", "main", "http://localhost"


def published():
    """What a commit of the working tree would hold. A link's content is its target."""
    command = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    names = subprocess.check_output(command, cwd=ROOT, text=True).split("\0")
    paths = {name: ROOT / name for name in sorted(names) if name}
    return {
        name: bytes(path.readlink()) if path.is_symlink() else path.read_bytes()
        for name, path in paths.items()
        if path.is_symlink() or path.is_file()
    }


def server_of(files, release):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as zipped:
        for name, content in files.items():
            zipped.writestr(f"checkout/{name}", content)
    folders = {str(folder) for name in files for folder in Path(name).parents[:-1]}
    tree = [
        {"path": p, "type": "blob" if p in files else "tree"} for p in sorted({*files, *folders})
    ]
    tags = [{"tag_name": release, "assets": []}] if release else []

    async def answer(request):
        kind, _, _, *rest = request.path.strip("/").split("/")
        match kind, *rest:
            case ["repos"]:
                facts = {"id": 1, "full_name": REPOSITORY, "default_branch": BRANCH}
                return web.json_response(facts)
            case ["repos", "releases"]:
                return web.json_response(tags)
            case ["repos", "branches", _]:
                return web.json_response({"commit": {"sha": "0" * 40}})
            case ["repos", "git", "trees", *_]:
                return web.json_response({"tree": tree})
            case ["repos", "contents", *path] if (name := "/".join(path)) in files:
                return web.json_response({"content": base64.b64encode(files[name]).decode()})
            case ["raw", _, *path] if (name := "/".join(path)) in files:
                return web.Response(body=files[name])
            case ["archives", "archive", *_]:
                return web.Response(body=archive.getvalue())
        return web.json_response({"message": "Not Found"}, status=404)

    return web.ServerRunner(web.Server(answer))


async def bare_home_assistant(config):
    """With no integration set up, so that nothing calls out."""
    hass = core.HomeAssistant(str(config))
    loader.async_setup(hass)
    hass.config_entries = config_entries.ConfigEntries(hass, {})
    await bootstrap.async_load_base_functionality(hass)
    hass.data[LOVELACE_DATA] = SimpleNamespace(resource_mode="storage")
    return hass


def marketplace_in(hass, session):
    endpoints = {"github": f"{SERVER}/archives", "raw": f"{SERVER}/raw", "catalog": SERVER}
    profile = profiles.DownloadProfile(id="local", operator="", api=SERVER, **endpoints)
    entry = SimpleNamespace(entry_id="marketplace", data={}, options={}, pref_disable_polling=True)
    with (
        patch.object(base, "async_get_clientsession", return_value=session),
        patch.object(base, "get_profile", return_value=profile),
    ):
        marketplace = base.MarketplaceManager(hass, entry)
    marketplace.coordinators["integration"] = SimpleNamespace(async_update_listeners=lambda: None)
    marketplace.common.categories = {RepositoryCategory.INTEGRATION}
    marketplace.status.startup = False  # or it would keep its complaints to itself
    return marketplace


def check(holds, claim):
    print("ok    " if holds else "FAILED", claim)
    if not holds:
        sys.exit(1)


async def walk(marketplace, files, folder):
    kinds = await marketplace.async_detect_categories(REPOSITORY)
    check(list(kinds) == ["integration"], f"is recognized as: {', '.join(kinds)}")
    errors = await marketplace.async_register_repository(REPOSITORY, RepositoryCategory.INTEGRATION)
    check(not errors, f"is added from a link{''.join(f': {error}' for error in errors or [])}")
    repository = marketplace.repositories.get_by_full_name(REPOSITORY)
    await repository.async_install_repository()
    check(repository.data.installed, f"is installed as {repository.display_name}")

    ours = {n.removeprefix(FOLDER): data for n, data in files.items() if n.startswith(FOLDER)}
    copied = {str(p.relative_to(folder)): p.read_bytes() for p in folder.rglob("*") if p.is_file()}
    suffixes = " ".join(sorted({Path(name).suffix for name in ours}))
    check(copied == ours, f"all {len(ours)} files arrive unchanged: {suffixes}")
    integration = await loader.async_get_integration(marketplace.hass, "led_sign")
    check(integration.config_flow, f"Home Assistant finds version {integration.version}")
    check(not repository.pending_restart, "a first install needs no restart")

    await repository.uninstall()
    check(not folder.exists(), "uninstalling removes the folder")


async def main(release):
    files = published()
    version = json.loads(files[f"{FOLDER}manifest.json"])["version"] if release else None
    print(f"Home Assistant {__version__}, from {'a release' if release else 'the default branch'}:")
    with tempfile.TemporaryDirectory() as temporary:
        (config := Path(temporary, "config")).mkdir()
        await (server := server_of(files, version)).setup()
        await web.UnixSite(server, path := f"{temporary}/socket").start()
        hass = await bare_home_assistant(config)
        try:
            async with aiohttp.ClientSession(connector=aiohttp.UnixConnector(path)) as session:
                await walk(marketplace_in(hass, session), files, config / FOLDER)
        finally:
            await hass.async_stop(force=True)
            await server.cleanup()
            sys.modules.pop("custom_components", None)  # it points into this config folder


if __name__ == "__main__":
    complaints = []
    handler = logging.Handler(logging.WARNING)
    handler.emit = lambda record: complaints.append(handler.format(record))
    logging.getLogger("homeassistant.components.marketplace").addHandler(handler)
    for release in (False, True):
        asyncio.run(main(release))
    check(not complaints, "\n".join(complaints) or "the Marketplace logs no warning")
