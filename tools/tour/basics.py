"""The sign's entities, the example dashboard, the forms, and disabling the sign."""

import asyncio

import yaml
from playwright.async_api import expect

from tests.support.site import ROOT, until


async def use_it(tour):
    page, board = tour.page, tour.board
    await tour.visit_device("led_sign")
    box = page.locator("hui-text-entity-row input")
    await box.fill("어서오세요! Welcome")
    await box.press("Enter")
    await until(lambda: board.texts == {0: "어서오세요! Welcome"})
    row = page.locator("hui-button-entity-row").filter(has_text="Pulse relay 1")
    await row.get_by_role("button", name="Press").click()
    await until(lambda: list(board.pulses) == [(1, 10)])
    await asyncio.sleep(1)
    await tour.shot("typed")
    await page.locator("hui-generic-entity-row").get_by_text("Brightness").first.click()
    slider = page.locator("ha-state-control-light-brightness")
    await expect(slider).to_be_visible()
    await asyncio.sleep(1)
    await slider.click()
    await until(lambda: 30 < board.brightness < 70)
    await tour.shot("dimmed")
    await tour.close_dialog()


async def see_the_device(tour):
    await tour.visit_device("led_sign")
    await tour.shots_in_every_look("device")


async def see_the_dashboard(tour):
    page = tour.page
    await tour.ask(type="lovelace/dashboards/create", url_path="led-sign", title="LED sign")
    config = yaml.safe_load((ROOT / "examples/dashboard.yaml").read_text())
    await tour.ask(type="lovelace/config/save", url_path="led-sign", config=config)
    await tour.visit("/led-sign")
    picture = page.locator("hui-image img")
    before = await picture.get_attribute("src")
    box = page.locator("hui-text-entity-row input")
    await box.fill("주차 가능   42 free")
    await box.press("Enter")
    await expect(picture).not_to_have_attribute("src", before)
    svg = await (await page.request.get(await picture.evaluate("image => image.src"))).text()
    assert "<title>주차 가능 42 free</title>" in svg
    await tour.shot("dashboard")
    tour.board.power_off()
    await expect(box).to_be_disabled()
    await tour.shot("unavailable")
    tour.board.power_on()
    await expect(box).to_be_enabled()
    await until(lambda: tour.board.texts == {0: "주차 가능   42 free"})


async def see_the_editors(tour):
    page = tour.page
    for action in ("alert", "store_pages"):
        await tour.visit(f"/config/tools/action?service=led_sign.{action}")
        await expect(page.locator("ha-service-control ha-selector").nth(1)).to_be_visible()
        await tour.shot(action)
    await tour.visit("/config/integrations/integration/led_sign")
    await tour.press("Configure")
    await expect(page.get_by_text("Sign options")).to_be_visible()
    await page.locator("step-flow-form").get_by_text("Advanced").click()
    await expect(page.get_by_role("spinbutton", name="Reply timeout")).to_have_value("0.5")
    await tour.shot("options")
    await tour.press("Submit")
    await tour.press("Finish")
    await tour.visit("/config/integrations/dashboard/add?domain=led_sign")
    await tour.press("OK")
    await page.locator("step-flow-menu").get_by_text("Serial port").click()
    await expect(page.get_by_text("Sign on a serial port")).to_be_visible()
    await tour.shot("serial")


async def unload(tour):
    [entry] = await tour.ask(type="config_entries/get", domain="led_sign")
    await tour.ask(type="config_entries/disable", entry_id=entry["entry_id"], disabled_by="user")
    await until(lambda: not tour.line._transports)
    tour.board.frames.clear()
    await asyncio.sleep(12)  # longer than the probes' interval
    assert (tour.line._transports, list(tour.board.frames)) == (set(), [])
