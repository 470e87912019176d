"""Asks a person at the terminal, while the event loop goes on serving the sign."""

import asyncio
import re
import sys
import threading
from contextlib import suppress
from typing import NamedTuple

from .common import on_signal

_CHOICES = {word: full for full in ("yes", "no", "skip") for word in (full, full[0])}


class Answer(NamedTuple):
    choice: str  # yes, no or skip
    note: str


class Left(Exception):
    """The person pressed Ctrl-C, or the input ended."""


class Person:
    def __init__(self) -> None:
        self._loop = asyncio.get_running_loop()
        self._lines: asyncio.Queue[bytes] = asyncio.Queue()
        self._left = False
        for name in ("SIGINT", "SIGTERM", "SIGHUP"):
            on_signal(name, self._leave)

    def _leave(self) -> None:
        self._left = True
        self._lines.put_nowait(b"")

    def check_present(self) -> None:
        if self._left:
            raise Left

    def _read_line(self) -> None:
        line = b""
        # Unbuffered: a daemon thread that holds stdin's lock would spoil the exit.
        with suppress(OSError), open(0, "rb", 0, closefd=False) as typed:
            line = typed.readline()
        with suppress(RuntimeError):  # the loop may be gone
            self._loop.call_soon_threadsafe(self._lines.put_nowait, line)

    async def line(self, prompt: str) -> str:
        """Raises Left."""
        self.check_present()
        print(prompt, end="", flush=True)
        threading.Thread(target=self._read_line, daemon=True).start()
        line = await self._lines.get()
        if not line or not sys.stdin.isatty():  # no Enter was echoed
            print()
        if not line:
            raise Left
        return line.decode(errors="replace").strip()

    async def ask(self, question: str) -> Answer:
        """Raises Left."""
        while True:
            typed = await self.line(f"{question} [yes/no/skip] ")
            word, *note = re.split(r"[\s,.:;]+", typed, maxsplit=1)
            if choice := _CHOICES.get(word.lower()):
                return Answer(choice, "".join(note))
            print("Begin the answer with yes, no or skip.")
