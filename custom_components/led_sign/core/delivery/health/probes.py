"""The two ways to probe a board: by a harmless request, or by sending its text again."""

import logging
from collections.abc import Callable
from dataclasses import dataclass

from ...model.results import DONE, Outcome, answered
from ...protocols.driver import Driver
from ..delivery import Delivery
from ..exchange import Exchange
from .health import HOUR, Health, Probe
from .presence import Presence

_LOGGER = logging.getLogger(__name__)


@dataclass(eq=False)
class Probes:
    """The usual way. It reads the clock, whose jumps betray a power loss."""

    _driver: Driver
    _delivery: Delivery
    _health: Health
    _exchange: Exchange
    _now: Callable[[], float]
    _clock_due: bool = False

    @property
    def carry_text(self) -> bool:
        """Whether a text goes out as a probe, and so need not be deferred."""
        return False

    def schedule(self) -> None:
        self._health.schedule_probe(self._now(), soon=self._clock_due)

    async def probe(self) -> Outcome | None:
        """None says nothing of the sign."""
        return await self._ask()

    async def _ask(self, *, may_ignore: bool = False, unwatched: bool = False) -> Outcome:
        driver, health, began = self._driver, self._health, self._now()
        probe, before = health.next_probe(began), health.presence
        dialogue = driver.read_clock() if probe is Probe.CLOCK else driver.ping()
        outcome, now = await self._exchange.run(dialogue), self._now()
        if answered(outcome) or not may_ignore:
            self._exchange.heard(outcome, probe)
        unwatched |= health.clock_has_failed
        health.probed(probe, outcome, now)
        # Without a reading of the clock, the next power cut would go unseen.
        found = before in (Presence.UNKNOWN, Presence.OFFLINE) and answered(outcome)
        self._clock_due = found and probe is Probe.PING and health.next_probe(now) is Probe.CLOCK
        if probe is Probe.CLOCK and outcome.status in DONE:
            jumped = self._delivery.clock_read(outcome.value, now, now - began, unwatched=unwatched)
            if jumped and before is Presence.ONLINE:  # else the outage is in the log
                _LOGGER.info("%s: its clock jumped; putting its state back", driver.settings.name)
        if answered(outcome):
            self._delivery.readings.probed(now)
        return outcome


class MessageProbes(Probes):
    """For a board that may answer only messages. Once it answers a request, it is probed so."""

    _ask_at, _ask_gap = 0.0, 0.0  # now and then, it is asked whether it still ignores requests

    @property
    def carry_text(self) -> bool:
        return not any(probe in self._health.ever_answered for probe in Probe)

    @property
    def _answers_only_messages(self) -> bool:
        return self.carry_text and None in self._health.ever_answered

    def schedule(self) -> None:
        super().schedule()
        if self._answers_only_messages and self._health.online and not self._ask_at:
            self._health.probe_now()

    async def probe(self) -> Outcome | None:
        if not self.carry_text:
            return await self._ask()
        states, online = self._delivery.states, self._health.presence is Presence.ONLINE
        if self._answers_only_messages and online and self._now() >= self._ask_at:
            await self._ask_again()
            return None
        takes_turns = states.awaited_sections() or self._health.misses % 2 == 0
        if states.frame_as_probe() and (self._answers_only_messages or takes_turns):
            return await states.send_as_probe(self._exchange.talk)
        if self._answers_only_messages and online:
            return None
        outcome = await self._ask()
        if answered(outcome):
            self._health.lacks_all_features(until=0)
        return outcome

    async def _ask_again(self) -> None:
        now, gap = self._now(), self._ask_gap or self._driver.settings.poll_interval
        before, self._ask_at, self._ask_gap = self._ask_at, now + gap, min(gap * 4, HOUR)
        outcome = await self._ask(may_ignore=True, unwatched=before > 0)
        self._health.lacks_all_features(until=0 if answered(outcome) else now + 2 * HOUR)
