"""How a reload is asked for without a signal, which Windows lacks, and when its file is whole.

The request and its answer are files beside the state file. So they work alike on every system and
across containers, nothing listens, and only those who may write that folder can ask.

The agent removes the last answer before it takes a request. An answer that is there once the
request has gone is therefore from a reload that began after it was made.
"""

import asyncio
import logging
import stat
import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from pathlib import Path

from ..errors import ConfigError
from ..store.whole_file import patiently, write_whole

_LOGGER = logging.getLogger(__name__)
_TAKEN_WITHIN, _ANSWERED_WITHIN = 10.0, 60.0
_QUIET, _LOOKS = 0.25, 20


class Requests:
    def __init__(self, state_file: Path) -> None:
        self._state_file = state_file
        self._request = state_file.with_name(f"{state_file.name}.reload")
        self._answer = state_file.with_name(f"{state_file.name}.reloaded")

    async def ask(self) -> str:
        """Why the agent did not reload, or nothing if it did. Raises OSError if there is none."""
        with suppress(FileExistsError):  # somebody else is asking too
            self._request.touch(exist_ok=False)
        try:
            if not await _comes_true(lambda: not self._request.exists(), _TAKEN_WITHIN):
                raise OSError(f"no agent is running with the state file {self._state_file}")
        except BaseException:  # or an agent would reload later, when nobody expects it
            patiently(lambda: self._request.unlink(missing_ok=True))
            raise
        if not await _comes_true(self._answer.exists, _ANSWERED_WITHIN):
            raise OSError("the agent took the request, but has not answered; see its log")
        return patiently(self._answer.read_bytes).decode(errors="replace")

    def take(self) -> bool:
        """Whether a reload was asked for. A file that is held is taken at a later call."""
        with suppress(OSError):
            if self._request.exists():
                self._answer.unlink(missing_ok=True)
                self._request.unlink()
                return True
        return False

    def answer(self, refusal: str) -> None:
        try:
            write_whole(self._answer, [refusal.encode(errors="backslashreplace").decode()])
        except OSError as error:
            _LOGGER.error("Cannot answer the request to reload: %s", error)


async def _comes_true(condition: Callable[[], bool], seconds: float) -> bool:
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with suppress(PermissionError):  # how Windows tells of a file that is being removed
            if condition():
                return True
        await asyncio.sleep(0.05)
    return False


def _version(path: Path) -> tuple[int, ...] | None:
    with suppress(OSError):
        if stat.S_ISREG((found := path.stat()).st_mode):  # a pipe changes as it is read
            return found.st_ino, found.st_size, found.st_mtime_ns
    return None


@asynccontextmanager
async def at_rest(path: Path) -> AsyncIterator[None]:
    """Waits until nobody writes the file, and raises ConfigError if it changes within the block.

    The first half of a config may be valid, and the signs of the second would lose their state.
    """
    unfinished = ConfigError(f"{path}: is still being written")
    seen = await asyncio.to_thread(_version, path)
    for _ in range(_LOOKS):
        await asyncio.sleep(_QUIET)
        before, seen = seen, await asyncio.to_thread(_version, path)
        if seen == before:
            break
    else:
        raise unfinished
    yield
    if await asyncio.to_thread(_version, path) != seen:
        raise unfinished
