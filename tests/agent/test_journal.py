"""The journal of a real agent: what it has, and that it holds nothing up."""

import asyncio
import csv
import io
import json
import os
import resource
import signal
import sqlite3
import time
from contextlib import closing
from datetime import datetime

import pytest

from mqtt_agent.config import load_config
from mqtt_agent.config.journal import JournalSettings
from mqtt_agent.journal import database
from mqtt_agent.journal.database import Database, Row, Search
from mqtt_agent.journal.writer import Writer
from tests.support.http import BEARER, Web, as_user, users
from tests.support.site import QUICK, ROOT, until

GATE = "/api/signs/gate"
PEOPLE = users(관리실={"role": "write"}, reader={"role": "write", "relays": True})


@pytest.fixture
def web(site):
    web = Web(site, log_level="info")
    web.top = {"journal": {"keep": "400 days"}, "sign_defaults": {"timezone": "Asia/Seoul"}}
    return web


async def rows(web, query, count):
    """The oldest first, once there are so many and each has its result."""
    async with asyncio.timeout(20):
        while True:
            _, found = await web.ask(f"/api/journal?{query}")
            if len(found) >= count and all(row["status"] != "unconfirmed" for row in found):
                return found[::-1]
            await asyncio.sleep(0.1)


def told(found, *keys):
    return [tuple(row[key] for key in keys) for row in found]


async def test_it_says_who_did_what_and_what_the_sign_showed(site, web, cli):
    await web.start({"gate": {"show": {"text": ["B1 ", {"value": "b1"}]}, **QUICK}}, users=PEOPLE)
    board, client = web.boards["gate"], await site.connect()
    await client.sees("agent/main/availability", "online")
    await until(lambda: board.texts)
    await web.ask(GATE, {"values": {"b1": 7}})
    await web.ask(GATE, {"pulse_1": 1, "request_id": "12가3456"}, as_user("reader"))
    await web.ask(GATE, {"pulse_1": 1, "request_id": 2}, as_user("관리실"))
    await web.ask(GATE, {"brightness": 900}, as_user("관리실"))
    client.publish("gate/set", {"alert": {"id": "f", "text": "=화재", "relay": 2, "duration": 0}})
    await rows(web, "who=mqtt", 1)
    client.publish("gate/set/dismiss", "f")
    await rows(web, "who=mqtt", 2)
    board.power_off()
    await client.sees("gate/availability", "offline")
    board.power_on()
    await client.sees("gate/availability", "online")
    await cli("reload", "--config", web.configure(users=PEOPLE))

    assert told(await rows(web, "kind=agent", 2), "sign") == [(None,)] * 2
    assert told(await rows(web, "kind=command", 6), "who", "status") == [
        *(("config", "ok"), ("reader", "ok"), ("관리실", "forbidden"), ("관리실", "invalid")),
        *[("mqtt", "ok")] * 2,
    ]
    relays = await rows(web, "kind=relay&sign=gate", 4)
    assert told(relays, "who", "status")[:2] == [("reader", "ok"), ("관리실", "forbidden")]
    assert relays[0]["what"] == "pulse_1: 1 s (request 12가3456)"
    assert told(relays[2:4], "source", "what") == [
        ("the alert 'f'", "relay_2: ON"),
        ("the end of an alert", "relay_2: OFF"),
    ]
    every = await rows(web, "", 1)
    assert told([row for row in every if row["kind"] in ("shown", "ended")], "kind", "what") == [
        ("shown", "text: B1 --"),
        ("shown", "alert f: =화재"),
        ("ended", "alert f: =화재"),
    ]
    assert [row["kind"] for row in every if "line" in row["kind"]] == ["offline", "online"]
    at = datetime.fromisoformat(every[-1]["at"])
    assert (at.utcoffset().seconds, abs(at.timestamp() - time.time()) < 60) == (9 * 3600, True)
    assert len(await rows(web, f"who=관리실&until={at.date()}&from={every[0]['at']}", 3)) == 3
    assert (await web.ask("/api/journal?until=2020-01-01"))[1] == []
    assert (await web.ask("/api/journal?kind=relays"))[0] == 400

    paged, link = [], "?limit=5"
    while link:
        async with web.session.get(f"{web.url}/api/journal{link}", headers=BEARER) as answer:
            paged += await answer.json()
            link = "next" in answer.links and f"?{answer.links['next']['url'].query_string}"
    assert paged[::-1] == every
    await site.agent.stop(signal.SIGTERM)
    code, out, _ = await cli("journal", "--config", site.folder / "main.yaml", "--json")
    assert (code, json.loads(out)[0]["what"], json.loads(out)[1:]) == (0, "stopped", paged)
    assert (
        "=화재"
        in (await cli("journal", "--config", site.folder / "main.yaml", "--kind", "shown"))[1]
    )


async def test_turns_are_no_rows_and_a_dark_screen_shows_nothing(web):
    await web.start()
    await web.ask(GATE, {"screen": "OFF", "slides": [{"text": one, "duration": 1} for one in "AB"]})
    await asyncio.sleep(1.5)
    assert (await web.ask("/api/journal?kind=shown"))[1] == []
    await web.ask(GATE, {"screen": "ON"})
    await rows(web, "kind=shown", 2)
    await asyncio.sleep(2.5)
    await web.ask(GATE, {"slides": []})
    assert (len(await rows(web, "kind=ended", 2)), len(await rows(web, "kind=shown", 2))) == (2, 2)


async def test_a_row_has_a_notices_dates_and_names_a_wrong_field_once(web):
    await web.start()
    during = [{"until": "2999-02-10", "days": ["mon", "tue"]}, {"time": "09:00-10:00"}]
    await web.ask(GATE, {"slides": [{"text": "졸업식", "during": during}, "급식"]})
    await web.ask(GATE, {"brightness": "x"})
    notices, refused = await rows(web, "kind=command", 2)
    windows = "until 2999-02-10, days mon,tue or time 09:00-10:00"
    assert notices["what"] == f"slides: 졸업식 ({windows}) | 급식"
    assert refused["what"].startswith("brightness - brightness: expected")


def test_a_journal_whose_keys_are_all_commented_out_stays_on(tmp_path):
    (path := tmp_path / "c.yaml").write_text("journal:\n  # keep: 9 d\nsigns: {a: {url: COM3}}")
    assert load_config(path).journal.keep == 400 * 86400


async def test_its_csv_is_whole_has_its_korean_and_no_formula(site, web):
    now = int(time.time() * 1e6)
    with closing(Database()) as old:
        many = [
            Row(now - n, "gate", "command", "@a", "HTTP", "ok", "=화재,\n") for n in range(2500)
        ]
        old.add(site.folder / "journal.db", many)
    await web.start()
    _, text = await web.ask("/api/journal.csv?who=@a")
    head, *lines = csv.reader(io.StringIO(text, newline=""))
    assert head == ["\ufeffat", "sign", "kind", "who", "source", "status", "what"]
    assert [line[1:] for line in lines] == [
        ["gate", "command", "'@a", "HTTP", "ok", "'=화재,\n"]
    ] * 2500


async def test_after_a_kill_it_has_each_pulse_that_went_out_and_calls_no_other_ok(site, web, cli):
    await web.start({"gate": {"timeout": 20}, "dead": {"url": "tcp://127.0.0.1:1"}}, relays=True)
    board = web.boards["gate"]
    await web.ask(GATE, {"pulse_1": 1, "request_id": "answered"})
    await web.ask("/api/signs/dead", {"pulse_1": 1, "request_id": "away"})
    board.delay = 15
    asked = [asyncio.create_task(web.ask(GATE, {"pulse_2": 1, "request_id": "unanswered"}))]
    await until(lambda: len(board.pulses) == 2)
    asked.append(asyncio.create_task(web.ask(GATE, {"pulse_1": 2, "request_id": "waiting"})))
    path = site.folder / "journal.db"
    await until(lambda: len(database.find(path, Search(kind="relay"))) == 4)
    await site.agent.stop(signal.SIGKILL)
    await asyncio.gather(*asked, return_exceptions=True)
    found = {
        row.what.split("request ")[1].split(")")[0]: row.status
        for row in database.find(path, Search(kind="relay"))
    }
    assert found.pop("waiting") in ("unconfirmed", "offline")
    assert found == {"answered": "ok", "away": "offline", "unanswered": "unconfirmed"}


async def works(web, name):
    _, result = await web.ask(GATE, {"text": name, "pulse_1": 1, "request_id": name})
    assert (result["status"], web.boards["gate"].texts) == ("ok", {0: name})


async def test_texts_and_pulses_go_on_while_it_is_locked_and_its_rows_wait(site, web):
    await web.start(relays=True)
    await rows(web, "kind=agent", 1)
    path = site.folder / "journal.db"
    with closing(sqlite3.connect(path, timeout=20, isolation_level=None)) as other:
        other.execute("BEGIN EXCLUSIVE")
        await works(web, "Locked")
        await site.agent.times_logged("Cannot write the journal")
        assert "led_sign_journal_writable 0.0" in (await web.ask("/metrics"))[1]
    await works(web, "Free")
    assert (await rows(web, "kind=relay", 1))[-1]["status"] == "ok"


async def test_and_if_it_is_damaged(site, web):
    (site.folder / "journal.db").write_bytes(os.urandom(8192))
    await web.start(relays=True)
    await works(web, "Damaged")
    await site.agent.times_logged("The journal is damaged")
    assert len(await rows(web, "kind=relay", 1)) == 1
    assert (site.folder / "journal.db.damaged").stat().st_size == 8192


async def test_and_if_its_disk_is_full_and_then_it_says_that_rows_were_lost(site, web):
    await web.start(relays=True)
    await rows(web, "kind=agent", 1)
    limit = site.agent.child.pid, resource.RLIMIT_FSIZE
    before = resource.prlimit(*limit, ((site.folder / "journal.db-wal").stat().st_size, -1))
    await works(web, "Full")
    await site.agent.times_logged("Rows of the journal are being lost")
    await works(web, "Still")
    assert "led_sign_journal_lost_rows_total 0.0" not in (await web.ask("/metrics"))[1]
    resource.prlimit(*limit, before)
    await works(web, "Room")
    await site.agent.times_logged("The journal has lost")


@pytest.mark.parametrize("limit", [{"keep": 3600}, {"max_size": 200_000}])
async def test_the_oldest_rows_go(tmp_path, limit):
    path, now = tmp_path / "j", int(time.time())
    writer = Writer(JournalSettings(file=path, **limit))
    for age in range(0, 36000, 10):
        writer.put(Row((now - age) * 10**6, "gate", "shown", None, None, None, "x" * 200))

    def kept():
        return database.find(path, Search(limit=5000))

    await until(
        lambda: writer.lost or (path.exists() and path.stat().st_size and 0 < len(kept()) < 900)
    )
    await writer.close()
    assert (kept()[0].id, len(kept()) > 300, writer.lost) == (now * 10**6, True, 0)


def test_a_journal_of_version_1_opens_whole(tmp_path):
    with closing(sqlite3.connect(path := tmp_path / "j")) as file:
        file.executescript((ROOT / "tests/data/journal-1.sql").read_text(encoding="utf-8"))
    with closing(Database()) as journal:
        journal.add(path, [])
    [row] = database.find(path, Search(signs=["gate"]))
    assert row == (
        1798153200000000,
        "gate",
        "relay",
        "관리실",
        "HTTP 127.0.0.1",
        "ok",
        "pulse_1: 1 s",
    )
