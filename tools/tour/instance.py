"""A real Home Assistant, started from a copy of the integration's folder."""

import shutil
import signal

import aiohttp

from tests.support.site import HOST, ROOT, listening, until

URL = f"http://{HOST}:8123"
LOGIN = {"username": "tour", "password": "tour-password"}
CONFIGURATION = f"""\
frontend:
logbook:
automation: !include automations.yaml
http: {{server_host: {HOST}}}
logger: {{default: info}}
homeassistant: {{time_zone: Asia/Seoul, country: KR, debug: true}}
"""


async def start(site):
    config = site.folder / "config"
    shutil.copytree(ROOT / "custom_components", config / "custom_components")
    (config / "configuration.yaml").write_text(CONFIGURATION)
    (config / "automations.yaml").write_text("[]")
    command = [ROOT / ".venv-tour/bin/hass", "--config", config, "--skip-pip", "--log-no-color"]
    instance = site.run("home-assistant", *command, cwd=site.folder)
    await until(lambda: "Starting Home Assistant" in instance.log and listening(8123), timeout=120)
    return instance


async def restart(instance):
    """Returns as soon as it serves pages, which is before it has loaded a sign."""
    await instance.stop(signal.SIGTERM)
    instance.start()
    await until(lambda: listening(8123), timeout=120)


async def onboard():
    """Home Assistant's own first-run pages are not what the tour is about."""
    client = {"client_id": f"{URL}/"}
    async with aiohttp.ClientSession(URL, raise_for_status=True) as http:
        user = {"name": "Tour", "language": "en", **LOGIN, **client}
        code = (await (await http.post("/api/onboarding/users", json=user)).json())["auth_code"]
        grant = {"grant_type": "authorization_code", "code": code, **client}
        token = (await (await http.post("/auth/token", data=grant)).json())["access_token"]
        http.headers["Authorization"] = f"Bearer {token}"
        for step in ("core_config", "analytics"):
            await http.post(f"/api/onboarding/{step}")
        await http.post("/api/onboarding/integration", json={"redirect_uri": f"{URL}/", **client})
