"""What every part of the tour is given: a browser, the sign's board, and ways to use them."""

import asyncio
import re
from contextlib import asynccontextmanager

from playwright.async_api import expect

from tests.support.site import ROOT

from .instance import LOGIN, URL

SHOTS = ROOT / "dist/tour"
APP = "document.querySelector('home-assistant')"
HASS = f"{APP}.hass"
SCREENS = {"desktop": {"width": 1280, "height": 900}, "phone": {"width": 390, "height": 844}}
LOOKS = {
    "light": {},
    "dark": {"theme": "dark"},
    "phone": {"screen": "phone"},
    "korean": {"language": "ko"},
}


class Tour:
    def __init__(self, site, page, board, line, instance):
        self.instance = instance
        self.site, self.page, self.board, self.line = site, page, board, line
        self.shots = 0

    async def shot(self, name):
        self.shots += 1
        await asyncio.sleep(1)
        await self.page.screenshot(path=SHOTS / f"{self.shots:02}-{name}.png")
        print(name, flush=True)

    async def whole_page_shot(self, name):
        """Home Assistant scrolls inside its page, so only a tall window shows all of it."""
        size = self.page.viewport_size
        await self.page.set_viewport_size(size | {"height": 1700})
        await self.shot(name)
        await self.page.set_viewport_size(size)

    async def shots_in_every_look(self, name):
        for suffix, look in LOOKS.items():
            async with self.look(**look):
                await self.whole_page_shot(f"{name}-{suffix}")

    @asynccontextmanager
    async def look(self, theme="light", screen="desktop", language="en"):
        """For example: async with tour.look(theme="dark", screen="phone", language="ko")."""
        await self._set_look(theme, screen, language)
        yield
        await self._set_look("light", "desktop", "en")

    async def _set_look(self, theme, screen, language):
        page = self.page
        await page.emulate_media(color_scheme=theme)
        await page.set_viewport_size(SCREENS[screen])
        await page.wait_for_function(
            f"dark => {APP}?.hass?.themes?.darkMode === dark", arg=theme == "dark"
        )
        if language != await page.evaluate(f"{HASS}.language"):
            # As the profile page does. A reload then leaves nothing in the other language.
            locale = await page.evaluate(f"{HASS}.locale") | {"language": language}
            await self.ask(type="frontend/set_user_data", key="language", value=locale)
            await page.wait_for_function(f"code => {HASS}.language === code", arg=language)
            await page.reload()
            await self._loaded()

    async def _loaded(self):
        await self.page.wait_for_function(f"{APP}?.hass?.user")
        await expect(self.page.locator("#ha-launch-screen")).to_have_count(0)

    async def visit(self, path):
        await self.page.goto(f"{URL}{path}")
        await self._loaded()

    async def visit_device(self, domain, name="Lobby"):
        device = await self.device(domain, name)
        await self.visit(f"/config/devices/device/{device['id']}")
        await expect(self.page.locator("hui-text-entity-row input")).to_be_visible()

    async def device(self, domain, name="Lobby"):
        [device] = [
            device
            for device in await self.ask(type="config/device_registry/list")
            if device["name"] == name and domain in dict(device["identifiers"])
        ]
        return device

    async def press(self, name):
        await self.page.get_by_role("button", name=name).last.click()

    async def close_dialog(self):
        """A dialog goes back in the history as it closes, which would cancel the next visit."""
        await self.page.keyboard.press("Escape")
        await expect(self.page.locator("dialog[open]")).to_have_count(0)
        await self.page.wait_for_function("!history.state?.dialog")

    async def ask(self, **message):
        return await self.page.evaluate(f"(message) => {HASS}.callWS(message)", message)

    async def call(self, action, **data):
        domain, service = action.split(".")
        await self.ask(type="call_service", domain=domain, service=service, service_data=data)

    async def sees(self, entity_id, state):
        reached = f"([id, state]) => {HASS}.states[id]?.state === state"
        await self.page.wait_for_function(reached, arg=[entity_id, state])

    async def log_in(self):
        await self.page.goto(URL)
        for field, value in LOGIN.items():
            await self.page.locator(f"input[name={field}]").fill(value)
        await self.page.keyboard.press("Enter")
        await self._loaded()
        await self.press("Confirm")  # Home Assistant asks about its own server_host
        await expect(self.page.get_by_text("Confirm new HTTP")).to_be_hidden()

    async def add_the_sign(self):
        page = self.page
        await self.visit("/config/integrations/dashboard")
        await self.press("Add integration")
        await page.locator("dialog-add-integration input").first.fill("LED Sign")
        await page.locator("ha-integration-list-item").filter(has_text="LED Sign").first.click()
        await expect(page.get_by_text("How is the sign connected?")).to_be_visible()
        await self.shot("menu")
        await page.locator("step-flow-menu").get_by_text("Network", exact=True).click()
        await page.locator("step-flow-form input").first.fill(self.line.url.removeprefix("tcp://"))
        await self.shot("network")
        await self.press("Submit")
        await expect(page.get_by_text("It speaks DABIT HEX")).to_be_visible()
        await page.locator("step-flow-form input").first.fill("Lobby")
        await self.shot("details")
        await self.press("Submit")
        await self.press(re.compile("finish", re.IGNORECASE))
        await expect(page.get_by_text("Pulse relay 1").first).to_be_visible()
        await self.shot("device")
