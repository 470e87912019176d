"""Relay outputs, which cannot be read back: what we know of them and what we owe them."""

import asyncio
import math
from collections import Counter
from collections.abc import Callable, Mapping

from ...model.commands import Output
from ...model.results import DEFERRED, DONE, OK, REFUSED, TOO_LATE, UNHEARD, Outcome, Waiter
from ...protocols.driver import Driver, Feature, Talk
from ..retry import MAX_REFUSALS, TAKE_DOWN_DELAY, retry_delay


class Relays:
    def __init__(
        self,
        driver: Driver,
        changed: Callable[[], None],
        record: Callable[[], asyncio.Future[bool]],
    ) -> None:
        self.wired = driver.settings.relays
        self.state: dict[int, bool] = {}  # an output that is missing is not known
        self.latched: set[int] = set()  # the user's confirmed ON
        self.owed: set[int] = set()  # an OFF that the sign has not confirmed
        self.held: set[int] = set()  # on for as long as an alert shows
        # Last used by an alert. A failed disk may lose an alert but leave its buzzer on, so after
        # a restart these are switched off.
        self.alerted: set[int] = set()
        self.precautions: set[int] = set()  # of those owed, the ones for that reason alone
        self.cancels: Counter[int] = Counter()  # the OFFs and pulses that each was asked for
        self.retry_at = 0.0
        self.record = record
        self._hold_recorded: asyncio.Future[bool] | None = None
        self._holder: object = None
        self._tickets: list[Waiter] = []
        self._driver = driver
        self._changed = changed
        self._loop = asyncio.get_running_loop()
        self._pulses: dict[int, asyncio.TimerHandle] = {}
        self._failures = 0
        self._refused: set[int] = set()  # not tried again until something new happens
        self._sending: set[int] = set()
        self.buzzing: set[int] = set()  # an alert's ON may have reached these, and no OFF

    @property
    def restores(self) -> bool:
        return self._driver.settings.restore_relays

    def asked(self, outputs: Mapping[int, Output]) -> None:
        """An OFF or a pulse cancels an earlier ON as soon as it is asked for."""
        for number, output in outputs.items():
            if output != "OFF" and number not in self.held:
                self.alerted.discard(number)
            if output != "ON":
                self.cancels[number] += 1
                self.latched.discard(number)

    def owe(self, number: int) -> None:
        self.owed.add(number)
        self.precautions.discard(number)
        self._refused.discard(number)

    def try_again(self) -> None:
        self._failures, self.retry_at = 0, 0
        self._refused.clear()

    def hold(self, number: int | None, holder: object) -> None:
        """Follow the alert that is on top. Each one gets a try of its own."""
        numbers = {number} if number and number <= self.wired else set()
        if numbers != self.held:
            for released in self.held - numbers - self.latched:
                self.owe(released)
            self.held = numbers
            self.alerted |= numbers
            self._hold_recorded = self.record() if numbers else None
        if holder is not self._holder:
            self._holder = holder
            self.try_again()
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
        self._refused.clear()
        if not self.restores:
            self.latched.clear()

    def needed(self) -> dict[int, Output]:
        """The outputs that are not as they should be."""
        if not (self.owed or self.held or self.latched):
            return {}
        needed: dict[int, Output] = dict.fromkeys(self.owed - self.held, "OFF")
        for number in self.held | (self.latched - self.owed):
            if not self.state.get(number) or number in self._pulses or number in self._sending:
                needed[number] = "ON"
        return {number: output for number, output in needed.items() if number not in self._refused}

    def _sendable(self) -> dict[int, Output]:
        needed = self.needed()
        if self._hold_recorded and not self._hold_recorded.done():
            needed = {number: needed[number] for number in needed.keys() - self.held}
        # A board with two outputs would refuse the whole of a frame that names a third.
        return {number: needed[number] for number in needed if number <= self.wired} or needed

    @property
    def due(self) -> bool:
        return bool(self._sendable()) and self._loop.time() >= self.retry_at

    def watch(self, waiter: Waiter) -> None:
        """Call the waiter once all that is needed is done, or a try at it has failed."""
        self._tickets.append(waiter)

    def settle(self, outcome: Outcome) -> None:
        waiting, self._tickets = self._tickets, []
        for waiter in waiting:
            waiter(outcome)

    async def correct(self, talk: Talk) -> None:
        """Send what is needed. It is tried until it is confirmed, though ever less often."""
        outputs = self._sendable()
        outcome = await self.send(outputs, talk)
        if outcome.status in DONE:
            self._failures = 0
            if not self.needed():
                self.settle(outcome)
            return
        self.settle(DEFERRED if outcome.status in UNHEARD else outcome)
        self._failures += 1
        self.retry_at = self._loop.time() + retry_delay(self._failures, TAKE_DOWN_DELAY)
        if outcome.status in REFUSED:
            offs = {number for number, output in outputs.items() if output == "OFF"}
            self._refused |= outputs.keys() - (offs if self._failures < MAX_REFUSALS else set())

    async def send(
        self, outputs: Mapping[int, Output], talk: Talk, deadline: float = math.inf
    ) -> Outcome:
        offs = {number for number, output in outputs.items() if output == "OFF"}
        self.owed |= offs
        self._refused -= outputs.keys()
        self._sending = set(outputs)
        outcome = await talk(self._driver.relays(outputs, deadline), Feature.RELAYS)
        self._sending = set()
        if outcome.status in REFUSED:
            self.owed -= offs - self.buzzing  # a buzzer must not stay on
        elif outcome is not TOO_LATE:
            self.buzzing |= (outputs.keys() - offs) & self.alerted
        if outcome.status in DONE:
            for number, output in outputs.items():
                self._confirm(number, output)
        return outcome

    def _confirm(self, number: int, output: Output) -> None:
        if timer := self._pulses.pop(number, None):
            timer.cancel()
        self.state[number] = output != "OFF"
        if output != "ON":  # an OFF that came due meanwhile is still owed after an ON
            self.owed.discard(number)
            self.precautions.discard(number)
            self.buzzing.discard(number)
        if not isinstance(output, str):
            self._pulses[number] = self._loop.call_later(output, self._end_pulse, number)

    def _end_pulse(self, number: int) -> None:
        del self._pulses[number]
        self.state[number] = False
        self._changed()
