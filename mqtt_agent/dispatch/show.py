"""A sign's `show` in the config: states that apply once, whenever they differ from the last."""

import asyncio
import logging
from functools import partial
from typing import Any

from led_sign import Result, Sign
from led_sign.model import SUCCESSFUL, Status

_LOGGER = logging.getLogger(__name__)


def apply_show(sign: Sign, command: dict[str, Any] | None) -> None:
    if result := sign.apply_once(command):
        result.add_done_callback(partial(_tell, sign.settings.name))


def _tell(name: str, done: asyncio.Future[Result]) -> None:
    result = done.result()
    for warning in result.warnings:
        _LOGGER.warning("%s: show: %s", name, warning)
    if result.status not in SUCCESSFUL | {Status.DEFERRED}:
        _LOGGER.error("%s: show was not applied: %s", name, result.message)
