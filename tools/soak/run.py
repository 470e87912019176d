"""The soak. Run it with scripts/soak.

Rounds of commands go through a real broker while links, signs, the broker and the agent fail.
After each round everything is mended, and every sign must come to show its wanted state.
"""

import asyncio
import random
import re
import signal
import sys
import tempfile
import time
from collections import Counter, defaultdict
from datetime import datetime
from pathlib import Path

from tests.support.site import Site, board_for, free_port, until

from .faults import TIMEOUT, FaultyLine

ROUND = 250
UNSAVED = 1.5  # in a flood, a kill may cost the states of this many last seconds
SHARED = {1: "current", 2: "old", 3: "current"}
LINES = [
    ("tcp", [{"protocol": "dabit_hex"}]),
    ("tcp", [{"protocol": "dabit_ascii", "checksum": True}]),
    ("tcp", [{"protocol": "dabit_modbus", "gap": 0.005}]),
    ("tcp", [{"protocol": "dabit_hex", "firmware": "old", "crc": True}]),
    ("tcp", [{"protocol": "dabit_ascii", "firmware": "old", "checksum": True}]),
    ("tcp", [{"protocol": "dabit_modbus", "firmware": "old", "gap": 0.005}]),
    ("tcp", [{"protocol": "ocs_onechips", "gap": 0, "refresh_interval": 1}]),
    ("pty", [{"protocol": "dabit_hex", "address": n, "firmware": f} for n, f in SHARED.items()]),
]


class Soak:
    def __init__(self, site, seed):
        self.site, self.random = site, random.Random(seed)
        self.luck, self.deck = (
            random.Random(-seed - 1),
            [],
        )  # of the faults, apart from the commands
        self.boards, self.lines = {}, {}
        self.sent = []  # sign, key, value and time, by request id
        self.kills, self.broker_gaps, self.memory = [], [], []
        self.faults = Counter()

    async def start(self):
        await self.site.start_broker("allow_anonymous true", "set_tcp_nodelay true")
        self.client = await self.site.connect("led_sign/+/+", "led_sign/agent/#")
        signs = {}
        for link, members in LINES:
            members = [{"relays": 4, **keys} for keys in members]
            boards = [board_for(**keys) for keys in members]
            line = FaultyLine(random.Random(self.random.random()), *boards)
            self.site.push_async_callback(line.close)
            url = line.serve_pty() if link == "pty" else await line.serve_tcp(free_port())
            for keys, board in zip(members, boards, strict=True):
                name = f"s{len(signs)}"
                keys.pop("firmware", None)
                signs[name] = {"url": url, "timeout": TIMEOUT, "poll_interval": 0.5, **keys}
                self.boards[name], self.lines[name] = board, line
        self.site.start_agent(signs, log_level="debug")
        await self.mend()

    def send(self):
        number, choose = len(self.sent), self.random.choice
        name = choose(list(self.boards))
        protocol = self.boards[name].settings.protocol
        options = [("text", f"T{number}")] * 6 + [("screen", choose(["ON", "ON", "OFF"]))]
        options += [("alert", f"A{number}"), ("dismiss", True), ("dismiss", True)]
        if protocol in ("dabit_hex", "dabit_ascii"):
            options += [("brightness", number % 99 + 1), ("relay_3", choose(["ON", "OFF"]))]
            options += [("pulse_1", (number % 60000 + 1) / 10)] * 2  # its length is its name
        if protocol.startswith("dabit"):
            options += [("image", number % 256)]
        key, value = choose(options)
        self.sent.append((name, key, value, time.time()))
        payload = {"text": value, "duration": 0, "relay": 2} if key == "alert" else value
        if self.client.ready:
            self.client.publish(f"{name}/set", {key: payload, "request_id": number}, qos=0)

    async def strike(self, *, may_kill_agent):
        kinds = ["link", "link", "power", "power", "broker", "agent"]
        self.deck = self.deck or self.luck.sample(kinds, len(kinds))
        fault = self.deck.pop()
        name, pause = self.luck.choice(list(self.boards)), self.luck.uniform(0.1, 1.5)
        self.faults[fault] += fault != "agent" or may_kill_agent
        if fault == "link":
            self.lines[name].hang_up()
        elif fault == "power":
            self.boards[name].power_off()
            await asyncio.sleep(pause + 1.6)  # long enough to miss a probe or slip the clock
            self.boards[name].power_on()
        elif fault == "broker":
            began = time.time()
            await self.site.broker.stop()
            await asyncio.sleep(pause / 4)
            await self.site.broker.up()
            await until(lambda: self.client.ready)
            self.broker_gaps.append((began, time.time()))
        elif may_kill_agent:
            await self.site.agent.stop()
            self.kills.append(time.time())
            self.site.agent.start()

    async def round(self, *, may_kill_agent):
        async def havoc():
            for _ in range(2):
                await asyncio.sleep(self.luck.uniform(0, 1.5))
                await self.strike(may_kill_agent=may_kill_agent)

        for line in self.lines.values():
            line.faulty = True
        striking = asyncio.create_task(havoc())
        for _ in range(ROUND):
            self.send()
            await asyncio.sleep(0.01)
        await striking
        await self.strike(may_kill_agent=may_kill_agent)  # with no command after it to hide it
        await self.mend()
        self.memory.append(self.site.agent.memory_mb)

    async def mend(self):
        for line in self.lines.values():
            line.faulty = False
        # A retained topic may be from before a kill; a result is proof of life.
        async with asyncio.timeout(60):
            while not await self.alive():
                pass
        deadline = time.monotonic() + 30
        while wrong := self.wrong_signs():
            assert time.monotonic() < deadline, wrong
            await asyncio.sleep(0.2)

    async def alive(self):
        name = f"alive {time.time()}"
        self.client.publish("s0/set", {"nothing": 0, "request_id": name}, qos=0)
        await asyncio.sleep(0.3)
        return any(result["request_id"] == name for result in self.client.results[-200:])

    def logged(self, verb):
        """The request ids in the agent's log, each with its time."""
        lines = re.findall(rf"^(\S+ \S+) DEBUG {verb} request (\d+)", self.site.agent.log, re.M)
        return [(int(number), datetime.fromisoformat(at).timestamp()) for at, number in lines]

    def just_before_a_kill(self, moment, seconds):
        return any(0 <= kill - moment < seconds for kill in self.kills)

    def wrong_signs(self):
        wanted = defaultdict(lambda: {None})
        for number, at in self.logged("Took"):
            name, key, value, _ = self.sent[number]
            key, value = ("alert", None) if key == "dismiss" else (key, value)
            earlier = wanted[name, key] if self.just_before_a_kill(at, UNSAVED) else set()
            wanted[name, key] = earlier | {value}
        wrong = []
        for name, board in self.boards.items():
            state = self.client.state(name)
            state["alert"] = (state.get("alert") or {}).get("text")
            keys = ("text", "alert", "screen", "brightness", "image")
            text = state.get("screen") != "OFF" and (state["alert"] or state.get("text"))
            blanked = board.settings.protocol == "dabit_modbus" and state.get("screen") == "OFF"
            checks = [
                self.client.read(f"{name}/availability") == "online",
                all(state.get(key) in wanted[name, key] for key in keys),
                board.texts == ({0: text} if text else {}),
                state.get("brightness") in (None, board.brightness),
                board.image == (0 if blanked else state.get("image") or 0),
                board.relays.get(2) in (None, bool(state["alert"])),
                not board.relays.get(3) or "ON" in wanted[name, "relay_3"],
            ]
            if not all(checks):
                wrong.append((name, checks, state, board.texts, [wanted[name, k] for k in keys]))
        return wrong

    def check_results(self):
        taken, answered = self.logged("Took"), self.logged("Answered")
        assert max(Counter(number for number, _ in taken).values()) == 1
        assert max(Counter(number for number, _ in answered).values()) == 1
        done = dict(answered)
        unanswered = [n for n, at in taken if n not in done and not self.just_before_a_kill(at, 8)]
        assert unanswered == []
        heard = Counter(result["request_id"] for result in self.client.results)
        for number, at in answered:
            # A result that was inside a process as it was killed may be lost, or come twice.
            at_risk = any(began - 1 < at < ended + 1 for began, ended in self.broker_gaps)
            assert heard[number] == 1 or at_risk or self.just_before_a_kill(at, 1), number
        return len(taken), done

    def check_truth(self, answered_at):
        for board in self.boards.values():
            assert max(Counter(board.pulses).values(), default=1) == 1
        for result in self.client.results:
            if result["status"] != "ok":
                continue
            name, key, value, sent_at = self.sent[result["request_id"]]
            board = self.boards[name]
            if key == "pulse_1":
                assert (1, round(value * 10)) in board.pulses, result
            elif key != "dismiss" and (key, board.settings.protocol) != ("screen", "dabit_modbus"):
                # A value that the sign took earlier is ok, if a power loss is yet to be noticed.
                history, end = self.lines[name].history[board], answered_at[result["request_id"]]
                first = max((n for n, (at, _) in enumerate(history) if at < sent_at - 4), default=0)
                held = (
                    now["text" if key == "alert" else key]
                    for at, now in history[first:]
                    if at < end + 0.002
                )
                assert any(value in values for values in held), (result, key, value)


async def soak(site, commands, seed):
    run, rounds = Soak(site, seed), commands // ROUND
    await run.start()
    for number in range(rounds):
        # The agent of the second half lives on, so that its memory can be watched.
        await run.round(may_kill_agent=number < rounds // 2)
    assert await site.agent.stop(signal.SIGTERM) == 0
    await asyncio.sleep(0.3)
    taken, answered_at = run.check_results()
    run.check_truth(answered_at)
    watched = run.memory[rounds // 2 :]
    assert watched[-1] - watched[0] < 2, watched
    assert "Traceback" not in site.agent.log
    return {
        "commands": len(run.sent),
        "reached the agent": taken,
        "results": dict(
            Counter(r["status"] for r in run.client.results if r["field"] != "nothing")
        ),
        "pulses": sum(len(board.pulses) for board in run.boards.values()),
        "faults": dict(run.faults),
        "memory in the second half, MB": f"{watched[0]:.1f} to {watched[-1]:.1f}",
    }


async def main(commands=10000, seed=1):
    folder = Path(tempfile.mkdtemp(prefix="led-sign-soak-"))
    print(f"Logs: {folder}", flush=True)
    async with Site(folder) as site:
        for name, value in (await soak(site, commands, seed)).items():
            print(f"{name}: {value}")


if __name__ == "__main__":
    asyncio.run(main(*map(int, sys.argv[1:])))
