"""Rows, values, clocks and the fallback, each beside a plain text."""

import asyncio
import json
import time
from statistics import median

from led_sign import Buses, Sign, parse_settings
from tests.support.site import until

from .fleet import Fleet
from .parts import TimingSign, cpu_seconds, now, publisher
from .table import ratio

_CLOCK = {"text": [{"field": "hour"}, {"field": "colon"}, {"field": "minute"}]}


async def value_to_wire(site):
    plain, board = TimingSign().serve(site), TimingSign().serve(site)
    show = {"rows": [["B1", {"value": "b1"}], ["B2", {"value": "b2"}]]}
    signs = {
        "a": {"url": f"tcp://127.0.0.1:{plain.port}"},
        "b": {"url": f"tcp://127.0.0.1:{board.port}", "show": show},
    }
    agent = site.start_agent(signs, "values")
    await asyncio.sleep(3)
    ways = {"a/set": (plain, "{}"), "b/set/values/b1": (board, "B1{:>10}B2        --")}
    publish, times = publisher(site), {topic: [] for topic in ways}
    for number in range(700):
        for topic, (sign, form) in ways.items():  # in turn, so that both meet the same machine
            sent, text = now(), form.format(number)
            publish(f"led_sign/{topic}", str(number))
            await asyncio.sleep(0.015)
            await until(lambda sign=sign, text=text: text in sign.arrived)
            times[topic].append((sign.arrived[text] - sent) * 1000)
    text_ms, value_ms = (median(samples[200:]) for samples in times.values())
    ratio("A value to first byte, against a plain text", value_ms, text_ms, 3, "ms")
    await agent.stop()


async def idle_clocks(site):
    """Both agents run in the same minute."""
    client, agents = await site.connect("led_sign/agent/#"), []
    fleet = await Fleet(site, 2000).ready()
    kinds = {"plain": {"show": "Hello"}, "clock": {"show": _CLOCK, "fallback_after": 60}}
    for first, (name, keys) in enumerate(kinds.items()):
        signs = {
            f"{name}{at}": {"url": f"tcp://{fleet.addresses[at]}", **keys}
            for at in range(first, 2000, 2)
        }
        agents.append(site.start_agent(json.loads(json.dumps(signs)), name))
    for name in kinds:
        await until(
            lambda name=name: client.read(f"agent/{name}/availability") == "online", timeout=120
        )
    await asyncio.sleep(5)
    before = [cpu_seconds(agent) for agent in agents]
    await asyncio.sleep(60)
    plain, clocks = (
        100 * (cpu_seconds(a) - was) / 60 for a, was in zip(agents, before, strict=True)
    )
    assert not any("offline" in agent.log for agent in agents)
    ratio("1,000 idle clocks with a fallback, against plain texts", clocks, plain, 3, "% of a core")
    for process in (*agents, *fleet.farms):
        await process.stop()


async def _cost(commands):
    """Milliseconds of CPU from a command to its result, on a board in this process."""
    sign = Sign(parse_settings("a", {"url": "simulator://", "width": 192, "height": 64}))
    await sign.start(Buses())
    times = []
    for command in commands:
        began = time.process_time()
        assert (result := await sign.submit(command)).status == "ok", result
        times.append(1000 * (time.process_time() - began))
    await sign.stop()
    return median(times[1:])


async def growth():
    def rows(count):
        return (
            {"rows": [[f"B{row}", n + row] for row in range(count)]} for n in range(0, 10_000, 50)
        )

    def values(count):
        names = [f"v{at}" for at in range(count)]
        yield {
            "rows": [[{"value": name} for name in names[at : at + 6]] for at in range(0, count, 6)]
        }
        yield from (
            {"values": {name: (n + at) % 997 for at, name in enumerate(names)}} for n in range(200)
        )

    ratio("30 rows against 3", await _cost(rows(30)), await _cost(rows(3)), 11, "ms")
    ratio("60 values against 6", await _cost(values(60)), await _cost(values(6)), 11, "ms")


async def boards(site):
    await value_to_wire(site)
    await growth()
    await idle_clocks(site)
