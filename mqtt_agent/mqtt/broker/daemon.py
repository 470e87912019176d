"""Blocking work that must not hold up the process's exit."""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import Future


async def in_daemon_thread(work: Callable[[], None]) -> None:
    """With `asyncio.to_thread`, the exit would wait out a name lookup or a TLS handshake."""
    outcome: Future[None] = Future()

    def run() -> None:
        if not outcome.set_running_or_notify_cancel():
            return
        try:
            work()
        except Exception as error:
            outcome.set_exception(error)
        else:
            outcome.set_result(None)

    threading.Thread(target=run, daemon=True).start()
    await asyncio.wrap_future(outcome)
