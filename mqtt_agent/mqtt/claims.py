"""Watches the signs' `state` topics for another agent that has the same sign."""

import json
import logging
import math
import time

from led_sign import Sign

from .broker import Message
from .publisher import Publisher

_LOGGER = logging.getLogger(__name__)
_REMIND_AFTER = 600


def owner_of(state: bytes) -> str | None:
    try:
        return str(json.loads(state)["agent"])
    except (ValueError, KeyError, TypeError, RecursionError):
        return None


class Claims:
    def __init__(self, agent_id: str, publisher: Publisher) -> None:
        self.disputed: dict[str, float] = {}  # by sign id, when it was last logged
        self._agent_id = agent_id
        self._publisher = publisher

    def state_seen(self, sign: Sign, message: Message) -> None:
        # A retained state may be from an agent that has since given the sign up.
        if message.retain:
            return
        sign_id, owner = sign.settings.id, owner_of(message.payload)
        if not message.payload:  # another agent cleared the topics as it let the sign go
            self._publisher.add(sign)
        elif owner not in (None, self._agent_id):
            if time.monotonic() - self.disputed.get(sign_id, -math.inf) < _REMIND_AFTER:
                return
            self.disputed[sign_id] = time.monotonic()
            _LOGGER.error(
                "Agent %r also claims the sign id %s, so both act on its commands", owner, sign_id
            )
            self._publisher.publish_state(sign, again=True)  # so that it learns of us too
