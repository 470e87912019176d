"""One agent to a state file: two on one config would both pulse the gate.

There are two locks, and both end with their process. The lock file reaches other containers, but
somebody must be able to create it. A name in the kernel needs no permission and no folder that a
sandbox could hide, but it counts only on this machine and in this network namespace.
"""

import errno
import os
import socket
import sys
from contextlib import ExitStack, closing, suppress
from hashlib import sha256
from multiprocessing import connection
from pathlib import Path

from ..errors import ConfigError


class _Taken(Exception):
    pass


def lock(state_file: Path) -> ExitStack:
    """Held until the result is closed. Raises ConfigError if another agent holds it."""
    with suppress(OSError):
        state_file.parent.mkdir(parents=True, exist_ok=True)
    path = Path(os.path.realpath(state_file.parent), state_file.name)
    with ExitStack() as held:
        try:
            if sys.platform == "win32":
                _hold_pipe(path, held)
            else:
                _hold_file(path, held)
            if sys.platform == "linux":
                _hold_socket(path, held)
        except _Taken:
            cause = "another agent is running with this state file"
            raise ConfigError(f"{state_file}: {cause}") from None
        return held.pop_all()


def _name(key: str) -> str:
    return f"led-sign-{sha256(os.fsencode(key)).hexdigest()}"


def _hold_file(path: Path, held: ExitStack) -> None:
    import fcntl  # not on Windows

    # NFS locks only a file that is open for writing; elsewhere reading is enough.
    for mode in ("ab", "rb"):
        try:
            file = held.enter_context(path.with_name(f"{path.name}.lock").open(mode))
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise _Taken from None
        except OSError:  # no permission, or a file system without locks
            continue
        return


def _hold_pipe(path: Path, held: ExitStack) -> None:
    address = rf"\\.\pipe\{_name(os.path.normcase(path))}"
    try:
        held.enter_context(closing(connection.Listener(address)))
    except PermissionError:  # Python asks for a pipe's first instance, and Windows denies a second
        raise _Taken from None


def _hold_socket(path: Path, held: ExitStack) -> None:
    """Named after the folder's inode, since two containers may each have a /data of their own."""
    names = []
    for folder in path.parents:
        with suppress(OSError):
            found = folder.stat()
            names.append(_name(f"{found.st_dev} {found.st_ino} {path.relative_to(folder)}"))
    _bind(names[0], held)
    # An agent that could not create the folder holds a name from further up.
    with ExitStack() as probes:
        for name in names[1:]:
            _bind(name, probes)


def _bind(name: str, held: ExitStack) -> None:
    """An abstract socket has no file. Nothing listens on it, so nothing can connect."""
    try:
        held.enter_context(socket.socket(socket.AF_UNIX)).bind(f"\0{name}")
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise _Taken from None
