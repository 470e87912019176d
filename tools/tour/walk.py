"""The tour. Run it with scripts/ha-tour."""

import asyncio
import re
import shutil
import signal
import tempfile
from pathlib import Path

import yaml
from playwright.async_api import expect

from tests.support.browser import chromium
from tests.support.site import ROOT, Site, board_for, until

from .instance import LOGIN, URL, onboard, start

SHOTS = ROOT / "dist/tour"
HASS = "document.querySelector('home-assistant').hass"


class Tour:
    def __init__(self, page, board, line):
        self.page, self.board, self.line = page, board, line
        self.shots = 0

    async def shot(self, name):
        self.shots += 1
        await asyncio.sleep(1)
        await self.page.screenshot(path=SHOTS / f"{self.shots:02}-{name}.png")
        print(name, flush=True)

    async def press(self, name):
        await self.page.get_by_role("button", name=name).last.click()

    async def ask(self, **message):
        return await self.page.evaluate(f"(message) => {HASS}.callWS(message)", message)

    async def log_in(self):
        await self.page.goto(URL)
        for field, value in LOGIN.items():
            await self.page.locator(f"input[name={field}]").fill(value)
        await self.page.keyboard.press("Enter")
        await self.page.wait_for_function(
            f"document.querySelector('home-assistant') && {HASS}?.user"
        )
        await self.press("Confirm")  # Home Assistant asks about its own server_host
        await expect(self.page.get_by_text("Confirm new HTTP")).to_be_hidden()

    async def add_the_sign(self):
        page = self.page
        await page.goto(f"{URL}/config/integrations/dashboard")
        await self.press("Add integration")
        await page.locator("dialog-add-integration input").first.fill("LED Sign")
        await page.locator("ha-integration-list-item").filter(has_text="LED Sign").first.click()
        await expect(page.get_by_text("How is the sign connected?")).to_be_visible()
        await self.shot("menu")
        await page.locator("step-flow-menu").get_by_text("Network").click()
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

    async def use_it(self):
        page, board = self.page, self.board
        box = page.locator("hui-text-entity-row input")
        await box.fill("어서오세요! Welcome")
        await box.press("Enter")
        await until(lambda: board.texts == {0: "어서오세요! Welcome"})
        row = page.locator("hui-button-entity-row").filter(has_text="Pulse relay 1")
        await row.get_by_role("button", name="Press").click()
        await until(lambda: list(board.pulses) == [(1, 10)])
        await asyncio.sleep(1)
        await self.shot("typed")
        await page.locator("hui-generic-entity-row").get_by_text("Brightness").first.click()
        slider = page.locator("ha-state-control-light-brightness")
        await expect(slider).to_be_visible()
        await asyncio.sleep(1)
        await slider.click()
        await until(lambda: 30 < board.brightness < 70)
        await self.shot("dimmed")
        await page.keyboard.press("Escape")

    async def see_the_dashboard(self):
        page = self.page
        await self.ask(type="lovelace/dashboards/create", url_path="led-sign", title="LED sign")
        config = yaml.safe_load((ROOT / "examples/dashboard.yaml").read_text())
        await self.ask(type="lovelace/config/save", url_path="led-sign", config=config)
        await page.goto(f"{URL}/led-sign")
        picture = page.locator("hui-image img")
        before = await picture.get_attribute("src")
        box = page.locator("hui-text-entity-row input")
        await box.fill("주차 가능   42 free")
        await box.press("Enter")
        await expect(picture).not_to_have_attribute("src", before)
        svg = await (await page.request.get(await picture.evaluate("image => image.src"))).text()
        assert "<title>주차 가능 42 free</title>" in svg
        await self.shot("dashboard")
        self.board.power_off()
        await expect(box).to_be_disabled()
        await self.shot("unavailable")
        self.board.power_on()
        await expect(box).to_be_enabled()
        await until(lambda: self.board.texts == {0: "주차 가능   42 free"})

    async def see_the_editors(self):
        page = self.page
        for action in ("alert", "store_pages"):
            await page.goto(f"{URL}/config/tools/action?service=led_sign.{action}")
            await expect(page.locator("ha-service-control ha-selector").nth(1)).to_be_visible()
            await self.shot(action)
        await page.goto(f"{URL}/config/integrations/integration/led_sign")
        await self.press("Configure")
        await expect(page.get_by_text("Sign options")).to_be_visible()
        await page.locator("step-flow-form").get_by_text("Advanced").click()
        await expect(page.get_by_role("spinbutton", name="Reply timeout")).to_have_value("0.5")
        await self.shot("options")
        await self.press("Submit")
        await self.press("Finish")
        await page.goto(f"{URL}/config/integrations/dashboard/add?domain=led_sign")
        await self.press("OK")
        await page.locator("step-flow-menu").get_by_text("Serial port").click()
        await expect(page.get_by_text("Sign on a serial port")).to_be_visible()
        await self.shot("serial")

    async def unload(self):
        [entry] = await self.ask(type="config_entries/get", domain="led_sign")
        await self.ask(
            type="config_entries/disable", entry_id=entry["entry_id"], disabled_by="user"
        )
        await until(lambda: not self.line._transports)
        self.board.frames.clear()
        await asyncio.sleep(12)  # longer than the probes' interval
        assert (self.line._transports, list(self.board.frames)) == (set(), [])


def our_warnings(log):
    records = re.split(r"\n(?=\d{4}-\d\d-\d\d )", log)
    loud = [
        r for r in records if re.match(r"\S+ \S+ (WARNING|ERROR)", r) and re.search("led.sign", r)
    ]
    # Every custom integration gets the first; the tour itself causes the second.
    expected = ("which has not been tested by Home Assistant", "Lobby is offline")
    return [record for record in loud if not any(words in record for words in expected)]


async def main(folder):
    shutil.rmtree(SHOTS, ignore_errors=True)
    SHOTS.mkdir(parents=True)
    expect.set_options(timeout=40000)
    async with Site(folder) as site, chromium(viewport={"width": 1280, "height": 900}) as page:
        line = await site.serve(board := board_for())
        instance = await start(site)
        page.set_default_timeout(20000)
        tour = Tour(page, board, line)
        try:
            await onboard()
            await tour.log_in()
            await tour.add_the_sign()
            await tour.use_it()
            await tour.see_the_dashboard()
            await tour.see_the_editors()
            await tour.unload()
            await instance.stop(signal.SIGTERM)
        except Exception:
            await tour.shot("failed")
            raise
        finally:
            (SHOTS / "home-assistant.log").write_text(instance.log)
    assert "Lobby is offline" in instance.log
    assert our_warnings(instance.log) == []
    print(f"No warning from the integration. Screenshots and the log are in {SHOTS}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        asyncio.run(main(Path(name)))
