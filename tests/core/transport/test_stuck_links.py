"""A link that is stuck holds up nothing else."""

import asyncio
import signal
import socket
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
import serial

from led_sign.transport import host, serial_port
from tests.support.links import assert_pulses, serve, start
from tests.support.site import HOST, until


@pytest.fixture
async def hold(site):
    """What a stuck call waits for."""
    event = threading.Event()
    yield event
    event.set()


@pytest.fixture
def dns(monkeypatch, hold):
    """Every name is loopback, but the answer for one that begins with `slow` is held."""
    asked, real = [], socket.getaddrinfo

    def look_up(name, *arguments, **options):
        asked.append(name)
        if name.startswith("slow"):
            hold.wait()
        return real(HOST, *arguments, **options)

    monkeypatch.setattr(socket, "getaddrinfo", look_up)
    return asked


@pytest.mark.parametrize("link", ["pty", "rfc2217", "tcp", "udp"])
async def test_no_link_needs_the_shared_pool(site, dns, hold, link):
    loop = asyncio.get_running_loop()
    loop.set_default_executor(ThreadPoolExecutor(1))
    loop.run_in_executor(None, hold.wait)
    url, board = await serve(site, link)
    async with asyncio.timeout(20):
        sign = await start(site, url.replace(HOST, "sign.invalid"))
        await assert_pulses(sign, board)
        await sign.stop()


@pytest.mark.parametrize("scheme", ["tcp", "udp", "listen", "rfc2217"])
async def test_lookups_that_hang_hold_up_no_other_link_and_leave_the_pool_free(
    site, dns, hold, scheme, monkeypatch
):
    monkeypatch.setattr(serial_port, "CLOSE_TIMEOUT", 0.01)
    closed = site.enter_context(socket.socket())
    closed.bind((HOST, 0))
    port = closed.getsockname()[1]
    # 40 are more than the pool has threads on any machine.
    stuck = [await start(site, f"{scheme}://slow{n}.invalid:{port}") for n in range(40)]
    await until(lambda: len(set(dns)) == len(stuck))
    url, board = await serve(site, "tcp")
    await assert_pulses(await start(site, url.replace(HOST, "sign.invalid")), board)
    await asyncio.wait_for(asyncio.to_thread(int), 20)
    await asyncio.wait_for(asyncio.gather(*(sign.stop() for sign in stuck)), 20)


async def test_silent_rfc2217_servers_hold_up_no_pulse(site, monkeypatch):
    monkeypatch.setattr(serial_port, "CLOSE_TIMEOUT", 0.01)
    callers = []
    server = await asyncio.start_server(lambda _, writer: callers.append(writer), HOST, 0)
    site.callback(server.close)
    url = f"rfc2217://{HOST}:{server.sockets[0].getsockname()[1]}?timeout=25"
    healthy_url, board = await serve(site, "pty")
    healthy = await start(site, healthy_url)
    silent = [await start(site, url) for _ in range(40)]
    await until(lambda: len(callers) == len(silent))
    await assert_pulses(healthy, board)
    await asyncio.wait_for(asyncio.gather(*(sign.stop() for sign in silent)), 20)
    for caller in callers:
        caller.close()


async def test_a_slow_lookup_is_made_once_and_serves_a_later_try(site, dns, hold, monkeypatch):
    monkeypatch.setattr(host, "LOOKUP_TIMEOUT", 0.01)
    url, board = await serve(site, "tcp")
    sign = await start(site, url.replace(HOST, "slow.invalid"))
    await until(lambda: "lookup of slow.invalid timed out" in sign.failure)
    hold.set()
    await assert_pulses(sign, board)
    assert dns == ["slow.invalid"]


async def test_the_next_address_of_a_name_is_tried(site, monkeypatch):
    url, board = await serve(site, "tcp")
    found = [(socket.AF_INET, socket.SOCK_STREAM, 6, "", (at, 0)) for at in ("127.0.0.2", HOST)]
    monkeypatch.setattr(socket, "getaddrinfo", lambda *_, **__: found)
    await assert_pulses(await start(site, url.replace(HOST, "sign.invalid")), board)


async def test_a_port_that_hangs_as_it_opens_is_reported_and_recovers(site, hold, monkeypatch):
    tries, real = [], serial.Serial.open

    def open_(port):
        tries.append(port)
        hold.wait()
        real(port)

    monkeypatch.setattr(serial.Serial, "open", open_)
    monkeypatch.setattr(serial_port, "OPEN_TIMEOUT", 0.01)
    monkeypatch.setattr(serial_port, "CLOSE_TIMEOUT", 0.01)
    url, board = await serve(site, "pty")
    sign = await start(site, url)
    await until(lambda: "stuck" in sign.failure)
    assert len(tries) == 1
    monkeypatch.setattr(serial_port, "OPEN_TIMEOUT", 30)
    hold.set()
    await assert_pulses(sign, board)  # so the late opening has let go of its lock


@pytest.mark.parametrize("call", ["open", "close"])
async def test_the_agent_stops_though_a_port_is_stuck(site, call):
    await site.start_broker()
    client = await site.connect()
    url, _ = await serve(site, "pty")
    program = (
        "import sys, threading, serial, mqtt_agent.cli\n"
        f"serial.Serial.{call} = lambda _: (print('stuck', flush=True), threading.Event().wait())\n"
        "serial.Serial.__del__ = lambda _: None\n"
        "sys.exit(mqtt_agent.cli.main())"
    )
    config = site.configure({"gate": {"url": url}})
    agent = site.run("agent", sys.executable, "-c", program, "agent", "--config", config)
    await client.sees("agent/main/availability", "online")
    await until(lambda: "stuck" in agent.log or client.read("gate/availability") == "online")
    assert await agent.stop(signal.SIGTERM) == 0
    assert "stuck" in agent.log
    assert "Traceback" not in agent.log
