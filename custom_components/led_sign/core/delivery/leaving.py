"""Tells the user what a sign that has left may still have on."""

import logging
from collections.abc import Collection, Mapping
from typing import Any

_LOGGER = logging.getLogger(__name__)
LEAVE_PATIENCE = 5.0


def tell_what_is_left(name: str, outputs: Collection[int], *, alert: bool) -> list[str]:
    """Returns `alert` and `relay_1` and so on, for those that may still be on."""
    left = ["alert"] if alert else []
    left += [f"relay_{number}" for number in sorted(outputs)]
    if left:
        _LOGGER.warning("%s may still have on: %s. See to it at the sign", name, ", ".join(left))
    return left


def abandon_record(sign_id: str, stored: Mapping[str, Any]) -> list[str]:
    """For a sign that left while nothing ran, so that we no longer know where it is."""
    try:
        alert = "ended_alert" in stored or any("alert" in record for record in stored["messages"])
        outputs = {int(number) for number in stored["relays"]["off"]}
    except (KeyError, TypeError, ValueError):
        return []
    return tell_what_is_left(sign_id, outputs, alert=alert)
