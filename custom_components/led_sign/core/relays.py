"""Relay outputs, which cannot be read back: what we know of them and what we owe them."""

import asyncio
import math
from collections import Counter
from collections.abc import Callable, Mapping

from .commands import Output
from .protocols.base import Feature, Protocol, Talk
from .results import DEFERRED, DONE, OK, REFUSED, UNHEARD, Outcome, Ticket

_QUICK_TRIES = 3


class Relays:
    def __init__(self, protocol: Protocol, changed: Callable[[], None]) -> None:
        self.state: dict[int, bool] = {}  # an output that is missing is not known
        self.latched: set[int] = set()  # the user's confirmed ON
        self.owed: set[int] = set()  # an OFF that the sign has not confirmed
        self.held: set[int] = set()  # on for as long as an alert shows
        # Last used by an alert. A crash may lose an alert but leave its buzzer on, so after a
        # restart these are switched off.
        self.alerted: set[int] = set()
        self.cancels: Counter[int] = Counter()  # the OFFs and pulses that each was asked for
        self._tickets: list[Ticket] = []
        self._protocol = protocol
        self._changed = changed
        self._loop = asyncio.get_running_loop()
        self._pulses: dict[int, asyncio.TimerHandle] = {}
        self._failures = 0
        self._retry_at = 0.0
        self._refused = False

    def asked(self, outputs: Mapping[int, Output]) -> None:
        """An OFF or a pulse cancels an earlier ON as soon as it is asked for."""
        for number, output in outputs.items():
            if output != "OFF":
                self.alerted.discard(number)
            if output != "ON":
                self.cancels[number] += 1
                self.latched.discard(number)

    def owe(self, number: int) -> None:
        self.owed.add(number)
        self._refused = False

    def hold(self, numbers: set[int]) -> None:
        if numbers != self.held:
            self.owed |= self.held - numbers - self.latched
            self.held = numbers
            self._failures, self._retry_at, self._refused = 0, 0, False
        if self._tickets and not self.needed():
            self.settle(OK)

    def end_timers(self) -> None:
        for timer in self._pulses.values():
            timer.cancel()
        self._pulses.clear()

    def forget(self) -> None:
        """The sign may have lost power, or taken a frame whose reply was lost."""
        self.end_timers()
        self.state.clear()
        self._refused = False
        if not self._protocol.settings.restore_relays:
            self.latched.clear()

    def needed(self) -> dict[int, Output]:
        """The outputs that are not as they should be."""
        if self._refused or not (self.owed or self.held or self.latched):
            return {}
        needed: dict[int, Output] = dict.fromkeys(self.owed - self.held, "OFF")
        for number in self.held | (self.latched - self.owed):
            if not self.state.get(number) or number in self._pulses:
                needed[number] = "ON"
        return needed

    @property
    def due(self) -> bool:
        return bool(self.needed()) and self._loop.time() >= self._retry_at

    def watch(self, ticket: Ticket) -> None:
        """Call the ticket after the next try at what is needed."""
        self._tickets.append(ticket)
        self._retry_at = 0

    def settle(self, outcome: Outcome) -> None:
        waiting, self._tickets = self._tickets, []
        for ticket in waiting:
            ticket(outcome)

    async def correct(self, talk: Talk) -> None:
        """Send what is needed. It is tried until it is confirmed, though ever less often."""
        tickets, self._tickets = self._tickets, []
        outcome = await self.send(self.needed(), talk)
        for ticket in tickets:
            ticket(DEFERRED if outcome.status in UNHEARD else outcome)
        self._refused = outcome.status in REFUSED
        self._failures = 0 if outcome.status in DONE else self._failures + 1
        if self._failures >= _QUICK_TRIES:
            self._retry_at = self._loop.time() + self._protocol.settings.poll_interval / 2
        if not self.due:
            self.settle(DEFERRED if outcome.status in UNHEARD else outcome)

    async def send(
        self, outputs: Mapping[int, Output], talk: Talk, deadline: float = math.inf
    ) -> Outcome:
        offs = {number for number, output in outputs.items() if output == "OFF"}
        self.owed |= offs
        self._refused = False
        outcome = await talk(self._protocol.relays(outputs, deadline), Feature.RELAYS)
        if outcome.status in REFUSED:
            self.owed -= offs
        elif outcome.status in DONE:
            for number, output in outputs.items():
                self._confirm(number, output)
        return outcome

    def _confirm(self, number: int, output: Output) -> None:
        if timer := self._pulses.pop(number, None):
            timer.cancel()
        self.state[number] = output != "OFF"
        if output != "ON":  # an OFF that came due meanwhile is still owed after an ON
            self.owed.discard(number)
        if not isinstance(output, str):
            self._pulses[number] = self._loop.call_later(output, self._end_pulse, number)

    def _end_pulse(self, number: int) -> None:
        del self._pulses[number]
        self.state[number] = False
        self._changed()
