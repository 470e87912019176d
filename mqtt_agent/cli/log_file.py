"""`--log-file`: Windows keeps no log of a program that it starts at boot."""

import argparse
import logging
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

from ..store.whole_file import patiently

_MAX_BYTES = 10_000_000


class _LogFile(RotatingFileHandler):
    def doRollover(self) -> None:
        """Windows cannot rename a file that a viewer has open, and the base class loses lines."""
        if self.stream:
            self.stream.close()
            self.stream = None  # the next line opens the file again
        with suppress(OSError):
            Path(self.baseFilename).replace(f"{self.baseFilename}.1")


def open_log(name: str) -> logging.Handler:
    """An argparse type, so that a file that cannot be written is an error of its flag."""
    try:
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        return patiently(
            lambda: _LogFile(name, "a", _MAX_BYTES, 1, "utf-8", errors="backslashreplace")
        )
    except OSError as error:
        raise argparse.ArgumentTypeError(f"{name}: {error.strerror}") from None
