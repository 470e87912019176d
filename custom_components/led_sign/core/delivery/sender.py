"""The one task of a sign: chooses what goes out next, sends it, and probes in between."""

import asyncio
import logging
import math
from collections.abc import Awaitable, Callable
from functools import partial

from ..model.results import answered
from ..protocols.driver import Driver
from ..transport.line import Line, LinkState, Trace
from ..transport.turns import Priority
from .ahead import Batches, LoneMessage, send_ahead
from .delivery import Delivery
from .exchange import Exchange
from .health.health import Health
from .health.presence import Presence
from .health.probes import MessageProbes, Probes
from .saves import Saves
from .states.events import Happening

_LOGGER = logging.getLogger(__name__)
_BUSY_POLLS = 5  # a sign that is never idle is still probed, this many polls late
_STOP_PATIENCE = 1.0

Job = Callable[[], Awaitable[object]]


class Sender:
    def __init__(
        self,
        driver: Driver,
        delivery: Delivery,
        health: Health,
        line: Line,
        trace: Trace,
        changed: Callable[[], None],
        saves: Saves,
    ) -> None:
        self._settings = settings = driver.settings
        self._driver = driver
        self._delivery = delivery
        self._health = health
        self._line = line
        self._changed = changed
        self._exchange = Exchange(driver, delivery, health, line, trace, saves)
        probes = MessageProbes if driver.may_ignore_probes else Probes
        self._loop = asyncio.get_running_loop()
        self._probes = probes(driver, delivery, health, self._exchange, self._loop.time)
        self._sleeping: asyncio.Future[None] | None = None
        self._put_off: Callable[[], None] | None = None
        self._batches: Batches | None = None  # of its last group command
        self._job: Job | None = None  # the one under way
        self._refresh_at = self._loop.time() + (settings.refresh_interval or math.inf)
        self._work_at = math.inf  # when a retry or a renewal is due
        self._summary: object = None  # what the last probe or renewal left for users to see
        self._task = self._loop.create_task(self._run(), name=f"led-sign {settings.id}")

    async def stop(self) -> None:
        self.catch_up()
        self._exchange.closing = True
        if self._job:  # let the reply in, so that its result is a true one
            await asyncio.wait([self._task], timeout=_STOP_PATIENCE)
        self._task.cancel()
        await asyncio.wait([self._task])
        self.wake()

    def wake(self) -> None:
        """There may be work. While the sign is away, answer for it instead."""
        if self._exchange.closing:
            self._delivery.defer(sections=True)
        elif self._health.presence is Presence.OFFLINE:
            own_line = self._line.state is LinkState.OPEN and not self._line.is_shared
            self._delivery.defer(sections=not (own_line and self._probes.carry_text))
        elif self._line.turns.is_waiting(self):
            self._line.turns.change(self, self._priority())
        if self._sleeping and not self._sleeping.done():
            self._sleeping.set_result(None)

    def send_ahead(self, lone: LoneMessage) -> bool:
        idle = self._sleeping is not None and not self._sleeping.done() and not self._put_off
        if idle and self._health.presence is Presence.ONLINE:
            return send_ahead(lone, self._delivery.states, self._line)
        return False

    def put_off(self, take: Callable[[], None], batches: Batches) -> None:
        """The command whose frame went ahead. It is taken before the sign does anything else."""
        self._put_off, self._batches = take, batches

    def catch_up(self) -> None:
        if take := self._put_off:
            self._put_off = None
            take()

    def follow_host_clock(self) -> None:
        if self._delivery.follow_host_clock():
            self._health.probe_now()
            self._changed()

    def link_changed(self) -> None:
        health, self._summary = self._health, None
        match self._line.state:
            case LinkState.OPEN:
                health.link_opened(self._loop.time())
            case LinkState.OPENING:
                health.doubt()
                self._delivery.happened(Happening.RECONNECT)
            case LinkState.DOWN:
                if health.presence not in (Presence.UNKNOWN, Presence.ASSUMED):
                    self._delivery.happened(Happening.POWER_CUT)
                health.gone(self._line.failure)
        self.wake()
        self._changed()

    async def _run(self) -> None:
        line = self._line
        while not self._exchange.closing:
            job = self._choose()
            if job is None:
                await self._sleep()
            elif self._put_off:
                self.catch_up()
            elif self._health.presence is Presence.OFFLINE:
                async with line.absent_turn(self):
                    await self._work(self._choose())
            else:
                await self._take_turn(job)

    async def _take_turn(self, job: Job) -> None:
        line = self._line
        if job not in (self._probe, self._read):
            line.note_work()
        priority = Priority.MESSAGE if line.turns.is_free else self._priority()
        waited = await line.turns.acquire(self, priority)
        began = self._loop.time()
        try:
            await self._work(self._choose() if waited else job)  # newer values may have come
        finally:
            if self._health.is_silent and line.is_shared:
                line.turns.note_silence(line.quiet_at - began)
            urgent = line.is_shared and (
                self._is_halfway or self._delivery.is_urgent(self._loop.time())
            )
            line.turns.release(more_is_urgent=urgent)

    def _priority(self) -> Priority:
        now, presence = self._loop.time(), self._health.presence
        if self._delivery.is_urgent(now):
            return Priority.URGENT if presence is Presence.ONLINE else Priority.URGENT_PROBE
        if presence is Presence.DOUBTED and self._health.is_silent:
            return Priority.DOUBTED_PROBE
        if presence is Presence.ONLINE and not callable(self._delivery.next_step(now)):
            return Priority.PROBE
        return Priority.FINISHING if self._is_halfway else Priority.MESSAGE

    @property
    def _is_halfway(self) -> bool:
        return self._health.presence is Presence.ONLINE and bool(
            self._delivery.states.belief.unfinished
        )

    async def _sleep(self) -> None:
        self._sleeping = self._loop.create_future()
        now, until = self._loop.time(), self._health.probe_at
        if self._line.state is not LinkState.OPEN:
            until = now + self._settings.poll_interval  # only to look at the host's clock
        elif self._health.presence is Presence.ONLINE:
            until = min(until, self._refresh_at, self._work_at)
        timer = self._loop.call_at(until + 0.001, self.wake)
        try:
            await self._sleeping
        finally:
            timer.cancel()

    def _choose(self) -> Job | None:
        health, now = self._health, self._loop.time()
        self.follow_host_clock()
        if self._line.state is not LinkState.OPEN:
            return None
        if health.presence is not Presence.ONLINE:
            text_waits = self._probes.carry_text and self._delivery.states.awaited_sections()
            return self._probe if text_waits or now >= health.probe_at else None
        if self._batches and self._batches.waiting:  # a fleet's probes would delay its results
            health.skip_probe(now)
        if now >= self._refresh_at:
            self._refresh_at = now + self._settings.refresh_interval
            self._delivery.happened(Happening.REFRESH_DUE)
        return self._next_job(now)

    def _next_job(self, now: float) -> Job | None:
        """Of a sign that is online."""
        delivery, probe_at = self._delivery, self._health.probe_at
        probe_late = now >= probe_at + _BUSY_POLLS * self._settings.poll_interval
        reading_late = delivery.readings.waiting and delivery.readings.overdue
        if (probe_late or reading_late) and not delivery.is_urgent(now):
            return self._probe if probe_late else self._read
        if callable(step := delivery.next_step(now)):
            return partial(step, self._exchange.talk)
        self._work_at = step
        if delivery.readings.waiting:
            return self._read
        return self._probe if now >= probe_at else None

    async def _work(self, job: Job | None) -> None:
        if job is None:
            return
        self._job, is_news, kind = job, None, self._driver.kind
        try:
            is_news = await job()
        except Exception:  # a bug must not leave the sign without its sender
            _LOGGER.exception("%s: unexpected error", self._settings.name)
            await asyncio.sleep(1)
        finally:
            self._job = None
        summary = None
        if is_news is False and kind is self._driver.kind:  # as a rule, front ends need not look
            summary = self._health.summary(self._loop.time()), self._delivery.views.summary()
        elif is_news is not True:  # a state's step has done that itself
            self._delivery.follow()
        if summary is None or summary != self._summary:
            self._changed()
        self._summary = summary
        self.wake()

    async def _read(self) -> bool:
        await self._delivery.readings.read_next(self._exchange.run, self._loop.time())
        return False

    async def _probe(self) -> bool | None:
        carries_text, outcome = self._probes.carry_text, await self._probes.probe()
        if outcome and not answered(outcome) and not self._exchange.closing:
            self._health.missed(outcome.message, shared_line=self._line.is_shared)
            self._delivery.happened(Happening.FRESH_START)
            if self._health.presence is Presence.OFFLINE:
                self._delivery.happened(Happening.POWER_CUT)
                self._line.renew_if_dead()
            self._summary = None
        self._probes.schedule()
        return None if carries_text else False
