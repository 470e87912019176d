"""The dashboard card, from the card picker to an alert."""

import re
from urllib.parse import unquote

from playwright.async_api import expect

from tests.support.card import select
from tests.support.site import until

from .tour import HASS

SIGN = "image.lobby_preview"
DASHBOARD = "led-card"


async def see_the_card(tour):
    await tour.call("led_sign.show", entity_id=SIGN, text="Welcome", brightness=100, screen="ON")
    await _add_it_from_the_picker(tour)
    card = tour.page.locator("led-sign-card")
    await _compose(tour, card)
    await _raise_and_end_an_alert(tour, card)
    await _outlast_faults(tour, card)
    await _see_it_in_korean(tour, card)
    await _see_its_options(tour)
    await tour.call("led_sign.remove_slide", entity_id=SIGN)


def _button(card, name):
    return card.get_by_role("button", name=name, exact=True)


async def save_dashboard(tour, *cards):
    if DASHBOARD not in [
        one["url_path"] for one in await tour.ask(type="lovelace/dashboards/list")
    ]:
        await tour.ask(type="lovelace/dashboards/create", url_path=DASHBOARD, title="Card")
    view = {"title": "Lobby", "type": "sections", "sections": [{"type": "grid", "cards": cards}]}
    await tour.ask(type="lovelace/config/save", url_path=DASHBOARD, config={"views": [view]})


async def _add_it_from_the_picker(tour):
    page = tour.page
    await save_dashboard(tour)
    await tour.visit(f"/{DASHBOARD}/0?edit=1")
    await page.locator("hui-grid-section button.add").click()
    await page.get_by_role("tab", name="By card").click()
    await page.locator("hui-card-picker input").first.fill("LED Sign")
    offer = page.locator("hui-card-picker .card").filter(has=page.locator("led-sign-card"))
    await expect(offer.get_by_role("img", name="Welcome")).to_be_visible()
    await tour.shot("card-picker")
    await offer.click()
    editor = page.locator("hui-dialog-edit-card")
    await editor.locator("hui-form-editor").get_by_text("Pulse relay 1").click()
    await expect(_button(editor.locator("led-sign-card"), "Pulse relay 1")).to_be_visible()
    await tour.shot("card-editor")
    await tour.press("Save")
    await expect(page.locator("dialog[open]")).to_have_count(0)
    await tour.press("Done")
    await tour.visit(f"/{DASHBOARD}/0")


async def _compose(tour, card):
    box, dots = card.get_by_role("textbox"), card.locator("img")
    await box.fill("Parking\n42 free ")
    await _button(card, "Symbols").click()
    await _button(card, "➡").click()
    await tour.shot("card-symbols")
    await _button(card, "Symbols").click()
    await _button(card, "Center").click()
    await select(box, "42 free ➡")
    await _button(card, "Green").click()
    await expect(dots).to_have_attribute("src", re.compile("2bf04b"))
    await expect(dots).to_have_attribute("alt", "Parking 42 free ➡")
    draft = await dots.get_attribute("src")
    assert ("#ffd21f" in unquote(draft), tour.board.texts) == (True, {0: "Welcome"})
    await tour.shot("card-draft")

    await _button(card, "Show").click()
    await expect(_button(card, "Live")).to_have_attribute("aria-pressed", "true")
    await expect(dots).to_have_attribute("src", draft)
    assert "42 free" in tour.board.texts[0]
    await tour.shots_in_every_look("card-live")


async def _raise_and_end_an_alert(tour, card):
    await card.get_by_role("textbox").fill("FIRE 🔥")
    await _button(card, "Red").click()
    await _button(card, "Center").click()
    await card.get_by_label("Size").select_option("Fit")
    await card.get_by_label("Alert for").select_option("Until ended")
    await expect(card.locator(".warning")).to_be_visible()
    await tour.shot("card-warning")
    await card.get_by_role("textbox").fill("FIRE")
    await _button(card, "Alert").click()
    await until(lambda: "FIRE" in tour.board.texts[0])
    await expect(_button(card, "Live")).to_have_attribute("aria-pressed", "true")
    await tour.shot("card-alert")
    await card.get_by_role("button", name="End: FIRE").click()
    await expect(card.locator("img")).to_have_attribute("alt", "Parking 42 free ➡")
    await _button(card, "Clear").click()
    tour.board.pulses.clear()
    await _button(card, "Pulse relay 1").click()
    await tour.shot("card-question")
    await _button(card, "Yes, pulse").click()
    await until(lambda: list(tour.board.pulses) == [(1, 10)])


async def _outlast_faults(tour, card):
    async def sees(text):
        await tour.call("led_sign.show", entity_id=SIGN, text=text)
        await expect(card.locator("img")).to_have_attribute("alt", text)

    [entry] = await tour.ask(type="config_entries/get", domain="led_sign")
    await tour.call("homeassistant.reload_config_entry", entry_id=entry["entry_id"])
    await sees("Reloaded")
    await card.get_by_role("textbox").fill("Half a thought")
    await _button(card, "Live").click()
    await tour.page.evaluate(
        f"""new Promise((back) => {{
            {HASS}.connection.addEventListener("ready", () => back());
            {HASS}.connection.socket.close();
        }})"""
    )
    await sees("Connected")
    tour.board.power_off()
    await expect(card.get_by_text("The sign is offline")).to_be_visible()
    await tour.shot("card-offline")
    tour.board.power_on()
    await expect(card.locator("img")).to_have_attribute("alt", "Connected")
    await expect(card.get_by_role("textbox")).to_have_value("Half a thought")


async def _see_it_in_korean(tour, card):
    async with tour.look(theme="dark", screen="phone", language="ko"):
        box = card.get_by_role("textbox", name="문구")
        await box.fill("주차 가능\n42대 ➡")
        await select(box, "42대 ➡")
        await _button(card, "초록").click()
        await _button(card, "가운데").click()
        await _button(card, "슬라이드 추가").click()
        await expect(card.get_by_role("button", name="끝내기: 주차 가능")).to_be_visible()
        await expect(_button(card, "실시간")).to_have_attribute("aria-pressed", "true")
        await _button(card, "초안").click()
        await tour.shot("card-korean")


async def _see_its_options(tour):
    picture = {"type": "custom:led-sign-card", "entity": SIGN, "picture_only": True}
    await save_dashboard(
        tour, picture, picture | {"title": "Lobby"}, picture | {"entity": "image.gone"}
    )
    await tour.visit(f"/{DASHBOARD}/0")
    await expect(tour.page.locator("led-sign-card img:visible")).to_have_count(2)
    await expect(tour.page.get_by_text("image.gone is no entity")).to_be_visible()
    await tour.shot("card-picture-only")
