"""The benchmarks. Run them with scripts/bench; name some to run only those."""

import asyncio
import json
import resource
import sys
import tempfile
from pathlib import Path
from statistics import median

from tests.support.site import Site, board_for, until

from .parts import TimingSign, cpu_seconds, now, publisher, start_flow, start_forwarder

missed = []


def row(measure, agent, node_red="", floor="", target="", met=True):
    missed.extend([measure] * (not met))
    print(
        f"| {measure} | {agent} | {node_red} | {floor} | {target}{'' if met else ' MISSED'} |",
        flush=True,
    )


async def flood(publish, topic, sign, tag):
    """Half a second of 200 updates a second. Returns how long the last one took to show."""
    began, count = now(), 100 + tag  # so that the last one meets each phase of a reply
    for number in range(count):
        await asyncio.sleep(began + number / 200 - now())
        sent = now()
        publish(topic, last := f"{tag}-{number}")
    await until(lambda: last in sign.shown)
    return (sign.shown[last] - sent) * 1000


async def one_sign(site):
    signs = {t: await TimingSign().serve(site) for t in ("led_sign/a/set", "flow", "floor")}
    ours, flows, floors = signs.values()
    agent = site.start_agent({"a": {"url": f"tcp://127.0.0.1:{ours.port}"}})
    processes = [agent, await start_flow(site, "flow", flows)]
    processes.append(await start_forwarder(site, "floor", [floors]))
    await asyncio.sleep(3)
    publish, times = publisher(site), {topic: [] for topic in signs}
    for number in range(700):
        for topic, sign in signs.items():  # in turn, so that all meet the same machine
            sent = now()
            publish(topic, text := str(number))
            await asyncio.sleep(0.015)
            await until(lambda sign=sign, text=text: text in sign.arrived)
            times[topic].append((sign.arrived[text] - sent) * 1000)
    a, b, c = (median(samples[200:]) for samples in times.values())
    cells = (f"{value:.2f} ms" for value in (a, b, c))
    row("Publish to first byte, median", *cells, "at most Node-RED's", a <= b)
    a, b, c = (process.memory_mb for process in processes)
    cells = (f"{value:.0f} MB" for value in (a, b, c))
    row("Memory with one sign", *cells, "at most half of Node-RED's", a <= b / 2)

    lags = []
    for topic, sign in signs.items():
        sign.delay, sign.overruns = 0.05, 0
        lags.append(
            max([await flood(publish, topic, sign, n) for n in range(10 if sign is ours else 1)])
        )
    row(
        "Flood: the last update shows after",
        *(f"{ms:.0f} ms" for ms in lags),
        "110 ms",
        lags[0] <= 110,
    )
    early = [sign.overruns for sign in signs.values()]
    row("Flood: frames sent before the previous reply", *early, "0", early[0] == 0)


async def shared_line(site):
    boards = [board_for(address=n) for n in range(1, 16)]
    line = await site.serve(*boards, link="pty")
    for board in boards:
        board.delay = 0.05
    signs = {f"s{n}": {"url": line.url, "address": n, "groups": ["all"]} for n in range(1, 16)}
    site.start_agent(signs)
    publish, answered = publisher(site), []
    line.on_traffic = lambda frame, reply: answered.append(frame) if reply[5:6] == b"\x94" else None

    async def share_over(seconds):
        answered.clear()
        began = now()
        while now() - began < seconds:
            publish("led_sign/group/all/set", f"{now():.1f}")
            await asyncio.sleep(0.2)
        return 100 * len(answered) * 0.05 / (now() - began)

    await share_over(4)
    share = await share_over(20)
    row(
        "15 signs on a line: of the possible commands",
        f"{share:.0f} %",
        target="90 %",
        met=share >= 90,
    )
    for board in boards[::3]:
        board.power_off()
    share = await share_over(30)
    row("The same, in the 30 s in which five die", f"{share:.0f} %")
    share = await share_over(30)
    row("The same, with five dead", f"{share:.0f} %", target="80 %", met=share >= 80)


async def alert_time(publish, topic, signs, payload):
    times = []
    for number in range(5):
        await asyncio.sleep(2)
        sent, text = now(), f"FIRE {number}"
        publish(topic, payload(text))
        await asyncio.sleep(0.5)
        await until(lambda text=text: all(text in sign.arrived for sign in signs))
        times.append(max(sign.arrived.pop(text) for sign in signs) - sent)
    return max(times) * 1000


async def measure_fleet(site, client, count):
    signs = [await TimingSign().serve(site) for _ in range(count)]
    urls = [f"tcp://127.0.0.1:{sign.port}" for sign in signs]
    config = {f"s{count}-{n}": {"url": url, "groups": ["all"]} for n, url in enumerate(urls)}
    agent, began = site.start_agent(config, f"fleet{count}"), now()
    await until(lambda: all(client.read(f"{name}/availability") == "online" for name in config))
    online, publish = now() - began, publisher(site)
    alert = await alert_time(
        publish,
        "led_sign/group/all/set",
        signs,
        lambda text: json.dumps({"alert": {"text": text, "duration": 0}}),
    )
    await asyncio.sleep(3)
    cpu, began = cpu_seconds(agent), now()
    await asyncio.sleep(20)
    idle, memory = 100 * (cpu_seconds(agent) - cpu) / (now() - began), agent.memory_mb
    await agent.stop()
    return signs, (online, alert, memory, idle)


async def fleet(site):
    # Before the signs: this client's select() cannot watch a descriptor past 1,023.
    client = await site.connect("led_sign/+/availability")
    _, small = await measure_fleet(site, client, 100)
    signs, large = await measure_fleet(site, client, 1000)
    await start_forwarder(site, "floor", signs)
    floor = await alert_time(publisher(site), "floor", signs, str)
    rows = [
        ("all online after", "{:.1f} s", 5, ""),
        ("a group alert at all after", "{:.0f} ms", 250, f"{floor:.0f} ms"),
        ("memory", "{:.0f} MB", 80, ""),
        ("share of a core when idle", "{:.1f} %", 3, ""),
    ]
    for (name, form, limit, peer), few, many in zip(rows, small, large, strict=True):
        row(f"1,000 signs: {name}", form.format(many), "", peer, form.format(limit), many < limit)
        if "idle" not in name:
            linear = f"{form.format(many / 10)} or more"
            row(f"100 signs: {name}", form.format(few), target=linear, met=many <= 10 * few)


async def main(names):
    hard = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(hard, 8192), hard))
    print("| Measure | Agent | Node-RED | Forwarder | Target |\n|---|---|---|---|---|")
    for benchmark in (one_sign, shared_line, fleet):
        if not names or benchmark.__name__ in names:
            with tempfile.TemporaryDirectory() as folder:
                async with Site(Path(folder)) as site:
                    await site.start_broker("allow_anonymous true", "set_tcp_nodelay true")
                    await benchmark(site)


if __name__ == "__main__":
    asyncio.run(main(sys.argv[1:]))
    sys.exit(f"Missed: {'; '.join(missed)}" if missed else 0)
