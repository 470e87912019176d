"""Checks the action keys of a command against one sign, and then queues their actions."""

import math
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from itertools import combinations

from ...model.causes import Cause
from ...model.commands import Command, Message, Output, output_key
from ...model.errors import InvalidInput
from ...model.results import RELAY_PATIENCE, Outcome, PendingResult, Status
from ...model.warnings import Warn
from ...protocols.driver import Driver, Feature, Talk
from ...scene.entries import Entry
from ...scene.scene import Fill
from ...typeset.layout import cycle_of
from ...typeset.together import spoils
from ..states.states import States
from .clock import Clock
from .fallback_page import FallbackPage
from .pages import Pages
from .queue import Action, PagesAction, Queue, RelayAction, SingleAction
from .relays import Relays

_USUAL_CYCLE = 2.0  # seconds, for a board that plays what we do not know


def _is_stale(result: PendingResult, output: Output) -> bool:
    return output != "OFF" and result.arrival.age >= RELAY_PATIENCE


def _waited(age: float) -> Outcome:
    why = (
        f"it may have waited {age:.0f} seconds on its way here, and an output is never switched "
        f"on more than {RELAY_PATIENCE} seconds late; dropped"
    )
    return Outcome(Status.OFFLINE, Cause.TOO_LATE(why))


@dataclass(eq=False, slots=True)
class ActionKeys:
    _driver: Driver
    _queue: Queue
    _relays: Relays
    _pages: Pages
    _clock: Clock
    _states: States
    _fallback: FallbackPage

    def check(self, command: Command, result: PendingResult) -> list[str]:
        """Returns the keys that this sign serves. Raises InvalidInput, and changes nothing."""
        outputs = self._check_outputs(command, result)
        keys = [
            key
            for key, given, feature in (
                ("sync_clock", command.sync_clock, Feature.CLOCK),
                ("pages", command.pages is not None, Feature.PAGES),
                ("fill", command.fill, Feature.FILL),
                ("restart", command.restart, Feature.RESTART),
            )
            if given and self._driver.serves(key, feature, result)
        ]
        if "pages" in keys:
            self._check_pages(command, result)
        has_hold = command.message and command.message.hold
        if "fill" in keys and not (self._driver.fill_stays or has_hold):
            result.warn(Warn.FILL_ENDS(protocol=self._driver.title))
        limited = [key for key, is_off in outputs.items() if not is_off] + keys
        if outputs:
            keys.insert(0, "outputs")  # they share a frame
        if limited:
            self._queue.check_room(limited[0], len(keys))
        return keys

    def _check_outputs(self, command: Command, result: PendingResult) -> dict[str, bool]:
        """Returns whether each key is an OFF, which is never refused for want of room."""
        wired, keys = self._driver.settings.relays, {}
        for number, output in command.outputs.items():
            key = output_key(number, output)
            if not self._driver.serves(key, Feature.RELAYS, result):
                continue
            if number > wired:
                raise InvalidInput(key, f"this sign has {wired} outputs wired (setting: relays)")
            if _is_stale(result, output):
                result.waiter(key)(_waited(result.arrival.age))
            else:
                keys[key] = output == "OFF"
        return keys

    def _check_pages(self, command: Command, result: PendingResult) -> None:
        for number, page in enumerate(command.pages or ()):
            self._check_page(f"pages.{number}", page, result)
        self._pages.plan(command.pages or (), force=command.force)
        if not command.pages:
            result.warn(Warn.NO_PAGES())

    def _check_page(self, where: str, parts: tuple[Message, ...], result: PendingResult) -> None:
        if any(part.expire_after for part in parts):
            result.warn(Warn.PAGE_STAYS(key=where))
        try:
            layouts = [layout for layout in self._pages.lay_out(parts).values() if layout.rows]
        except InvalidInput as error:
            raise error.under(where) from None
        result.warn(*(warning for layout in layouts for warning in layout.warnings))
        for one, other in combinations(layouts, 2):
            if spoils(one, other):
                result.warn(Warn.OVERPRINT(section=one.section))

    def apply(self, command: Command, keys: list[str], result: PendingResult) -> None:
        for key in keys:
            self._queue.add(self._action(key, command, result))

    def _action(self, key: str, command: Command, result: PendingResult) -> Action:
        if key == "outputs":
            told = {n: one for n, one in command.outputs.items() if not _is_stale(result, one)}
            waiters = {n: result.waiter(output_key(n, output)) for n, output in told.items()}
            return RelayAction(self._relays, told, waiters, result.source, result.arrival.age)
        waiter = result.waiter(key)
        if key == "pages":
            self._states.scene.message_came()
            self._fallback.overruled()
            return PagesAction(self._pages, command.pages or (), command.force, waiter)
        if key == "sync_clock":
            moment = command.sync_clock if isinstance(command.sync_clock, datetime) else None
            return SingleAction(partial(self._clock.set, moment), waiter)
        if key == "fill" and command.fill:
            fill = Fill(Entry(("fill", 0), command.fill), self._states.scene.messages)
            return SingleAction(partial(self._fill, fill), waiter)
        return SingleAction(lambda talk: talk(self._driver.restart(), Feature.RESTART), waiter)

    async def _fill(self, fill: Fill, talk: Talk) -> Outcome:
        """One that does not stay lasts a cycle at most. We do not know how far that is gone."""
        live, page = self._states.belief.layouts().values(), self._pages.first_page() or ()
        cycle = cycle_of(live) or cycle_of(page) or _USUAL_CYCLE
        return await self._states.fill(fill, math.inf if self._driver.fill_stays else cycle, talk)
