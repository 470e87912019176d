"""Has the front end store a sign's record, for the frames and results that must wait for it."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from ..model.results import Result
from ..model.settings import Settings
from ..model.warnings import Warn

_LOGGER = logging.getLogger(__name__)
SAVE_PATIENCE = 2.0  # a disk that takes longer counts as failed
_LITTLE_PATIENCE = 0.25  # for the result of a state, which is stored soon after in any case
_STEPS = 10  # it is counted in these, so that a busy loop does not pass for a slow disk

# Stores the record if on_store was called since it was last stored. True: it is on disk.
Save = Callable[[], Awaitable[bool]]


class Saves:
    def __init__(
        self,
        save: Save | None,
        save_soon: Save | None,
        changed: Callable[[], None],
        wake: Callable[[], None],
    ) -> None:
        """`save_soon` is a save that need not hurry, for states that may come in floods."""
        self._save = save
        self._save_soon = save_soon
        self._wake = wake
        self._changed = changed
        self._loop = asyncio.get_running_loop()
        self._next: asyncio.Future[bool] | None = None  # asked for, and not yet begun
        self._results: list[asyncio.Future[Result]] = []

    def request(self, *, urgent: bool = True) -> asyncio.Future[bool]:
        """Done once all up to the end of this turn is on disk, or the disk has failed."""
        if self._next:
            return self._next
        saved = self._loop.create_future()
        if save := self._save if urgent else self._save_soon:
            self._next = saved if urgent else None
            self._loop.call_soon(self._begin, save, saved, urgent)
        else:
            saved.set_result(True)
        return saved

    def before_frame(self) -> asyncio.Future[bool]:
        saved = self.request()
        if not saved.done():
            saved.add_done_callback(lambda _: self._wake())
        return saved

    def before_flash_write(self) -> None:
        self.request()
        self._changed()

    def _begin(self, save: Save, saved: asyncio.Future[bool], urgent: bool) -> None:
        if urgent:
            self._next = None
        self._changed()
        _Saving(save, saved, SAVE_PATIENCE if urgent else _LITTLE_PATIENCE)

    def once_stored(
        self, pending: asyncio.Future[Result], *, urgent: bool
    ) -> asyncio.Future[Result]:
        """The same result, but not before what its command did is on disk."""
        if not (self._save if urgent else self._save_soon):
            return pending
        answer: asyncio.Future[Result] = self._loop.create_future()

        def give(saved: asyncio.Future[bool]) -> None:
            result = pending.result()
            if urgent and not saved.result():
                result = replace(result, warnings=(*result.warnings, Warn.UNSAVED()))
            if not answer.done():  # its caller may have been cancelled
                answer.set_result(result)

        pending.add_done_callback(lambda _: self.request(urgent=urgent).add_done_callback(give))
        self._results.append(answer)
        answer.add_done_callback(self._results.remove)
        return answer

    async def drain(self) -> None:
        if self._results:
            await asyncio.wait(self._results)


class _Saving:
    """Settles `saved` when a save has ended, or has taken too long."""

    __slots__ = ("_saved", "_step", "_timer")

    def __init__(self, save: Save, saved: asyncio.Future[bool], patience: float) -> None:
        self._saved, self._step = saved, patience / _STEPS
        self._wait(_STEPS)
        asyncio.ensure_future(save()).add_done_callback(self._ended)

    def _wait(self, steps: int) -> None:
        if steps:
            loop = self._saved.get_loop()
            self._timer = loop.call_later(self._step, self._wait, steps - 1)
        else:
            self._settle(on_disk=False)

    def _ended(self, saving: asyncio.Future[bool]) -> None:
        self._settle(on_disk=not saving.cancelled() and not saving.exception() and saving.result())

    def _settle(self, *, on_disk: bool) -> None:
        self._timer.cancel()
        if not self._saved.done():
            self._saved.set_result(on_disk)


@contextmanager
def or_skip(settings: Settings, what: str) -> Iterator[None]:
    """One stored item that no longer fits the sign's settings must not cost the others."""
    try:
        yield
    except (ValueError, TypeError, KeyError, AttributeError) as error:
        _LOGGER.warning("%s: left out the stored %s: %s", settings.name, what, error)
