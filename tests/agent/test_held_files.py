"""Windows refuses to open or replace a file while a virus scanner or a backup holds it."""

import errno
import json
import time
from pathlib import Path

import pytest

from mqtt_agent.store import state_file

SECTIONS = {"retained": {}, "announced": {}}


class Scanner:
    """Refuses a number of calls, not for a time, so that a busy machine changes nothing."""

    def __init__(self, monkeypatch):
        self._monkeypatch = monkeypatch
        self.refusals = 0

    def refuse(self, method, times):
        real, self.refusals = getattr(Path, method), times

        def call(path, *args, **options):
            if path.name.startswith("state.json") and self.refusals > 0:
                self.refusals -= 1
                raise PermissionError(errno.EACCES, "Access is denied")
            return real(path, *args, **options)

        self._monkeypatch.setattr(Path, method, call)


class Store(state_file.StateFile):
    def __init__(self, path):
        self.path, self.relay = path, None
        super().__init__(path, lambda: state_file.to_lines(SECTIONS, {"gate": self.relay}))

    def switch(self, on):
        self.relay = json.dumps(on)
        self.changed()
        return self.save_now()

    def stored(self):
        return state_file.load(self.path)["signs"]["gate"]


@pytest.fixture
def scanner(monkeypatch):
    return Scanner(monkeypatch)


@pytest.fixture
async def store(tmp_path):
    store = Store(tmp_path / "state.json")
    assert await store.switch(True)
    yield store
    await store.close()
    store.unlock()


@pytest.mark.parametrize("method", ["open", "replace"])
async def test_a_save_waits_out_a_brief_refusal(store, scanner, method, caplog):
    scanner.refuse(method, 15)  # 0.3 s
    assert await store.switch(False)
    assert (store.stored(), caplog.text) == (False, "")


async def test_a_start_waits_out_a_brief_refusal(store, scanner):
    scanner.refuse("read_bytes", 15)
    assert store.stored() is True


async def test_an_urgent_save_tries_although_the_last_one_failed(store, scanner, monkeypatch):
    monkeypatch.setattr(time, "sleep", lambda seconds: None)
    scanner.refuse("replace", 1000)
    assert not await store.switch(True)
    left = scanner.refusals
    assert not await store.switch(True)
    assert scanner.refusals == left - 1  # a refusal that lasts does not hold up each pulse
    scanner.refusals = 0
    assert await store.switch(False)
    assert store.stored() is False
