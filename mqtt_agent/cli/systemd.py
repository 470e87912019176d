"""Tells systemd how the agent is doing, as sd_notify(3) describes. Elsewhere it does nothing."""

import asyncio
import logging
import os
import socket
import time
from collections import deque
from typing import Self

_LOGGER = logging.getLogger(__name__)
_RETRY = 0.01


def _feeding_interval() -> float | None:
    microseconds, ours = os.environ.get("WATCHDOG_USEC", ""), str(os.getpid())
    if not microseconds.isdecimal() or os.environ.get("WATCHDOG_PID", ours) != ours:
        return None
    return int(microseconds) / 1e6 / 4  # so a stall may last three quarters of the limit


class Systemd:
    """Within its block it feeds the watchdog: from the loop, so that a stuck loop is restarted."""

    def __init__(self) -> None:
        address = os.environ.get("NOTIFY_SOCKET", "") if hasattr(socket, "AF_UNIX") else ""
        self._address = f"\0{address[1:]}" if address.startswith("@") else address
        self._loop = asyncio.get_running_loop()
        self._unsent: deque[str] = deque()
        self._feeding: asyncio.TimerHandle | None = None
        self._retry: asyncio.TimerHandle | None = None
        self._warned = False

    def __enter__(self) -> Self:
        if interval := _feeding_interval():
            self._feed(interval)
        return self

    def __exit__(self, *_: object) -> None:
        for timer in (self._feeding, self._retry):
            if timer:
                timer.cancel()

    def ready(self) -> None:
        self._tell("READY=1")

    def reloading(self) -> None:
        """Until `ready`. By the time, a unit of Type=notify-reload knows which reload is meant."""
        self._tell(f"RELOADING=1\nMONOTONIC_USEC={time.monotonic_ns() // 1000}")

    def stopping(self) -> None:
        self._tell("STOPPING=1")

    def _feed(self, interval: float) -> None:
        if not self._unsent:
            self._tell("WATCHDOG=1")
        self._feeding = self._loop.call_later(interval, self._feed, interval)

    def _tell(self, message: str) -> None:
        if self._address:
            self._unsent.append(message)
            if not self._retry:
                self._send()

    def _send(self) -> None:
        self._retry = None
        while self._unsent:
            try:
                with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as sender:
                    sender.setblocking(False)
                    sender.sendto(self._unsent[0].encode(), self._address)
            except BlockingIOError:  # systemd is busy, and a lost READY would fail the start
                self._retry = self._loop.call_later(_RETRY, self._send)
                return
            except OSError as error:
                if not self._warned:
                    _LOGGER.warning("Cannot notify systemd: %s", error)
                self._warned = True
            self._unsent.popleft()
