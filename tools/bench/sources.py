"""Values from topics: a flood of them, the longest that anything holds the loop, and the disk."""

import asyncio
import json
import re
import sys
from pathlib import Path
from statistics import median

import yaml

from tests.support.site import board_for, until

from .fleet import Fleet
from .parts import TimingSign, cpu_seconds, now, publisher
from .table import ratio, row

_RATE, _SECONDS = 1000, 15
_SHOWN = {"text": {"value": "n"}}


async def start(site, name, signs, module="mqtt_agent", **top):
    path, client = site.configure(signs, name), await site.connect("led_sign/agent/#")
    path.write_text(yaml.safe_dump(yaml.safe_load(path.read_text()) | top))
    agent = site.run(name, sys.executable, "-m", module, "agent", "--config", path)
    await until(lambda: client.read(f"agent/{name}/availability") == "online", timeout=120)
    await asyncio.sleep(3)
    return agent


async def share_of_a_core(agent, work):
    cpu, began = cpu_seconds(agent), now()
    await work
    return (cpu_seconds(agent) - cpu) / (now() - began)


async def _flood(site, others):
    """A message's CPU time, the share of a core, the last value's delay and a pulse's."""
    shown, gate, publish = (
        [TimingSign().serve(site) for _ in range(9)],
        TimingSign().serve(site),
        publisher(site),
    )
    signs = {
        f"v{at}": {"url": f"tcp://127.0.0.1:{s.port}", "show": _SHOWN} for at, s in enumerate(shown)
    }
    signs["gate"] = {"url": f"tcp://127.0.0.1:{gate.port}", "show": _SHOWN}
    signs |= {f"o{at}": {"url": f"tcp://{one}", "show": "Hello"} for at, one in enumerate(others)}
    agent = await start(site, f"flood{len(signs)}", signs, values={"n": {"topic": "n", "key": "n"}})
    pulses, last = [], []

    async def pulse_now_and_then(seconds):
        for _ in range(int(seconds / 0.75)):
            gate.pulsed_at, sent = None, now()
            publish("led_sign/gate/set/pulse_1", "0.1")
            await until(lambda: gate.pulsed_at)
            pulses.append(1000 * (gate.pulsed_at - sent))
            await asyncio.sleep(0.7)

    async def flood():
        began = now()
        for number in range(_RATE * _SECONDS):
            publish("n", json.dumps({"n": number}))
            last[:] = str(number), now()
            if number % 5 == 0:
                await asyncio.sleep(began + number / _RATE - now())

    idle = await share_of_a_core(agent, pulse_now_and_then(_SECONDS))
    usual, pulses[:] = median(pulses), []
    busy = await share_of_a_core(agent, asyncio.gather(flood(), pulse_now_and_then(_SECONDS)))
    await until(lambda: all(last[0] in sign.arrived for sign in shown))
    delay = max(sign.arrived[last[0]] for sign in shown) - last[1]
    await agent.stop()
    return 1e6 * (busy - idle) / _RATE, busy, delay, (max(pulses), usual)


async def flood(site):
    fleet = await Fleet(site, 1000).ready()
    few, *_ = await _flood(site, [])
    many, share, delay, (worst, usual) = await _flood(site, fleet.addresses[:990])
    row(
        "1,000 messages a second, shown by 10 of 1,000 signs",
        f"{share:.0%} of a core",
        "under 50%",
        share < 0.5,
        "",
    )
    row("The last of those values shows after", f"{delay:.3f} s", "0.2 s", delay <= 0.2, "")
    figures = f"{worst:.1f} / {usual:.1f} ms"
    row(
        "The slowest pulse meanwhile, beyond its usual time",
        f"{worst - usual:.0f} ms",
        "50 ms",
        worst - usual <= 50,
        figures,
    )
    ratio("A message's CPU time with 1,000 signs, against 10", many, few, 1.2, "µs")
    for farm in fleet.farms:
        await farm.stop()


def _worst_board(number):
    """As many cells as there may be, which all differ, and a field that ticks."""
    rows = [
        [{"value": f"v{(16 * at + cell) % 64}", "unit": str(number)} for cell in range(16)]
        for at in range(32)
    ]
    rows[0][0] = {"field": "second"}
    return {"rows": rows, "font_size": "fit"}


def _trials(publish):
    def values(length):
        keys = {f"v{at}": f"{at}{now()}".ljust(length, "x")[-length:] for at in range(64)}
        publish("led_sign/gate/set", json.dumps({"values": keys}))

    async def board():
        publish("led_sign/gate/set", json.dumps(_worst_board(0)))
        for length in (256, 20, 2):
            values(length)
            await asyncio.sleep(2)

    async def slides():
        for number in range(50):
            slide = {"id": number, "duration": 1, **_worst_board(number)}
            publish("led_sign/gate/set", json.dumps({"slide": slide}))
        await asyncio.sleep(10)
        await board()
        publish("led_sign/gate/set", json.dumps({"remove_slide": True, "text": ""}))

    async def payload():
        for item in ("[]", '{"a":1}', "1.5"):
            publish("big", f"[{','.join([item] * ((1 << 20) // (len(item) + 1) - 1))}]")
            await asyncio.sleep(3)

    async def burst():
        for number in range(5000):
            publish("led_sign/gate/set", str(number))

    return {
        "the worst board": board,
        "50 slides of those": slides,
        "a payload of 1 MiB": payload,
        "a burst of 5,000 commands": burst,
    }


def longest_hold(agent, since):
    return max(map(int, re.findall(r"^held (\d+)", agent.log[since:], re.MULTILINE)), default=10)


async def held_loop(site):
    line = await site.serve(board_for())
    picks = {"first": {"key": "0"}, "all": {"query": "length([?a > `0`])"}}
    values = {name: {"topic": "big", **pick} for name, pick in picks.items()}
    signs = {"gate": {"url": line.url, "timeout": 5}}
    agent = await start(site, "held", signs, "tools.bench.watched_agent", values=values)
    for name, trial in _trials(publisher(site)).items():
        since = len(agent.log)
        await trial()
        await asyncio.sleep(4)
        worst = longest_hold(agent, since)
        row(f"The loop is held by {name} for", f"{worst} ms", "100 ms", worst <= 100, "")
    await agent.stop()


async def disk(site):
    def written():
        return int(
            re.search(r"\nwrite_bytes: (\d+)", Path(f"/proc/{agent.child.pid}/io").read_text())[1]
        )

    fleet, publish = await Fleet(site, 52).ready(), publisher(site)
    signs = {
        f"d{at}": {"url": f"tcp://{one}", "show": _SHOWN, "values": {"n": {"topic": f"aisle/{at}"}}}
        for at, one in enumerate(fleet.addresses[:50])
    }
    agent, seconds = await start(site, "disk", signs), 63
    before, began = written(), now()
    for second in range(seconds):
        for at in range(50):
            publish(f"aisle/{at}", second + at)
        await asyncio.sleep(began + second + 1 - now())
    await asyncio.sleep(2)
    daily = (written() - before) * 86400 / seconds / 1e6
    row(
        "50 signs with a new value each second write",
        f"{daily:.0f} MB a day",
        "under 100",
        0 < daily < 100,
        "",
    )
    for process in (agent, *fleet.farms):
        await process.stop()
