"""A fleet's topics go out a slice at a time, or they would all be in memory at once."""

import asyncio
from pathlib import Path
from types import SimpleNamespace

from led_sign import Sign, parse_settings
from mqtt_agent.mqtt.broker import Kind
from mqtt_agent.mqtt.publisher import Publisher
from mqtt_agent.mqtt.topics import Topics
from mqtt_agent.sources.table import Table
from tests.support.virtual import virtual


@virtual
async def test_a_connection_in_the_middle_of_a_round_does_not_publish_the_fleet_in_one_turn():
    kinds, done = [], []
    broker = SimpleNamespace(
        connected=False,
        backed_up=False,
        limits=SimpleNamespace(packet_size=1 << 20),
        publish=lambda _topic, _payload, kind: kinds.append(kind),
        send=lambda publication: kinds.append(publication.kind),
        after_sending=lambda callback: callback(),
    )
    table = Table(Path("unused"))
    publisher = Publisher(
        broker, Topics("led_sign", "homeassistant", "main"), {}, lambda: None, table
    )
    for number in range(500):
        publisher.add(Sign(parse_settings(f"s{number}", {"url": "simulator://"})))
    await asyncio.sleep(0.02)
    for _ in range(30):  # part of the round has come to nothing
        await asyncio.sleep(0)
    broker.connected = True
    publisher.publish_all(then=lambda: done.append(kinds.count(Kind.STATE)))
    most = 0
    while not done:
        before = kinds.count(Kind.STATE)
        await asyncio.sleep(0)
        most = max(most, kinds.count(Kind.STATE) - before)
    assert done == [500]
    assert most <= 20
