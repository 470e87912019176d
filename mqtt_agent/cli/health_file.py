"""A file that is fresh while the agent is online, for a container's health check.

Such a check needs no login at the broker, and does not read a config that somebody is editing.
"""

import asyncio
import logging
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from pathlib import Path

_LOGGER = logging.getLogger(__name__)
_EVERY = 1


@asynccontextmanager
async def health_file(path: Path | None, is_online: Callable[[], bool]) -> AsyncIterator[None]:
    if path is None:
        yield
        return
    ended = asyncio.Event()
    keeping = asyncio.create_task(_keep(path, is_online, ended))
    try:
        yield
    finally:
        ended.set()
        await keeping


async def _keep(path: Path, is_online: Callable[[], bool], ended: asyncio.Event) -> None:
    failing = False
    while True:
        last = ended.is_set()
        try:
            await asyncio.to_thread(_mark, path, is_online() and not last)
        except OSError as error:
            if not failing:
                _LOGGER.warning("Cannot update the health file: %s", error)
            failing = True
        else:
            failing = False
        if last:
            return
        with suppress(TimeoutError):
            await asyncio.wait_for(ended.wait(), _EVERY)


def _mark(path: Path, healthy: bool) -> None:
    if healthy:
        path.touch()
    else:
        path.unlink(missing_ok=True)
