"""What must go off before a sign leaves, or loses an output: all that its alerts put on."""

import logging
from collections.abc import Collection, Mapping
from typing import Any

from ..model.settings import Settings
from .parts import Parts

_LOGGER = logging.getLogger(__name__)
LEAVE_PATIENCE = 5.0


def take_down(parts: Parts, successor: Settings | None) -> None:
    parts.catch_up()
    if successor:
        parts.relays.wired = min(parts.relays.wired, successor.relays)
    else:
        parts.scene.remove("alert", True)
    parts.follow_scene()


def still_on(parts: Parts, successor: Settings | None) -> tuple[set[int], bool]:
    """The outputs that may be, and whether an alert's text may be."""
    outputs = parts.relays.owed - parts.relays.precautions | parts.actions.waiting_offs()
    if successor:
        return {number for number in outputs if number > successor.relays}, False
    return outputs, parts.states.ended_alert() is not None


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
