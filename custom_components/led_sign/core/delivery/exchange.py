"""Runs a dialogue on a sign's line, and draws the consequences from how it went."""

import asyncio
from dataclasses import dataclass

from ..model.results import REFUSED, SILENCE, TOO_LATE, Outcome
from ..protocols.driver import Dialogue, Driver, Feature
from ..transport.line import Line, LinkState, Trace
from .delivery import Delivery
from .health.health import Health, Kind
from .saves import Saves
from .states.events import Happening

_WEARING = (Feature.PAGES, Feature.BRIGHTNESS, Feature.AUTO_BRIGHTNESS)


@dataclass(eq=False, slots=True)
class Exchange:
    _driver: Driver
    _delivery: Delivery
    _health: Health
    _line: Line
    _trace: Trace
    _saves: Saves
    closing: bool = False

    async def run(self, dialogue: Dialogue) -> Outcome:
        """Without any consequence for the sign's health."""
        if self._delivery.states.belief.held(0).ahead:
            self._delivery.states.tell(Happening.EXCHANGE)
        try:
            return await self._line.talk(dialogue, self._driver.settings, self._trace)
        except asyncio.CancelledError:
            if not self.closing:
                raise
            return SILENCE  # the frame is out, and its command still needs a result

    async def talk(self, dialogue: Dialogue, feature: Feature | None) -> Outcome:
        if feature in _WEARING:  # have it counted, even if we die before its reply
            self._saves.before_flash_write()
        outcome = await self.run(dialogue)
        if outcome is TOO_LATE:  # nothing went out
            return outcome
        self.heard(outcome, feature)
        if feature is Feature.RESTART and outcome.status not in REFUSED:
            self._delivery.happened(Happening.POWER_CUT)
            self._health.restarting(asyncio.get_running_loop().time())
        return outcome

    def heard(self, outcome: Outcome, kind: Kind) -> None:
        may_have_lost_power = self._health.heard(outcome, kind, asyncio.get_running_loop().time())
        # A lost renewal must restart nothing. The probe that follows tells of a power cut.
        if may_have_lost_power and not self._delivery.states.is_renewing:
            self._delivery.happened(Happening.POWER_CUT)
        if self._line.state is not LinkState.OPEN:  # it closed right behind the reply
            self._health.doubt()
