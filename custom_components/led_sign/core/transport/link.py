"""What every link does."""

import math
from abc import ABC, abstractmethod
from typing import Protocol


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
        return "closed by the other side"
    return "timed out" if isinstance(error, TimeoutError) else str(error) or type(error).__name__
