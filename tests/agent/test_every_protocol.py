"""One suite of behaviour, over all five protocols, through the agent."""

import json

import pytest

from tests.support.generation import both_generations
from tests.support.protocols import CAN, done, every_protocol
from tests.support.site import until

pytestmark = both_generations


@every_protocol
@pytest.mark.parametrize("link", ["tcp", "pty"])
async def test_the_same_commands_work_or_say_that_they_cannot(site, protocol, link):
    client, board = await site.gate(link, protocol, gap=0.002)
    can = CAN[protocol]

    async def ask(key, value, feature=None):
        result = await client.ask(f"gate/set/{key}", value)
        possible = feature is None or feature in can
        assert result["status"] == (done(protocol) if possible else "unsupported")
        return possible

    await ask("text", "A/S!]")
    await until(lambda: board.texts == {0: "A/S!]"})
    await ask("screen", "OFF")
    await until(lambda: board.texts == {})
    assert (client.state()["screen"], client.state()["text"]) == ("OFF", "A/S!]")
    await ask("screen", "ON")
    await until(lambda: board.texts == {0: "A/S!]"})
    assert await ask("brightness", "40", "brightness") == (board.brightness == 40)
    assert await ask("image", "7", "image") == (board.image == 7)
    await until(lambda: board.texts == {0: "A/S!]"})
    assert await ask("pulse_2", "1.5", "relays") == (list(board.pulses) == [(2, 15)])
    assert await ask("sync_clock", "2040-01-01", "clock") == (board.clock.year == 2040)
    await ask("text", "")
    await until(lambda: board.live == {})

    config = json.loads(client.latest["homeassistant/device/led_sign_gate/config"])
    for feature, key in [
        ("brightness", "brightness"),
        ("relays", "relay_1"),
        ("clock", "sync_clock"),
    ]:
        assert (key in config["cmps"]) == (feature in can)
        assert (client.read(f"gate/availability/{feature}") == "online") == (feature in can)


@every_protocol
async def test_a_sign_goes_offline_and_comes_back_restored(site, protocol):
    client, board = await site.gate("tcp", protocol, gap=0.002)
    await client.ask("gate/set", "FULL")
    await site.line.close()
    board.power_off()
    await client.sees("gate/availability", "offline")
    assert (await client.ask("gate/set", "OPEN"))["status"] == "deferred"
    board.power_on()
    await site.line.serve_tcp(int(site.line.url.rpartition(":")[2]))
    await client.sees("gate/availability", "online")
    await until(lambda: board.texts == {0: "OPEN"} and client.state()["text"] == "OPEN")
