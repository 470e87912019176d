"""A clock for deadlines that a sleeping host must not stretch."""

import asyncio
import sys
import time

# The loop's clock stands still while Linux or macOS sleeps. Windows's goes on.
_WITH_SLEEP = {"linux": "CLOCK_BOOTTIME", "darwin": "CLOCK_MONOTONIC"}.get(sys.platform)


def slept() -> float:
    """Grows by the seconds for which the host was suspended."""
    if _WITH_SLEEP is None:
        return 0
    return time.clock_gettime(getattr(time, _WITH_SLEEP)) - time.monotonic()


def uptime() -> float:
    return asyncio.get_running_loop().time() + slept()


def on_the_loop(moment: float) -> float:
    """A moment of uptime(), by the loop's clock as it stands now."""
    return moment - slept()
