"""Lines that never open, for signs whose real line must be left to another program."""

import math

from ..model.causes import Cause
from ..model.settings import Settings
from .buses import Buses
from .link import Link, Receiver

_WHY = Cause.DISABLED("it is disabled")


class _NoLink(Link):
    max_backoff = 3600.0

    async def open(self, receiver: Receiver) -> None:
        raise OSError(_WHY)

    async def write(self, data: bytes, deadline: float = math.inf) -> None:
        raise OSError(_WHY)

    async def close(self) -> None:
        pass


class Unplugged(Buses):
    """Its signs are away like any other, and so keep what they are sent."""

    def link_for(self, settings: Settings) -> Link:
        return _NoLink()
