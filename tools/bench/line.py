"""15 busy signs on one line, beside a bare send-and-wait loop."""

import asyncio
import json
import sys
from typing import NamedTuple

from tests.support.site import board_for, until

from .parts import now, publisher
from .table import row

_REPLY, _SILENCE = 0.05, 1.0  # a reply's time; a timeout with its quiet period
_TRANSIT = 0.01  # from a publish until the agent knows of it, generously


class Exchange(NamedTuple):
    began: float
    frame: bytes
    answered: bool


async def shared_line(site):
    boards = [board_for(address=n) for n in range(1, 16)]
    line, traffic = await site.serve(*boards, link="pty"), []
    line.on_traffic = lambda frame, reply: traffic.append(Exchange(now(), frame, bool(reply)))
    for board in boards:
        board.delay = _REPLY

    def texts():
        return [e.began for e in traffic if e.answered and e.frame[5] == 0x94]

    async def rate_over(seconds):
        """From one text to another: one exchange more or less would decide the result."""
        texts_before = len(texts())
        await asyncio.sleep(seconds)
        texts_now = len(texts())
        await until(lambda: len(texts()) > texts_now)
        found = texts()
        return (texts_now - texts_before) / (found[texts_now] - found[texts_before])

    bare = site.run("bare", sys.executable, "-m", "tools.bench.bare_loop", line.url)
    await asyncio.sleep(2)
    floor = await rate_over(20)
    await bare.stop()

    client, publish = await site.connect("led_sign/+/availability"), publisher(site)
    signs = {f"s{n}": {"url": line.url, "address": n, "groups": ["all"]} for n in range(1, 16)}
    site.start_agent(signs)
    await asyncio.sleep(4)  # each board has told who it is

    async def keep_busy():
        while True:
            publish("led_sign/group/all/set", f"{now():.1f}")
            await asyncio.sleep(0.3)

    async def raise_alerts():
        for number in range(12):
            await asyncio.sleep(2.3)
            alerts[f"F{number:02}"] = now()
            publish(
                "led_sign/s2/set", json.dumps({"alert": {"text": f"F{number:02}", "duration": 1.5}})
            )

    def share(measure, rate, least):
        figures = f"{rate:.2f} / {floor:.2f} a second"
        row(measure, f"{rate / floor:.1%}", f"at least {least:.0%}", rate >= least * floor, figures)

    alerts, busy = {}, asyncio.create_task(keep_busy())
    await asyncio.sleep(6)
    share(
        "15 busy signs on a line, against a bare loop", await rate_over(60), 0.98
    )  # all are probed
    died = now()
    for board in boards[::3]:
        board.power_off()
    rate, _ = await asyncio.gather(rate_over(30), raise_alerts())
    share("The same, in the 30 s in which five die", rate, 0.7)
    while now() - died < 300 and any(
        client.read(f"s{n}/availability") != "offline" for n in range(1, 16, 3)
    ):
        await asyncio.sleep(0.1)
    took = now() - died
    row("Those five are offline after", f"{took:.0f} s", "at most 120 s", took <= 120, "")
    busy.cancel()

    overtaken, lags = 0, []
    for text, sent in alerts.items():
        at = next((n for n, e in enumerate(traffic) if text.encode() in e.frame), len(traffic) - 1)
        before = [e for e in traffic[:at] if e.began <= sent + _TRANSIT]
        overtaken += at - len(before)
        free = before[-1].began + (_REPLY if before[-1].answered else _SILENCE)
        lags.append(traffic[at].began - max(sent, free))
    figures = f"at worst {max(lags) * 1000:.0f} ms after the line was free"
    row(
        "Exchanges that begin before a waiting alert, meanwhile",
        overtaken,
        0,
        not overtaken,
        figures,
    )
