"""The one task of a sign: chooses what goes out next, sends it, and probes in between."""

import asyncio
import logging
import math
from collections.abc import Awaitable, Callable
from functools import partial

from ..model.results import DEFERRED, DONE, REFUSED, SILENCE, TOO_LATE, UNHEARD, Outcome
from ..protocols.driver import Dialogue, Feature
from ..transport.line import Line, LinkState, Trace
from .health.health import HOUR, MAX_MISSES, Probe, answered
from .parts import Parts
from .states.slots import Slot

_LOGGER = logging.getLogger(__name__)
_BUSY_POLLS = 5  # a sign that is never idle is still probed, this many polls late
_STOP_PATIENCE = 1.0
_RESTART_SECONDS = 3.0  # a board that is asked sooner may answer before it has gone down
_WEARING = (Feature.PAGES, Feature.BRIGHTNESS, Feature.AUTO_BRIGHTNESS)

Job = Callable[[], Awaitable[object]]


class Courier:
    def __init__(self, parts: Parts, line: Line, trace: Trace, changed: Callable[[], None]) -> None:
        self._parts = parts
        self._line = line
        self._trace = trace
        self._changed = changed
        self._loop = asyncio.get_running_loop()
        self._task: asyncio.Task[None] | None = None
        self._sleeping: asyncio.Future[None] | None = None
        self._working = self._stopping = self._trusting = self._clock_due = False
        self._probe_at = 0.0
        self._refresh_at = self._loop.time() + (parts.settings.refresh_interval or math.inf)
        self._summary: object = None  # what the last probe left for users to see
        # Kinds of request that met silence last time. More of that is no sign of a power loss.
        self._ignored: set[Feature | Probe | None] = set()
        self._answers_messages = False
        self._test_at, self._test_gap = 0.0, parts.settings.poll_interval

    def start(self, *, probe_first: bool) -> None:
        self._trusting = not probe_first
        self._task = self._loop.create_task(self._run(), name=f"led-sign {self._parts.settings.id}")
        self.link_changed()

    async def stop(self) -> None:
        self._stopping = True
        if self._task:
            if self._working:  # let the reply in, so that its result is a true one
                await asyncio.wait([self._task], timeout=_STOP_PATIENCE)
            self._task.cancel()
            await asyncio.wait([self._task])
        self.wake()

    def wake(self) -> None:
        """There may be work. While the sign is away, answer for it instead."""
        parts = self._parts
        if self._stopping or parts.health.online is False:
            testing = parts.health.unproven and self._line.state is LinkState.OPEN
            alone = len(self._line.members) == 1 and not self._stopping
            parts.states.defer(sections=not (testing and alone))
            parts.actions.abandon()
            parts.relays.settle(DEFERRED)
        if self._sleeping and not self._sleeping.done():
            self._sleeping.set_result(None)

    def link_changed(self) -> None:
        health, state, self._summary = self._parts.health, self._line.state, None
        if state is LinkState.OPEN and self._trusting:
            self._trusting, health.online, health.doubtful = False, True, False
            self._schedule_probe()
        elif state is LinkState.OPEN:
            self._probe_at = 0
        else:
            health.doubtful = True
            if state is LinkState.OPENING:
                self._parts.reconnected()
            elif health.online is not None:
                self._parts.forget()
            if state is LinkState.DOWN:
                health.go_offline(self._line.failure)
        self.wake()
        self._changed()

    async def _run(self) -> None:
        line, health = self._line, self._parts.health
        while not self._stopping:
            job = self._choose()
            if job is None:
                await self._sleep()
            elif health.online is False:
                async with line.absent_turn():
                    await self._work(self._choose())
            else:
                if job not in (self._probe, self._read):
                    line.note_work()
                waited = await line.acquire()
                try:
                    # Newer values may have come while we waited for the line.
                    await self._work(self._choose() if waited else job)
                finally:
                    line.release()

    async def _sleep(self) -> None:
        self._sleeping = self._loop.create_future()
        parts, now = self._parts, self._loop.time()
        until = self._probe_at
        if self._line.state is not LinkState.OPEN:
            until = now + parts.settings.poll_interval  # only to look at the host's clock
        elif not parts.health.doubtful:
            retries = (parts.states.next_retry(), parts.relays.retry_at)
            until = min(until, self._refresh_at, *(at for at in retries if at > now))
        timer = self._loop.call_at(until + 0.001, self.wake)
        try:
            await self._sleeping
        finally:
            timer.cancel()

    async def _work(self, job: Job | None) -> None:
        if job is None:
            return
        self._working = True
        try:
            await job()
        except Exception:  # a bug must not leave the sign without its courier
            _LOGGER.exception("%s: unexpected error", self._parts.settings.name)
            await asyncio.sleep(1)
        finally:
            self._working = False
        if job not in (self._probe, self._read):
            self._parts.follow_scene()
            self._summary = None
            self._changed()
        self.wake()

    def _choose(self) -> Job | None:
        parts, now = self._parts, self._loop.time()
        if step := parts.follow_host_clock():
            _LOGGER.debug("%s: the host's clock stepped by %+.0f s", parts.settings.name, step)
            self._probe_at = 0
            self._changed()
        if self._line.state is not LinkState.OPEN:
            return None
        if parts.health.doubtful:
            witness = parts.states.witness() if parts.health.unproven else None
            return self._probe if now >= self._probe_at or (witness and witness.tickets) else None
        if now >= self._refresh_at:
            self._refresh_at = now + parts.settings.refresh_interval
            parts.states.refresh()
        if parts.relays.due:
            return partial(parts.relays.correct, self._talk)
        if now >= self._probe_at + _BUSY_POLLS * parts.settings.poll_interval:
            return self._probe
        if parts.readings.waiting and parts.readings.overdue:
            return self._read
        slot, action = parts.states.next(), parts.actions.next()
        if action and not (slot and slot.order and slot.order < action.order):
            return partial(parts.actions.step, self._talk)
        if slot:
            return partial(self._send, slot)
        if parts.clock.sync_due:
            return partial(parts.clock.set, None, now, self._talk)
        if parts.readings.waiting:
            return self._read
        return self._probe if now >= self._probe_at else None

    async def _read(self) -> None:
        parts = self._parts
        before = parts.protocol.board, dict(parts.readings.values)
        await parts.readings.read_next(self._exchange, self._loop.time())
        if before != (parts.protocol.board, parts.readings.values):
            self._changed()

    async def _send(self, slot: Slot, *, probing: bool = False) -> Outcome | None:
        if slot.entry and slot.entry.once:  # stored as spent, even if we die before the reply
            self._parts.saves.request()
            self._loop.call_soon(self._changed)
        outcome = await self._parts.states.send(slot, self._talk, probing=probing)
        self._answers_messages |= bool(outcome and slot.is_section and answered(outcome))
        if probing:
            self._parts.follow_scene()
        return outcome

    async def _exchange(self, dialogue: Dialogue) -> Outcome:
        try:
            return await self._line.talk(dialogue, self._parts.settings, self._trace)
        except asyncio.CancelledError:
            if not self._stopping:
                raise
            return SILENCE  # the frame is out, and its command still needs a result

    async def _talk(self, dialogue: Dialogue, feature: Feature | None) -> Outcome:
        if feature in _WEARING:  # have the write counted, even if we die before its reply
            self._parts.saves.request()
            self._changed()
        outcome = await self._exchange(dialogue)
        if outcome is TOO_LATE:  # nothing went out
            return outcome
        self._heard(outcome, feature)
        if feature is Feature.RESTART and outcome.status not in REFUSED:
            self._parts.forget()
            self._parts.health.doubtful = True
            self._probe_at = self._loop.time() + _RESTART_SECONDS
        return outcome

    def _heard(self, outcome: Outcome, kind: Feature | Probe | None) -> None:
        parts = self._parts
        parts.health.heard(outcome, kind if isinstance(kind, Feature) else None, self._loop.time())
        if self._line.state is not LinkState.OPEN:  # it closed right behind the reply
            parts.health.doubtful = True
        if not answered(outcome):
            self._probe_at = 0
        if outcome.status not in UNHEARD:
            self._ignored.discard(kind)
        elif kind is None or kind not in self._ignored:
            self._ignored.add(kind)
            parts.forget()
        elif kind is Feature.RELAYS:
            parts.relays.forget()

    async def _probe(self) -> None:
        parts, health = self._parts, self._parts.health
        witness = parts.states.witness() if health.unproven else None
        if health.unproven and self._answers_messages and not health.doubtful:
            outcome = await self._probe_old_board(witness)
        elif witness and (self._answers_messages or witness.tickets or health.misses % 2 == 0):
            outcome = await self._send(witness, probing=True)
        else:
            outcome = await self._ask()
        if outcome and not answered(outcome) and not self._stopping:
            health.missed(outcome.message, alone=len(self._line.members) == 1)
            parts.states.pardon()
            parts.relays.try_again()
            if health.online is False:
                parts.forget()
                self._line.renew_if_dead()
        self._schedule_probe()
        summary = health.summary(self._loop.time()), parts.clock.offset, parts.ration.next_change()
        if witness or summary != self._summary:
            self._summary = summary
            self._changed()

    async def _probe_old_board(self, witness: Slot | None) -> Outcome | None:
        """It answers messages, and so far nothing else. Now and then, see if that still holds."""
        now = self._loop.time()
        if now < self._test_at:
            return await self._send(witness, probing=True) if witness else None
        self._test_at, self._test_gap = now + self._test_gap, min(self._test_gap * 4, HOUR)
        await self._ask(may_ignore=True)
        if self._parts.health.unproven:
            self._parts.health.knows_only_messages(now)
        return None

    async def _ask(self, *, may_ignore: bool = False) -> Outcome:
        parts, began = self._parts, self._loop.time()
        probe, doubted = parts.health.next_probe(began), parts.health.doubtful
        protocol, was_online, self._clock_due = parts.protocol, parts.health.online, False
        outcome = await self._exchange(
            protocol.read_clock() if probe is Probe.CLOCK else protocol.ping()
        )
        now = self._loop.time()
        if answered(outcome) or not may_ignore:
            self._heard(outcome, probe)
        parts.health.probed(probe, outcome, now)
        if not was_online and probe is Probe.PING and answered(outcome):
            # Without a reading of the clock, the next power cut would go unseen.
            self._clock_due = parts.health.next_probe(now) is Probe.CLOCK
        read = probe is Probe.CLOCK and outcome.status in DONE
        if read and parts.clock.read(outcome.value, now, now - began):
            if not doubted:  # else the outage has had its lines in the log
                _LOGGER.info("%s: its clock jumped; putting its state back", parts.settings.name)
            parts.forget()
            self._changed()
        if answered(outcome) and not parts.health.unproven:
            parts.readings.probed(now)
        return outcome

    def _schedule_probe(self) -> None:
        health, poll, now = (
            self._parts.health,
            self._parts.settings.poll_interval,
            self._loop.time(),
        )
        if health.online is False:
            self._probe_at = now + min(poll, 2 ** min(max(health.misses - MAX_MISSES, 0), 16))
        elif health.doubtful or (health.unproven and self._answers_messages and not self._test_at):
            self._probe_at = 0
        elif self._clock_due:
            self._probe_at = now
        else:
            # On a common grid, a large fleet wakes the process once for many probes.
            grid = poll / 10
            self._probe_at = (now + poll) // grid * grid
