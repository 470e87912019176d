import re
import signal
import sys

import pytest
from playwright.async_api import expect

from tests.support.browser import chromium
from tests.support.site import until

HAS_COLOR = """color => {
  const canvas = document.querySelector("canvas");
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  return data.some((_, at) => at % 4 === 0 && color.every((level, n) => data[at + n] === level));
}"""


@pytest.fixture
async def page(site):
    ports = ["--port", "0", "--mqtt-port", "0"]
    demo = site.run("demo", sys.executable, "-m", "mqtt_agent", "demo", *ports)
    await until(lambda: "mosquitto_pub" in demo.log)
    expect.set_options(timeout=20000)
    async with chromium() as page:
        await page.goto(re.search(r"http://\S+", demo.log)[0])
        yield page
        assert await demo.stop(signal.SIGTERM) == 0
    assert "Traceback" not in demo.log


def root(page):
    return page.url.partition("#")[0]


async def shows(page, text):
    """The dots are a picture that the browser could draw, and have this text as their title."""
    dots = page.get_by_role("img", name=text, exact=True)
    await expect(dots).to_be_visible()
    await dots.evaluate("image => image.decode()")


async def test_the_composer_drafts_and_then_publishes(page):
    await page.get_by_role("textbox", name="Text", exact=True).fill("Exit →")
    await page.get_by_role("button", name="Red").click()
    await expect(page.locator("img")).to_have_attribute("src", re.compile("ff3224"))
    await shows(page, "Exit →")
    draft = await page.locator("img").get_attribute("src")
    await expect(page.locator("#result")).to_be_empty()
    await page.get_by_role("button", name="Show").click()
    await expect(page.get_by_role("button", name="Live")).to_have_attribute("aria-pressed", "true")
    await expect(page.locator("img")).to_have_attribute("src", draft)
    await expect(page.locator("#result")).to_contain_text('"ok"')
    for body, words in ((b"\xff", "expected a command in JSON"), (b'{"txt": 1}', "unknown key")):
        answer = await page.request.post(f"{root(page)}draft", data=body)
        assert (answer.status, words in await answer.text()) == (400, True)


async def test_the_form_publishes_and_markup_stays_text(page):
    markup = "<script>&]]>"
    await page.fill("#command", markup)
    await page.get_by_role("button", name="Publish").click()
    await shows(page, markup)
    await expect(page.locator("#frames")).to_contain_text(markup.encode().hex(" ").upper())
    await page.fill("#command", '{"<img src=x>": 1}')
    await page.keyboard.press("Enter")
    await expect(page.locator("#result")).to_contain_text("<img src=x>: unknown key")
    assert await page.locator("img, script").count() == 2


async def test_another_site_cannot_publish(page):
    answer = await page.request.post(
        f"{root(page)}publish", headers={"Origin": "http://localhost:1"}
    )
    assert answer.status == 403


async def test_the_buttons_play_the_story(page):
    async def press(name):
        await page.get_by_role("button", name=name).click()

    await press("1. Slides")
    await shows(page, "주차 가능 42 free")
    await press("2. Doorbell")
    await shows(page, "Door")
    await press("3. Fire alarm")
    await shows(page, "화재")
    board = page.get_by_role("figure", name="The simulated board's own screen")
    await expect(board).to_be_hidden()
    await press("4. Cut the power")
    await expect(board).to_contain_text("It has no power.")
    await expect(page.locator("#availability")).to_have_text("offline")
    await press("5. Power back")
    await expect(page.locator("#relays")).to_contain_text("Relay 1: ON")
    await expect(board).to_be_hidden()
    await press("6. Dismiss")
    await shows(page, "Door")
    await expect(page.locator("#relays")).to_contain_text("Relay 1: OFF")


async def test_the_boards_own_screen_shows_while_it_is_not_the_preview(page):
    async def publish(**command):
        await page.request.post(f"{root(page)}publish", data=command)

    board = page.get_by_role("figure", name="The simulated board's own screen")
    await publish(text="<b>old</b> " * 20, color="red")
    await shows(page, " ".join(["<b>old</b>"] * 20))
    await publish(text="New", interrupt=False)
    await shows(page, "New")
    await expect(board.get_by_role("img", name="It plays: <b>old</b>")).to_be_visible()
    await page.wait_for_function(HAS_COLOR, arg=[255, 50, 36])
    await publish(text="Now")
    await expect(board).to_be_hidden()
    await publish(text="")
    await expect(board).to_contain_text("diagonals")
    await page.reload()
    await page.wait_for_function(HAS_COLOR, arg=[255, 255, 255])


@pytest.mark.parametrize(
    ("body", "words"),
    [("주차 가능".encode("cp949"), "read it as CP949"), (b"\xff\xfe\xfd", "neither UTF-8 nor")],
)
async def test_posted_bytes_are_read_as_on_mqtt(page, body, words):
    await expect(page.locator("#availability")).to_have_text("online")
    assert (await page.request.post(f"{root(page)}publish", data=body)).status == 204
    await expect(page.locator("#result")).to_contain_text(words)


async def test_the_power_takes_only_on_and_off(page):
    for body in ("켜기".encode("cp949"), b"of"):
        answer = await page.request.post(f"{root(page)}power", data=body)
        assert (answer.status, await answer.text()) == (400, "power: expected on or off")
