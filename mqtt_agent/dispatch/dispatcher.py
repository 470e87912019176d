"""Takes a command from any door to its signs, and tells all who listen of each result."""

import asyncio
import logging
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count
from typing import Any

from led_sign import InvalidInput, Result, Sign, Status
from led_sign.model import Arrival, Command, refusal, request_id_of

_LOGGER = logging.getLogger(__name__)


@dataclass(eq=False, slots=True)
class Order:
    """One command, as it came through a door."""

    source: str
    target: str  # a sign's id, or `group/` and a name
    signs: list[Sign]
    reply: Callable[[Result], None] | None = None  # for its sender alone
    keys: dict[str, Any] | None = None  # once its payload has been read
    command: Command | None = None  # once it has been submitted
    is_press: bool = False  # of a button. Whatever became of it, it is never tried again
    warnings: list[str] = field(default_factory=list)
    at: float = field(default_factory=time.time)
    number: int = field(default_factory=count().__next__)


ResultListener = Callable[[Order, Sign, Result], None]


class Dispatcher:
    def __init__(self) -> None:
        self.listeners: list[ResultListener] = []

    def submit(self, order: Order, command: Command, age: float) -> None:
        """`age` is the seconds for which it may have been on its way."""
        _LOGGER.debug("Took request %r from %s", command.request_id, order.source)
        order.command = command
        signs, arrival = order.signs, Arrival(order.source, age)
        if len(signs) == 1:
            futures = [signs[0].submit(command, arrival)]
        else:
            futures = Sign.submit_to_all(signs, command, arrival)
        for sign, future in zip(signs, futures, strict=True):
            future.add_done_callback(partial(self._done, order, sign))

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
        for listener in self.listeners:
            listener(order, sign, result)
        if order.reply:
            order.reply(result)
