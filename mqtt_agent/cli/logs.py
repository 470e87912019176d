"""Where log lines go. A terminal that is paused, or a pipe that is full, never holds up a sign."""

import logging
import os
import queue
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from led_sign.transport import FRAME_LOGGER

_FORMAT = logging.Formatter("%(asctime)s %(levelname)s %(message)s")
_BACKLOG = 10_000  # lines
_LAST_LINES = 2  # seconds to get them out


class _Relay(logging.Handler):
    """Hands lines to a thread. Those for which there is no room are counted, and dropped."""

    def __init__(self, target: logging.Handler) -> None:
        super().__init__()
        self._target = target
        self._records: queue.Queue[logging.LogRecord | None] = queue.Queue(_BACKLOG)
        self._dropped = 0
        self._writer = threading.Thread(target=self._write, name="led-sign log", daemon=True)
        self._writer.start()

    def emit(self, record: logging.LogRecord) -> None:
        try:
            # Its arguments may change, and its traceback would keep their frames alive.
            self._put(record, self.format(record))
        except Exception:  # the queue is full, or the line is wrong
            self._dropped += 1

    def _put(self, record: logging.LogRecord, text: str) -> None:
        facts = {"created": record.created, "msecs": record.msecs, "levelno": record.levelno}
        if self._dropped:
            notice = f"Dropped {self._dropped} lines of the log, as nothing read it"
            self._records.put_nowait(
                logging.makeLogRecord(facts | {"levelname": "WARNING", "msg": notice})
            )
            self._dropped = 0
        self._records.put_nowait(
            logging.makeLogRecord(facts | {"levelname": record.levelname, "msg": text})
        )

    def _write(self) -> None:
        while record := self._records.get():
            self._target.handle(record)

    def drain(self) -> bool:
        """Returns whether all lines got out."""
        with suppress(queue.Full):
            self._records.put(None, timeout=_LAST_LINES)
        self._writer.join(_LAST_LINES)
        return not self._writer.is_alive()


def set_up_logging(level: str, file: logging.Handler | None) -> None:
    handler = file or logging.StreamHandler()
    handler.setFormatter(_FORMAT)
    logging.basicConfig(handlers=[handler], level=logging.WARNING)
    for name in ("led_sign", "mqtt_agent"):
        logging.getLogger(name).setLevel("DEBUG" if level == "frames" else level.upper())
    FRAME_LOGGER.setLevel(logging.DEBUG if level == "frames" else logging.INFO)


@contextmanager
def off_the_loop() -> Iterator[None]:
    """For a command that runs for long. Python's own warnings go the same way."""
    root = logging.getLogger()
    targets = root.handlers
    relays = [_Relay(target) for target in targets]
    root.handlers = list(relays)
    logging.captureWarnings(True)
    try:
        yield
    finally:
        logging.captureWarnings(False)
        root.handlers = targets
        if not all([relay.drain() for relay in relays]):  # noqa: C419  # each must be drained
            os._exit(1 if sys.exception() else 0)  # Python's own exit would wait for the terminal
