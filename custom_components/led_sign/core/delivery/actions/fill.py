"""One colour over the whole screen. It covers the sections until the next message."""

import math
from collections.abc import Awaitable, Callable
from functools import partial

from ...model.commands import Command, Levels
from ...model.results import DONE, Outcome, PendingResult
from ...model.warnings import Warn
from ...protocols.driver import Driver, Feature, Talk
from ..states.slots import Slots
from ..states.tries import Tries
from .pages import Pages

_USUAL_CYCLE = 2.0  # seconds, for a board that plays what we do not know


class Fill:
    __slots__ = ("_driver", "_now", "_pages", "_slots", "_tries")

    def __init__(
        self, driver: Driver, slots: Slots, tries: Tries, pages: Pages, now: Callable[[], float]
    ) -> None:
        self._driver = driver
        self._slots = slots
        self._tries = tries
        self._pages = pages
        self._now = now

    def warn(self, command: Command, result: PendingResult) -> None:
        if not self._driver.fill_stays and not (command.message and command.message.hold):
            result.warn(Warn.FILL_ENDS(protocol=self._driver.title))

    def message_came(self) -> None:
        self._slots.message_came()

    def step(self, levels: Levels) -> Callable[[Talk], Awaitable[Outcome]]:
        return partial(self._send, levels, self._slots.messages)

    async def _send(self, levels: Levels, messages_before: int, talk: Talk) -> Outcome:
        if self._driver.fill_stays and (failure := await self._take_down_the_perishable(talk)):
            return failure
        outcome = await talk(self._driver.fill(levels), Feature.FILL)
        if outcome.status in DONE:
            self._slots.filled(self._driver.fill_color(levels), self._ends(), messages_before)
        return outcome

    async def _take_down_the_perishable(self, talk: Talk) -> Outcome | None:
        """The first message after a fill uncovers the other sections, however old their values."""
        for slot in self._slots.perishable():
            outcome = await self._tries.switch_off(slot, talk)
            self._slots.drop(slot)  # so it is put back if the fill fails
            if outcome.status not in DONE:
                return outcome
        return None

    def _ends(self) -> float:
        """At the latest, since we do not know how far the board is into its cycle."""
        if self._driver.fill_stays:
            return math.inf
        page = (layout.cycle_seconds for layout in self._pages.first_page() or ())
        return self._now() + (self._tries.cycle.seconds or max(page, default=_USUAL_CYCLE))
