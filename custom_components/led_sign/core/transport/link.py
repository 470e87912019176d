"""What every link does."""

import errno
import math
import socket
from abc import ABC, abstractmethod
from typing import Protocol

from ..model.causes import Cause, CauseText

_BY_CLASS = {
    ConnectionRefusedError: Cause.REFUSED,
    ConnectionError: Cause.HUNG_UP,
    socket.gaierror: Cause.NO_SUCH_HOST,
}
_BY_NUMBER = {
    **dict.fromkeys((errno.EHOSTUNREACH, errno.ENETUNREACH, errno.EHOSTDOWN), Cause.UNREACHABLE),
    **dict.fromkeys((errno.ENOENT, errno.ENODEV, errno.ENXIO, errno.EIO), Cause.NO_PORT),
    **dict.fromkeys((errno.EBUSY, errno.EAGAIN), Cause.PORT_BUSY),
    errno.EACCES: Cause.PORT_DENIED,
}


class Receiver(Protocol):
    def received(self, data: bytes) -> None: ...

    def lost(self, reason: str) -> None:
        """The link broke by itself. Not called after close()."""


class TooLate(Exception):
    """A write could not begin by its deadline. Nothing went out, and the link is still open."""


class Link(ABC):
    """Can be opened again after it is closed. Failures are OSError."""

    max_backoff = 5.0  # seconds between two tries to open it

    @property
    def holds_bytes(self) -> bool:
        """Whether what was written may still wait in this host, and arrive much later."""
        return False

    @abstractmethod
    async def open(self, receiver: Receiver) -> None: ...

    @abstractmethod
    async def write(self, data: bytes, deadline: float = math.inf) -> None:
        """A link that may have to wait raises TooLate after the deadline, on the loop's clock."""

    def write_now(self, data: bytes) -> bool:
        """Write without waiting, or return False. Only some links can."""
        return False

    @abstractmethod
    async def close(self) -> None:
        """Discards what has been written but not yet delivered."""

    async def release(self) -> None:
        """Close for good. What has been written may still go out."""
        await self.close()


def reason_for(error: BaseException | None) -> str:
    if error is None:
        return Cause.HUNG_UP("closed by the other side")
    if isinstance(error, TimeoutError):
        return Cause.TIMED_OUT("timed out")
    if error.args and isinstance(own := error.args[0], CauseText):
        return own
    words = str(error) or type(error).__name__
    cause = next((cause for kind, cause in _BY_CLASS.items() if isinstance(error, kind)), None)
    cause = cause or _BY_NUMBER.get(getattr(error, "errno", 0))
    return cause(words) if cause else words
