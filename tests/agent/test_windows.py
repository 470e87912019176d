"""What Windows lacks, with stand-ins for it."""

import asyncio
import os
import select
import selectors
import socket
import sys
from contextlib import ExitStack

import pytest

from mqtt_agent import cli as command
from mqtt_agent.cli import run


@pytest.fixture
def windows_select(monkeypatch):
    real = select.select

    def limited(readers, writers, others, timeout):
        if max(len(readers), len(writers)) > 512:
            raise ValueError("too many file descriptors in select()")
        if not (readers or writers):
            raise OSError("an invalid argument was supplied")
        return real(readers, writers, others, timeout)

    monkeypatch.setattr(selectors.SelectSelector, "_select", staticmethod(limited))
    monkeypatch.setattr(selectors, "DefaultSelector", selectors.SelectSelector)


def test_more_sockets_than_select_takes_are_all_heard(windows_select, monkeypatch):
    async def talk(args):
        loop = asyncio.get_running_loop()
        with ExitStack() as stack:
            ends = [stack.enter_context(end) for _ in range(300) for end in socket.socketpair()]
            for end in ends:
                end.setblocking(False)
            for _ in range(2):  # the second time, in the places that the first has left
                heard = asyncio.gather(*(loop.sock_recv(end, 1) for end in ends))
                await asyncio.sleep(0.03)
                # A socket that the loop reads may come to be written too.
                loop.add_writer(ends[-1], (writable := asyncio.Event()).set)
                await writable.wait()
                loop.remove_writer(ends[-1])
                for end in ends:
                    end.send(b"!")
                assert await heard == [b"!"] * 600
            await asyncio.sleep(0.01)
        return 0

    monkeypatch.setattr(run, "check", talk)
    monkeypatch.setattr(sys, "platform", "win32")
    assert command.main(["check", "--config", "unread"]) == 0


async def test_without_pseudo_terminals_simulate_says_what_to_use(cli, monkeypatch):
    monkeypatch.delattr(os, "openpty")
    code, _, err = await cli("simulate", "--pty")
    assert (code, err) == (2, "led-sign: pty: this system has no pseudo-terminals; use --port\n")
