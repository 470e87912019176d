"""What the agent tells systemd, a container's health check and a log file."""

import asyncio
import os
import signal
import socket
import sys
import tempfile
import time
from contextlib import suppress

import pytest

from mqtt_agent.cli.health_file import health_file
from mqtt_agent.cli.systemd import Systemd
from tests.support.site import Mosquitto, until

SIGNS = {"gate": {"url": "simulator://"}}


class Manager:
    """Stands for systemd's socket."""

    def __init__(self, listener, address):
        self.address, self._listener, self._heard = address, listener, []
        listener.bind(address.replace("@", "\0"))
        listener.setblocking(False)

    @property
    def heard(self):
        with suppress(BlockingIOError):
            while True:
                self._heard += self._listener.recv(4096).decode().splitlines()
        return self._heard


@pytest.fixture
def manager(request, monkeypatch):
    # Not under tmp_path, which may be too long for a socket's name.
    with (
        tempfile.TemporaryDirectory() as folder,
        socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as listener,
    ):
        manager = Manager(listener, f"{getattr(request, 'param', '')}{folder}/notify")
        monkeypatch.setenv("NOTIFY_SOCKET", manager.address)
        monkeypatch.setenv("WATCHDOG_USEC", "40000")
        monkeypatch.delenv("WATCHDOG_PID", raising=False)
        yield manager


def start(site, *flags):
    command = ("-m", "mqtt_agent", "agent", "--config", site.configure(SIGNS), *flags)
    site.agents.append(agent := site.run("main", sys.executable, *command))
    return agent


async def test_systemd_hears_of_the_start_each_reload_and_the_stop(site, manager):
    site.broker = Mosquitto(site.folder)  # a broker that is down must not fail the start
    agent = start(site)
    await until(lambda: manager.heard.count("WATCHDOG=1") > 3)
    (site.folder / "main.yaml").write_text("wrong")
    agent.child.send_signal(signal.SIGHUP)
    await until(lambda: manager.heard.count("READY=1") == 2)
    agent.child.terminate()
    await until(lambda: manager.heard and not agent.running)
    told = [line for line in manager.heard if line != "WATCHDOG=1"]
    assert 0 < int(told.pop(2).removeprefix("MONOTONIC_USEC=")) < time.monotonic() * 1e6
    assert told == ["READY=1", "RELOADING=1", "READY=1", "STOPPING=1"]
    assert agent.child.returncode == 0


@pytest.mark.parametrize("manager", ["", "@"], indirect=True)
async def test_the_watchdog_goes_hungry_while_the_loop_is_stuck(manager):
    with Systemd():
        await until(lambda: len(manager.heard) > 1)
        fed = len(manager.heard)
        time.sleep(0.1)
        assert manager.heard == ["WATCHDOG=1"] * fed
        await until(lambda: len(manager.heard) > fed)


@pytest.mark.parametrize(
    "setting", ["WATCHDOG_PID=0", "WATCHDOG_USEC=", "WATCHDOG_USEC=0", "WATCHDOG_USEC=soon"]
)
async def test_a_watchdog_that_is_not_ours_is_not_fed(manager, monkeypatch, setting):
    monkeypatch.setenv(*setting.split("="))
    with Systemd() as systemd:
        systemd.ready()
        await asyncio.sleep(0.03)
    assert manager.heard == ["READY=1"]


async def test_a_busy_systemd_holds_nothing_up_and_misses_nothing(manager, monkeypatch):
    monkeypatch.delenv("WATCHDOG_USEC")
    with Systemd() as systemd:
        for _ in range(600):  # more than its socket holds
            systemd.ready()
        systemd.stopping()
        await until(lambda: "STOPPING=1" in manager.heard)
    assert len(manager.heard) == 601


async def test_a_socket_that_is_gone_is_one_warning(manager, caplog):
    os.unlink(manager.address)
    with Systemd() as systemd:
        systemd.ready()
        systemd.stopping()
    assert caplog.text.count("Cannot notify systemd") == 1


async def test_the_health_file_is_fresh_only_while_this_agent_is_online(site):
    await (await site.start_broker()).stop()
    (health := site.folder / "healthy").touch()  # from a run that was killed
    agent = start(site, "--health-file", health)
    await until(lambda: not health.exists())
    await site.broker.up()
    await until(health.exists)
    os.utime(health, (0, 0))
    await until(lambda: health.stat().st_mtime > 0)
    await site.broker.stop()
    await until(lambda: not health.exists())
    assert await agent.stop(signal.SIGTERM) == 0


async def test_a_health_file_ends_with_the_agent_and_a_bad_one_is_a_warning(tmp_path, caplog):
    async with health_file(health := tmp_path / "healthy", lambda: True):
        await until(health.exists)
    assert not health.exists()
    async with health_file(tmp_path / "missing/healthy", lambda: True):
        await until(lambda: "Cannot update" in caplog.text)
