"""Takes a command from any door to its signs, if its sender may, and tells all who listen."""

import asyncio
import logging
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count
from typing import Any

from led_sign import InvalidInput, Result, Sign, Status
from led_sign.model import (
    Arrival,
    Command,
    at,
    hint,
    label,
    parse_command,
    refusal,
    request_id_of,
    validate,
    was_refused,
)

from ..config import User
from ..config.commands import Preset
from ..sources.table import Table
from .corrections import Corrections
from .rights import Forbidden, why_not

_LOGGER = logging.getLogger(__name__)
CONFIG = "the config"  # as a source


@dataclass(eq=False, slots=True)
class Order:
    """One command, as it came through a door."""

    source: str
    target: str  # a sign's id, or `group/` and a name
    signs: list[Sign]
    user: User | None = None  # by HTTP
    reply: Callable[[Result], None] | None = None  # for its sender alone
    keys: dict[str, Any] | None = None  # once its payload has been read
    command: Command | None = None  # once it has been submitted
    is_press: bool = False  # of a button. Whatever became of it, it is never tried again
    may_be_old: bool = False  # as a replay is. It sets a count only while that is missing
    warnings: list[str] = field(default_factory=list)
    at: float = field(default_factory=time.time)
    number: int = field(default_factory=count().__next__)

    @property
    def is_the_configs(self) -> bool:
        return self.source == CONFIG

    @property
    def who(self) -> str:
        return self.user.name if self.user else "config" if self.is_the_configs else "mqtt"


class Observer:
    """Override what you want to hear."""

    def submitted(self, order: Order) -> None:
        """Its signs have it, and its results are to come."""

    def answered(self, order: Order, sign: Sign, result: Result) -> None:
        pass

    def forbidden(self, order: Order, why: str) -> None:
        """It gets no result."""


def _known(result: Result) -> asyncio.Future[Result]:
    future: asyncio.Future[Result] = asyncio.get_running_loop().create_future()
    future.set_result(result)
    return future


class Dispatcher:
    def __init__(self, table: Table) -> None:
        self.observers: list[Observer] = []
        self.presets: Mapping[str, Preset] = {}
        self._table = table

    def parse(self, keys: Any) -> Command:
        """A command of the core's, over the preset that it may name. Raises InvalidInput."""
        if not isinstance(keys, dict) or "preset" not in keys:
            return parse_command(keys)
        name = validate(partial(at, "preset", label), keys["preset"])
        if name not in self.presets:
            advice = hint(name, self.presets) if self.presets else "the config has none"
            raise InvalidInput("preset", f"{name!r} is not known; {advice}")
        if len(keys) == 1:
            return self.presets[name].command
        return parse_command(
            self.presets[name].keys | {k: v for k, v in keys.items() if k != "preset"}
        )

    def may(self, user: User, keys: Mapping[str, Any], signs: list[Sign]) -> bool:
        return not self._why_not(user, keys, self.parse(keys), signs)

    def _why_not(
        self, user: User, keys: Mapping[str, Any], command: Command, signs: list[Sign]
    ) -> str | None:
        if "preset" in keys and "image" not in keys:  # whoever writes may send any preset's states
            command = command._replace(image=None)
        return why_not(user, command, signs, self._table)

    def check(self, order: Order, command: Command) -> None:
        """Raises Forbidden."""
        if order.user and (
            why := self._why_not(order.user, order.keys or {}, command, order.signs)
        ):
            order.command = command
            for observer in self.observers:
                observer.forbidden(order, why)
            raise Forbidden(why)

    def submit(self, order: Order, command: Command, age: float) -> list[asyncio.Future[Result]]:
        """`age` is the seconds for which it may have been on its way. Returns the results.

        Raises Forbidden.
        """
        self.check(order, command)
        _LOGGER.debug("Took request %r from %s", command.request_id, order.source)
        order.command, signs, arrival = command, order.signs, Arrival(order.source, age)
        if command.values and self._table.has_sources:
            futures = self._submit_values(order, command, arrival)
        elif len(signs) == 1:
            futures = [signs[0].submit(command, arrival)]
        else:
            futures = Sign.submit_to_all(signs, command, arrival)
        for sign, future in zip(signs, futures, strict=True):
            future.add_done_callback(partial(self._done, order, sign))
        for observer in self.observers:
            observer.submitted(order)
        return futures

    def _submit_values(
        self, order: Order, command: Command, arrival: Arrival
    ) -> list[asyncio.Future[Result]]:
        try:
            corrections = Corrections(self._table, order.signs, command)
        except InvalidInput as error:
            return [
                _known(refusal(one.settings.id, error, command.request_id)) for one in order.signs
            ]
        corrections.make(arrival.age, only_missing=order.may_be_old)
        futures = {
            one: one.submit(corrections.command_for(one, command), arrival) for one in order.signs
        }
        corrections.settle({one for one, future in futures.items() if was_refused(future)})
        return list(futures.values())

    def refuse(self, order: Order, error: InvalidInput) -> None:
        for sign in order.signs:
            self.answer(order, sign, refusal(sign.settings.id, error, request_id_of(order.keys)))

    def pass_over(self, order: Order, why: str) -> None:
        """Its signs have had the command already."""
        for sign in order.signs:
            sign_id, request_id = sign.settings.id, request_id_of(order.keys)
            result = Result(
                sign=sign_id, request_id=request_id, status=Status.SUPERSEDED, message=why
            )
            self.answer(order, sign, result)

    def _done(self, order: Order, sign: Sign, future: asyncio.Future[Result]) -> None:
        self.answer(order, sign, future.result())

    def answer(self, order: Order, sign: Sign, result: Result) -> None:
        if order.warnings:
            result = replace(result, warnings=(*order.warnings, *result.warnings))
        _LOGGER.debug(
            "Answered request %r for %s: %s", result.request_id, result.sign, result.status
        )
        for observer in self.observers:
            observer.answered(order, sign, result)
        if order.reply:
            order.reply(result)
