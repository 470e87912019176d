"""A relay frame that went into a cut cable must not come out when the cable is mended."""

import asyncio
import signal
from contextlib import suppress

import pytest

from tests.support.network import Cable
from tests.support.site import HOST, board_for, free_port, until

every_stream = pytest.mark.parametrize("link", ["tcp", "listen", "rfc2217"])


async def call_until_answered(cable, port):
    for _ in range(400):
        with suppress(ConnectionRefusedError):
            await cable.dial(HOST, port)
            return
        await asyncio.sleep(0.05)
    pytest.fail("the agent never listened")


async def start(site, link, names, timeout=1):
    """Returns once the line is idle. No probe follows, so the next frame is the test's."""
    await site.start_broker()
    client = await site.connect()
    boards = [board_for(address=number) for number in range(1, len(names) + 1)]
    cable, port = Cable(*boards), free_port()
    site.push_async_callback(cable.close)
    url = f"listen://{HOST}:{port}"
    if link != "listen":
        url = await getattr(cable, f"serve_{link}")()
    keys = {"url": url, "timeout": timeout, "poll_interval": 3600}
    site.start_agent({name: {"address": n, **keys} for n, name in enumerate(names, 1)})

    async def dial():
        if link == "listen":
            await call_until_answered(cable, port)

    await client.sees("agent/main/availability", "online")
    await dial()
    for name in names:
        await until(lambda name=name: client.state(name).get("model"))
    return client, cable, dial


@every_stream
@pytest.mark.parametrize("names", [["gate"], ["gate", "other"]], ids=["alone", "shared"])
async def test_a_pulse_that_met_silence_never_arrives(site, link, names):
    client, cable, _ = await start(site, link, names)
    cable.cut()
    assert (await client.ask("gate/set", {"pulse_1": 1}))["status"] == "unconfirmed"
    await cable.mend()
    assert not cable.boards[0].pulses


@every_stream
async def test_an_ended_alerts_on_never_follows_its_off(site, link):
    client, cable, dial = await start(site, link, ["gate", "other"])
    board = cable.boards[0]
    # Its text shows already, so the frame that goes into the cut is the ON.
    alert = {"id": "fire", "text": "FIRE", "duration": 0}
    assert (await client.ask("gate/set", {"alert": alert}))["status"] == "ok"
    cable.cut()
    client.publish("gate/set", {"alert": {**alert, "relay": 1}})
    await until(lambda: cable.waiting)
    # A new connection gets through before the old one's next try, which comes ever more rarely.
    await dial()
    await until(lambda: board.relays[1], timeout=60)
    client.publish("gate/set", {"dismiss": True})
    await until(lambda: not board.relays[1])
    await cable.mend()
    assert not board.relays[1]


@every_stream
@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGTERM], ids=["killed", "stopped"])
async def test_a_pulse_does_not_outlive_the_agent(site, link, how):
    client, cable, _ = await start(site, link, ["gate"], timeout=30)
    cable.cut()
    client.publish("gate/set", {"pulse_1": 1})
    await until(lambda: cable.waiting)
    await site.agent.stop(how)
    await cable.mend()
    assert not cable.boards[0].pulses


@every_stream
async def test_a_pulse_in_a_cut_cable_does_not_outlast_a_stall_of_the_agent(site, link):
    client, cable, _ = await start(site, link, ["gate"], timeout=30)
    cable.cut()
    client.publish("gate/set", {"pulse_1": 1})
    await until(lambda: cable.waiting)
    with site.agent.paused():
        await asyncio.sleep(1)
        await cable.mend()  # after five more seconds
    assert not cable.boards[0].pulses


@every_stream
async def test_an_alerts_on_in_a_cut_cable_does_not_outlast_a_stall_of_the_agent(site, link):
    """It could arrive after the alert's end, while nobody is there to switch it off."""
    client, cable, _ = await start(site, link, ["gate"], timeout=4)
    alert = {"id": "fire", "text": "FIRE", "duration": 0}
    assert (await client.ask("gate/set", {"alert": alert}))["status"] == "ok"
    cable.cut()
    client.publish("gate/set", {"alert": {**alert, "relay": 1}})
    await until(lambda: cable.waiting)
    with site.agent.paused():
        await asyncio.sleep(1)
        await cable.mend()
        assert not cable.boards[0].relays[1]
