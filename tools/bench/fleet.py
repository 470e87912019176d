"""1,000 and 10,000 signs, each on a connection of its own, and 100 in Home Assistant."""

import asyncio
import json
import re
import subprocess
import sys
from collections import Counter
from statistics import median
from typing import NamedTuple

from tests.support.site import ROOT, free_port, until

from .farm import address
from .parts import cpu_seconds, now, publisher, start_forwarder
from .table import ratio

_FARMS = 4  # a process may open only so many descriptors
_ALERTS = 5


class Fleet:
    def __init__(self, site, count):
        self.site, self.count, port = site, count, free_port()
        each = count // _FARMS
        command = [sys.executable, "-m", "tools.bench.farm"]
        self.farms = [
            site.run(f"farm{count}-{n}", *command, str(n), str(port), str(each))
            for n in range(_FARMS)
        ]
        self.addresses = [f"{address(n, at)}:{port}" for at in range(each) for n in range(_FARMS)]

    async def ready(self):
        await until(lambda: all("ready" in farm.log for farm in self.farms))
        return self

    async def time_to_all(self, send, text):
        """In milliseconds. Nothing here looks until it is likely over, to leave the cores alone."""
        await asyncio.sleep(2)
        sent = now()
        send(text)
        await asyncio.sleep(0.2 + self.count / 10_000)
        await until(lambda: all(f"{text} at" in farm.log for farm in self.farms), timeout=120)
        last = max(float(re.search(f"{text} at (.*)", farm.log)[1]) for farm in self.farms)
        return sent, (last - sent) * 1000

    async def forwarder_time(self):
        topic, publish = f"floor{self.count}", publisher(self.site)
        forwarder = await start_forwarder(self.site, topic, self.addresses)
        send = lambda text: publish(topic, text)  # noqa: E731
        times = [(await self.time_to_all(send, f"BARE {n}"))[1] for n in range(_ALERTS)]
        await forwarder.stop()
        return median(times)


class Figures(NamedTuple):
    online: float
    alert: float
    last_result: float
    memory: float
    idle: float


async def run_agent(fleet, client, idle_for):
    site, publish = fleet.site, publisher(fleet.site)
    names = [f"s{fleet.count}-{n}" for n in range(fleet.count)]
    signs = {
        n: {"url": f"tcp://{at}", "groups": ["all"]}
        for n, at in zip(names, fleet.addresses, strict=True)
    }
    agent, began, waiting = site.start_agent(signs, f"fleet{fleet.count}"), now(), names[::-1]

    def all_online():
        while waiting and client.read(f"{waiting[-1]}/availability") == "online":
            waiting.pop()
        return not waiting

    await until(all_online, timeout=600)
    online = now() - began
    await client.sees(f"agent/fleet{fleet.count}/availability", "online")
    await asyncio.sleep(3 + fleet.count / 2000)

    def send(text):
        publish("led_sign/group/all/set", json.dumps({"alert": {"text": text, "duration": 0}}))

    alerts, last_results = [], []
    for number in range(_ALERTS):
        client.results.clear()
        sent, took = await fleet.time_to_all(send, f"FIRE {number}")
        await until(lambda: len(client.results) == fleet.count, timeout=300)
        answers = Counter((result["status"], *result["warnings"]) for result in client.results)
        assert answers.keys() == {("ok",)}, answers
        alerts.append(took)
        last_results.append(client.last_result_at - sent)
        client.messages.clear()
        await asyncio.sleep(fleet.count / 5000)
    await asyncio.sleep(3)
    cpu, began = cpu_seconds(agent), now()
    await asyncio.sleep(idle_for)
    idle, memory = 100 * (cpu_seconds(agent) - cpu) / (now() - began), agent.memory_mb
    assert "offline" not in agent.log, agent.log[-2000:]
    await agent.stop()
    return Figures(online, median(alerts), median(last_results), memory, idle)


async def fleet(site):
    client, found = (
        await site.connect("led_sign/+/availability", "led_sign/+/result", "led_sign/agent/#"),
        [],
    )
    for count in (1000, 10_000):
        signs = await Fleet(site, count).ready()
        found.append(figures := await run_agent(signs, client, idle_for=20))
        floor, allowed = await signs.forwarder_time(), 45 + count * 20 / 1024
        ratio(
            f"A group alert at {count:,} signs, against the forwarder",
            figures.alert,
            floor,
            3,
            "ms",
        )
        ratio(
            f"Memory with {count:,} signs, against 45 MB and 20 kB a sign",
            figures.memory,
            allowed,
            1,
            "MB",
        )
        for farm in signs.farms:
            await farm.stop()
    few, many = found
    ratio("10,000 signs against 1,000: all online", many.online, few.online, 11, "s")
    ratio("10,000 signs against 1,000: idle CPU", many.idle, few.idle, 11, "% of a core")
    ratio(
        "10,000 signs against 1,000: an alert's last result",
        many.last_result,
        few.last_result,
        11,
        "s",
    )


async def home_assistant(site):
    client = await site.connect("led_sign/+/availability", "led_sign/+/result", "led_sign/agent/#")
    signs = await Fleet(site, 100).ready()
    agent = await run_agent(signs, client, idle_for=0.1)
    command = [ROOT / ".venv-ha/bin/python", "-m", "tools.bench.home_assistant", site.folder]
    instance = site.run(
        "home-assistant", *command, *signs.addresses, stdin=subprocess.PIPE, bufsize=0
    )
    await until(lambda: "ready" in instance.log or not instance.running, timeout=120)
    assert instance.running, instance.log

    def send(text):
        instance.child.stdin.write(f"{text}\n".encode())

    times = [(await signs.time_to_all(send, f"HOME {n}"))[1] for n in range(_ALERTS)]
    ratio(
        "An alert at 100 signs in Home Assistant, against the agent",
        median(times),
        agent.alert,
        2,
        "ms",
    )
