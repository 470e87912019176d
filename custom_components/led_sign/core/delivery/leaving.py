"""Tells the user what a sign that has left may still have on."""

import logging
from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any

from ..model.errors import InvalidInput
from ..model.schema import parse_command

_LOGGER = logging.getLogger(__name__)
LEAVE_PATIENCE = 5.0


def tell_what_is_left(name: str, outputs: Collection[int], *, alert: bool) -> list[str]:
    """Returns `alert` and `relay_1` and so on, for those that may still be on."""
    left = ["alert"] if alert else []
    left += [f"relay_{number}" for number in sorted(outputs)]
    if left:
        _LOGGER.warning("%s may still have on: %s. See to it at the sign", name, ", ".join(left))
    return left


def tell_what_stays(name: str, words: str) -> None:
    if words:
        _LOGGER.warning("%s has left, and may go on showing: %.200s", name, " ".join(words.split()))


def _words_in(record: Mapping[str, Any]) -> str:
    keys = record.get("slide") or record.get("text")
    with suppress(InvalidInput):
        command = parse_command({"slide": keys} if "slide" in record else keys)
        message = command.slide.message if command.slide else command.message
        return message.plain_text if message else ""
    return ""


def abandon_record(sign_id: str, stored: Mapping[str, Any]) -> list[str]:
    """For a sign that left while nothing ran, so that we no longer know where it is."""
    try:
        alert = "ended_alert" in stored or any("alert" in record for record in stored["messages"])
        outputs = {int(number) for number in stored["relays"]["off"]}
        words = " | ".join(filter(None, map(_words_in, stored["messages"])))
    except (KeyError, TypeError, ValueError, AttributeError):
        return []
    tell_what_stays(sign_id, words)
    return tell_what_is_left(sign_id, outputs, alert=alert)
