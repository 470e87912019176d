"""Reads a text file as people save it, and never for ever."""

import codecs
import logging
import os
import stat
import time
from pathlib import Path

from led_sign.model import InvalidInput

_LOGGER = logging.getLogger(__name__)
PIPE_SECONDS = 5


def read_text(path: Path, limit: int) -> str:
    """Raises InvalidInput, also for a file of more than `limit` bytes."""
    try:
        data = _read(path, limit)
    except OSError as error:
        raise InvalidInput(None, f"{path}: {error.strerror or error}") from None
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encodings = ["utf-32"]
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif b"\0" in data[:2]:
        encodings = ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    else:
        encodings = ["utf-8-sig", "cp949"]
    line = 1
    for encoding in encodings:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            # The encoding that gets furthest is most likely the one that was meant.
            line = max(line, error.object.count(b"\n", 0, error.start) + 1)
            continue
        if encoding == "cp949":
            _LOGGER.warning("%s is not UTF-8; read it as CP949", path)
        return text.lstrip("\ufeff").rstrip("\x1a")
    cause = "is neither UTF-8, UTF-16 nor CP949; save the file as UTF-8"
    raise InvalidInput(None, f"{path}, line {line}: {cause}")


def _without_waiting(path: str, flags: int) -> int:
    """A plain open of a FIFO waits for a writer. Windows has neither FIFOs nor this flag."""
    return os.open(path, flags | getattr(os, "O_NONBLOCK", 0))


def _read(path: Path, limit: int) -> bytes:
    if path == Path(os.devnull):
        return b""
    mode = path.stat().st_mode
    if stat.S_ISCHR(mode) or stat.S_ISBLK(mode):  # just opening a serial port changes its lines
        raise OSError("is a device, not a file")
    # A pipe is how tools hand over a decrypted secret, so one that ends is fine.
    deadline = time.monotonic() + PIPE_SECONDS
    data = bytearray()
    with open(path, "rb", buffering=0, opener=_without_waiting) as file:
        while (chunk := file.read(65536)) != b"":
            if chunk:
                data += chunk
            else:
                time.sleep(0.01)
            if len(data) > limit:
                raise OSError(f"is larger than the limit of {limit:,} bytes")
            if stat.S_ISFIFO(mode) and time.monotonic() > deadline:
                raise OSError(f"is a pipe that did not end within {PIPE_SECONDS} s")
    if stat.S_ISFIFO(mode) and not data:
        raise OSError("is a pipe that nothing writes to")
    return bytes(data)
