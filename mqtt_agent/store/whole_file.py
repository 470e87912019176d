"""Replaces a file whole, and waits for another program that has it open for a moment."""

import asyncio
import errno
import os
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

_T = TypeVar("_T")
_TRIES, _PAUSE = 50, 0.02  # a second: within the 2 s that a pulse waits for its save
_HELD = (errno.EACCES, errno.EBUSY)  # on Windows, and on a share that Windows serves
# The loop's own threads may all be waiting for a name server, and a pulse waits for its save.
_WRITERS = ThreadPoolExecutor(3, "led-sign disk")


def off_the_loop(work: Callable[[], _T]) -> asyncio.Future[_T]:
    return asyncio.get_running_loop().run_in_executor(_WRITERS, work)


def patiently(work: Callable[[], _T]) -> _T:
    """Windows refuses a file while a virus scanner, an indexer or a backup has it open."""
    for _ in range(_TRIES):
        try:
            return work()
        except OSError as error:
            if error.errno not in _HELD:
                raise
        time.sleep(_PAUSE)
    return work()


def write_whole(path: Path, lines: Iterable[str], *, patient: bool = True) -> None:
    def attempt(work: Callable[[], _T]) -> _T:
        return patiently(work) if patient else work()

    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{path.name}.tmp")
    # A large buffer: after each write to the disk, this thread waits for the busy loop.
    with attempt(lambda: draft.open("w", encoding="utf-8", buffering=1 << 20)) as file:
        file.writelines(lines)
        file.flush()
        os.fsync(file.fileno())
    attempt(lambda: draft.replace(path))
    with suppress(OSError):  # Windows cannot open a folder
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
