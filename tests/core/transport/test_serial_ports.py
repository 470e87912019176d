"""Serial ports let nothing out late, and work in a process with many descriptors."""

import asyncio
import os
import resource
import termios
import tty
from contextlib import suppress
from types import SimpleNamespace

import pytest
import serial

from led_sign.delivery.actions import queue as actions
from led_sign.model.url import parse_url
from led_sign.transport import ports, serial_port
from led_sign.transport.link import TooLate
from tests.support.links import assert_pulses, serve, start
from tests.support.site import board_for, until

DEAF = SimpleNamespace(received=lambda data: None, lost=lambda reason: None)


@pytest.fixture(params=["posix", "threaded"])
def either_port(request, monkeypatch):
    """The threaded one is what Windows gets."""
    if request.param == "threaded":
        monkeypatch.setattr(serial_port, "LocalPort", ports.ThreadedPort)


async def open_terminal(site):
    """An open link, the end that it has, and the far end, which nobody reads."""
    far, near = os.openpty()
    tty.setraw(near)
    os.set_blocking(far, False)
    site.callback(os.close, far)
    site.callback(os.close, near)
    link = serial_port.SerialLink(parse_url(os.ttyname(near)), 9600)
    site.push_async_callback(link.close)
    await link.open(DEAF)
    return link, near, far


async def read_to_the_end(near, far):
    os.write(near, b"<end>")
    heard = bytearray()

    def ended():
        with suppress(BlockingIOError):
            heard.extend(os.read(far, 65536))
        return heard.endswith(b"<end>")

    await until(ended)
    return bytes(heard).removesuffix(b"<end>")


async def test_a_write_that_finds_no_room_by_its_deadline_never_goes_out(site):
    link, near, far = await open_terminal(site)
    termios.tcflow(near, termios.TCOOFF)
    with pytest.raises(TooLate):
        await link.write(b"pulse", asyncio.get_running_loop().time() + 0.05)
    waiting = asyncio.create_task(link.write(b"text"))
    await asyncio.sleep(0)
    termios.tcflow(near, termios.TCOON)
    await waiting
    assert await read_to_the_end(near, far) == b"text"


async def test_a_pulse_that_the_port_holds_up_is_dropped_and_answered_so(site, monkeypatch):
    url, board = await serve(site, "pty")
    sign = await start(site, url, timeout=1, poll_interval=3600)
    await until(lambda: sign.state["model"])
    await sign.submit({"text": "idle"})
    near = os.open(url, os.O_RDWR | os.O_NOCTTY)
    site.callback(os.close, near)
    termios.tcflow(near, termios.TCOOFF)
    monkeypatch.setattr(actions, "RELAY_PATIENCE", 0.2)
    assert (await sign.submit({"pulse_1": 1})).status == "offline"
    termios.tcflow(near, termios.TCOON)
    shown = dict(board.texts)
    await sign.submit({"text": "behind it"})
    await until(lambda: board.texts != shown)
    assert not board.pulses


async def test_a_write_whose_thread_comes_too_late_never_goes_out(site, monkeypatch):
    monkeypatch.setattr(serial_port, "LocalPort", ports.ThreadedPort)
    link, near, far = await open_terminal(site)
    with pytest.raises(TooLate):
        await link.write(b"pulse", asyncio.get_running_loop().time() - 1)
    await link.write(b"text")
    assert await read_to_the_end(near, far) == b"text"


async def test_a_write_to_a_stuck_port_fails_in_the_end(site, monkeypatch):
    monkeypatch.setattr(serial_port, "WRITE_TIMEOUT", 0.01)
    link, near, _ = await open_terminal(site)
    termios.tcflow(near, termios.TCOOFF)
    with pytest.raises(TimeoutError):
        await link.write(b"text")


async def test_a_write_larger_than_the_buffer_arrives_whole(site):
    link, _, far = await open_terminal(site)
    data, heard = os.urandom(200_000), bytearray()
    loop = asyncio.get_running_loop()
    loop.add_reader(far, lambda: heard.extend(os.read(far, 65536)))
    site.callback(loop.remove_reader, far)
    await link.write(data)
    await until(lambda: heard == data)


@pytest.mark.parametrize(("ending", "arrives"), [("close", False), ("release", True)])
async def test_close_discards_a_ports_output(site, either_port, ending, arrives):
    link, near, far = await open_terminal(site)
    await link.write(b"." * 5000)  # a terminal's far end takes 4 KiB, and the rest waits
    await link.write(b"pulse")
    await getattr(link, ending)()
    assert (b"pulse" in await read_to_the_end(near, far)) == arrives


@pytest.mark.parametrize(("unsent", "reopened"), [(0, False), (9, True)])
async def test_a_port_is_reopened_only_if_an_unanswered_pulse_is_still_in_it(
    site, monkeypatch, unsent, reopened
):
    flushed = []
    monkeypatch.setattr(serial.Serial, "out_waiting", unsent)  # a terminal always says 0
    monkeypatch.setattr(serial.Serial, "reset_output_buffer", lambda port: flushed.append(port))
    url, board = await serve(site, "pty")
    sign = await start(site, url, timeout=1, poll_interval=3600)
    await until(lambda: sign.state["model"])
    board.silent = True
    assert (await sign.submit({"pulse_1": 1})).status == "unconfirmed"
    board.silent = False
    await sign.submit({"text": "back"})
    await until(lambda: board.texts)
    assert bool(flushed) == reopened


async def test_an_unplugged_port_takes_its_sign_offline(site, either_port):
    line = await site.serve(board := board_for(), link="pty")
    # By a name that goes with it, as a test beside this one may get the terminal's number.
    (name := site.folder / "by-id").symlink_to(line.url)
    sign = await start(site, str(name))
    await assert_pulses(sign, board)
    name.unlink()
    await line.close()
    await until(lambda: not sign.online)


@pytest.mark.parametrize("link", ["pty", "rfc2217"])
async def test_ports_work_with_descriptors_past_1023(site, link):
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(limits[0], 2048), limits[1]))
    site.callback(resource.setrlimit, resource.RLIMIT_NOFILE, limits)
    descriptor = 0
    while descriptor < 1024:
        descriptor = os.open(os.devnull, os.O_RDONLY)
        site.callback(os.close, descriptor)
    url, board = await serve(site, link)
    await assert_pulses(await start(site, url), board)
