"""One colour over the whole screen. It covers the sections until the next message."""

import math
from collections.abc import Awaitable, Callable
from functools import partial

from ...model.commands import Command, Levels
from ...model.results import Outcome, PendingResult
from ...model.warnings import Warn
from ...protocols.driver import Driver, Talk
from ...typeset.layout import cycle_of
from ..states.states import States
from .pages import Pages

_USUAL_CYCLE = 2.0  # seconds, for a board that plays what we do not know


class Fill:
    __slots__ = ("_driver", "_pages", "_states")

    def __init__(self, driver: Driver, states: States, pages: Pages) -> None:
        self._driver = driver
        self._states = states
        self._pages = pages

    def warn(self, command: Command, result: PendingResult) -> None:
        if not self._driver.fill_stays and not (command.message and command.message.hold):
            result.warn(Warn.FILL_ENDS(protocol=self._driver.title))

    def message_came(self) -> None:
        self._states.message_came()

    def step(self, levels: Levels) -> Callable[[Talk], Awaitable[Outcome]]:
        return partial(self._send, levels, self._states.messages)

    async def _send(self, levels: Levels, messages_before: int, talk: Talk) -> Outcome:
        is_overtaken = self._states.messages != messages_before
        return await self._states.fill(levels, 0 if is_overtaken else self._seconds(), talk)

    def _seconds(self) -> float:
        """At the most, since we do not know how far the board is into its cycle."""
        if self._driver.fill_stays:
            return math.inf
        live, page = self._states.belief.layouts().values(), self._pages.first_page() or ()
        return cycle_of(live) or cycle_of(page) or _USUAL_CYCLE
