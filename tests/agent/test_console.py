"""An attendant's day, in Chromium against a real agent."""

import re
from pathlib import Path

import pytest
from aiohttp import web as aiohttp_web
from playwright.async_api import expect

from tests.support.browser import grave_findings
from tests.support.configured import Configured
from tests.support.console import button, log_in, shot
from tests.support.http import TOKEN, Web, as_user, token_of, users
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
  server {{ listen {host}:{port};
    auth_basic signs; auth_basic_user_file {folder}/users;
    location /signs/ {{ proxy_pass {agent}/; }} }} }}"""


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
    await expect(tiles.nth(1).locator("img")).to_be_visible()
    roof.power_off()
    await expect(tiles.first).to_have_text(
        "RoofOffline: The sign does not answer. Check its power and its cable."
    )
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
    await expect(rows.locator("b")).to_have_text(["Wrong", "Done", "Done", "2 × Done"])
    await expect(rows.nth(2)).to_contain_text(f"{MARKUP}Alert: FIRE")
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


async def test_it_works_behind_nginx_under_a_path_and_basic_auth(site, page):
    web, port, folder = await Web(site).start(), free_port(), site.folder
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    folders = "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
    keys = {"folder": folder, "folders": folders, "host": HOST, "port": port, "agent": web.url}
    (config := folder / "nginx.conf").write_text(NGINX.format(**keys))
    (folder / "users").write_text("clerk:{PLAIN}secret\n")
    site.run("nginx", program("nginx"), "-e", "stderr", "-c", config)
    await until(lambda: listening(port))
    await log_in(page, f"http://clerk:secret@{HOST}:{port}/signs/#/signs/gate")
    await page.get_by_role("textbox", name="Text").fill("Proxied")
    await button(page, "Show").click()
    await until(lambda: web.boards["gate"].texts == {0: "Proxied"})


async def test_a_group_says_where_its_signs_differ_and_ends_only_what_a_row_shows(site, page):
    signs = {
        name: {"name": name.title(), "groups": "all", "show": name[0]} for name in ("aa", "ab", "b")
    }
    signs["b"]["relays"] = 0
    web = await Web(site).start(signs, relays=True)
    await web.ask("/api/signs/ab", {"brightness": 20, "screen": "OFF", "values": {"n": 1}})
    await log_in(page, f"{web.url}/#/")
    await expect(page.get_by_role("link", name="Ab")).to_contain_text("The screen is off")
    await page.get_by_role("link", name="all").click()
    await expect(page.locator(".members li")).to_have_text(["Aaa", "AbThe screen is off", "Bb"])
    await expect(page.get_by_role("switch")).to_have_text("Screen: differs")
    await expect(page.locator(".notices li")).to_have_text(
        ["TextaOnly on Aa, Ab", "TextbOnly on B"]
    )
    await expect(page.locator(".values li")).to_have_text("ndiffers")

    async def texts_are(*texts):
        while [row["showing"] for row in (await web.ask("/api/signs"))[1]] != list(texts):
            await page.wait_for_timeout(50)

    await button(page, "End: a").click()
    await texts_are("", "", "b")
    await button(page, "Undo: a").click()
    await texts_are("a", "a", "b")

    await button(page, "Pulse relay 1").click()
    await expect(page.get_by_role("dialog")).to_contain_text("on Aa, Ab:")
    await page.go_back()
    await page.go_forward()
    await button(page, "Pulse relay 1").click()  # no question is in its way
    await button(page, "Yes, pulse").click()
    await expect(page.get_by_text("Pulse relay 1: sent.")).to_be_visible()
    assert [len(board.pulses) for board in web.boards.values()] == [1, 1, 0]


async def test_values_are_offered_with_their_ages_and_push_no_other_command_out(site, page):
    show = {"rows": [["B1", {"value": "b1"}], ["B2", {"value": "b2"}]]}
    web = await Web(site, "info").start({"gate": {"name": "Gate", "show": show}}, relays=True)
    await web.ask("/api/signs/gate", {"pulse_1": 1, "request_id": 1})
    for number in range(201):
        await web.ask("/api/signs/gate", {"values": {"b1": number}})
    await log_in(page, f"{web.url}/#/signs/gate")
    await page.locator("summary", has_text="Values").click()
    await expect(page.locator(".values li")).to_have_text(
        [re.compile("b1200 · .* ago"), "b2not set"]
    )
    await page.get_by_placeholder("Name").fill("B2")
    await page.get_by_placeholder("Value").fill("7")
    await button(page, "Set").click()
    await expect(page.get_by_text("Did you mean “b2”?")).to_be_visible()
    await page.get_by_role("link", name="Commands").click()
    await expect(page.locator("tbody tr").last).to_contain_text("GatePulse relay 1: 1 s")


async def test_what_is_kept_for_offline_members_is_said_until_they_are_back(site, page):
    keys = {"groups": "all", "timeout": 0.6, "poll_interval": 0.3}
    web = await Web(site).start({"a": keys, "b": keys})
    web.boards["b"].power_off()
    await log_in(page, f"{web.url}/#/groups/all")
    await expect(page.get_by_text("1 of 2 online")).to_be_visible()
    await page.get_by_role("textbox", name="Text").fill("Later")
    await button(page, "Show").click()
    await expect(kept := page.get_by_text("when they are back")).to_be_visible()
    web.boards["b"].power_on()
    await expect(kept).to_have_count(0)


@pytest.mark.parametrize("scheme", ["light", "dark"])
async def test_on_a_phone_long_names_wrap_and_axe_finds_nothing_grave(site, page, scheme):
    name = "North car park, level B1, aisle 12, left"
    web = await Web(site).start(SIGNS | {"aisle": {"name": name}}, relays=True)
    web.boards["roof"].power_off()
    await web.ask("/api/signs/entry", {"values": {"n": 1}, "alert": {"text": "A", "duration": 0}})
    await web.ask("/api/signs/entry", {"color": "none"})
    await page.set_viewport_size({"width": 360, "height": 800})
    await page.emulate_media(color_scheme=scheme)
    await page.goto(web.url)
    assert await grave_findings(page) == []
    await log_in(page, web.url)
    assert await page.get_by_text(name).evaluate("name => name.scrollWidth <= name.clientWidth")
    pages = {"": ".offline", "signs/entry": ".alert", "groups/car-park": ".members li"}
    for path, last_part in (pages | {"commands": ".failed"}).items():
        await page.goto(f"{web.url}/#/{path}")
        await page.locator(last_part).first.wait_for()
        await page.evaluate("document.querySelectorAll('details').forEach((d) => (d.open = true))")
        await expect(page.locator("[data-locks~=moved]:visible")).to_have_count(0)
        assert await grave_findings(page) == [], path


async def test_each_source_has_its_value_age_and_trouble_and_a_count_is_corrected(site, page):
    values = {"free": {"count": {"up": "out"}}, "dust": {"topic": "air", "key": "pm"}}
    signs = {"gate": {"show": {"text": {"value": "free"}}}}
    http = {"port": (port := free_port()), "token": TOKEN}
    lot = await Configured(site).start({"http": http, "values": values, "signs": signs})
    for payload in ('{"pm": 31}', "{}"):
        lot.publish("air", payload)
    await log_in(page, f"http://{HOST}:{port}")
    await page.get_by_role("link", name="Values").click()
    rows = page.locator(".sources li")
    await expect(rows.first).to_contain_text(re.compile("dust31 · .* ago.*Trouble: .*no pm"))
    await expect(rows.last).to_contain_text("freenot set")
    await page.get_by_label("Correct: free").fill("12")
    await page.keyboard.press("Enter")
    await lot.shows("gate", "12")
    await expect(rows.last).to_contain_text("free12 ·")
    await shot(page, "sources")
    assert await grave_findings(page) == []


async def test_each_user_is_named_and_is_offered_only_what_they_may_do(site, page):
    web = Web(site)
    buzz = {"alert": {"text": "화재", "relay": 1, "duration": 0}}
    web.top = {"journal": True, "presets": {"buzz": buzz, "closed": {"text": "휴무"}}}
    people = users(
        감시={"role": "view"},
        관리실={"role": "write", "signs": "entry"},
        소장={"role": "manage", "relays": True},
    )
    await web.start(SIGNS, users=people)
    await web.ask("/api/signs/entry", {"preset": "buzz", "slides": ["공지"]}, as_user("소장"))
    await web.ask("/api/signs/entry", {"pulse_2": 1, "request_id": 1}, as_user("관리실"))
    links, buttons = (
        page.locator("nav").get_by_role("link"),
        page.locator("main").get_by_role("button"),
    )

    await log_in(page, f"{web.url}/#/signs/entry", token_of("감시"))
    await expect(page.locator(".who")).to_have_text("감시 · may view")
    await expect(page.get_by_text("공지", exact=True)).to_be_visible()
    await expect(links).to_have_text(["Signs"])
    await expect(buttons).to_have_text(["Live"])
    await page.get_by_role("link", name="Notices with dates").click()
    await expect(page.get_by_label("Row 1: Text")).not_to_be_editable()
    await expect(buttons).to_have_text(["Now", "Download as CSV"])
    await button(page, "Log out").click()

    await log_in(page, web.url, token_of("관리실"))
    await expect(page.locator(".wall b")).to_have_text(["Entry"])
    await page.get_by_role("link", name="Entry").click()
    await expect(button(page, "closed")).to_be_visible()
    await expect(button(page, "End: 공지")).to_be_visible()
    for name in ("buzz", "End: 화재", "Pulse relay 1"):
        await expect(button(page, name)).to_be_hidden()
    await expect(page.get_by_text("Last frames")).to_be_hidden()
    await page.goto(f"{web.url}/#/journal")
    await expect(page.locator(".wall b")).to_have_text(["Entry"])
    await button(page, "Log out").click()

    await log_in(page, web.url, token_of("소장"))
    await page.get_by_role("link", name="Journal").click()
    await expect(page.locator("tbody tr").first).to_be_visible()
    await shot(page, "journal")
    assert await grave_findings(page) == []
    await page.get_by_label("Sign", exact=True).select_option("entry")
    await page.get_by_label("Person").fill("관리실")
    await page.get_by_label("From").fill("2020-01-01")
    await expect(page.locator("tbody b")).to_have_text(["Not allowed"] * 2)
    async with page.expect_download() as coming:
        await button(page, "Download as CSV").click()
    assert Path(await (await coming.value).path()).read_text("utf-8").count("관리실") == 2
    await page.set_viewport_size({"width": 360, "height": 800})
    await button(page, "한국어").click()
    await expect(page.locator("tbody tr").first).to_be_visible()
    await shot(page, "journal-phone")
    assert await page.evaluate("document.documentElement.scrollWidth") == 360
