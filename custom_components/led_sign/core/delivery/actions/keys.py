"""Checks the action keys of a command against one sign, and then queues their actions."""

from datetime import datetime
from functools import partial
from itertools import combinations

from ...model.commands import Command, Message, Output, output_key
from ...model.errors import InvalidInput
from ...model.results import RELAY_PATIENCE, Outcome, PendingResult, Status
from ...model.warnings import Warn
from ...protocols.driver import Driver, Feature
from ...typeset.together import spoils
from .clock import Clock
from .fallback_page import FallbackPage
from .fill import Fill
from .pages import Pages
from .queue import Action, PagesAction, Queue, RelayAction, SingleAction
from .relays import Relays


def _is_stale(result: PendingResult, output: Output) -> bool:
    return output != "OFF" and result.arrival.age >= RELAY_PATIENCE


def _waited(age: float) -> Outcome:
    return Outcome(
        Status.OFFLINE,
        f"it may have waited {age:.0f} seconds on its way here, and an output is never switched "
        f"on more than {RELAY_PATIENCE} seconds late; dropped",
    )


class ActionKeys:
    def __init__(
        self,
        driver: Driver,
        queue: Queue,
        relays: Relays,
        pages: Pages,
        clock: Clock,
        fill: Fill,
        fallback: FallbackPage,
    ) -> None:
        self._driver = driver
        self._queue = queue
        self._relays = relays
        self._pages = pages
        self._clock = clock
        self._fill = fill
        self._fallback = fallback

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
            for number, page in enumerate(command.pages or ()):
                self._check_page(f"pages.{number}", page, result)
            self._pages.plan(command.pages or (), force=command.force)
            if not command.pages:
                result.warn(Warn.NO_PAGES())
        if "fill" in keys:
            self._fill.warn(command, result)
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
            told = {
                n: output for n, output in command.outputs.items() if not _is_stale(result, output)
            }
            waiters = {n: result.waiter(output_key(n, output)) for n, output in told.items()}
            return RelayAction(self._relays, told, waiters, result.source, result.arrival.age)
        waiter = result.waiter(key)
        if key == "pages":
            self._fill.message_came()
            self._fallback.overruled()
            return PagesAction(self._pages, command.pages or (), command.force, waiter)
        if key == "sync_clock":
            moment = command.sync_clock if isinstance(command.sync_clock, datetime) else None
            return SingleAction(partial(self._clock.set, moment), waiter)
        if key == "fill" and command.fill:
            return SingleAction(self._fill.step(command.fill), waiter)
        return SingleAction(lambda talk: talk(self._driver.restart(), Feature.RESTART), waiter)
