"""One agent to a state file, whoever runs it and whatever it may write."""

import errno
import fcntl
import os
import sys
import tempfile
from contextlib import contextmanager
from multiprocessing import connection
from pathlib import Path

import pytest

from mqtt_agent.errors import ConfigError
from mqtt_agent.store.state_file import StateFile
from tests.support.users import ordinary_user


@pytest.fixture
def folder():
    """Not under tmp_path, which no other user may enter."""
    with tempfile.TemporaryDirectory() as name:
        Path(name).chmod(0o555)
        yield Path(name)


@contextmanager
def agent_on(path):
    store = StateFile(path, str)
    try:
        yield
    finally:
        store.unlock()


def refused(path):
    try:
        with agent_on(path):
            return False
    except ConfigError as error:
        return "another agent is running" in str(error)


@pytest.mark.parametrize("name", ["state.json", "missing/state.json"])
async def test_in_a_read_only_folder_one_agent_runs_and_a_second_does_not(folder, name):
    with ordinary_user():
        with agent_on(folder / name):
            assert refused(folder / name)
            assert not refused(folder / "other.json")
        assert not refused(folder / name)
    assert list(folder.iterdir()) == []


@pytest.mark.parametrize("name", ["state.json", "missing/state.json"])
async def test_one_who_may_write_finds_the_agent_of_one_who_may_not(folder, tmp_path, name):
    with ordinary_user():
        first = StateFile(folder / name, str)
    folder.chmod(0o755)
    (tmp_path / "link").symlink_to(folder)
    assert (refused(folder / name), refused(tmp_path / "link" / name)) == (True, True)
    first.unlock()
    assert not refused(folder / name)


async def test_a_lock_file_that_is_private_to_the_service_does_not_let_others_in(folder):
    folder.chmod(0o755)
    with agent_on(folder / "state.json"):
        (folder / "state.json.lock").chmod(0)
        with ordinary_user():
            assert refused(folder / "state.json")


async def test_a_read_only_lock_file_tells_of_an_agent_in_another_container(folder):
    folder.chmod(0o755)
    with (folder / "state.json.lock").open("wb") as held:
        fcntl.flock(held, fcntl.LOCK_EX)
        os.fchmod(held.fileno(), 0o444)
        with ordinary_user():
            assert refused(folder / "state.json")


async def test_one_path_may_be_two_folders_as_in_two_containers(tmp_path):
    with agent_on(tmp_path / "data/state.json"):
        (tmp_path / "data").rename(tmp_path / "elsewhere")
        assert not refused(tmp_path / "data/state.json")


async def test_on_windows_a_named_pipe_is_the_lock(tmp_path, monkeypatch):
    """With a stand-in for the pipe, which refuses a second first instance as Windows does."""
    names = set()

    class Pipe:
        def __init__(self, address):
            assert address.startswith("\\\\.\\pipe\\")
            if address in names:
                raise PermissionError(errno.EACCES, "Access is denied")
            names.add(address)
            self.close = lambda: names.remove(address)

    with monkeypatch.context() as windows:
        windows.setattr(connection, "Listener", Pipe)
        windows.setattr(sys, "platform", "win32")
        windows.setitem(sys.modules, "fcntl", None)
        with agent_on(tmp_path / "state.json"):
            assert (refused(tmp_path / "state.json"), refused(tmp_path / "other")) == (True, False)
        assert not refused(tmp_path / "state.json")
