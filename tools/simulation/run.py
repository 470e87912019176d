"""Plays a scenario on the virtual clock, with the real core, and checks it against the model."""

import asyncio
import hashlib
import json
import logging
import math
import random
from contextlib import suppress
from dataclasses import replace
from functools import partial
from unittest.mock import patch

from led_sign import InvalidInput, Sign, parse_settings
from led_sign.model import Arrival, parse_command
from led_sign.protocols.registry import PROTOCOLS
from tests.support.virtual import EPOCH, virtual_runner

from .freshness import Freshness
from .model import SETTLE, Model
from .reader import Reader
from .scenario import Step, scenario
from .shares import Shares
from .texts import SCREEN, as_drawn
from .world import Process, Wire, later, now, real_time

_STEP_STORED = 20  # a step of the host's clock is noticed by the next probe, and then saved
_RECOVERY = 30  # seconds from a fault's end until the screen is right again
_UNNOTICED = 75  # a busy sign is probed every minute, and only that tells of a short power cut
_HARMLESS = {"command", "settle", "held up", "clock back", "clock right"}  # to what is on screen
_COMMANDS = {
    "messages": {"dabit_hex": {0x94}, "dabit_ascii": {0}, "dabit_modbus": {16}},
    "relays": {"dabit_hex": {0x4E}, "dabit_ascii": {22}},
}


def _on_its_way(setup):
    """The seconds in which all frames of a change arrive, beside those of the other signs."""
    return (3 if setup.keys["protocol"] == "dabit_modbus" else 0.5) * len(setup.firmwares)


class Run:
    def __init__(self, setup):
        self.setup, self.behind, self.failure = setup, 0, None
        self.faults_end = self.stepped_at = 0
        self.struck = set()  # a board has one fault at a time
        keys = {"url": "tcp://127.0.0.1:1", "timezone": "UTC", **setup.keys}
        keys |= {} if keys["protocol"].startswith("ocs") else SCREEN
        self.shares = shares = Shares()
        self.settings = [
            parse_settings(f"s{n}", keys | {"address": n + 1}) for n in range(len(setup.firmwares))
        ]
        simulator = PROTOCOLS[keys["protocol"]].simulator
        self.boards = [
            simulator(*pair) for pair in zip(self.settings, setup.firmwares, strict=True)
        ]
        for board in self.boards:
            board.characters = 100  # on Modbus
            board._now = real_time  # it plays on while the host sleeps
        base = as_drawn(keys.get("base_text", {}))
        self.readers = [Reader(board, shares, _on_its_way(setup), base) for board in self.boards]
        self.wire, self.disk = Wire(self.boards, setup.link, random.Random(setup.seed)), {}
        self.models = [
            Model(*pair, setup, shares) for pair in zip(self.boards, self.wire.logs, strict=True)
        ]
        for model in self.models:
            self._spy_on(model)
        self.results = []
        self.freshness = Freshness(keys["protocol"], shares, _on_its_way(setup))
        self.wire.on_write = partial(self.checked, self.freshness.written)
        self.age = 0  # of the next command

    def host_time(self):
        return EPOCH + real_time() - self.behind

    def checked(self, check, *arguments):
        """A failure inside a callback ends the run at its next step."""
        try:
            check(*arguments)
        except AssertionError as failure:
            self.failure = self.failure or failure

    def _spy_on(self, model):
        board = model.board
        if not model.has_relays:
            return
        switch, set_brightness, refuse = board._switch, board._set_brightness, board._refuse

        def switched(values):
            switch(values)
            for output, value in enumerate(values, 1):
                if value != 0xF100:
                    self.checked(model.switched, output, value)

        def dimmed(percent):
            set_brightness(percent)
            model.brightness_writes += 1

        def refused(frame, code):
            if code != 0x80 and board._command_of(frame) in (0x4E, 22):
                model.refused |= {2, 3, 4}
            return refuse(frame, code)

        board._switch, board._set_brightness, board._refuse = switched, dimmed, refused

    async def start(self):
        self.process = Process(self.wire, self.disk, self.setup.save_seconds)
        for number in range(len(self.boards)):
            await self._add(number)

    async def _add(self, number):
        process, settings = self.process, self.settings[number]
        stored = json.loads(self.disk.get(settings.id, "null"))
        sign = process.signs[number] = Sign(settings, stored, save=process.save)
        sign.on_store = partial(process.note_change, sign)
        await sign.start(process)
        if self.boards[number].powered:
            self.models[number].has_noticed()

    async def _again(self, number):
        """The sign has stopped. Store it, and start it anew."""
        sign = self.process.signs[number]
        sign.on_store = lambda: None
        self.process.note_change(sign)
        await self.process.save()
        self.models[number].fault()
        await self._add(number)

    async def command(self, number, command):
        model, process = self.models[number], self.process
        reader = self.readers[number]
        tell_reader = reader.command(as_drawn(command), in_the_clear=model.is_in_the_clear)
        self.freshness.command(as_drawn(command))
        arrival, self.age = Arrival(age=self.age), 0
        sent = model.command(as_drawn(command), arrival.age)

        def answered(future):
            if process.alive:
                self.results.append((round(now(), 4), future.result().status))
                tell_reader(future.result().status)
                self.checked(model.answered, sent, future.result())

        sign, future = process.signs[number], None
        if len(self.results) % 2:  # as for a group, which puts the bookkeeping off
            with suppress(InvalidInput):
                [future] = Sign.submit_to_all([sign], parse_command(command), arrival)
        future = future or sign.submit(command, arrival)
        future.add_done_callback(answered)
        if command.get("restart"):
            model.fault()
            if not model.lost_unseen:
                model.lost_power()  # which we know only from its reply
                future.add_done_callback(partial(self._must_have_noticed, model, model.lost_unseen))
            self._disturb(_RECOVERY)

    def _disturb(self, seconds):
        for reader in self.readers:
            reader.disturb(seconds)

    def _strike(self, number, seconds, which="all", **faults):
        """Set some of a board's faults for a while."""
        board, protocol = self.boards[number], self.setup.keys["protocol"]
        if number in self.struck or now() < self.wire.stalled_until + 1:
            return False
        self.struck.add(number)
        later(seconds + 0.001, self.struck.remove, number)
        self.faults_end = max(self.faults_end, now() + seconds)
        faults["only"] = None if which == "all" else _COMMANDS[which].get(protocol, set())
        for name, value in faults.items():
            later(seconds, setattr, board, name, getattr(board, name))
            setattr(board, name, value)
        return True

    async def answer(self, number, detail):
        code, which, seconds = detail
        if self._strike(number, seconds, which, answer=code):
            flaky = code != 0x80 or which != "all"
            self.models[number].fault(flaky_for=seconds if flaky else None)

    async def silence(self, number, detail, fault="silent"):
        which, seconds = detail
        if self._strike(number, seconds, which, **{fault: True}):
            self.models[number].fault(flaky_for=None if which == "all" else seconds)

    async def lose_replies(self, number, detail):
        await self.silence(number, detail, "mute")

    async def noise(self, _, seconds):
        self.wire.noisy_until = now() + seconds
        self.faults_end = max(self.faults_end, now() + seconds)
        for model in self.models:
            model.fault(flaky_for=seconds)

    async def cut(self, _, detail):
        # A reply does not name its sign, so one that a cut has held back for long is taken for
        # the next sign's. The manual admits that. Its `ok` then comes a frame too early.
        if not self.struck and now() >= self.wire.stalled_until:
            self.wire.cut(*detail)
            self.faults_end = max(self.faults_end, self.wire.stalled_until)
            for model in self.models:
                model.fault()
                if len(self.models) > 1 and self.wire.kind == "tcp":
                    model.early_replies_until = self.wire.stalled_until + 0.1

    async def idle_closes(self, _, seconds):
        self.wire.idle_limit = seconds
        self._disturb(math.inf)  # until it settles

    async def power_cut(self, number, detail):
        (seconds, battery), board, model = detail, self.boards[number], self.models[number]
        if self._strike(number, seconds):
            board.has_battery = battery
            board.power_off()
            later(seconds, board.power_on)
            model.fault()
            model.lost_power()
            unseen = model.protocol.startswith("ocs") or (battery and self.setup.unseen_cuts)
            if not unseen:
                later(seconds + _UNNOTICED, self._must_have_noticed, model, model.lost_unseen)
            self.readers[number].disturb(seconds + _UNNOTICED)

    def _must_have_noticed(self, model, lost, *_):
        if model.lost_unseen is lost:  # else there has been another cut since
            model.has_noticed()

    async def held_up(self, _, seconds):
        self.age = seconds

    async def stall(self, _, seconds, clock="now"):
        """The loop stands still. What was written before still arrives, unless the cable is cut."""
        for cable in self.process.cables:
            if cable.connection and cable.connection.unsent and not self.wire.stalled:
                cable.connection._deliver()
        host = asyncio.get_running_loop().clock
        if clock == "now" or not self.wire.stalled:  # a sleeping kernel's timers stand still too
            setattr(host, clock, getattr(host, clock) + seconds)
        for model in self.models:
            model.stalled(seconds if clock == "now" else 0)
        self.stepped_at = now()

    async def suspend(self, _, seconds):
        await self.stall(None, seconds, "slept")

    async def clock_back(self, _, seconds):
        self.behind, self.stepped_at = seconds, now()

    async def clock_right(self, *_):
        self.behind, self.stepped_at = 0, now()

    async def reload(self, number, _):
        await self.process.signs[number].retire(self.process, self.settings[number])
        await self._again(number)

    async def lower_outputs(self, number, _):
        model = self.models[number]
        model.wired = min(model.wired, 3)
        self.settings[number] = replace(self.settings[number], relays=model.wired)
        await self.reload(number, None)

    async def disable(self, number, _):
        model = self.models[number]
        model.command({"dismiss": True}).status = "done"
        model.left(await self.process.signs[number].retire(self.process))
        await self._again(number)

    async def kill(self, _, seconds, behind=None):
        for model in self.models:
            model.killed()
            if (behind and self.behind) or now() < self.stepped_at + _STEP_STORED:
                model.time_is_wrong()
                self.freshness.time_is_wrong()
        for reader in self.readers:
            reader.killed()
        await self.process.kill()
        await asyncio.sleep(seconds)
        self.behind = self.behind if behind is None else behind
        await self.start()

    async def fall_silent(self, _, how):
        """It follows a round in which all was calm."""
        seconds = max(map(self.freshness.time_to_fall_back, self.boards)) + 30
        for board in self.boards:
            later(0.01, self._expect_fallback, board)
        if how == "kill":
            await self.kill(None, seconds)
        else:
            await self.cut(None, (seconds, 0.2))

    def _expect_fallback(self, board):
        check = partial(self.checked, self.freshness.check_fallen_back, board)
        later(self.freshness.time_to_fall_back(board), check)

    async def reboot_behind(self, _, seconds):
        self.freshness.time_is_wrong()  # its clock goes on from where it stopped
        await self.kill(None, seconds, self.behind + seconds)

    async def settle(self, *_):
        if self.behind:  # the step may open or close any window
            self._disturb(_UNNOTICED)
        self.behind, self.wire.idle_limit = 0, math.inf
        for reader in self.readers:
            if reader.calm_since == math.inf:
                reader.calm_since = real_time() + max(0, self.faults_end - now()) + _UNNOTICED
        await asyncio.sleep(max(0, self.faults_end - now()) + SETTLE)
        since = real_time() - SETTLE
        for number, sign in self.process.signs.items():
            model, reader = self.models[number], self.readers[number]
            await self._see_it_read(sign, reader, since)
            for patience in (2, 1, 0):  # we may have come upon a refresh, or a slide's turn
                try:
                    assert sign.online, "it is offline"
                    model.check_settled(as_drawn(sign.state), sign.brightness_limited)
                    break
                except AssertionError:
                    if not patience:
                        raise
                    await asyncio.sleep(1.7)
            reader.settled()
            self.freshness.look(reader.board)

    async def _see_it_read(self, sign, reader, since):
        """A line of notifications, or a round of slides, may take longer than all else."""
        for _ in range(60):
            top = sign.state["alert"]
            if not (top["id"] == "notify" if top else reader.unread(sign.state, since)):
                return
            await asyncio.sleep(10)
        raise AssertionError(f"{top or reader.unread(sign.state, since)} never went by")

    async def _take(self, step):
        take = getattr(self, step.kind.replace(" ", "_"))
        if step.kind in _HARMLESS:
            return await take(step.sign, step.detail)
        for reader in self.readers:
            reader.look()
            reader.is_struck = True
        await take(step.sign, step.detail)
        for reader in self.readers:
            reader.look()
            reader.is_struck = False
        return self._disturb(max(0, self.faults_end - now()) + _RECOVERY)

    async def play(self, steps):
        with patch("time.time", self.host_time):
            await self.start()
            for step in [*steps, Step(0, "settle")]:
                await asyncio.sleep(step.pause)
                for reader in self.readers:
                    if reader.is_calm(real_time()):
                        self.freshness.look(reader.board)
                    if now() > self.stepped_at + _STEP_STORED:
                        reader.check_windows()
                await self._take(step)
                if self.failure:
                    raise self.failure
            for sign in self.process.signs.values():
                await sign.stop()


def play(setup, steps):
    """Raises AssertionError. Returns a digest of every frame and result, and the shares judged."""

    async def main():
        run = Run(setup)
        await run.play(steps)
        digest = hashlib.sha256(repr((run.wire.traffic, run.results)).encode()).hexdigest()[:16]
        return digest, run.shares

    logging.disable(logging.WARNING)
    try:
        with virtual_runner() as runner:
            return runner.run(main())
    finally:
        logging.disable(logging.NOTSET)


def digest_of(seed):
    """For a pool's workers, which from Python 3.14 on cannot import it from `__main__`."""
    try:
        return seed, *play(*scenario(seed))
    except AssertionError:
        return seed, None, None


def failure_of(setup, steps):
    try:
        play(setup, steps)
    except AssertionError as failure:
        return failure
    return None


def shortest(setup, steps):
    """Leaves steps out for as long as the run still fails: halves first, single ones last."""
    size = len(steps) // 2
    while size:
        at, before = 0, len(steps)
        while at < len(steps):
            fewer = steps[:at] + steps[at + size :]
            if failure_of(setup, fewer):
                steps = fewer
            else:
                at += size
        size = size // 2 if size > 1 or len(steps) == before else 1
    return steps


def report(setup, steps):
    steps = shortest(setup, steps)
    lines = ",\n".join(f"   {json.dumps(step)}" for step in steps)
    return (
        f"Seed {setup.seed} fails: {failure_of(setup, steps)}\n"
        "Once it is mended, give these steps a name in tests/data/regressions.json:\n"
        f' {{\n  "setup": {json.dumps(setup._asdict())},\n  "steps": [\n{lines}\n  ]\n }}'
    )
