"""The console's relay buttons, in Chromium and through a link that fails. PRESSES sets how many."""

import asyncio
import os
import random
import time
from collections import Counter

import pytest
from playwright.async_api import expect

from tests.support.console import button, log_in
from tests.support.http import Web
from tests.support.lossy_proxy import FAULTS, LossyProxy
from tests.support.site import until

GATE = "릴레이 1 펄스"
SIGNS = 4
PRESSES = int(os.environ.get("PRESSES", "12"))
TOLD = {"보냈습니다": "sent", "보내지 않았습니다": "not sent", "알 수 없습니다": "unknown"}


async def press(page):
    """Returns the moment just after the tap."""
    await button(page, GATE).click()
    await button(page, "보내기").click()
    return time.monotonic()


async def outcome(page):
    await expect(button(page, GATE)).to_be_visible(timeout=90000)
    said = await page.locator(".controls .remarks").inner_text()
    [told] = (told for words, told in TOLD.items() if words in said)
    return told


async def open_gate(page, url, name="gate"):
    await log_in(page, f"{url}/#/signs/{name}")
    await button(page, "한국어").click()


def only_presses(faults):
    return lambda request: next(faults, ("none", 0)) if "/press/" in request.path else ("none", 0)


@pytest.mark.timeout(120 + 10 * PRESSES)
async def test_a_press_opens_a_gate_once_and_in_time_or_not_at_all_and_the_page_says_which(
    site, page
):
    dice, told, delays = random.Random(1), Counter(), []

    def choose(request):
        if "/press/" in request.path:
            return dice.choice(FAULTS), dice.uniform(0, 8)
        is_struck = "/console/signs" in request.path and dice.random() < 0.1
        return dice.choice(FAULTS) if is_struck else "none", dice.uniform(0, 3)

    web = await Web(site, "info").start({f"s{n}": {} for n in range(SIGNS)}, relays=True)
    proxy = await LossyProxy(web.url, choose).start(site)
    await open_gate(page, proxy.url)

    async def attend(name, board):
        own, opened, switch = await page.context.new_page(), [], board._switch
        board._switch = lambda values: (opened.append(time.monotonic()), switch(values))
        await own.goto(f"{proxy.url}/#/signs/{name}")
        count = 0
        for _ in range(PRESSES // SIGNS):
            tapped = await press(own)
            told[said := await outcome(own)] += 1
            count += said == "sent"
            assert len(opened) == count, said
            if said == "sent":
                delays.append(opened[-1] - tapped)
        return board, count

    counts = await asyncio.gather(*map(attend, web.boards, web.boards.values()))
    await asyncio.wait([*proxy.late, asyncio.create_task(asyncio.sleep(0))])
    assert all(len(board.pulses) == min(count, board.pulses.maxlen) for board, count in counts)
    assert max(delays) < 5
    assert "unknown" not in told
    print(dict(told), f"the latest opened {max(delays):.2f} s after its tap")


async def test_a_stalled_press_says_so_and_never_goes_out(site, page):
    web = await Web(site).start(relays=True)
    proxy = await LossyProxy(web.url, only_presses(iter([("stall", 5.5)]))).start(site)
    await open_gate(page, proxy.url)
    await press(page)
    await expect(button(page, f"{GATE}: 보내는 중…")).to_be_disabled()
    assert await outcome(page) == "not sent"
    assert not web.boards["gate"].pulses


async def test_a_reloaded_page_learns_from_a_restarted_agent_what_became_of_its_press(site, page):
    web, faults = await Web(site).start(relays=True), [("lose answer", 0)]
    proxy = await LossyProxy(web.url, only_presses(iter(lambda: faults[0], None))).start(site)
    await open_gate(page, proxy.url)
    await press(page)
    await until(lambda: any('"ok"' in f.read_text() for f in site.folder.glob("*.switchings")))
    await site.agent.stop()
    site.agent.start()
    await web.up()
    faults[0] = "none", 0
    await page.reload()
    await expect(page.get_by_text("보냈습니다")).to_be_visible()
    assert len(web.boards["gate"].pulses) == 1


async def test_a_press_that_was_not_sent_stays_so_and_a_foreign_stamp_opens_nothing(site):
    web = await Web(site).start(relays=True)
    fresh = (await web.ask("/console/signs/gate"))[1]["stamp"]
    for name, stamp, status in (("a", "", "offline"), ("a", fresh, "offline"), ("b", fresh, "ok")):
        _, [answer] = await web.ask(f"/console/signs/gate/press/1?id={name}&stamp={stamp}", {})
        assert answer["status"] == status
    assert len(web.boards["gate"].pulses) == 1
