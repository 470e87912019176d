"""The event loop that the commands run on."""

import asyncio
import selectors
import sys
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from _typeshed import FileDescriptorLike

_BATCH = 512  # the most that select() takes on Windows, in Python's usual build
_GLANCE = 0.005  # how long one batch may keep the others waiting


def new_loop() -> asyncio.AbstractEventLoop:
    """A selector loop, as Windows's default one cannot watch paho's socket."""
    return asyncio.SelectorEventLoop(_BatchSelector() if sys.platform == "win32" else None)


class _BatchSelector(selectors.SelectSelector):
    """Watches any number of sockets. With more than one batch, it asks each in turn."""

    def __init__(self) -> None:
        super().__init__()
        self._batches: list[selectors.SelectSelector] = []

    def register(
        self, fileobj: "FileDescriptorLike", events: int, data: Any = None
    ) -> selectors.SelectorKey:
        key = super().register(fileobj, events, data)
        batch = next((each for each in self._batches if len(each.get_map()) < _BATCH), None)
        if batch is None:
            self._batches.append(batch := selectors.SelectSelector())
        batch.register(key.fd, events)
        return key

    def unregister(self, fileobj: "FileDescriptorLike") -> selectors.SelectorKey:
        key = super().unregister(fileobj)
        batch = next(each for each in self._batches if key.fd in each.get_map())
        batch.unregister(key.fd)
        if not batch.get_map():  # Windows refuses a select() of nothing
            self._batches.remove(batch)
        return key

    def select(self, timeout: float | None = None) -> list[tuple[selectors.SelectorKey, int]]:
        if len(self.get_map()) <= _BATCH:
            return super().select(timeout)
        first, *others = self._batches
        ready = [event for batch in others for event in batch.select(0)]
        wait = 0 if ready else _GLANCE if timeout is None else min(timeout, _GLANCE)
        return [(self.get_key(key.fd), events) for key, events in first.select(wait) + ready]
