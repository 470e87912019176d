"""The card's real modules in Chromium, on a stand-in for Home Assistant that holds a real sign."""

import asyncio
import json
from pathlib import Path
from urllib.parse import unquote

import pytest_asyncio
from playwright.async_api import expect

from led_sign import Buses, InvalidInput, Sign, parse_settings
from led_sign.model import Arrival, kinds_of
from led_sign.transport import age_of, stamp
from tests.support.browser import launched
from tests.support.card import view_of
from tests.support.site import HOST, PATIENT, ROOT, Site, board_for, until

INTEGRATION = ROOT / "custom_components/led_sign"
ENTITY = "image.gate_preview"
PAGE = """<!doctype html><html lang="en"><meta charset="utf-8"><title>Home</title>
<script type="module" src="/www/index.js"></script><script type="module" src="/hass.js"></script>"""
ACTIONS = {
    "show": dict,
    "alert": lambda fields: {"alert": fields},
    "set_slide": lambda fields: {"slide": fields},
    "set_slides": dict,
    "dismiss": lambda fields: {"dismiss": fields["id"]},
    "remove_slide": lambda fields: {"remove_slide": fields["id"]},
}


class Home:
    def __init__(self, page, site):
        self.page, self.site = page, site
        self.box, self.dots = page.get_by_role("textbox"), page.locator("img")
        self.asked = []
        self.presses = {}  # by id
        self.errors = {}  # by type of message: the answer to the next one
        self.gates = {}  # the same: an event that the next one waits for
        self.changes = {}  # over what the sign's view has
        self._changed = asyncio.Event()

    async def open(self, config=None, language="en", **keys):
        self.board = board_for(**keys)
        url = (await self.site.serve(self.board)).url
        self.sign = Sign(parse_settings("gate", {"url": url, "name": "Gate", **PATIENT, **keys}))
        self.sign.on_change = self._changed.set
        await self.sign.start(Buses())
        self.site.push_async_callback(self.sign.stop)
        await until(lambda: self.sign.online)
        await self.mount(config, language)
        await expect(self.dots).to_be_visible()
        self.site.callback(asyncio.create_task(self._keep_telling()).cancel)

    async def mount(self, config=None, language="en", count=1):
        config = {"entity": ENTITY, **(config or {})}
        await self.page.evaluate("all => home.mount(...all)", [config, language, count])

    def view(self):
        view = view_of(self.sign)
        return view | {"sign": view["sign"] | self.changes}

    async def tell(self, view=None):
        await self.page.evaluate("view => home.tell(view)", view or self.view())

    async def _keep_telling(self):
        while await self._changed.wait():
            self._changed.clear()
            await self.tell()

    async def answer(self, message):
        kind = message["type"]
        self.asked.append(message)
        if gate := self.gates.pop(kind, None):
            await gate.wait()
        if error := self.errors.pop(kind, None):
            return {"error": error}
        try:
            return {"result": await self._result(kind, message)}
        except InvalidInput as error:
            return {"error": {"code": "invalid_format", "message": str(error)}}

    async def _result(self, kind, message):
        if kind == "led_sign/subscribe":
            return self.view()
        if kind == "led_sign/draft":
            svg, warnings = self.sign.draft(message["command"])
            return {"svg": svg, "warnings": warnings, "warning_kinds": kinds_of(warnings)}
        if kind == "led_sign/written":
            return self.sign.views.listing().written(message["kind"], message["name"])
        if kind == "led_sign/stamp":
            return stamp()
        if kind == "led_sign/press":
            if (name := message["press_id"]) not in self.presses:
                arrival = Arrival("a test", age_of(message["stamp"]))
                self.presses[name] = self.sign.submit({f"pulse_{message['number']}": 1}, arrival)
            return (await self.presses[name]).with_kinds()
        if kind == "call_service":
            assert message["target"] == {"entity_id": ENTITY}
            result = await self.sign.submit(ACTIONS[message["service"]](message["service_data"]))
            return {"response": {"results": [result.with_kinds()]}}
        if kind == "translations":
            path = INTEGRATION / f"translations/{message['language']}.json"
            return json.loads(path.read_text(encoding="utf-8"))
        return None

    def of_type(self, kind):
        return [message for message in self.asked if message["type"] == kind]

    @property
    def sent(self):
        return [(call["service"], call["service_data"]) for call in self.of_type("call_service")]

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    async def place_of(self, control):
        """Where a hand would aim, once the control takes a click."""
        await control.click(trial=True)
        box = await control.bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    async def tap_twice(self, control, meanwhile):
        """The second tap comes as soon as the page has followed the first."""
        place = await self.place_of(control)
        await self.page.clock.install()
        await self.page.clock.pause_at(await self.page.evaluate("Date.now() / 1000 + 5"))
        await self.page.mouse.click(*place)
        await meanwhile()
        await self.page.mouse.click(*place)
        await self.page.clock.resume()

    async def shows(self, text):
        await expect(self.dots).to_have_attribute("alt", text)

    async def says(self, text):
        await expect(self.page.get_by_text(text)).to_be_visible()

    async def turns_live(self):
        await expect(self.button("Live")).to_have_attribute("aria-pressed", "true")

    async def svg(self):
        return unquote((await self.dots.get_attribute("src")).partition(",")[2])

    async def drafts(self, **command):
        """Waits until this is what the card last asked to have drawn."""
        await until(
            lambda: [m["command"] for m in self.of_type("led_sign/draft")][-1:] == [command]
        )


async def _serve(route):
    path = route.request.url.removeprefix(f"http://{HOST}/")
    if path:
        await route.fulfill(
            path=(Path(__file__).parent if path == "hass.js" else INTEGRATION) / path
        )
    else:
        await route.fulfill(body=PAGE, content_type="text/html")


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def browser():
    expect.set_options(timeout=20000)
    async with launched() as browser:
        yield browser


@pytest_asyncio.fixture(loop_scope="module")
async def home(browser, tmp_path):
    page, errors = await browser.new_page(viewport={"width": 320, "height": 900}), []
    page.on("pageerror", lambda error: errors.append(error))
    async with Site(tmp_path) as site:
        home = Home(page, site)
        await page.route("**/*", _serve)
        await page.expose_function("ask", home.answer)
        await page.goto(f"http://{HOST}/")
        yield home
    await page.close()
    assert errors == []
