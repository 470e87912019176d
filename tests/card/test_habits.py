"""What hands do in the card: clicks between letters, input methods, undo and double clicks."""

import re
import string

import pytest
from playwright.async_api import expect

from led_sign.model import Cause, Warn
from tests.support.card import select
from tests.support.site import until

pytestmark = pytest.mark.asyncio(loop_scope="module")


async def test_typing_goes_on_after_a_click_and_no_letter_is_a_shortcut(home):
    await home.open()
    await home.page.evaluate("keys = []; addEventListener('keydown', (e) => keys.push(e.key))")
    await home.box.fill("Go")
    for name in ("Green", "Center"):
        await home.button(name).click()
        await home.page.keyboard.type("e")
    await home.button("Show").focus()
    await home.page.keyboard.type("e")
    await expect(home.box).to_have_value("Goee")
    assert await home.page.evaluate("keys") == []


async def test_only_finished_syllables_are_judged_and_no_button_moves(home):
    await home.open()
    method = await home.page.context.new_cdp_session(home.page)
    await home.box.focus()
    place = await home.button("Show").bounding_box()
    for part, drafted, shown in (("ㅈ", "", None), ("주", "주", "주"), ("줓", "줓", "주")):
        composing = {"text": part, "selectionStart": 1, "selectionEnd": 1}
        await method.send("Input.imeSetComposition", composing)
        await home.drafts(text=[{"text": drafted}] if drafted else [])
        await home.page.evaluate("ask({type: 'ping'})")
        if shown:
            await home.shows(shown)
        assert await home.page.locator(".warning").count() == 0
    await method.send("Input.insertText", {"text": "줓"})
    await home.says("the font lacks")
    assert await home.button("Show").bounding_box() == place


async def test_each_change_is_one_step_of_undo(home):
    await home.open()
    await home.box.press_sequentially("Go on")
    await home.button("Symbols").click()
    await home.button("→").click()
    await select(home.box, "on")
    await home.button("Green").click()
    await home.button("Clear").click()
    coloured = [{"text": "Go "}, {"text": "on", "color": "green"}, {"text": "→"}]
    for keys, text in (
        ("Control+z", coloured),
        ("Control+z", [{"text": "Go on→"}]),
        ("Control+z", [{"text": "Go on"}]),
        ("Control+Shift+z", [{"text": "Go on→"}]),
        ("Control+y", coloured),
    ):
        await home.page.keyboard.press(keys)
        await home.drafts(text=text)
    await home.box.press("End")
    await home.button("Red").click()
    await home.drafts(text=[{"text": "Go on→"}], color="red")
    await home.page.keyboard.press("Control+z")
    await home.drafts(text=coloured)


@pytest.mark.parametrize("picture_only", [False, True])
async def test_it_keeps_within_a_fixed_height(home, picture_only):
    await home.open({"picture_only": picture_only})
    await home.page.add_style_tag(content="body { height: 70px; margin: 0 }")
    overflow = "card => card.scrollHeight - card.clientHeight"
    assert (await home.page.locator("ha-card").bounding_box())["height"] == 70
    assert (await home.page.locator("ha-card").evaluate(overflow) > 0) is not picture_only


async def test_a_double_click_adds_one_slide_and_pulses_once(home):
    await home.open({"relays": [1], "ask_first": False})
    await home.box.fill("Once")
    await home.button("Add slide").click(trial=True)
    for clicks in (1, 2):
        await home.button("Add slide").dispatch_event("click", {"detail": clicks})
        await expect(home.button("Add slide")).to_have_attribute("aria-disabled", "false")
    await home.button("Pulse relay 1").dblclick()
    await home.says("sent.")
    assert len(home.sign.state["slides"]) == len(home.board.pulses) == 1


async def test_two_cards_for_one_sign_each_keep_their_draft(home):
    await home.open()
    await home.mount(count=2)
    for number, text in enumerate(("One", "Two")):
        await home.box.nth(number).fill(text)
    await home.mount(count=2)
    for number, text in enumerate(("One", "Two")):
        await expect(home.box.nth(number)).to_have_value(text)


async def test_the_focus_stays_in_the_card_when_the_last_row_ends(home):
    await home.open()
    await home.sign.submit({"text": "Last"})
    await home.button("End: Last").press("Enter")
    await expect(home.button("End: Last")).to_have_count(0)
    assert await home.page.evaluate("document.activeElement.localName") == "led-sign-card"


async def test_an_alert_wakes_a_dark_screen_or_warns_in_korean(home):
    await home.open(language="ko")
    await home.sign.submit({"screen": "OFF"})
    await home.box.fill("문")
    await home.page.get_by_role("checkbox").uncheck()
    await home.button("알림").click()
    await home.says("화면이 꺼져 있어 알림이 보이지 않습니다")
    await home.page.get_by_role("checkbox").check()
    await home.button("알림").click()
    await until(lambda: home.board.texts == {0: "문"})


async def test_a_draft_shows_another_sections_text_and_warns(home):
    await home.open()
    await home.sign.submit({"text": "Other", "section": 1})
    await home.box.fill("Mine")
    await home.says("overprints the text in section 1")
    await expect(home.dots).to_have_attribute("alt", re.compile("Mine.*Other"))


async def test_every_kind_of_warning_is_in_korean_and_uses_only_its_own_facts(home):
    def facts(text):
        return {name for _, name, _, _ in string.Formatter().parse(text) if name}

    korean = await home.page.evaluate(
        "import('/www/composer/korean-warnings.js').then((module) => module.KOREAN_WARNINGS)"
    )
    assert korean.keys() == {kind.name.lower() for kind in Warn}
    assert [kind for kind in Warn if facts(korean[kind.name.lower()]) - facts(kind.value)] == []


async def test_every_cause_has_plain_words_in_both_languages(home):
    for language in ("en", "ko"):
        causes = await home.page.evaluate(
            "name => import('/www/composer/words.js').then((m) => m.wordsIn(name).causes)", language
        )
        assert causes.keys() == {kind.name.lower() for kind in Cause}


async def test_undoing_a_colour_keeps_the_selection(home):
    await home.open()
    await home.box.fill("Go on")
    await select(home.box, "on")
    await home.button("Green").click()
    await home.button("Undo").click()
    await home.button("Red").click()
    await home.drafts(text=[{"text": "Go "}, {"text": "on", "color": "red"}])


async def test_safaris_enter_picks_no_value_and_its_tap_raises_no_keyboard(home):
    await home.open()
    await home.button("Red").dispatch_event("pointerdown", {"pointerType": "touch"})
    await home.button("Red").evaluate(
        """(swatch) => swatch.dispatchEvent(
            new PointerEvent("click", { pointerType: "mouse", detail: 1, bubbles: true }))"""
    )
    await expect(home.box).not_to_be_focused()
    for name in ("Board", "Countdown"):
        await home.button(name).click()
    search = home.page.get_by_role("searchbox")
    await search.fill("주차")
    await search.dispatch_event("keydown", {"key": "Enter", "keyCode": 229})
    await expect(search).to_have_value("주차")
