"""All that lies outside the core: a cable, a disk, and boards that keep a log."""

import asyncio
import json
import math
from typing import NamedTuple

from led_sign import Buses
from led_sign.transport.link import Link

from .texts import further_rows, named, value_in

LATENCY = 0.005  # each way
BOARD_SECONDS = 0.02
_LAZY_SAVE = 1.0


def now():
    return asyncio.get_running_loop().time()


def real_time():
    """With the time for which the host was suspended."""
    return now() + asyncio.get_running_loop().clock.slept


def later(seconds, callback, *arguments):
    return asyncio.get_running_loop().call_later(seconds, callback, *arguments)


class Look(NamedTuple):
    """A board at one moment."""

    at: float
    texts: dict  # by section, what it draws of our live messages in one cycle
    newest: dict  # the same, of those that wait for the cycle's end
    rows: list  # the name in each further row that it draws
    values: frozenset  # the numbers in its newest messages
    lit: bool
    brightness: object
    image: int
    outputs: frozenset
    filled: bool
    pages: list
    has_the_time: bool


def look_at(board):
    drawn = newest = {at: shown.text for at, shown in board.live.items()}
    if drawn and hasattr(board, "playing"):
        drawn = {at: text for at, text in board.legible.items() if text[:1] != "P"}
    values = frozenset(filter(None, map(value_in, newest.values())))
    texts, newest = (_names(texts) for texts in (drawn, newest))
    rows = [name for text in drawn.values() for name in further_rows(text)]
    rows = rows if hasattr(board, "playing") else []  # a module has them in one line
    automatic = getattr(board, "auto_brightness", False)
    outputs = frozenset(number for number, on in board.relays.items() if on)
    brightness = "auto" if automatic else board.brightness
    controls = board.screen_on, brightness, board.image
    pages = [shown.text for _, shown in sorted(board.pages.items())][: board.page_count]
    others = outputs, board.fill is not None, pages, board.clock.year > 2000
    return Look(now(), texts, newest, rows, values, *controls, *others)


def _names(texts):
    return {at: name for at, text in texts.items() if (name := named(text))}


class Wire:
    """The cable, and the boards at its far end."""

    def __init__(self, boards, kind, luck):
        self.boards, self.kind, self.luck = boards, kind, luck
        self.logs = [[look_at(board)] for board in boards]
        self.cut_until = self.stalled_until = self.noisy_until = 0
        self.idle_limit = math.inf
        self.on_write = lambda frame: None
        self.traffic = []  # every frame that was written, with its time

    @property
    def stalled(self):
        return now() < self.stalled_until

    def cut(self, seconds, resend_after):
        """TCP resends only some time after the cable is mended."""
        self.cut_until = now() + seconds
        self.stalled_until = self.cut_until + (resend_after if self.kind == "tcp" else 0)

    def hear(self, frames):
        replies = b""
        for frame in frames:
            for board, log in zip(self.boards, self.logs, strict=True):
                board.frames.clear()
                replies += self._noisy(board, board.feed(frame))
                if not board.frames:  # it was for another
                    continue
                if (look := look_at(board))[1:] != log[-1][1:]:
                    log.append(look)
        return replies

    def _noisy(self, board, reply):
        if not reply or now() >= self.noisy_until:
            return reply
        keys = board.settings
        checked = {"dabit_hex": keys.crc, "dabit_ascii": keys.checksum}.get(keys.protocol, True)
        garbled = bytearray(reply)
        # Without a check, a flip in a reply's data cannot be told from the truth.
        garbled[self.luck.randrange(len(reply) if checked else 2)] ^= 1 << self.luck.randrange(8)
        return self.luck.choice([self.luck.randbytes(5) + reply, bytes(garbled), reply[:-3]])


class Connection:
    """One socket, with the bytes that its kernel still has to send."""

    def __init__(self, wire, receiver):
        self.wire, self.receiver, self.unsent = wire, receiver, []
        self.used_at = now()
        self.gives_up_at = math.inf
        self._watch_idling()

    def write(self, data, deadline=math.inf):
        self.used_at = now()
        self.gives_up_at = max(deadline, now() + 0.5)  # as the kernel is told to
        self.unsent.append(data)
        if len(self.unsent) == 1:
            later(LATENCY, self._deliver)

    def _deliver(self):
        wire = self.wire
        if wire.stalled and wire.kind == "tcp":
            later(wire.stalled_until - now() + 1e-4, self._deliver)
            return
        frames, self.unsent = self.unsent, []
        if now() > self.gives_up_at:
            return
        if not wire.stalled and (replies := wire.hear(frames)):
            later(BOARD_SECONDS + LATENCY, self._reply, replies)

    def _reply(self, data):
        if self.receiver and not self.wire.stalled:
            self.used_at = now()
            self.receiver.received(data)

    def _watch_idling(self):
        wire = self.wire
        if not self.receiver or wire.kind != "tcp":
            return
        if now() - self.used_at < wire.idle_limit or wire.stalled:
            later(min(wire.idle_limit / 4, 20), self._watch_idling)
        else:
            receiver, self.receiver = self.receiver, None
            receiver.lost("closed by the other side")


class Cable(Link):
    def __init__(self, wire):
        self.wire, self.connection, self.dead = wire, None, False

    @property
    def holds_bytes(self):
        return self.wire.kind == "tcp"

    async def open(self, receiver):
        if self.dead or (self.wire.kind == "tcp" and now() < self.wire.cut_until):
            await asyncio.sleep(3)
            raise TimeoutError
        self.connection = Connection(self.wire, receiver)

    async def write(self, data, deadline=math.inf):
        self.write_now(data, deadline)

    def write_now(self, data, deadline=math.inf):
        if self.connection and not self.dead:
            self.wire.traffic.append((round(now(), 4), data))
            self.wire.on_write(data)
            self.connection.write(data, deadline)
        return True

    def reset(self):
        if self.connection:
            self.connection.receiver = None
            self.connection.unsent.clear()

    async def close(self):
        self.reset()

    async def release(self):
        if self.connection:
            self.connection.receiver = None


class Process(Buses):
    """One run of a front end. It only stores, and calls the core."""

    def __init__(self, wire, disk, save_seconds):
        super().__init__()
        self.wire, self.disk, self.save_seconds = wire, disk, save_seconds
        self.signs, self.cables, self.dirty = {}, [], {}
        self.alive = True
        self._writing = asyncio.Lock()
        self._tasks = set()

    def link_for(self, settings):
        self.cables.append(Cable(self.wire))
        self.cables[-1].dead = not self.alive
        return self.cables[-1]

    def note_change(self, sign):
        if not self.dirty:
            later(_LAZY_SAVE, lambda: self._tasks.add(asyncio.create_task(self.save())))
        self.dirty[sign.settings.id] = sign

    async def save(self):
        async with self._writing:
            dirty, self.dirty = self.dirty, {}
            if dirty:
                records = {name: json.dumps(sign.dump()) for name, sign in dirty.items()}
                await asyncio.sleep(self.save_seconds)
                if self.alive:
                    self.disk.update(records)
        return True

    async def kill(self):
        self.alive = False
        for cable in self.cables:
            cable.dead = True
            cable.reset()  # as the kernel does for sockets that are set so
        for sign in self.signs.values():
            self._tasks.add(asyncio.create_task(sign.stop()))
