"""An automation from each blueprint, made in Home Assistant's own editor."""

import re
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from playwright.async_api import expect

from tests.support.site import until


async def build_automations(tour):
    await tour.call("led_sign.show", entity_id="text.lobby_text", text="")
    await tour.visit("/config/blueprint/dashboard")
    await expect(tour.page.get_by_text("Motion-activated Light")).to_be_visible()
    await expect(tour.page.get_by_text("LED sign: ")).to_have_count(4)
    await tour.shot("blueprints")
    for build in (a_slide, an_alert, a_schedule):
        await build(tour)
    await tour.call("automation.turn_off", entity_id="all")
    await tour.call("led_sign.remove_slide", entity_id="text.lobby_text")


async def a_slide(tour):
    await tour.ask(type="input_number/create", name="Free spaces", min=0, max=99, initial=43)
    await begin(tour, "a sensor as a slide")
    await pick(tour, field(tour, "Sensor").locator("ha-picker-field"), "Free spaces")
    await field(tour, "Label").locator("input").fill("Free")
    await save(tour)
    await until(lambda: tour.board.texts == {0: "Free 43"})
    await tour.call("input_number.decrement", entity_id="input_number.free_spaces")
    await until(lambda: tour.board.texts == {0: "Free 42"})
    await tour.shots_in_every_look("sensor_slide")


async def an_alert(tour):
    await tour.ask(type="input_boolean/create", name="Smoke")
    await begin(tour, "an alert while a sensor is on")
    await pick(tour, field(tour, "Sensor").locator("ha-picker-field"), "Smoke")
    await save(tour)
    await tour.shot("alert_while_on")
    await tour.call("input_boolean.turn_on", entity_id="input_boolean.smoke")
    await until(lambda: tour.board.texts.get(0, "").strip() == "FIRE")
    await tour.call("input_boolean.turn_off", entity_id="input_boolean.smoke")
    await until(lambda: tour.board.texts == {0: "Free 42"})


async def a_schedule(tour):
    await begin(tour, "dim and switch off by schedule")
    now = datetime.now(ZoneInfo((await tour.ask(type="get_config"))["time_zone"]))
    for name, hours in (("Bright from", -4), ("Dim from", -2), ("Off from", 2)):
        await set_hour(tour, field(tour, name), now + timedelta(hours=hours))
    await save(tour)
    await tour.shot("schedule")
    await until(lambda: (tour.board.screen_on, tour.board.brightness) == (True, 30))


async def begin(tour, blueprint):
    await tour.visit("/config/blueprint/dashboard")
    await tour.page.get_by_text(blueprint).click()
    await pick(tour, field(tour, "Signs").get_by_role("button", name="Add target"), "Lobby")


def field(tour, name):
    heading = tour.page.locator("[slot=heading]", has_text=re.compile(rf"^\s*{name}\W*$"))
    return tour.page.locator("ha-settings-row").filter(has=heading)


async def pick(tour, opener, name):
    await opener.click()
    choices = tour.page.locator("ha-picker-combo-box")
    await choices.locator("input").fill(name)
    await choices.locator("[slot=headline]").get_by_text(name, exact=True).first.click()
    await expect(choices).to_be_hidden()


async def set_hour(tour, row, time):
    """The form is in English, so its clock has twelve hours."""
    await row.locator("input").first.fill(f"{time:%I}")
    await row.locator("ha-select").click()
    await row.get_by_role("menuitem", name="AM" if time.hour < 12 else "PM").click()


async def save(tour):
    await tour.press("Save")
    await expect(tour.page).to_have_url(re.compile(r"/automation/edit/\d+"))
