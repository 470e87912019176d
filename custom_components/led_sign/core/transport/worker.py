"""Blocking calls, kept off the loop's shared pool.

A few stuck links would fill that pool, and the process could not end before they let go.
"""

import asyncio
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

T = TypeVar("T")


class Worker:
    """Runs its jobs in order, each on a daemon thread."""

    def __init__(self) -> None:
        self._last: threading.Thread | None = None

    def run(self, job: Callable[[], T]) -> asyncio.Future[T]:
        """Cancelling the future does not stop the job."""
        future: asyncio.Future[T] = asyncio.get_running_loop().create_future()
        try:
            self._last = start_thread(_work, self._last, job, future)
        except OSError as error:
            _fail(future, error)
        return future


def start_thread(target: Callable[..., None], *args: Any) -> threading.Thread:
    thread = threading.Thread(target=target, args=args, name="led-sign link", daemon=True)
    try:
        thread.start()
    except RuntimeError as error:  # the system has no more threads for us
        raise OSError(str(error)) from error
    return thread


def tell(loop: asyncio.AbstractEventLoop, callback: Callable[..., None], *args: Any) -> None:
    with suppress(RuntimeError):  # the loop may be gone
        loop.call_soon_threadsafe(callback, *args)


def _work(before: threading.Thread | None, job: Callable[[], T], future: asyncio.Future[T]) -> None:
    if before:
        before.join()
    try:
        result = job()
    except Exception as error:
        tell(future.get_loop(), _fail, future, error)
    else:
        tell(future.get_loop(), _succeed, future, result)


def _succeed(future: asyncio.Future[T], result: T) -> None:
    if not future.done():
        future.set_result(result)


def _fail(future: asyncio.Future[T], error: Exception) -> None:
    if not future.done():
        future.set_exception(error)
        future.exception()  # its caller may have given up, which is worth no traceback
