"""Hurried taps: on a gate's button, on a list that changes, and on what cannot be typed again."""

import asyncio

import pytest
from playwright.async_api import expect

from tests.support.browser import grave_findings
from tests.support.site import until

from .conftest import ENTITY

pytestmark = pytest.mark.asyncio(loop_scope="module")
PRESS, GATE = "led_sign/press", "Pulse relay 1"
AT_ONCE = {"relays": [1], "ask_first": False}
BOARD = {"rows": [["B1", {"value": "b1"}], ["B2", {"value": "b2"}]]}
THEMES = {  # Home Assistant's own
    "light": ("#fff", "#141414", "#5e5e5e", "#009ac7"),
    "dark": ("#1c1c1c", "#e1e1e1", "#9b9b9b", "#009ac7"),
}


async def test_a_held_enter_is_one_press(home):
    await home.open(AT_ONCE)
    await home.button(GATE).focus()
    await home.page.keyboard.down("Enter")
    await home.says("sent.")
    await expect(home.button(GATE)).to_be_enabled()
    for _ in range(12):
        await home.page.keyboard.down("Enter")
    await home.page.evaluate("ask({type: 'ping'})")
    assert len(home.presses) == len(home.board.pulses) == 1


async def test_a_tap_just_after_the_result_is_no_press(home):
    await home.open(AT_ONCE)
    await home.tap_twice(home.button(GATE), lambda: home.says("sent."))
    await home.page.evaluate("ask({type: 'ping'})")
    assert len(home.presses) == 1


async def test_it_asks_first_and_names_the_sign(home):
    await home.open({"relays": [1]})
    await home.button(GATE).click()
    await expect(home.page.get_by_role("dialog")).to_contain_text("on Gate")
    await home.button("Cancel").click()
    assert home.presses == {}


async def test_a_press_whose_answer_is_lost_is_asked_again_even_by_a_new_card(home):
    await home.open(AT_ONCE)
    lost = home.gates[PRESS] = asyncio.Event()
    await home.button(GATE).click()
    await expect(home.button(f"{GATE}: sending…")).to_be_disabled()
    await home.mount(AT_ONCE)
    await home.says("sent.")
    lost.set()
    assert len(home.of_type(PRESS)) == 2
    assert len(home.presses) == len(home.board.pulses) == 1


async def test_no_control_moves_when_the_list_grows_or_shrinks(home):
    await home.open({"relays": [1]})
    controls = home.page.get_by_role("switch"), home.button(GATE), home.button("Show")
    places = [await one.bounding_box() for one in controls]
    await home.sign.submit({"alert": {"text": "Fire", "duration": 0}, "slide": "A"})
    await expect(home.button("End: Fire")).to_be_visible()
    assert [await one.bounding_box() for one in controls] == places


async def test_a_double_tap_ends_one_row_and_undo_brings_it_back_without_its_relay(home):
    await home.open()
    await home.sign.submit({**BOARD, "alert": {"text": "Fire", "duration": 0, "relay": 2}})
    end = home.button("End: Fire")
    await home.tap_twice(end, lambda: expect(end).to_have_count(0))
    await home.button("Undo: Fire").click()
    await until(lambda: home.board.texts.get(0) == "Fire")
    assert home.sign.state["text"] == "B1 --\nB2 --"
    assert not home.board.relays[2]


@pytest.mark.parametrize("how", ["ended", "replaced"])
async def test_a_board_comes_back_whole(home, how):
    await home.open()
    await home.sign.submit(BOARD)
    before = home.sign.standing_message
    await expect(end := home.button("End: B1 -- B2 --")).to_be_visible()
    await home.box.fill("Closed")
    await (end if how == "ended" else home.button("Show")).click()
    await home.button("Undo: B1 -- B2 --").click()
    await until(lambda: home.sign.standing_message == before)
    await expect(home.button("Undo: B1 -- B2 --")).to_have_count(0)


async def test_a_slide_comes_back_into_its_list(home):
    await home.open()
    await home.sign.submit({"slides": ["A", "B", "C"]})
    before = home.sign.views.listing().last_list()
    await home.button("End: B").click()
    await home.button("Undo: B").click()
    await until(lambda: len(home.sent) == 2 and home.sign.views.listing().last_list() == before)


async def test_a_timed_alert_covers_a_lasting_one(home):
    await home.open()
    for text, time in (("Closed", "Until ended"), ("Wait", "Until read")):
        await home.box.fill(text)
        await home.page.get_by_label("Alert for").select_option(time)
        await home.button("Alert").click()
        await until(lambda text=text: home.board.texts == {0: text})
    await home.button("End: Wait").click()
    await until(lambda: home.board.texts == {0: "Closed"})


async def test_changing_a_slide_ends_and_gives_the_draft_back(home):
    await home.open()
    await home.sign.submit({"slide": {"id": "a", "text": "Old"}})
    await home.box.fill("Next")
    for way_out in ("Cancel", "Update slide"):
        await home.button("Change: Old").click()
        await expect(home.box).to_have_value("Old")
        await expect(home.button("Show")).to_have_count(0)
        await home.box.fill("New")
        await home.button(way_out).click()
        await expect(home.box).to_have_value("Next")
    await home.button("Add slide").click()
    await until(lambda: [one["text"] for one in home.sign.state["slides"]] == ["New", "Next"])


async def test_the_screen_and_the_slider_follow_the_last_word(home):
    await home.open()
    slow = home.gates["call_service"] = asyncio.Event()
    for _ in range(2):
        await home.page.get_by_role("switch").click()
    slow.set()
    await until(lambda: len(home.sent) == 2 and home.sign.state["screen"] == "ON")
    slider = home.page.get_by_role("slider")
    for name in ("input", "pointerup"):  # a drag that ends where it began
        await slider.dispatch_event(name)
    await until(lambda: home.sign.state["brightness"])
    await home.sign.submit({"brightness": 20})
    await expect(slider).to_have_value("20")


async def test_a_result_comes_into_view_and_an_old_one_goes(home):
    await home.page.clock.install()
    await home.page.set_viewport_size({"width": 320, "height": 300})
    await home.open(language="ko")
    await home.box.fill("문")
    gone = {"translation_domain": "led_sign", "translation_key": "no_target"}
    home.errors["call_service"] = {"code": "service_validation_error", **gone}
    await home.button("표시").click()
    error = home.page.get_by_text(f"{ENTITY} 엔티티가 없습니다")
    await expect(error).to_be_in_viewport(ratio=0.9)
    await home.page.clock.fast_forward(31000)
    await expect(error).to_have_count(0)


async def test_an_outage_is_told_in_korean_and_a_clock_reads_as_one(home):
    await home.open(language="ko", timeout=0.6, poll_interval=0.3)
    await home.sign.submit({"text": [{"field": "hour"}, ":", {"field": "minute"}]})
    await expect(home.page.get_by_role("listitem")).to_have_text("문구hh:mm")
    home.board.power_off()
    await expect(home.page.get_by_role("status")).to_contain_text("전원과 케이블을 확인하세요")


@pytest.mark.parametrize("theme", THEMES)
async def test_axe_finds_nothing_grave(home, theme):
    names = "card-background", "primary-text", "secondary-text", "primary"
    colors = "".join(f"--{n}-color: {c};" for n, c in zip(names, THEMES[theme], strict=True))
    style = f"html {{ {colors} color-scheme: {theme}; background: var(--card-background-color) }}"
    await home.page.add_style_tag(content=style)
    await home.open({"relays": [1]})
    await home.sign.submit({**BOARD, "slide": "Sale", "alert": {"text": "Fire", "duration": 0}})
    await home.box.fill("Draft 🔥")
    steps = (["Symbols", "End: Sale"], ["Board", "Car park"], ["Change: B1 -- B2 --"], [GATE])
    for names in steps:
        for name in names:
            await home.button(name).click()
        # It passes over the colours of a button that is locked.
        await expect(home.page.locator("[data-locks~=moved]:visible")).to_have_count(0)
        assert await grave_findings(home.page) == []
