"""Three boards and a doorbell, made by clicks alone, and followed on the board's own screen."""

import asyncio
import re
from collections import Counter
from datetime import UTC, datetime

from playwright.async_api import expect

from tests.support.screen import colors_of, picture
from tests.support.site import until

from .blueprints import field
from .card import DASHBOARD, SIGN, save_dashboard
from .instance import URL, restart
from .tour import APP, HASS

MOST_STEPS = 10
QUIET_MINUTES = 10


async def _by_clicks(name, *targets):
    for target in targets:
        await target.click()
    assert len(targets) <= MOST_STEPS
    print(f"{name}: {len(targets)} clicks", flush=True)


def _screen(tour):
    return " / ".join(" ".join(text.split()) for text in picture(tour.board))


async def _reads(tour, pattern):
    await until(lambda: re.fullmatch(pattern, _screen(tour)), timeout=60)


async def _set(tour, name, value):
    await tour.call("input_number.set_value", entity_id=f"input_number.{name}", value=value)


async def _compose(tour, start, *values):
    await tour.visit(f"/{DASHBOARD}/0")
    card = tour.page.locator("led-sign-card")
    offers = card.get_by_role("group", name="Values").get_by_role("button")
    board, first, show = (
        card.get_by_role("button", name=name, exact=True) for name in ("Board", start, "Show")
    )
    await _by_clicks(start, board, first, *(offers.filter(has_text=one) for one in values), show)


async def _restart(tour):
    """With a dashboard that is opened before the integration has loaded."""
    await tour.page.goto("about:blank")
    await restart(tour.instance)
    tour.board.power_off()  # so that all which it shows afterwards was sent afterwards
    tour.board.power_on()
    page = await (await tour.page.goto(f"{URL}/{DASHBOARD}/0")).text()
    print(f"Restarted. The page came {'after' if '/led_sign/' in page else 'before'} the card")
    await tour.page.wait_for_function(f"{APP}?.hass?.config?.state === 'RUNNING'", timeout=120000)
    await expect(tour.page.locator("led-sign-card img")).to_be_visible(timeout=90000)


async def _and_after_a_restart(tour, follows):
    await follows(1)
    await _restart(tour)
    await follows(2)


async def _car_park(tour):
    async def follows(number):
        await _set(tour, "level_1", 40 + number)
        await _set(tour, "level_2", number)
        await _reads(tour, f"B1 4{number} / B2 {number}")
        await _set(tour, "level_2", 0)
        await _reads(tour, f"B1 4{number} / B2 FULL")
        assert colors_of(tour.board, "FULL") == {1}  # red

    await _compose(tour, "Car park", "Level 1", "Level 2")
    await _and_after_a_restart(tour, follows)
    card = tour.page.locator("led-sign-card")
    for suffix, look, change, cell in (
        ("light", {}, "Change: B1", "Row 2, cell 2"),
        ("dark", {"theme": "dark"}, "Change: B1", "Row 1, cell 1"),
        ("phone", {"screen": "phone"}, "Change: B1", "Row 2, cell 2"),
        ("korean", {"language": "ko", "screen": "phone"}, "고치기: B1", "2행 2번째 칸"),
    ):
        async with tour.look(**look):
            await card.get_by_role("button", name=change).click()
            await card.get_by_role("button", name=cell).click()
            await tour.whole_page_shot(f"board-{suffix}")


async def _lobby(tour):
    async def follows(number):
        await _set(tour, "outside", 20.2 + number)
        await _reads(tour, rf"Welcome / \d\d:\d\d 2{number}.")

    await _compose(tour, "Lobby", "Outside")
    await _and_after_a_restart(tour, follows)
    await tour.shot("board-lobby")
    card = tour.page.locator("led-sign-card")
    for name in ("Board", "Production"):
        await card.get_by_role("button", name=name, exact=True).click()
        await tour.shot(f"board-{name.lower()}")


async def _countdown(tour):
    async def follows(number):
        await tour.call("timer.start", entity_id="timer.washer", duration=f"00:{number}5:00")
        await _reads(tour, rf"Time left / {number}4:5[0-7]")

    await _compose(tour, "Countdown", "Washer")
    await _and_after_a_restart(tour, follows)
    await tour.shot("board-countdown")


async def _doorbell(tour):
    async def follows(_):
        await tour.call("input_button.press", entity_id="input_button.front_door")
        await _reads(tour, "Doorbell")
        await _reads(tour, "Time left.*")

    page = tour.page
    choices = page.locator("ha-picker-combo-box [slot=headline]")
    await tour.visit("/config/blueprint/dashboard")
    await _by_clicks(
        "Doorbell",
        page.get_by_text("an alert on an event"),
        field(tour, "Doorbell, button or sensor").locator("ha-picker-field"),
        choices.get_by_text("Front door", exact=True),
        field(tour, "Signs").get_by_role("button", name="Add target"),
        choices.get_by_text("Text", exact=True).first,
        page.get_by_role("button", name="Save").last,
    )
    await expect(page).to_have_url(re.compile(r"/automation/edit/\d+"))
    await tour.shot("doorbell")
    await _and_after_a_restart(tour, follows)


async def build_boards(tour):
    for name in ("Level 1", "Level 2"):
        await tour.ask(type="input_number/create", name=name, min=0, max=99)
    degrees = {"min": -30, "max": 50, "step": 0.1, "unit_of_measurement": "°C"}
    await tour.ask(type="input_number/create", name="Outside", **degrees)
    await tour.ask(type="timer/create", name="Washer", duration="00:45:00", restore=True)
    await tour.ask(type="input_button/create", name="Front door")
    await save_dashboard(tour, {"type": "custom:led-sign-card", "entity": SIGN})
    for build in (_car_park, _lobby, _countdown, _doorbell):
        await build(tour)


async def count_down_quietly(tour):
    await tour.ask(type="timer/create", name="Oven", duration="00:45:00")
    await tour.call("timer.start", entity_id="timer.oven")
    await tour.call("led_sign.show", entity_id=SIGN, rows=["Oven", {"value": "timer.oven"}])
    await asyncio.sleep(3)
    since = {"start_time": datetime.now(UTC).isoformat()}
    listen = "(event) => changes.push(event.data.entity_id), 'state_changed'"
    await tour.page.evaluate(f"changes = []; {HASS}.connection.subscribeEvents({listen}); 0")
    await asyncio.sleep(60 * QUIET_MINUTES)
    await _reads(tour, r"Oven / 34:\d\d")
    changes = Counter(await tour.page.evaluate("changes"))
    rows = await tour.ask(type="logbook/get_events", **since)
    print(f"{QUIET_MINUTES} minutes of a countdown: {len(rows)} logbook rows, states {changes}")
    assert (rows, max(changes.values()) <= QUIET_MINUTES) == ([], True)
