"""What every link does."""

from abc import ABC, abstractmethod
from typing import Protocol


class Receiver(Protocol):
    def received(self, data: bytes) -> None: ...

    def lost(self, reason: str) -> None:
        """The link broke by itself. Not called after close()."""


class Link(ABC):
    """Can be opened again after it is closed. Failures are OSError."""

    max_backoff = 5.0  # seconds between two tries to open it

    @abstractmethod
    async def open(self, receiver: Receiver) -> None: ...

    @abstractmethod
    async def write(self, data: bytes) -> None: ...

    @abstractmethod
    async def close(self) -> None: ...

    async def release(self) -> None:
        """Close for good."""
        await self.close()


def reason_for(error: BaseException | None) -> str:
    if error is None:
        return "closed by the other side"
    return "timed out" if isinstance(error, TimeoutError) else str(error) or type(error).__name__


def spelled(data: bytes) -> str:
    """Hex pairs, as the manuals print them."""
    return data.hex(" ").upper()
