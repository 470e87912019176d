"""The routes of docs/http.md, on a real agent."""

import asyncio
import json
import signal
import subprocess
import sys

import aiohttp
import pytest

from tests.support.http import BEARER, TOKEN, Web
from tests.support.site import HOST, ROOT, free_port, listening, until

GATE, PULSE = "/api/signs/gate", {"pulse_1": 1, "request_id": "car-1"}
PAIR = {"gate": {"groups": "all"}, "door": {"groups": "all"}}


@pytest.fixture
def web(site):
    return Web(site)


async def test_a_command_shows_on_the_board_and_on_mqtt(site, web, cli):
    await web.start(PAIR)
    client = await site.connect()
    await client.sees("agent/main/availability", "online")
    status, result = await web.ask(GATE, "주차 🔥".encode())
    assert (status, result["status"], web.boards["gate"].texts) == (200, "ok", {0: "주차"})
    await until(lambda: client.results == [result])
    assert await web.ask(GATE) == (200, client.state() | {"availability": "online"})
    assert "<title>주차<" in (await web.ask(f"{GATE}/preview.svg"))[1]

    status, results = await web.ask("/api/groups/all", {"alert": "FIRE"})
    assert (status, [(r["sign"], r["status"]) for r in results]) == (200, [(n, "ok") for n in PAIR])
    await until(lambda: len(client.results) == 3)
    _, out, _ = await cli("status", "--config", web.configure(), "--json")
    assert await web.ask("/api/signs") == (200, json.loads(out))


async def test_each_result_has_its_status_code(web):
    await web.start({"gate": {}, "away": {"url": f"tcp://{HOST}:{free_port()}"}})
    for path, body, status, word in (
        (GATE, {"color": "x"}, 400, "invalid"),
        (GATE, b"", 400, "invalid"),
        (GATE, b"{", 400, "invalid"),
        *((GATE, f'{{"text": {"[" * n}{"]" * n}}}', 400, "invalid") for n in range(960, 990)),
        ("/api/signs/away", "Later", 200, "deferred"),
        ("/api/signs/away", {"sync_clock": True}, 409, "offline"),
        ("/api/signs/nobody", "A", 404, None),
        ("/api/groups/gate", "A", 404, None),
    ):
        code, answer = await web.ask(path, body)
        assert (code, answer.get("status")) == (status, word), (path, body)


async def test_it_works_while_the_broker_is_away_and_health_tells(site, web):
    await web.start()
    await web.gets("/health", 200)
    await site.broker.stop()
    await web.gets("/health", 503)
    assert await web.ask("/health", headers={}) == (503, "")
    assert (await web.ask(GATE, "Alone"))[1]["status"] == "ok"
    await site.broker.up()
    await web.gets("/health", 200)
    (site.folder / "main.json").unlink()
    (site.folder / "main.json/in the way").mkdir(parents=True)
    assert "could not be stored" in (await web.ask(GATE, {"alert": "A"}))[1]["warnings"][0]
    assert (await web.ask("/health"))[0] == 503


async def test_without_relays_nothing_switches_an_output_on(web):
    await web.start()
    for body in (PULSE, {"relay_1": "ON", "text": "A"}, {"alert": {"text": "A", "relay": 1}}):
        for path in (GATE, "/console/signs/gate"):
            assert (await web.ask(path, body))[0] == 403
    assert (await web.ask(GATE, {"relay_1": "OFF"}))[0] == 200
    board = web.boards["gate"]
    assert (board.texts, list(board.pulses), board.relays[1]) == ({}, [], False)


async def test_a_pulse_needs_an_id_and_its_retry_gets_the_first_result(web):
    await web.start(PAIR, relays=True)
    gate, door = web.boards.values()
    status, result = await web.ask(GATE, {"pulse_1": 1})
    assert (status, result["field"]) == (400, "request_id")
    answers = await asyncio.gather(*(web.ask(GATE, PULSE) for _ in range(3)))
    assert (answers, len(gate.pulses)) == ([(200, answers[0][1])] * 3, 1)
    for path in (GATE, "/api/groups/all"):
        assert (await web.ask(path, PULSE | {"pulse_1": 2}))[0] == 409
    assert (await web.ask("/api/groups/all", PULSE))[0] == 200
    assert (list(gate.pulses), list(door.pulses)) == ([(1, 10)], [(1, 10)])
    for text in "AB":
        await web.ask(GATE, {"text": text, "relay_2": "OFF", "request_id": "car-1"})
        assert gate.texts == {0: text}


async def test_a_pulse_that_cannot_have_gone_out_may_be_tried_again(web):
    await web.start({"gate": {"timeout": 0.3, "poll_interval": 0.2}}, relays=True)
    board = web.boards["gate"]

    async def is_now(availability):
        while (await web.ask(GATE))[1]["availability"] != availability:
            await asyncio.sleep(0.05)

    board.power_off()
    await is_now("offline")
    assert (await web.ask(GATE, PULSE))[1]["status"] == "offline"
    board.power_on()
    await is_now("online")
    await web.ask(GATE, PULSE)
    await until(lambda: list(board.pulses) == [(1, 10)])


@pytest.mark.parametrize("answered", [False, True])
async def test_a_pulse_that_is_retried_across_a_kill_fires_once(site, web, answered):
    await web.start(relays=True)
    board = web.boards["gate"]
    board.mute, board.only = not answered, {0x4E}
    first = asyncio.create_task(web.ask(GATE, PULSE))
    await until(lambda: board.pulses)
    if answered:
        await first
    await site.agent.stop()
    await asyncio.gather(first, return_exceptions=True)
    board.mute = False
    site.agent.start()
    await web.up()
    await web.ask(GATE, "Back")
    status, result = await web.ask(GATE, PULSE)
    assert (status, result["status"]) == ((200, "ok") if answered else (409, "unconfirmed"))
    assert list(board.pulses) == [(1, 10)]


@pytest.mark.parametrize("connected", [False, True])
async def test_a_pulse_that_waited_out_a_stall_is_dropped(site, web, connected):
    await web.start(relays=True)
    if connected:
        await web.ask(GATE, "Hello")
    with site.agent.paused():
        late = asyncio.create_task(web.ask(GATE, PULSE))
        await asyncio.sleep(5.5)
    status, result = await late
    assert (status, result["status"], list(web.boards["gate"].pulses)) == (409, "offline", [])


async def test_a_reload_changes_the_token_and_the_port_or_nothing(site, web, cli):
    await web.start()
    old, other = web.port, {"Authorization": f"Bearer {TOKEN}2"}
    code, _, error = await cli("reload", "--config", web.configure(port=site.broker.port))
    assert (code, "cannot listen" in error, (await web.ask(GATE))[0]) == (2, True, 200)
    kept_alive = f"{web.url}{GATE}"
    web.port = free_port()
    web.url = f"http://{HOST}:{web.port}"
    await cli("reload", "--config", web.configure(token=f"{TOKEN}2"))
    statuses = [(await web.ask(GATE, headers=headers))[0] for headers in (BEARER, other)]
    assert (statuses, listening(old)) == ([401, 200], False)
    with pytest.raises(aiohttp.ClientError):
        await web.session.get(kept_alive, headers=other)
    await cli("reload", "--config", site.configure(web.signs))
    with pytest.raises(aiohttp.ClientError):
        await web.ask(GATE, headers=other)
    assert await site.agent.stop(signal.SIGTERM) == 0
    assert "Traceback" not in site.agent.log


def test_without_http_aiohttp_is_not_imported(tmp_path):
    (config := tmp_path / "config.yaml").write_text(
        f"mqtt: {{host: {HOST}, port: {free_port()}}}\nsigns: {{a: {{url: 'simulator://'}}}}"
    )
    program = """
import asyncio, pathlib, sys
import mqtt_agent.cli
from mqtt_agent.agent import Agent
from mqtt_agent.config import load_config
async def main():
    await (agent := Agent(load_config(pathlib.Path(sys.argv[1])))).start()
    await agent.stop()
asyncio.run(main())
print("aiohttp" in sys.modules)
"""
    assert subprocess.check_output([sys.executable, "-c", program, config], cwd=ROOT) == b"False\n"
