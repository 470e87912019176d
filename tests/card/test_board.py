"""Composing a board, judged by the simulated board's screen."""

import time

import pytest
import yaml
from playwright.async_api import expect

from led_sign.model import parse_command
from tests.support.screen import picture
from tests.support.site import until

from .conftest import ENTITY

pytestmark = pytest.mark.asyncio(loop_scope="module")
STATES = {
    "sensor.a": {"state": "42", "attributes": {"friendly_name": "<b>Level 1"}},
    "sensor.b": {"state": "0", "attributes": {"friendly_name": "Level 2"}},
    "weather.home": {"state": "sunny", "attributes": {"friendly_name": "Sky", "temperature": 21}},
    "timer.wash": {"state": "idle", "attributes": {"friendly_name": "Wash"}},
}


async def begin(home, start, **keys):
    await home.page.evaluate("states => Object.assign(home.hass.states, states)", STATES)
    await home.open(**keys)
    values = {"sensor.a": 42, "sensor.b": 0, "weather.home.temperature": 21.4}
    await home.sign.submit({"values": values})
    await home.button("Board").click()
    await home.button(start).click()


def offers(home):
    return home.page.get_by_role("group", name="Values").get_by_role("button")


def lines(home):
    return [" ".join(text.split()) for text in picture(home.board)]


async def test_a_car_park_is_drafted_with_real_values_and_shown(home):
    await begin(home, "Car park")
    await home.button("Show").click()
    await home.says("Choose a value for each cell")
    for name in ("<b>Level 1", "Level 2"):
        await offers(home).filter(has_text=name).click()
    await home.shows("B1 42 | B2 FULL")
    assert home.sent == []
    await home.button("Show").click()
    await until(lambda: lines(home) == ["B1 42", "B2 FULL"])
    assert home.board.live[0].colors[-4:] == [1] * 4
    assert await home.page.evaluate("document.documentElement.scrollWidth") == 320


@pytest.mark.parametrize(
    ("start", "first"),
    [("Lobby", "Sky: temperature"), ("Countdown", "Wash"), ("Production", "Level")],
)
async def test_each_start_offers_what_suits_it_first_and_fits_the_sign(home, start, first):
    await begin(home, start)
    await expect(offers(home).first).to_contain_text(first)
    while await offers(home).count():
        await offers(home).first.click()
    await home.button("Show").click()
    await home.turns_live()
    assert (len(picture(home.board)), await home.page.locator(".warning, .error").count()) == (2, 0)


async def test_rows_cells_and_thresholds_by_hand(home):
    page = home.page
    await begin(home, "Empty board")
    await page.get_by_role("textbox", name="Words").fill("Tank")
    await home.button("Add a cell to row 1").click()
    await home.button("Value").click()
    await page.get_by_role("searchbox").fill("litres")
    await page.keyboard.press("Enter")
    await home.button("Add threshold").click()
    rule = page.get_by_role("group", name="Threshold 1")
    await rule.get_by_label("If it is").select_option("Above")
    await rule.get_by_label("Value").fill("90")
    await rule.get_by_label("Instead").fill("HIGH")
    await home.button("Add row").click()
    await home.button("Bar").click()
    await offers(home).filter(has_text="Level 2").click()
    await page.get_by_label("Full at").fill("50")
    await page.get_by_role("button", name="Row 2, cell 2").click()
    await home.button("Remove cell").click()
    await page.get_by_role("button", name="Row 2, cell 1").click()
    await home.button("Move the row up").click()
    await home.button("Show").click()
    await home.turns_live()
    litres = {"value": "litres", "when": [{"above": 90, "color": "red", "text": "HIGH"}]}
    bar = {"value": "sensor.b", "as": "bar", "range": [0, 50]}
    assert home.sent[0][1]["rows"] == [[bar], ["Tank", litres]]
    await home.sign.submit({"values": {"litres": 95}})
    assert lines(home)[-1] == "Tank HIGH"


async def test_a_slide_is_opened_and_changed_and_keeps_what_no_field_offers(home):
    await home.open()
    value = {"value": "n", "digits": 3, "when": [{"above": 1, "below": 5, "background": "blue"}]}
    rows = [{"cells": ["Old", value], "speed": "slow"}, {"text": ["A", {"value": "n"}], "width": 4}]
    await home.sign.submit({"slide": {"id": "theirs", "rows": rows, "duration": 9, "hold": 3}})
    before = home.sign.views.listing().written("slide", "theirs")
    await home.page.get_by_role("button", name="Change: Old").click()
    await home.page.get_by_role("button", name="Row 1, cell 1").click()
    await home.page.get_by_role("textbox", name="Words").fill("New")
    await home.button("Update slide").click()
    await until(lambda: "New" in home.sign.state["showing"])
    before["rows"][0]["cells"][0]["text"] = [{"text": "New"}]
    assert (
        home.sign.views.listing().written("slide", "theirs"),
        len(home.sign.state["slides"]),
    ) == (
        before,
        1,
    )


async def test_a_text_opens_in_the_text_box_and_one_with_a_value_as_a_board(home):
    await home.open()
    await home.sign.submit({"text": "Low", "section": 1, "area": {"y": 16}, "font_size": 12})
    await home.button("Change: Low").click()
    await home.box.fill("Lower")
    await home.button("Show").click()
    await until(lambda: home.board.texts == {1: "Lower"})
    await home.sign.submit({"text": ["Free\n", {"value": "n"}]})
    await home.page.get_by_role("button", name="Change: Free").click()
    await expect(home.button("Row 2, cell 1: n")).to_be_visible()


async def test_its_yaml_is_an_action_that_shows_the_same(home):
    await begin(home, "Car park")
    for _ in range(2):
        await offers(home).first.click()
    await home.page.get_by_role("button", name="Row 1, cell 1").click()
    await home.page.get_by_role("textbox", name="Words").fill('on: "#1"')
    await home.page.get_by_role("button", name="Row 2, cell 1").click()
    await home.page.get_by_role("textbox", name="Words").fill("off")
    await home.button("Show").click()
    await home.turns_live()
    await home.button("Copy as YAML").click()
    action = yaml.safe_load(await home.page.get_by_label("YAML", exact=True).input_value())
    data = home.sent[0][1]
    assert action == {"action": "led_sign.show", "target": {"entity_id": ENTITY}, "data": data}
    assert parse_command(data).message.rows


async def test_an_opened_text_keeps_its_section_through_a_look_at_the_board_and_an_undo(home):
    await home.open()
    await home.sign.submit({"text": "Top"})
    await home.sign.submit({"text": "Low", "section": 1, "area": {"y": 16}})
    for name in ("Change: Low", "Board", "Text", "Clear"):
        await home.button(name).click()
    await home.page.keyboard.press("Control+z")
    await home.box.fill("Lower")
    await home.button("Show").click()
    await until(lambda: "Lower" in home.board.texts.values())
    assert home.board.texts == {0: "Top", 1: "Lower"}


async def test_a_text_that_no_editor_can_hold_in_its_section_is_not_opened(home):
    await home.open()
    await home.sign.submit({"text": {"text": "Low", "background": "blue"}, "section": 1})
    await home.button("Change: Low").click()
    await home.says("cannot be changed here")
    await expect(home.box).to_have_value("")


async def test_a_rule_for_an_empty_value_is_kept_and_notifications_are_all_listed(home):
    await home.open()
    rows = [[{"value": "n", "when": [{"is": "", "text": "none"}]}]]
    await home.sign.submit({"rows": rows})
    await home.page.get_by_role("button", name="Change:").click()
    await home.drafts(rows=rows)
    for text in ("First", "Second"):
        await home.sign.submit({"alert": {"id": "notify", "text": text}})
    await expect(home.page.get_by_role("listitem").first).to_have_text("AlertFirst · Second")


async def bound_car_park(home):
    await begin(home, "Car park")
    for _ in range(2):
        await offers(home).first.click()
    await expect(home.page.get_by_role("group", name="Threshold 2")).to_be_visible()


async def test_a_double_tap_binds_one_cell(home):
    await begin(home, "Car park")
    await home.tap_twice(
        offers(home).first, expect(home.button("Row 2, cell 2: Choose…")).to_be_visible
    )
    await expect(home.button("Row 2, cell 2: Choose…")).to_be_visible()


async def test_a_double_tap_removes_one_threshold_and_undo_brings_it_and_the_board_back(home):
    await bound_car_park(home)
    removers = home.button("Remove the threshold")
    await home.tap_twice(removers.first, lambda: expect(removers).to_have_count(1))
    await home.button("Start over").click()
    for count in (1, 2):
        await home.button("Undo").click()
        await expect(removers).to_have_count(count)


async def test_a_threshold_that_cannot_work_is_marked_and_between_includes_its_ends(home):
    await bound_car_park(home)
    await home.button("Add threshold").click()
    rule = home.page.get_by_role("group", name="Threshold 3")
    await home.button("Show").click()
    await home.says("Finish the threshold")
    await expect(rule.get_by_label("Value")).to_have_attribute("aria-invalid", "true")
    await rule.get_by_label("If it is").select_option("Between")
    for least, most, words in (("9", "1", "No number"), ("1", "9", "never applies")):
        await rule.get_by_label("At least", exact=True).fill(least)
        await rule.get_by_label("At most", exact=True).fill(most)
        await expect(rule).to_contain_text(words)
    await rule.get_by_label("Instead").fill("FEW")
    await home.button("Move it up").click()
    await expect(home.page.get_by_role("group", name="Threshold 2")).not_to_contain_text("never")
    assert home.sent == []
    await home.button("Show").click()
    await home.turns_live()
    for number, shown in ((1, "FEW"), (9, "FEW"), (10, "10")):
        await home.sign.submit({"values": {"sensor.a": number}})
        assert lines(home)[1] == f"B2 {shown}"


async def test_a_sum_a_share_and_the_time_since_are_composed(home):
    page = home.page

    async def pick(name):
        await page.get_by_role("searchbox").fill(name)
        await page.keyboard.press("Enter")

    await begin(home, "Empty board")
    await home.sign.submit({"values": {"since": time.time() - 7200}})
    await home.button("Value").click()
    await pick("sensor.a")
    for button, name in (("Add or subtract", "12"), ("As a percentage", "120")):
        await home.button(button).click()
        await pick(name)
    await home.button("Subtract it").last.click()
    await home.button("Add row").click()
    await home.button("Value").click()
    await pick("since")
    await page.get_by_label("Shown as").select_option("Time since")
    await home.button("Show").click()
    await until(lambda: lines(home) and lines(home)[-1].startswith("2:00:"))
    assert lines(home)[0] == "25%"
    await page.get_by_role("button", name="Change: 25%").click()
    await home.button("Row 1, cell 1: Sum of 2").click()
    await home.button("Remove 12").click()
    await home.button("Show").click()
    await until(lambda: lines(home)[0] == "35%")
