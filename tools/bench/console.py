"""The console on 1,000 signs: its wall beside `led-sign status`, and what it costs an alert."""

import asyncio
import subprocess
import sys
from statistics import median

from tests.support.browser import launched
from tests.support.http import TOKEN, Web
from tests.support.site import ROOT, until

from .fleet import Fleet
from .parts import now, publisher
from .table import ratio

_SIGNS, _CONSOLES, _ROUNDS, _ALERTS = 1000, 5, 3, 5


async def _open(context, url):
    """Returns the page, and the seconds until the first signs are there in dots."""
    page, began = await context.new_page(), now()
    await page.goto(url)
    await page.get_by_text(f"{_SIGNS} of {_SIGNS} online").wait_for()
    await page.locator(".wall img").nth(11).wait_for()
    return page, now() - began


async def _status_seconds(config):
    command, began = [sys.executable, "-m", "mqtt_agent", "status", "--config", config], now()
    await asyncio.to_thread(subprocess.run, command, cwd=ROOT, capture_output=True, check=True)
    return now() - began


async def console(site):
    fleet, publish = await Fleet(site, _SIGNS).ready(), publisher(site)
    signs = {
        f"s{n}": {"url": f"tcp://{at}", "groups": "all"} for n, at in enumerate(fleet.addresses)
    }
    client = await site.connect("led_sign/+/availability")
    web = await Web(site, log_level="info").start(signs)
    await until(lambda: list(client.latest.values()).count("online") == _SIGNS, timeout=120)
    client.close()

    def send(text):
        publish("led_sign/group/all/set/alert", text)

    async def alert_times(name):
        return [(await fleet.time_to_all(send, f"{name} {n}"))[1] for n in range(_ALERTS)]

    alone, watched, walls, statuses = [], [], [], []
    async with launched() as browser:
        context = await browser.new_context()
        await context.add_init_script(f"localStorage.setItem('led-sign token /', '{TOKEN}')")
        for turn in range(_ROUNDS):  # in turn, so that both meet the same machine
            statuses.append(await _status_seconds(web.configure()))
            alone += await alert_times(f"A{turn}")
            opened = [await _open(context, web.url) for _ in range(_CONSOLES)]
            walls.append(opened[0][1])
            watched += await alert_times(f"W{turn}")
            for page, _ in opened:
                await page.close()
    ratio(
        "The wall of 1,000 signs, against led-sign status", median(walls), median(statuses), 2, "s"
    )
    name = "A group's alert with five consoles open, against none"
    ratio(name, median(watched), median(alone), 1.2, "ms")
