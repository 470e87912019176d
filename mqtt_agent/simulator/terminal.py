"""Keeps a board's screen at the top of the terminal, while lines scroll below it.

The terminal's line discipline is left alone, so typing and its echo work as without a picture.
"""

import asyncio
import os
import re
import select
import signal
import sys
from collections import deque
from contextlib import suppress
from typing import Self

from led_sign.protocols import DrawingBoard, Picture, picture_of

from .blocks import fit

_ENTER, _LEAVE = "\x1b[?1049h", "\x1b[m\x1b[r\x1b[?25h\x1b[?1049l"  # the alternate screen
_LEAST_LINES = 4  # that are kept below the picture
_KEPT_LINES = 200  # to write again after a resize
# JSON leaves these as they are: DEL, the 8-bit controls, and what breaks or reorders a line.
_CONTROLS = re.compile("[\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def print_line(line: str) -> None:
    """Prints a line of JSON. A terminal gets no character in it that it would take for an order."""
    if sys.stdout.isatty():
        line = _CONTROLS.sub(lambda found: f"\\u{ord(found[0]):04x}", line)
    print(line, flush=True)


def can_draw() -> bool:
    # Windows Terminal sets no TERM, and nor does the old console, which knows no escape codes.
    kind = os.environ.get("TERM") or ("xterm" if "WT_SESSION" in os.environ else "dumb")
    return sys.stdout.isatty() and kind != "dumb" and sys.stdout.encoding.lower().startswith("utf")


def _is_ours_now() -> bool:
    """Not in a background job, nor while it takes no output: waiting would stall the board."""
    if sys.platform == "win32":
        return True
    with suppress(OSError):  # it need not be our controlling terminal
        if os.tcgetpgrp(sys.stdout.fileno()) != os.getpgrp():
            return False
    return bool(select.select([], [sys.stdout], [], 0)[1])


def _write(codes: str) -> None:
    print(codes, end="", flush=True)


class TerminalView:
    def __init__(self, board: DrawingBoard, title: str) -> None:
        self._board = board
        self._title = title
        self._colored = not os.environ.get("NO_COLOR")
        self._loop = asyncio.get_running_loop()
        self._lines: deque[str] = deque(maxlen=_KEPT_LINES)
        self._entered = False
        self._size: tuple[int, int] | None = None  # for which the terminal is divided
        self._drawn: Picture | None = None

    def __enter__(self) -> Self:
        if sys.platform != "win32":
            self._loop.add_signal_handler(signal.SIGWINCH, self._forget_size)
            for number in (signal.SIGTSTP, signal.SIGQUIT):
                self._loop.add_signal_handler(number, self._leave_for, number)
        return self

    def __exit__(self, *_: object) -> None:
        self._leave()

    def print_line(self, line: str) -> None:
        self._lines.append(line)
        print_line(line)

    def draw(self) -> None:
        if not _is_ours_now():
            return
        columns, rows = os.get_terminal_size(sys.stdout.fileno())
        size = columns, rows = columns or 80, rows or 24  # a serial console tells no size
        picture = picture_of(self._board)
        if (size, picture) == (self._size, self._drawn):
            return
        room = max(0, rows - 1 - _LEAST_LINES)
        lines, caption = fit(picture, columns, room, colored=self._colored)
        lines.append(f"{caption}  {self._title}"[:columns])
        if size != self._size:
            self._divide(len(lines), rows)
        self._size, self._drawn = size, picture
        placed = "".join(f"\x1b[{number}H{line}" for number, line in enumerate(lines, 1))
        _write(f"\x1b[?25l\x1b7{placed}\x1b8\x1b[?25h")  # the cursor goes back to the typing

    def _divide(self, taken: int, rows: int) -> None:
        """Start on a clear screen, of which only the rows below the picture scroll."""
        enter, self._entered = "" if self._entered else _ENTER, True
        _write(f"{enter}\x1b[r\x1b[H\x1b[J\x1b[{taken + 1};{rows}r\x1b[{taken + 1}H")
        for line in list(self._lines)[-rows:]:
            print_line(line)

    def _forget_size(self) -> None:
        """A resize ends the scrolling region, even if the old size is back before the next look."""
        self._size = None

    def _leave(self) -> None:
        if self._entered:
            self._entered, self._size = False, None
            with suppress(OSError):  # the terminal may be gone
                _write(_LEAVE)

    def _leave_for(self, number: int) -> None:
        """Give the terminal back, and then let the signal stop or end the process as usual."""
        self._leave()
        self._loop.remove_signal_handler(number)
        signal.raise_signal(number)
        self._loop.add_signal_handler(number, self._leave_for, number)
