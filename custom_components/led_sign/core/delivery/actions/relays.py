"""Relay outputs, which cannot be read back: what we know of them and what we owe them."""

import asyncio
import logging
import math
from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any

from ...model.commands import MAX_RELAYS, Output, on_off
from ...model.results import (
    AWAY,
    DEFERRED,
    DONE,
    OK,
    REFUSED,
    SILENCE,
    TOO_LATE,
    UNHEARD,
    Outcome,
    Waiter,
)
from ...protocols.driver import Driver, Feature, Talk
from ...scene.entries import Entry
from ..leaving import tell_what_is_left
from ..retry import MAX_REFUSALS, TAKE_DOWN_DELAY, retry_at
from ..saves import Saves

_LOGGER = logging.getLogger(__name__)
Outputs = frozenset[int]
Switched = Callable[[Mapping[int, Output], str, Outcome], None]  # by no command, and why
_NONE: Outputs = frozenset()  # shared: eight empty sets would be a tenth of a sign's memory


def _told(outputs: Mapping[int, Output], word: Output) -> set[int]:
    return {number for number, output in outputs.items() if output == word}


def _log(name: str, outputs: Mapping[int, Output], source: str, outcome: Outcome) -> None:
    what = ", ".join(
        f"relay {number} {output if isinstance(output, str) else f'pulse of {output:g} s'}"
        for number, output in sorted(outputs.items())
    )
    _LOGGER.info("%s: %s, for %s: %s", name, what, source, outcome.status)


class Relays:
    def __init__(
        self, driver: Driver, saves: Saves, changed: Callable[[], None], switched: Switched
    ) -> None:
        self.held: Outputs = _NONE  # on for as long as an alert shows
        self._failures, self.retry_at = 0, 0.0
        self._wired = driver.settings.relays
        self._restores = driver.settings.restore_relays
        self._state: dict[int, bool] = {}  # an output that is missing is not known
        self._latched: Outputs = _NONE  # the user's confirmed ON
        self._owed: Outputs = _NONE  # an OFF that the sign has not confirmed
        # Last used by an alert. A failed disk may lose an alert but leave its buzzer on, so after
        # a restart these are switched off.
        self._alerted: Outputs = _NONE
        self._precautions: Outputs = _NONE  # of those owed, the ones for that reason alone
        self._buzzing: Outputs = _NONE  # an alert's ON may have reached these, and no OFF
        self._refused: Outputs = _NONE  # not tried again until something new happens
        self._on_trial: Outputs = _NONE  # being corrected, and nothing new has happened since
        self._sending: Outputs = _NONE
        self._cancels: Counter[int] = Counter()  # the OFFs and pulses that each was asked for
        self._pulses: dict[int, asyncio.TimerHandle] = {}
        self._hold_recorded: asyncio.Future[bool] | None = None
        self._holder: Entry | None = None
        self._waiting: list[Waiter] = []
        self._driver = driver
        self._saves = saves
        self._changed, self._switched = changed, switched
        self._loop = asyncio.get_running_loop()

    def asked(self, outputs: Mapping[int, Output]) -> Counter[int]:
        """An OFF or a pulse cancels an earlier ON at once. Returns the cancels so far."""
        for number, output in outputs.items():
            if output != "OFF" and number not in self.held:
                self._alerted -= {number}
            if output != "ON":
                self._cancels[number] += 1
                self._latched -= {number}
        return self._cancels.copy()

    def record(self, outputs: Mapping[int, Output]) -> asyncio.Future[bool] | None:
        """After a kill, nothing must repeat what went out, nor restore an ON that it cancelled."""
        if outputs.keys() == _told(outputs, "OFF") and not self._restores:
            return None
        return self._saves.before_frame()

    async def switch(
        self,
        outputs: Mapping[int, Output],
        cancels: Counter[int],
        talk: Talk,
        deadline: float,
        source: str,
    ) -> Outcome:
        """Send what the user asked for, when there had been these cancels."""
        only_offs = outputs.keys() == _told(outputs, "OFF")
        outcome = await self._send(outputs, talk, source, math.inf if only_offs else deadline)
        last_word = {n for n in _told(outputs, "ON") if self._cancels[n] == cancels[n]}
        if outcome.status in DONE or outcome is SILENCE:
            self._owed -= last_word
        if outcome.status in DONE:
            self._latched |= last_word
        return outcome

    def owe_off(self, number: int) -> None:
        self._owed |= {number}
        self._precautions -= {number}
        self._refused -= {number}
        self._on_trial -= {number}

    @property
    def owed_offs(self) -> Outputs:
        return self._owed - self._precautions

    def unwire_above(self, count: int) -> None:
        self._wired = min(self._wired, count)

    def reset_retries(self) -> None:
        self._failures, self.retry_at = 0, 0.0
        self._refused = self._on_trial = _NONE

    def hold(self, number: int | None, holder: Entry | None) -> None:
        """Follow the alert that is on top. Each one gets a try of its own."""
        numbers = frozenset([number]) if number and number <= self._wired else _NONE
        if numbers != self.held:
            for released in self.held - numbers - self._latched:
                self.owe_off(released)
            self.held = numbers
            self._alerted |= numbers
            self._hold_recorded = self._saves.before_frame() if numbers else None
        if holder is not self._holder:
            self._holder = holder
            self.reset_retries()
        if self._waiting and not self.needed():
            self.settle(OK)

    def end_timers(self) -> None:
        for timer in self._pulses.values():
            timer.cancel()
        self._pulses.clear()

    def forget(self) -> None:
        """The sign may have lost power, or taken a frame whose reply was lost."""
        self.end_timers()
        self._state.clear()
        self._refused = _NONE
        if not self._restores:
            self._latched = _NONE

    def needed(self) -> dict[int, Output]:
        """The outputs that are not as they should be."""
        if not (self._owed or self.held or self._latched):
            return {}
        needed: dict[int, Output] = dict.fromkeys(self._owed - self.held, "OFF")
        for number in self.held | (self._latched - self._owed):
            if not self._state.get(number) or number in self._pulses or number in self._sending:
                needed[number] = "ON"
        return {number: output for number, output in needed.items() if number not in self._refused}

    def _sendable(self) -> dict[int, Output]:
        if not (needed := self.needed()):
            return needed
        if self._hold_recorded and not self._hold_recorded.done():
            needed = {number: needed[number] for number in needed.keys() - self.held}
        # A board with two outputs would refuse the whole of a frame that names a third.
        wired = {number: output for number, output in needed.items() if number <= self._wired}
        return wired or needed

    def is_due(self, now: float) -> bool:
        return bool(self._sendable()) and now >= self.retry_at

    def watch(self, waiter: Waiter) -> None:
        """Call the waiter once all that is needed is done, or a try at it has failed."""
        self._waiting.append(waiter)

    def settle(self, outcome: Outcome) -> None:
        waiting, self._waiting = self._waiting, []
        for waiter in waiting:
            waiter(outcome)

    async def correct(self, talk: Talk) -> None:
        """Send what is needed. It is tried until it is confirmed, though ever less often."""
        outputs = self._sendable()
        self._on_trial = frozenset(outputs)
        outcome = await self._send(outputs, talk, why := self._why_needed(outputs))
        self._switched(outputs, why, outcome)
        tried, self._on_trial = self._on_trial, _NONE
        if outcome.status in DONE:
            self._failures, self.retry_at = 0, 0.0
            if not self.needed():
                self.settle(outcome)
            return
        self.settle(DEFERRED if outcome.status in UNHEARD else outcome)
        self._failures += 1
        self.retry_at = retry_at(self._failures, self._loop.time(), TAKE_DOWN_DELAY)
        if outcome.status in REFUSED:
            believed = self._failures >= MAX_REFUSALS
            self._refused |= tried if believed else tried & _told(outputs, "ON")

    def _why_needed(self, outputs: Mapping[int, Output]) -> str:
        def why(number: int) -> str:
            if number in self.held:
                return f"the alert {self._holder and self._holder.id!r}"
            if outputs[number] == "ON":
                return "restore_relays"
            return "the end of an alert" if number in self._alerted else "an earlier OFF"

        return " and ".join(dict.fromkeys(map(why, sorted(outputs))))

    async def _send(
        self, outputs: Mapping[int, Output], talk: Talk, source: str, deadline: float = math.inf
    ) -> Outcome:
        offs = _told(outputs, "OFF")
        self._owed |= offs
        self._sending = frozenset(outputs)
        self._refused -= self._sending
        outcome = await talk(self._driver.relays(outputs, deadline), Feature.RELAYS)
        self._sending = _NONE
        if outcome is not TOO_LATE and outcome is not AWAY:
            _log(self._driver.settings.name, outputs, source, outcome)
        if outcome is not TOO_LATE and outcome.status in UNHEARD:
            self.forget()
        if outcome.status in REFUSED:
            self._owed -= offs - self._buzzing  # a buzzer must not stay on
        elif outcome is not TOO_LATE:
            self._buzzing |= (outputs.keys() - offs) & self._alerted
        if outcome.status in DONE:
            for number, output in outputs.items():
                self._confirm(number, output)
        return outcome

    def _confirm(self, number: int, output: Output) -> None:
        if timer := self._pulses.pop(number, None):
            timer.cancel()
        self._state[number] = output != "OFF"
        if output != "ON":  # an OFF that came due meanwhile is still owed after an ON
            self._owed -= {number}
            self._precautions -= {number}
            self._buzzing -= {number}
        if not isinstance(output, str):
            self._pulses[number] = self._loop.call_later(output, self._end_pulse, number)

    def _end_pulse(self, number: int) -> None:
        del self._pulses[number]
        self._state[number] = False
        self._changed()

    def report(self) -> dict[str, str | None]:
        outputs = range(1, self._driver.settings.relays + 1)
        return {f"relay_{number}": on_off(self._state.get(number)) for number in outputs}

    def dump(self, waiting_offs: set[int]) -> dict[str, list[int]]:
        on = self._latched if self._restores else _NONE
        off, alerted = self.owed_offs | waiting_offs | (self.held - on), self._alerted
        return {"on": sorted(on), "off": sorted(off), "alerted": sorted(alerted - self._latched)}

    def load(self, data: Mapping[str, Any]) -> None:
        """An OFF stays owed to an output that is no longer wired, as long as we can send one."""
        off = frozenset(data["off"]) & set(range(1, MAX_RELAYS + 1))
        if Feature.RELAYS not in self._driver.features:
            tell_what_is_left(self._driver.settings.name, off, alert=False)
            return
        wired = set(range(1, self._wired + 1))
        self._alerted = frozenset(data["alerted"]) & wired
        self._owed, self._precautions = off | self._alerted, self._alerted - off
        self._buzzing = off & frozenset(data["alerted"])
        if self._restores:
            self._latched = frozenset(data["on"]) & wired
