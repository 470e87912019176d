"""What the journal and the metrics cost."""

import asyncio
import json
import re
import sqlite3
import time
from contextlib import closing
from datetime import date, timedelta
from statistics import median

import aiohttp

from mqtt_agent.journal.database import Database
from tests.support.http import BEARER, TOKEN
from tests.support.site import HOST, free_port, until

from .fleet import Fleet
from .parts import now, publisher
from .sources import start
from .table import ratio, row

_SIGNS, _ROUNDS, _ALERTS = 1000, 3, 5
_ROWS, _DAYS, _THEIR_SIGNS = 10_000_000, 400, 100


def _signs_of(fleet):
    return {
        f"s{n}": {"url": f"tcp://{at}", "groups": "all"} for n, at in enumerate(fleet.addresses)
    }


async def journal(site):
    fleet, publish = await Fleet(site, _SIGNS).ready(), publisher(site)
    client, times = await site.connect("led_sign/+/result"), {True: [], False: []}

    def send(text):
        publish("led_sign/group/all/set", json.dumps({"alert": {"text": text, "duration": 0}}))

    for turn in range(2 * _ROUNDS):  # in turn, so that both meet the same machine
        agent = await start(site, f"journal{turn}", _signs_of(fleet), journal=bool(turn % 2))
        for number in range(_ALERTS):
            client.results.clear()
            sent, took = await fleet.time_to_all(send, f"J{turn} {number}")
            await until(lambda: len(client.results) == _SIGNS, timeout=60)
            times[bool(turn % 2)].append((took, 1000 * (client.last_result_at - sent)))
        await agent.stop()
    for at, name in enumerate(("A group's alert", "Its last result")):
        ours, theirs = (median(one[at] for one in times[has]) for has in (True, False))
        ratio(f"{name} at 1,000 signs with the journal, against none", ours, theirs, 1.1, "ms")


def _fill(path):
    with closing(Database()) as journal:
        journal.add(path, [])
    step, last = _DAYS * 86400 * 10**6 // _ROWS, int(time.time() * 10**6)
    with closing(sqlite3.connect(path, isolation_level=None)) as file:
        file.executescript(f"""
            PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -400000;
            WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < {_ROWS})
            INSERT INTO rows SELECT {last} - ({_ROWS} - i) * {step}, 's' || (i % {_THEIR_SIGNS}),
                'command', 'mqtt', 'MQTT led_sign/gate/set', 'ok', 'text: ' || i FROM n;
        """)


async def long_journal(site):
    await asyncio.to_thread(_fill, site.folder / "journal.db")
    http, keep = {"port": free_port(), "token": TOKEN}, {"keep": "500 days", "max_size": "9 GB"}
    await start(site, "long", {"s7": {"url": "simulator://"}}, http=http, journal=keep)
    times = []
    for back in (390, 200, 3):
        day, began = date.today() - timedelta(back), now()
        url = f"http://{HOST}:{http['port']}/api/journal.csv?sign=s7&from={day}&until={day}"
        async with aiohttp.request("GET", url, headers=BEARER) as answer:
            count = (await answer.text()).count("\n") - 1
        assert abs(count - _ROWS / _DAYS / _THEIR_SIGNS) < 20, count
        times.append(now() - began)
    size = (site.folder / "journal.db").stat().st_size / _ROWS
    name = "A day's rows of one sign, from 10 million"
    row(
        name,
        f"{max(times):.3f} s",
        "under 1 s",
        max(times) < 1,
        f"{count} rows; {size:.0f} bytes each",
    )


async def scrape(site):
    fleet, http = await Fleet(site, 10_000).ready(), {"port": free_port(), "token": TOKEN}
    client = await site.connect("led_sign/+/result")
    agent = await start(site, "scrape", _signs_of(fleet), "tools.bench.watched_agent", http=http)
    client.publish("group/all/set", "Hello")
    await until(lambda: len(client.results) == fleet.count, timeout=300)
    await asyncio.sleep(15)
    seen, times = len(agent.log), []
    for _ in range(5):
        url, began = f"http://{HOST}:{http['port']}/metrics", now()
        async with aiohttp.request("GET", url, headers=BEARER) as answer:
            assert (await answer.text()).count("led_sign_online{") == fleet.count
        times.append(now() - began)
    held = max(map(int, re.findall(r"held (\d+)", agent.log[seen:])), default=10)
    name = "The longest hold of the loop during scrapes of 10,000 signs"
    row(name, f"{held} ms", "100 ms", held <= 100, f"a scrape takes {median(times):.2f} s")
