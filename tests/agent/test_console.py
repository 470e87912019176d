"""An attendant's day, in Chromium against a real agent. With SHOTS set, it leaves screenshots."""

import os

import pytest
from aiohttp import web as aiohttp_web
from playwright.async_api import expect

from tests.support.browser import chromium
from tests.support.http import TOKEN, Web
from tests.support.screen import picture
from tests.support.site import HOST, free_port, listening, program, until

MARKUP = "<img src=x>&'"
SIGNS = {
    "entry": {"name": "Entry", "groups": "car-park", "show": "Welcome"},
    "exit": {"name": MARKUP, "groups": "car-park", "show": "안녕히 가세요"},
    "roof": {"name": "Roof", "timeout": 0.5, "poll_interval": 0.3, "show": "Roof 12"},
}
NGINX = """daemon off; master_process off; pid {folder}/nginx.pid; events {{}}
http {{ access_log off; {folders}
  server {{ listen {host}:{port}; location /signs/ {{ proxy_pass {agent}/; }} }} }}"""


@pytest.fixture
async def page():
    expect.set_options(timeout=20000)
    errors = []
    async with chromium(viewport={"width": 1100, "height": 900}) as page:
        page.on("pageerror", lambda error: errors.append(error))
        page.on("console", lambda said: "Content Security" in said.text and errors.append(said))
        yield page
    assert errors == []


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


async def log_in(page, url, token=TOKEN):
    await page.goto(url)
    await page.get_by_label("Token").fill(token)
    await page.keyboard.press("Enter")


async def shot(page, name):
    if folder := os.environ.get("SHOTS"):
        await page.wait_for_timeout(1500)
        await page.screenshot(path=f"{folder}/{name}.png")


async def test_an_attendant_finds_an_offline_sign_writes_on_a_group_and_ends_an_alert(site, page):
    web = await Web(site).start(SIGNS)
    entry, out, roof = web.boards.values()
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    await log_in(page, web.url, "wrong")
    await expect(page.get_by_role("alert")).to_have_text("That is not the token.")
    await log_in(page, web.url)
    tiles = page.get_by_role("listitem")
    await expect(tiles.locator("b")).to_have_text([MARKUP, "Entry", "Roof"])
    await expect(tiles.nth(1).get_by_role("img", name="Welcome")).to_be_visible()
    roof.power_off()
    await expect(tiles.first).to_have_text("RoofOffline: no reply from the sign")
    await shot(page, "wall")
    await page.get_by_role("searchbox").fill("안녕")
    await expect(tiles.locator("b")).to_have_text([MARKUP])

    await page.reload()  # it does not ask again
    await page.get_by_role("link", name="car-park").click()
    await page.get_by_role("textbox", name="Text").fill(MARKUP)
    await button(page, "Show").click()
    await until(lambda: entry.texts == out.texts and entry.texts[0].startswith("<img"))
    await web.ask("/api/signs/exit", {"alert": {"id": "f", "text": "FIRE", "duration": 0}})
    await expect(button(page, "End: FIRE")).to_be_visible()
    await shot(page, "group")
    await button(page, "End: FIRE").click()
    await until(lambda: entry.texts == out.texts)
    assert await page.get_by_role("button", name="Pulse").count() == 0

    (await site.connect()).publish("entry/set/brightness", "900")
    await page.get_by_role("link", name="Commands").click()
    rows = page.locator("tbody tr")
    await expect(rows.locator("b")).to_have_text(["invalid", "2 × ok", "ok", "2 × ok"])
    await expect(rows.locator("td:nth-child(2)")).to_contain_text(["MQTT", "console", "HTTP"])
    await shot(page, "history")
    assert [url for url in asked if TOKEN in url or not url.startswith((web.url, "data:"))] == []

    await site.agent.stop()
    await expect(page.get_by_role("alert")).to_contain_text("The agent does not answer")


async def test_on_a_phone_in_korean_a_board_gets_its_values_and_a_relay_asks_first(site, page):
    web = await Web(site).start(SIGNS, relays=True)
    board = web.boards["entry"]
    await page.set_viewport_size({"width": 360, "height": 1000})
    await page.emulate_media(color_scheme="dark")
    await log_in(page, web.url)
    await page.get_by_role("link", name="Entry").wait_for()
    await shot(page, "wall-phone")
    await page.get_by_role("link", name="Entry").click()
    await page.get_by_role("textbox", name="Text").fill("Half done")
    await button(page, "한국어").click()
    await expect(page.get_by_role("textbox", name="문구")).to_have_value("Half done")
    await button(page, "현황판").click()
    await button(page, "주차장").click()
    for name in ("b1", "b2"):
        await page.get_by_role("searchbox").fill(name)
        await page.keyboard.press("Enter")
    await button(page, "표시").click()
    await page.locator("summary", has_text="값").click()
    await page.get_by_placeholder("이름").fill("b2")
    await page.get_by_placeholder("값").fill("0")
    await button(page, "설정").click()
    await until(lambda: [row.split() for row in picture(board)] == [["B1", "--"], ["B2", "만차"]])
    await page.get_by_text("최근 프레임").click()
    await expect(page.locator("#frames")).to_contain_text("만차".encode("cp949").hex(" ").upper())
    await page.get_by_role("button", name="2행 2번째 칸").click()
    await shot(page, "sign-phone")
    assert await page.evaluate("document.documentElement.scrollWidth") == 360

    for answer in ("취소", "보내기"):
        await button(page, "릴레이 1 펄스").click()
        await shot(page, "question")
        assert not board.pulses
        await button(page, answer).click()
    await expect(page.get_by_text("보냈습니다")).to_be_visible()
    assert list(board.pulses) == [(1, 10)]


async def test_another_sites_page_gets_nothing_from_a_browser_that_is_logged_in(site, page):
    web = await Web(site).start(relays=True)
    await log_in(page, web.url)
    await expect(page.get_by_role("listitem")).to_have_count(1)

    async def other_page(request):
        return aiohttp_web.Response(
            text=f'<iframe src="{web.url}"></iframe>', content_type="text/html"
        )

    await (runner := aiohttp_web.ServerRunner(aiohttp_web.Server(other_page))).setup()
    site.push_async_callback(runner.cleanup)
    await aiohttp_web.TCPSite(runner, HOST, port := free_port()).start()
    other = await page.context.new_page()
    await other.goto(f"http://{HOST}:{port}/")
    outcomes = await other.evaluate(
        """async ([url, token]) => {
            const post = { method: "POST", body: "Theirs", credentials: "include" };
            const tries = await Promise.allSettled([
                fetch(`${url}/api/signs/gate`, { ...post, mode: "no-cors" }),
                fetch(`${url}/api/signs/gate`, { ...post, headers: { Authorization: token } }),
                fetch(`${url}/health`),
            ]);
            return tries.map((one) => one.status);
        }""",
        [web.url, f"Bearer {TOKEN}"],
    )
    assert (outcomes, web.boards["gate"].texts) == (["rejected"] * 3, {})
    assert await other.frames[1].locator("nav").count() == 0


async def test_it_works_behind_nginx_under_a_path(site, page):
    web, port, folder = await Web(site).start(), free_port(), site.folder
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    folders = "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
    keys = {"folder": folder, "folders": folders, "host": HOST, "port": port, "agent": web.url}
    (config := folder / "nginx.conf").write_text(NGINX.format(**keys))
    site.run("nginx", program("nginx"), "-e", "stderr", "-c", config)
    await until(lambda: listening(port))
    await log_in(page, f"http://{HOST}:{port}/signs/#/signs/gate")
    await page.get_by_role("textbox", name="Text").fill("Proxied")
    await button(page, "Show").click()
    await until(lambda: web.boards["gate"].texts == {0: "Proxied"})
