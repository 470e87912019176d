"""An event loop whose clock jumps to the next timer, and simulated signs to run on it."""

import asyncio
import functools
import json
import selectors
from contextlib import contextmanager
from unittest.mock import patch

from led_sign import Buses, Sign, parse_settings
from led_sign.protocols.registry import PROTOCOLS
from led_sign.transport import SimulatedLine
from led_sign.transport.simulated import SimulatedLink

from . import generation

EPOCH = 1_781_000_000  # Tuesday 9 June 2026, 10:13:20 UTC


class _Selector(selectors.SelectSelector):
    now = 1000.0
    slept = 0.0  # the host was suspended, which the loop's clock does not count
    stepped = 0.0  # by which the host's clock was set

    def select(self, timeout=None):
        assert timeout is not None, "deadlock: nothing is left to wait for"
        self.now += timeout
        return []


class VirtualLoop(asyncio.SelectorEventLoop):
    def __init__(self):
        self.clock = _Selector()
        super().__init__(self.clock)
        self._clock_resolution = 1e-6

    def time(self):
        return self.clock.now


@contextmanager
def virtual_runner():
    """Runs coroutines on virtual time. An error that the loop or the core only logs fails it."""
    errors = []
    with (
        asyncio.Runner(loop_factory=VirtualLoop) as runner,
        patch(
            "time.time", lambda: EPOCH - 1000 + loop.time() + loop.clock.slept + loop.clock.stepped
        ),
        patch("led_sign.transport.clock.slept", lambda: loop.clock.slept),
        patch("led_sign.delivery.sender._LOGGER.exception", lambda *args: errors.append(args)),
    ):
        loop = runner.get_loop()
        loop.set_exception_handler(lambda _, context: errors.append(context))
        yield runner
    assert not errors


def virtual(test):
    @functools.wraps(test)
    def run(*args, **kwargs):
        with virtual_runner() as runner:
            runner.run(test(*args, **kwargs))

    return run


class Plug(SimulatedLink):
    """A link that can be pulled out."""

    def __init__(self, line):
        super().__init__(line)
        self.plugged = True
        self.opens = 0

    async def open(self, receiver):
        if not self.plugged:
            raise OSError("unplugged")
        self.opens += 1
        await super().open(receiver)

    def pull(self):
        self.plugged = False
        if self._receiver:
            self._receiver.lost("unplugged")


class Rig(Buses):
    """Signs on one line, each with its simulated board."""

    def __init__(self, count=1, firmware=None, **keys):
        super().__init__()
        keys = {"url": "tcp://127.0.0.1:1", "timezone": "UTC", **keys}
        own = [{"address": n + 1} if count > 1 else {} for n in range(count)]
        self.settings = [parse_settings(f"s{n}", keys | own[n]) for n in range(count)]
        firmware = firmware or generation.FIRMWARE
        self.boards = [PROTOCOLS[s.protocol].simulator(s, firmware) for s in self.settings]
        self.board = self.boards[0]
        self.line = SimulatedLine(*self.boards, echo=self.settings[0].echo)
        self.plug = Plug(self.line)
        self.stored = [None] * count
        self.sent = []

    def link_for(self, settings):
        return self.plug

    async def start(self):
        self.signs = [Sign(*pair) for pair in zip(self.settings, self.stored, strict=True)]
        self.sign = self.signs[0]
        for number, sign in enumerate(self.signs):
            sign.on_frame = lambda f: self.sent.append(f.data) if f.direction == "tx" else None
            sign.on_store = functools.partial(self._store, number, sign)
            await sign.start(self)
        await asyncio.sleep(1)
        return self

    def _store(self, number, sign):
        self.stored[number] = json.loads(json.dumps(sign.dump()))

    async def restart(self, down_for=0):
        """As if killed: only what was stored before counts."""
        await asyncio.sleep(0)
        for sign in self.signs:
            sign.on_store = lambda: None
            await sign.stop()
        await asyncio.sleep(down_for)
        await self.start()

    async def power_cut(self, seconds):
        self.board.power_off()
        await asyncio.sleep(seconds)
        self.board.power_on()

    async def until_online(self):
        """And until what waited has gone out."""
        while not self.sign.online:
            await asyncio.sleep(1)
        await asyncio.sleep(3)

    def submit(self, **command):
        return self.sign.submit(command)

    async def status(self, **command):
        return (await self.submit(**command)).status

    def hex_data(self, command):
        """The data of each HEX frame sent with this command."""
        return [frame[6:-2] for frame in self.sent if frame[5] == command]


async def rig(count=1, **keys):
    return await Rig(count, **keys).start()
