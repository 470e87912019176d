import asyncio

import pytest
from playwright.async_api import Error, expect

from tests.support.card import select
from tests.support.site import until

from .conftest import ENTITY

pytestmark = pytest.mark.asyncio(loop_scope="module")
DRAFT, SUBSCRIBE = "led_sign/draft", "led_sign/subscribe"


async def test_a_draft_is_seen_before_it_is_sent_and_is_then_the_live_picture(home):
    await home.open()
    await home.sign.submit({"text": "Before"})
    await home.box.fill("Exit 🔥\nhere ")
    await home.button("Symbols").click()
    await home.button("→").click()
    await home.button("Red").click()
    await select(home.box, "here →")
    await home.button("Green").click()
    await home.button("Center").click()
    await home.page.get_by_label("Size").select_option("14")
    text = [{"text": "Exit 🔥\n"}, {"text": "here →", "color": "green"}]
    message = {"text": text, "color": "red", "align": "center", "font_size": 14}
    await home.drafts(**message)
    await home.says("nothing like '🔥'")
    await home.button("Live").click()
    await home.shows("Before")
    await home.button("Draft").click()
    await home.shows("Exit here →")
    draft = await home.svg()
    assert (home.sent, home.board.texts) == ([], {0: "Before"})

    await home.button("Show").click()
    await home.turns_live()
    await home.shows("Exit here →")
    assert (home.sent, await home.svg()) == ([("show", message)], draft)
    assert draft == home.sign.preview()
    assert await home.page.evaluate("document.documentElement.scrollWidth") == 320


async def test_colours_stay_with_their_letters_and_a_syllable_is_left_to_the_input_method(home):
    await home.open(language="ko")
    keys = home.page.keyboard
    await home.box.fill("aa🚗aa")
    await select(home.box, "a🚗")
    await home.button("초록").click()
    await home.box.focus()
    await keys.press("Home")
    await keys.type("a")
    await home.drafts(text=[{"text": "aa"}, {"text": "a🚗", "color": "green"}, {"text": "aa"}])

    await select(home.box, "🚗aa")
    method = await home.page.context.new_cdp_session(home.page)
    for part, judged in (("ㅊ", "a"), ("차", "a차")):
        composing = {"text": part, "selectionStart": 1, "selectionEnd": 1}
        await method.send("Input.imeSetComposition", composing)
        await home.tell()
        await home.drafts(text=[{"text": "aa"}, {"text": judged, "color": "green"}])
    await home.box.dispatch_event("keydown", {"key": "Enter", "ctrlKey": True, "isComposing": True})
    await home.button("기호").dispatch_event("click")  # a touch, which leaves the focus alone
    await home.button("→").dispatch_event("click")
    await home.shows("aaa차→")
    assert home.sent == []

    await home.button("빨강").click()
    await home.drafts(text=[{"text": "aaa차→"}], color="red")


async def test_a_late_draft_replaces_neither_a_newer_one_nor_the_live_picture(home):
    await home.open()

    async def overtaken(text, meanwhile):
        gate = home.gates[DRAFT] = asyncio.Event()
        await home.box.fill(text)
        await until(lambda: DRAFT not in home.gates)
        await meanwhile()
        gate.set()
        await home.page.evaluate("ask({type: 'ping'})")  # answered after the late one

    async def type_on():
        await home.box.fill("New")
        await home.shows("New")

    await overtaken("Old 🔥", type_on)
    assert await home.dots.get_attribute("alt") == "New"
    assert await home.page.locator(".warning").count() == 0

    async def clear():
        await home.button("Clear").click()
        await home.turns_live()

    await overtaken("Gone", clear)
    assert await home.dots.get_attribute("alt") == "Nothing is showing"


async def test_alerts_and_slides_are_raised_listed_and_ended_and_markup_stays_text(home):
    markup = "<img src=x>&"
    await home.open({"title": "<b>Gate</b>"})
    await home.sign.submit({"text": "Hi", "section": 1, "slide": {"id": markup, "text": markup}})
    await home.box.fill("Door")
    await home.button("Add slide").click()
    await expect(home.button("End: Door")).to_be_visible()
    await home.says("when its turn comes")
    await home.box.fill("Fire")
    await home.page.get_by_label("Alert for").select_option("Until ended")
    await home.button("Alert").click()
    rows = home.page.get_by_role("list", name="On the sign").get_by_role("listitem")
    await expect(rows).to_have_text(["AlertFire", "TextHi", f"Slide{markup}", "SlideDoor"])
    assert home.sign.state["alert"]["duration"] == 0
    await expect(home.page.get_by_role("heading")).to_have_text("<b>Gate</b>")
    assert await home.dots.count() == 1

    await home.button("End: Fire").focus()
    for left in (3, 2, 1, 0):  # the focus goes on to the next row
        await home.page.keyboard.press("Enter")
        await expect(rows).to_have_count(left)
    assert home.sign.state["showing"] == ""


async def test_the_keyboard_does_it_all(home):
    await home.open({"relays": ["2"]})
    keys = home.page.keyboard

    async def press(names):
        for name in names.split():
            await keys.press(name)

    await home.box.focus()
    await press("G o Shift+ArrowLeft Tab Tab ArrowRight Enter Tab End Space")
    await press("Shift+Tab Shift+Tab Shift+Tab Control+Enter")
    await until(lambda: home.board.texts)
    text = [{"text": "G"}, {"text": "o", "color": "green"}]
    assert home.sent == [("show", {"text": text, "align": "right"})]
    await home.page.get_by_role("slider").focus()
    await press("Home")
    await until(lambda: home.sign.state["brightness"] == 1)
    await press("Tab Space")
    await home.says("The screen is off")
    await press("Tab Enter Tab Enter")
    await home.says("Pulse relay 2: sent.")
    assert list(home.board.pulses) == [(2, 10)]
    assert await home.button("Pulse relay 1").count() == 0


async def test_a_brightness_is_written_once_it_stays(home):
    await home.open()
    await home.page.get_by_role("slider").evaluate(
        """(slider) => {
            for (slider.value of [90, 80, 70]) slider.dispatchEvent(new Event("change"));
        }"""
    )
    await home.says("70%")
    assert home.sent == [("show", {"brightness": 70})]


async def test_only_what_the_sign_has_and_the_user_may_do_is_offered(home):
    await home.open({"relays": [1]}, protocol="ocs_comfile", defaults={"align": "right"})
    names = ["Live", "Text", "Board", "Undo", "Left", "Center", "Right", "Symbols", "Show"]
    names += ["Alert", "Add slide"]
    buttons = home.page.get_by_role("button")
    assert await buttons.evaluate_all("all => all.map(b => b.ariaLabel ?? b.textContent)") == names
    await expect(home.button("Right")).to_have_attribute("aria-pressed", "true")
    await expect(home.page.get_by_label("Size")).to_be_hidden()
    await expect(home.page.get_by_role("slider")).to_be_hidden()
    effects = await home.page.get_by_label("Effect").locator("option").all_text_contents()
    assert ("Bounce" in effects, "Fade in" in effects) == (True, False)

    home.changes = {"controls": []}
    await home.sign.submit({"alert": {"text": "Fire", "duration": 0}})
    await expect(home.page.get_by_role("listitem")).to_have_text(["AlertFire"])
    await expect(home.page.locator(":is(button, textarea, select):visible")).to_have_text(["Live"])
    await home.tell({"status": "unauthorized"})
    await home.says("no permission")
    await expect(home.page.locator(":is(img, li):visible")).to_have_count(0)

    home.changes = {}
    await home.mount({"picture_only": True, "relays": [1]})
    await home.shows("Fire")
    assert await home.page.locator("button:visible, textarea, h2:visible").count() == 0


async def test_a_sign_that_is_away_is_said_to_be_and_takes_a_text_for_later(home):
    await home.open(timeout=0.6, poll_interval=0.3)
    home.board.power_off()
    await expect(home.page.get_by_role("status")).to_contain_text("The sign is offline")
    await expect(home.page.get_by_role("switch")).to_be_disabled()
    await home.box.fill("Later")
    await home.button("Show").click()
    await home.says("kept until it is back")
    await home.turns_live()
    home.board.power_on()
    await home.shows("Later")
    await expect(home.page.get_by_role("status")).to_have_text("")
    await expect(home.page.get_by_text("kept until it is back")).to_be_hidden()


async def test_errors_are_told_and_the_text_is_kept(home):
    await home.open(language="ko")
    await home.box.fill("x" * 600)
    await expect(home.page.locator(".error")).to_contain_text("text: ")
    await home.box.fill("안녕")
    await home.shows("안녕")
    busy = {
        "translation_domain": "led_sign",
        "translation_key": "busy",
        "translation_placeholders": {"name": "Gate", "error": "<full>"},
    }
    for error, words in (
        (busy, "Gate 전광판이 한도에 도달했습니다: <full>"),
        ({"message": "Unauthorized"}, "권한이 없습니다"),
    ):
        home.errors["call_service"] = {"code": "home_assistant_error", **error}
        await home.button("표시").click()
        await home.says(words)
    await expect(home.box).to_have_value("안녕")


async def test_it_outlasts_a_restart_of_home_assistant_and_of_the_dashboard(home):
    await home.open()
    await home.box.fill("Half done")
    await select(home.box, "done")
    await home.button("Blue").click()
    await home.button("Right").click()
    await home.button("Live").click()
    await home.page.evaluate("home.fire('disconnected')")
    await home.says("No connection")
    await home.sign.submit({"text": "Meanwhile"})
    home.errors[SUBSCRIBE] = {"code": "unknown_command"}  # it is still starting
    await home.page.evaluate("home.fire('ready')")
    await home.shows("Meanwhile")
    assert (len(home.of_type(SUBSCRIBE)), home.of_type("unsubscribe_events")) == (3, [])

    await home.mount()
    await home.button("Show").click()
    await home.shows("Half done")
    text = [{"text": "Half "}, {"text": "done", "color": "blue"}]
    assert home.sent == [("show", {"text": text, "align": "right"})]
    assert len(home.of_type("unsubscribe_events")) == 1


async def test_the_picker_finds_a_sign_and_a_wrong_config_names_its_key(home):
    page = home.page
    home.errors[SUBSCRIBE] = {"code": "not_found"}
    await home.mount()
    await home.says(f"{ENTITY} is no entity")
    stub = await page.evaluate("customElements.get('led-sign-card').getStubConfig(home.hass)")
    assert stub == {"entity": ENTITY}
    suggest = "id => customCards[0].getEntitySuggestion(home.hass, id)"
    assert await page.evaluate(suggest, "image.door") is None
    assert (await page.evaluate(suggest, ENTITY))["config"]["type"] == "custom:led-sign-card"
    for key, value in (("entity", 1), ("title", []), ("picture_only", "no"), ("relays", [5])):
        with pytest.raises(Error, match=f"{key}: expected"):
            await home.mount({key: value})
