"""Checks the action keys of a command against one sign, and then queues their actions."""

from datetime import datetime
from functools import partial

from ...model.commands import Command, Message, output_key
from ...model.errors import InvalidInput
from ...model.results import DONE, Outcome, PendingResult
from ...protocols.driver import Driver, Feature, Talk
from ..states.slots import Slots
from .clock import Clock
from .pages import Pages
from .queue import Action, PagesAction, Queue, RelayAction, SingleAction
from .relays import Relays


class ActionKeys:
    def __init__(
        self, driver: Driver, queue: Queue, relays: Relays, pages: Pages, clock: Clock, slots: Slots
    ) -> None:
        self._driver = driver
        self._queue = queue
        self._relays = relays
        self._pages = pages
        self._clock = clock
        self._slots = slots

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
                for part in page:
                    self._check_page(f"pages.{number}", part, result)
            self._pages.plan(command.pages or (), force=command.force)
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
            keys[key] = output == "OFF"
        return keys

    def _check_page(self, where: str, part: Message, result: PendingResult) -> None:
        if part.expire_after:
            result.warn(f"{where}.expire_after: a stored page stays; ignored")
        try:
            result.warn(*self._driver.lay_out(part).warnings)
        except InvalidInput as error:
            raise error.under(where) from None

    def apply(self, command: Command, keys: list[str], result: PendingResult) -> None:
        for key in keys:
            self._queue.add(self._action(key, command, result))

    def _action(self, key: str, command: Command, result: PendingResult) -> Action:
        if key == "outputs":
            waiters = {n: result.waiter(output_key(n, told)) for n, told in command.outputs.items()}
            return RelayAction(self._relays, dict(command.outputs), waiters)
        waiter = result.waiter(key)
        if key == "pages":
            self._slots.message_came()
            return PagesAction(self._pages, command.pages or (), command.force, waiter)
        if key == "sync_clock":
            moment = command.sync_clock if isinstance(command.sync_clock, datetime) else None
            return SingleAction(partial(self._clock.set, moment), waiter)
        if key == "fill" and command.fill:
            return SingleAction(partial(self._fill, command.fill, self._slots.messages), waiter)
        return SingleAction(lambda talk: talk(self._driver.restart(), Feature.RESTART), waiter)

    async def _fill(self, color: str, messages_before: int, talk: Talk) -> Outcome:
        outcome = await talk(self._driver.fill(color), Feature.FILL)
        if outcome.status in DONE:
            self._slots.filled(color, messages_before)
        return outcome
