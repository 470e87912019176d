"""A sign's `show` in the config: states that apply once, whenever they differ from the last."""

import asyncio
import logging
from collections.abc import Mapping
from functools import partial
from typing import Any

from led_sign import Result, Sign
from led_sign.model import SUCCESSFUL, Status, parse_command

from .dispatcher import CONFIG, Dispatcher, Order

_LOGGER = logging.getLogger(__name__)


def apply_show(dispatcher: Dispatcher, sign: Sign, command: dict[str, Any] | None) -> None:
    def submit(keys: Mapping[str, Any]) -> asyncio.Future[Result]:
        order = Order(CONFIG, sign.settings.id, [sign], keys=dict(keys), may_be_old=True)
        return dispatcher.submit(order, parse_command(keys), 0)[0]

    if result := sign.apply_once(command, submit):
        result.add_done_callback(partial(tell_result, sign.settings.name, "show"))


def tell_result(name: str, key: str, done: asyncio.Future[Result]) -> None:
    result = done.result()
    for warning in result.warnings:
        _LOGGER.warning("%s: %s: %s", name, key, warning)
    if result.status not in SUCCESSFUL | {Status.DEFERRED}:
        _LOGGER.error("%s: %s was not applied: %s", name, key, result.message)
