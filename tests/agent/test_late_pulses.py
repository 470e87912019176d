"""A gate never opens long after it was asked to, whatever held the command up on its way."""

import asyncio
import json
import os
import subprocess
import sys

import pytest

from tests.support.scripted_broker import PINGREQ, UNSUBSCRIBE, packet
from tests.support.site import HOST, PATIENT, board_for, free_port, until

LATE = 6.5  # seconds


class Way:
    """A relay between the agent and its broker, which can be slow or hold all back."""

    def __init__(self, port, delay=0):
        self.port, self._target, self._delay = free_port(), port, delay
        self.open = asyncio.Event()
        self.open.set()
        self._tasks = []

    async def up(self, site):
        self._server = await asyncio.start_server(self._serve, HOST, self.port)
        site.callback(self._close)
        return self

    def _close(self):
        self._server.close()
        for task in self._tasks:
            task.cancel()

    async def _serve(self, reader, writer):
        far_reader, far_writer = await asyncio.open_connection(HOST, self._target)
        for ends in ((reader, far_writer), (far_reader, writer)):
            self._tasks.append(asyncio.create_task(self._pass_on(*ends)))

    async def _pass_on(self, reader, writer):
        try:
            while data := await reader.read(65536):
                await self.open.wait()
                asyncio.get_running_loop().call_later(self._delay, writer.write, data)
        finally:
            writer.close()


async def behind(site, delay=0):
    await site.start_broker()
    client, way = await site.connect(), await Way(site.broker.port, delay).up(site)
    line = await site.serve(board := board_for())
    site.start_agent({"gate": {"url": line.url, **PATIENT}}, port=way.port)
    await until(lambda: client.read("agent/main/availability") == "online", timeout=60)
    return client, board, way


async def check_that_only_what_switches_on_is_refused(client, board):
    await until(lambda: len(client.results) == 4)
    results = {result["request_id"]: result for result in client.results}
    assert results["mixed"]["results"] == {"pulse_1": "offline", "text": "ok"}
    assert "may have waited" in results["mixed"]["message"]
    assert [results[name]["status"] for name in ("on", "off", "end")] == ["offline", "ok", "ok"]
    assert (list(board.pulses), board.relays[2], board.texts) == ([], False, {0: "Open"})
    await asyncio.sleep(1.5)
    assert (await client.ask("gate/set", {"pulse_1": 1}))["status"] == "ok"


def publish_four(client):
    client.publish("gate/set", {"pulse_1": 1, "text": "Open", "request_id": "mixed"})
    client.publish("gate/set", {"relay_2": "OFF", "request_id": "off"})
    client.publish("gate/set", {"relay_2": "ON", "request_id": "on"})
    client.publish("gate/set", {"dismiss": True, "request_id": "end"})


async def test_after_a_cut_on_the_way_from_the_broker(site):
    client, board, way = await behind(site)
    way.open.clear()
    publish_four(client)
    await asyncio.sleep(LATE)
    way.open.set()
    await check_that_only_what_switches_on_is_refused(client, board)


async def test_after_the_agent_was_stopped(site):
    client, board = await site.gate(**PATIENT)
    with site.agent.paused():
        publish_four(client)
        await asyncio.sleep(LATE)
    await check_that_only_what_switches_on_is_refused(client, board)


async def test_a_slow_link_that_is_healthy_gets_its_pulses(site):
    client, board, _ = await behind(site, delay=1.2)
    for _ in range(3):
        client.publish("gate/set", {"pulse_1": 1})
        await asyncio.sleep(0.4)
    await until(lambda: len(client.results) == 3)
    assert ([result["status"] for result in client.results], len(board.pulses)) == (["ok"] * 3, 3)


async def test_answers_to_pings_that_a_broker_has_dropped_do_not_age_later_pulses(site, scripted):
    board, handle, dropped = await site.scripted_gate(), scripted._handle, []

    def dropping(header, body):
        if header >> 4 == PINGREQ and len(dropped) < 6:
            dropped.append(body)
        elif header >> 4 == UNSUBSCRIBE:
            scripted.write(packet(0xB0, body[:2] + b"\0\x11"))
            dropped.append("mark")
        else:
            handle(header, body)

    scripted._handle = dropping
    await until(lambda: "mark" in dropped)
    assert (await scripted.ask("gate/set", '{"pulse_1": 1}'))["status"] == "ok"
    assert len(board.pulses) == 1


async def test_a_log_that_nobody_reads_holds_nothing_up(site):
    await site.start_broker()
    client, line = await site.connect(), await site.serve(board := board_for())
    config = site.configure({"gate": {"url": line.url, "name": "g" * 100, **PATIENT}})
    reading, writing = os.pipe()
    site.callback(os.close, reading)
    os.set_blocking(writing, False)
    with pytest.raises(BlockingIOError):
        while True:
            os.write(writing, b"\n")
    os.set_blocking(writing, True)
    command = [sys.executable, "-m", "mqtt_agent", "agent", "-c", config, "--log-level", "frames"]
    agent = subprocess.Popen(command, stderr=writing)
    site.callback(agent.kill)
    os.close(writing)
    await client.sees("agent/main/availability", "online")
    assert (await client.ask("gate/set", {"pulse_1": 1}))["status"] == "ok"
    agent.terminate()
    await until(lambda: agent.poll() is not None)
    assert (agent.returncode, len(board.pulses)) == (0, 1)


async def test_each_relay_frame_leaves_one_line_with_its_source_and_result(site):
    client, board = await site.gate(**PATIENT)
    await client.ask("gate/set", json.dumps({"pulse_1": 0.5, "request_id": "car 7"}))
    await client.ask("gate/set/alert", {"id": "fire", "text": "FIRE", "duration": 0, "relay": 2})
    await client.ask("gate/set/dismiss", "fire")
    board.answer, board.only = 0x40, {0x4E}
    await client.ask("gate/set/relay_1", "ON")
    await until(lambda: "rejected" in site.agent.log)
    assert [
        line.partition(" INFO ")[2] for line in site.agent.log.splitlines() if "relay " in line
    ] == [
        "gate: relay 1 pulse of 0.5 s, for MQTT led_sign/gate/set (request 'car 7'): ok",
        "gate: relay 2 ON, for the alert 'fire': ok",
        "gate: relay 2 OFF, for the end of an alert: ok",
        "gate: relay 1 ON, for MQTT led_sign/gate/set/relay_1: rejected",
    ]
