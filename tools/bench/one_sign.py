"""One sign: the agent beside Node-RED."""

import asyncio
from statistics import median

from tests.support.site import until

from .parts import TimingSign, now, publisher, start_flow
from .table import ratio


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
    signs = {t: TimingSign().serve(site) for t in ("led_sign/a/set", "flow")}
    ours, flows = signs.values()
    agent = site.start_agent({"a": {"url": f"tcp://127.0.0.1:{ours.port}"}})
    flow = await start_flow(site, "flow", flows)
    await asyncio.sleep(3)
    publish, times = publisher(site), {topic: [] for topic in signs}
    for number in range(700):
        for topic, sign in signs.items():  # in turn, so that all meet the same machine
            sent = now()
            publish(topic, text := str(number))
            await asyncio.sleep(0.015)
            await until(lambda sign=sign, text=text: text in sign.arrived)
            times[topic].append((sign.arrived[text] - sent) * 1000)
    agent_ms, flow_ms = (median(samples[200:]) for samples in times.values())
    ratio("Publish to first byte, against Node-RED", agent_ms, flow_ms, 1, "ms")
    ratio("Memory with one sign, against Node-RED", agent.memory_mb, flow.memory_mb, 0.5, "MB")

    ours.delay = flows.delay = 0.05
    lag = max([await flood(publish, "led_sign/a/set", ours, number) for number in range(10)])
    theirs = await flood(publish, "flow", flows, 0)
    ratio("The last update of a flood shows, against Node-RED", lag, theirs, 0.025, "ms")
