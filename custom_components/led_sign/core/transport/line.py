"""One link, shared by its signs: one request in flight, pacing, timeouts and reconnecting."""

import asyncio
import logging
import math
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple, Protocol

from ..model.causes import Cause
from ..model.results import AWAY, SENT, SILENCE, TOO_LATE, Outcome
from ..model.settings import Settings
from ..protocols.decoder import spelled
from ..protocols.driver import Dialogue, Request
from .clock import on_the_loop, uptime
from .link import Link, TooLate, reason_for
from .reply import Reply
from .turns import Priority, Turns

_LOGGER = logging.getLogger(__name__)
FRAME_LOGGER = logging.getLogger(f"{__name__.removesuffix('.transport.line')}.frames")

SLOW_TIMEOUT = 5.0
_REPLY_BYTES = 32
_NO_REPLY = Cause.NO_REPLY("no reply")
_FIRST_BACKOFF = 0.25
_TRIES = 3  # a board may refuse a connection for a moment after one closes
_STABLE = 1.0  # a link that was open this long starts its back-off anew
_BUSY_FOR = 60.0  # a line has other work for this long after a command
_ABSENT_SHARE = 0.1
_LONGEST_ABSENCE = 60  # seconds; a stall of our host makes one turn seem very dear

Trace = Callable[[str, bytes], None]  # "tx" or "rx", and the bytes


class Frame(NamedTuple):
    at: float  # Unix time
    direction: str  # "tx" or "rx"
    data: bytes


def log_frame(settings: Settings, direction: str, data: bytes) -> None:
    if FRAME_LOGGER.isEnabledFor(logging.DEBUG):
        FRAME_LOGGER.debug("%s %s %s", settings.name, direction, spelled(data))


class LinkState(Enum):
    OPENING = auto()
    OPEN = auto()
    DOWN = auto()  # it would not open; the line keeps trying


class Member(Protocol):
    @property
    def settings(self) -> Settings: ...

    @property
    def online(self) -> bool: ...

    def link_changed(self) -> None: ...

    async def move(self) -> None:
        """Its path leads to another line now. One that cannot go keeps this line from opening."""


class Line:
    def __init__(self, link: Link) -> None:
        self.link = link
        self.members: list[Member] = []
        self.state = LinkState.OPENING
        self.failure = ""
        self._loop = asyncio.get_running_loop()
        self.turns = Turns(lambda: self._free_at)
        self._opener: asyncio.Task[None] | None = None
        self._backoff = 0.0
        self._silences = 0
        self._unanswered = False  # the last request may still be on its way
        self._opened_at = self._free_at = self._absent_at = self._worked_at = -math.inf
        self._heard_at, self._closed_after, self._told_of_idling = -math.inf, 0.0, False
        self._pending: Reply | None = None
        self._ahead: Reply | None = None  # to a frame that went out before its exchange began

    @property
    def quiet_at(self) -> float:
        return max(self._loop.time(), self._free_at)

    @property
    def is_shared(self) -> bool:
        return len(self.members) > 1

    def join(self, member: Member) -> None:
        self.members.append(member)
        if self._opener is None and self.state is not LinkState.OPEN:
            self._opener = self._loop.create_task(self._open())

    async def close(self) -> None:
        self.state = LinkState.DOWN
        if self._opener:
            self._opener.cancel()
            await asyncio.wait([self._opener])
        if self._unanswered:
            await self.link.close()
        await self.link.release()

    def _enter(self, state: LinkState) -> None:
        self.state = state
        for member in list(self.members):
            member.link_changed()

    async def _open(self) -> None:
        tries = 0
        while True:
            await self.link.close()
            await asyncio.sleep(self._backoff)
            self._backoff = min(self._backoff * 2 or _FIRST_BACKOFF, self.link.max_backoff)
            try:
                await self._open_link()
            except OSError as error:
                self.failure = reason_for(error)
                _LOGGER.debug("The link did not open: %s", self.failure)
                if (tries := tries + 1) == _TRIES:
                    self._enter(LinkState.DOWN)
            else:
                self._opened_at = self._loop.time()
                self._opener = None
                self._enter(LinkState.OPEN)
                return

    async def _open_link(self) -> None:
        await self.link.open(self)

    def lost(self, reason: str) -> None:
        """Drop the link and make it anew."""
        if self.state is not LinkState.OPEN:
            return
        self.failure = reason
        if not self._unanswered:
            self._note_idle_close()
        if self._loop.time() - self._opened_at > _STABLE:
            self._backoff = 0
        if self._pending:
            self._pending.give_up()
        self._ahead = None
        self._opener = self._loop.create_task(self._open())
        # A link that breaks as fast as it opens is as good as one that will not open.
        self._enter(LinkState.DOWN if self._backoff > 1 else LinkState.OPENING)

    def _note_idle_close(self) -> None:
        """Twice after the same time is a timer in the other side."""
        idle, before = self._loop.time() - self._heard_at, self._closed_after
        self._closed_after = idle
        if idle > _STABLE and math.isclose(idle, before, rel_tol=0.2) and not self._told_of_idling:
            self._told_of_idling = True
            _LOGGER.warning(
                "%s: the other side hangs up after %.0f s without traffic; set poll_interval "
                "below that",
                ", ".join(member.settings.name for member in self.members),
                idle,
            )

    def renew_if_dead(self) -> None:
        """A cut cable never closes a TCP connection, so a wholly silent line is made anew."""
        silent = self._silences >= _TRIES * len(self.members)
        if silent and not any(member.online for member in self.members):
            self._silences, self._backoff = 0, 0
            self.lost(_NO_REPLY)

    def received(self, data: bytes) -> None:
        self._heard_at = self._loop.time()
        if self._pending and not self._pending.outcome.done():
            self._pending.feed(data)
        else:
            _LOGGER.debug("Discarded, as nothing was asked: %s", spelled(data))

    def note_work(self) -> None:
        """A sign that answers has a command to send."""
        self._worked_at = self._loop.time()

    async def _pause(self) -> None:
        if (wait := self._free_at - self._loop.time()) > 0:
            await asyncio.sleep(wait)

    @cached_property
    def _absent_turn(self) -> asyncio.Lock:
        return asyncio.Lock()

    @asynccontextmanager
    async def absent_turn(self, who: object) -> AsyncIterator[None]:
        """The line, for a sign that will probably waste it."""
        async with self._absent_turn:
            while (wait := self._absent_at - self._loop.time()) > 0 and self._has_work():
                await asyncio.sleep(min(wait + 0.001, 1))
            await self.turns.acquire(who, Priority.PROBE)
            began = self._loop.time()
            try:
                yield
            finally:
                cost = self.quiet_at - began
                self._absent_at = began + min(cost / _ABSENT_SHARE, _LONGEST_ABSENCE)
                self.turns.release()

    def _has_work(self) -> bool:
        recent = self._loop.time() - self._worked_at < _BUSY_FOR
        return recent and any(member.online for member in self.members)

    async def talk(self, dialogue: Dialogue, settings: Settings, trace: Trace) -> Outcome:
        """Run a dialogue. The caller holds the line."""
        try:
            request = next(dialogue)
            while True:
                request = dialogue.send(await self._exchange(request, settings, trace))
        except StopIteration as end:
            outcome: Outcome = end.value
            return outcome

    def send_ahead(self, request: Request, settings: Settings) -> bool:
        """Write at once, if the line is idle. The next exchange takes up the reply."""
        idle = self.state is LinkState.OPEN and self.turns.is_free and not self._ahead
        if not idle or self.is_shared or not self.link.write_now(request.frame):
            return False
        self._ahead = self._pending = Reply(request, self._loop, echo=settings.echo)
        self._unanswered = True
        return True

    async def _exchange(self, request: Request, settings: Settings, trace: Trace) -> Outcome:
        if ahead := self._ahead:
            self._ahead = None
            outcome = await self._complete(ahead, settings, trace, written=True)
            if ahead.request.frame == request.frame:
                return outcome
        await self._pause()
        if self.state is not LinkState.OPEN:
            return AWAY
        if request.deadline is not None and uptime() > request.deadline:
            return TOO_LATE
        if request.is_outdated and request.is_outdated():
            return TOO_LATE
        self._pending = Reply(request, self._loop, echo=settings.echo)
        return await self._complete(self._pending, settings, trace, written=False)

    async def _complete(
        self, reply: Reply, settings: Settings, trace: Trace, *, written: bool
    ) -> Outcome:
        request = reply.request
        on_wire = len(request.frame) * 10 / settings.baudrate
        patience = max(SLOW_TIMEOUT if request.slow else 0, settings.timeout)
        patience += on_wire + _REPLY_BYTES * 10 / settings.baudrate
        # Replies do not name their sign, so a late one must find the line idle.
        quiet = max(settings.timeout, settings.gap)
        self._free_at = self._loop.time() + patience + quiet
        self._unanswered = request.parse is not None
        try:
            if not written:
                deadline = math.inf if request.deadline is None else on_the_loop(request.deadline)
                if request.deadline == math.inf and self.link.holds_bytes:
                    deadline = self._loop.time() + patience  # even if we are stalled by then
                await self.link.write(request.frame, deadline)
            trace("tx", request.frame)
            if request.parse is None:
                self._free_at = self._loop.time() + on_wire + max(settings.gap, request.rest)
                return SENT if self.state is LinkState.OPEN else SILENCE
            outcome = await reply.within(patience)
            self._unanswered = outcome is SILENCE
        except TooLate:
            self._unanswered = False
            return TOO_LATE
        except OSError as error:
            self.lost(reason_for(error))
            return SILENCE  # part of the frame may have gone out
        finally:
            self._pending = None
            if self._unanswered and request.deadline is not None and self.link.holds_bytes:
                self.lost(_NO_REPLY)  # so that the frame cannot arrive once the cable is mended
        if reply.heard:
            trace("rx", reply.heard)
        self._silences = self._silences + 1 if outcome is SILENCE else 0
        rest = quiet if outcome is SILENCE else max(settings.gap, request.rest)
        self._free_at = self._loop.time() + rest
        return outcome
