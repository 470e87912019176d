"""The agent keeps to what a broker announces, and no single packet locks it out."""

import json

import pytest
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties

from tests.support.scripted_broker import HANG_UP, SILENCE, packet, string, with_length
from tests.support.site import PATIENT, until

OPEN = "allow_anonymous true"
SIMULATED = {"url": "simulator://"}
DISCOVERY = "homeassistant/device/led_sign_gate/config"


async def connections(site):
    return await site.agent.times_logged("Connected to the broker")


async def test_a_burst_of_5000_and_the_dismissal_behind_it_are_all_answered(site):
    client, board = await site.gate(**PATIENT)
    await client.ask("gate/set", {"alert": {"text": "FIRE", "duration": 0}})
    with site.agent.paused():
        for number in range(5000):
            client.publish("gate/set", {"text": number, "request_id": number})
        last = client.publish("gate/set", {"dismiss": True, "request_id": 5000})
        await until(last.is_published, timeout=60)
    await until(lambda: len(client.results) == 5002, timeout=60)
    assert {result["request_id"] for result in client.results[1:]} == set(range(5001))
    await until(lambda: board.texts == {0: "4999"})


async def test_no_more_are_in_flight_than_the_broker_allows(site, scripted):
    scripted.announces = bytes([33, 0, 3])
    await site.scripted_gate()
    scripted.takes = lambda published: SILENCE if published.topic.endswith("/result") else 0
    for _ in range(30):
        scripted.deliver("gate/set", "{}")
    await until(lambda: len(scripted.unanswered) >= 3)
    scripted.deliver("gate/set", "{}", qos=1, packet_id=77)
    await until(lambda: 77 in scripted.acknowledged)
    assert len(scripted.unanswered) == 3
    scripted.takes = lambda published: 0
    for packet_id in scripted.unanswered:
        scripted.write(packet(0x40, packet_id))
    await until(lambda: len(scripted.results) == 28)


async def test_discovery_fits_4_kib_and_sheds_its_extras_where_it_must(site):
    await site.start_broker(OPEN, "max_packet_size 4096")
    client = await site.connect()
    full = {**SIMULATED, "relays": 4, "sensors": ["temperature", "humidity", "light"]}
    site.start_agent({"gate": SIMULATED, "car_park_north_2": full})
    topics = DISCOVERY, DISCOVERY.replace("gate", "car_park_north_2")
    await until(lambda: all("mdl_id" in client.latest.get(topic, "") for topic in topics))
    usual, largest = (json.loads(client.latest[topic])["cmps"] for topic in topics)
    assert ({"image", "pulse_2"} <= usual.keys(), "avty" in usual["relay_1"]) == (True, False)
    assert "pulse_4" not in largest
    assert await site.agent.times_logged("no room in discovery")
    assert {"relay_4", "light"} <= largest.keys()
    assert ("Skipped" in site.agent.log, await connections(site)) == (False, 1)


async def test_what_is_too_big_is_skipped_and_logged_once_for_each_kind(site):
    await site.start_broker(OPEN, "max_packet_size 2000", "max_inflight_messages 10")
    client = await site.connect()
    site.start_agent({f"s{n}": SIMULATED | {"groups": ["all"]} for n in range(30)})
    await client.sees("agent/main/availability", "online")
    client.publish("group/all/set", "".join(chr(0xAC00 + 28 * n) for n in range(40)))
    await until(lambda: len(client.results) == 30 and "/preview'" in site.agent.log)
    assert (await client.ask("s29/set", "A"))["status"] == "ok"
    assert await site.agent.times_logged("Skipped 'homeassistant/") == 1
    assert (site.agent.log.count("Skipped"), await connections(site)) == (2, 1)


async def test_no_packet_is_a_byte_over_the_limit(site, scripted):
    scripted.announces = bytes([39]) + (700).to_bytes(4)
    await site.scripted_gate()
    for length in range(400, 700):
        scripted.deliver("gate/set", "{}", more=bytes([8]) + string("a" * length))
    await scripted.ask("gate/set", "{}")
    await until(lambda: len(scripted.results) == 301)
    assert (scripted.largest, await site.agent.times_logged("Skipped 'aaa")) == (700, 1)


@pytest.mark.parametrize("limit", ["max_qos 0", "max_qos 1", "retain_available false"])
async def test_a_broker_without_qos_or_retain(site, limit):
    await site.start_broker(OPEN, limit)
    client = await site.connect()
    site.start_agent({"gate": SIMULATED})
    await client.sees("agent/main/availability", "online")
    assert (await client.ask("gate/set", "A", qos=0))["status"] == "ok"
    assert await connections(site) == 1  # first, since a kill loses what is not yet in the log
    await site.agent.stop()
    await client.sees("agent/main/availability", "offline")
    assert await connections(site) == 1


async def test_a_broker_without_wildcards(site, scripted):
    scripted.announces = bytes([40, 0])
    board = await site.scripted_gate()
    assert {"led_sign/gate/set", "led_sign/gate/set/pulse_1"} <= set(scripted.filters)
    assert [f for f in scripted.filters if "#" in f or "+" in f] == []
    await scripted.ask("gate/set/text", "A")
    assert board.texts == {0: "A"}


async def test_the_brokers_keep_alive_and_a_limit_that_paho_cannot_read(site, scripted):
    scripted.announces = bytes([19, 0, 1, 39]) + b"\xff" * 4
    await site.scripted_gate()
    await until(lambda: scripted.pings >= 4)  # our own keep-alive would take a minute
    assert scripted.connections == 1


async def test_a_response_topic_of_250_levels_gets_a_warning(site):
    client, _ = await site.gate(**PATIENT)
    properties = Properties(PacketTypes.PUBLISH)
    properties.ResponseTopic = "/".join("a" * 250)
    result = await client.ask("gate/set", "A", properties=properties)
    assert "response topic" in result["warnings"][0]
    assert (await client.ask("gate/set", "B"))["status"] == "ok"
    assert await connections(site) == 1


async def test_a_response_topic_that_the_broker_hangs_up_over_is_given_up(site, scripted):
    await site.scripted_gate()
    scripted.takes = lambda published: HANG_UP if published.topic == "bad" else 0
    scripted.deliver("gate/set", "A", more=bytes([8]) + string("bad"))
    await until(lambda: "drops the connection when we publish 'bad'" in site.agent.log)
    await until(lambda: scripted.presence.count("online") == 2)
    await scripted.ask("gate/set", "B", more=bytes([8]) + string("bad"))
    assert (await scripted.ask("gate/set", "C"))["status"] == "ok"
    assert scripted.connections == 3


async def test_a_limit_that_mqtt_3_cannot_announce_is_found_out(site):
    await site.start_broker(OPEN, "max_packet_size 2000")
    client = await site.connect()
    site.start_agent({"gate": SIMULATED, "door": SIMULATED}, version="3.1.1")
    await client.sees("agent/main/availability", "online")
    await until(lambda: "drops the connection when we publish 'homeassistant/" in site.agent.log)
    assert (await client.ask("door/set", "A"))["status"] == "ok"


async def test_a_retained_command_that_paho_cannot_parse_applies(site):
    await site.start_broker()
    client, properties = await site.connect("led_sign/+/result"), Properties(PacketTypes.PUBLISH)
    properties.UserProperty = ("from", "\ufeffa file with a byte-order mark")
    client.publish("gate/set", "A", retain=True, properties=properties).wait_for_publish()
    site.start_agent({"gate": SIMULATED})
    await until(lambda: client.results)
    assert (client.results[0]["status"], await connections(site)) == ("ok", 1)


ODD_PROPERTIES = [
    bytes([1, 7]),  # a payload format that does not exist
    bytes([3]) + string("a") + bytes([3]) + string("b"),
    bytes([8]) + string(b"\xff\xfe"),
    bytes([8]) + string("a\0b"),
    bytes([8]) + string("a/#"),
    bytes([8]) + string(""),
    bytes([8, 0, 99]),
    bytes([99, 1]),
    (bytes([38]) + string("k") + string("v")) * 100000,
]
ODD_PACKETS = [
    packet(0x30, b"\0"),
    packet(0x36, string("led_sign/gate/set") + b"\0\1\0A"),
    packet(0x30, string(b"\xff") + b"\0A"),
    packet(0x30, string("") + with_length(bytes([35, 0, 1])) + b"A"),
    packet(0x40, b"\xff\xff\x77"),
    packet(0x90, b"\xff\xff\0\x55"),
    packet(0xB0, b"\xff\xff\0\x87"),
    packet(0x62, b"\xff\xff"),
    packet(0x20, bytes(3)),
    packet(0xF0, b""),
]


async def test_no_odd_packet_costs_the_connection(site, scripted):
    await site.scripted_gate()
    for properties in ODD_PROPERTIES:
        assert (await scripted.ask("gate/set", "A", more=properties))["status"] == "ok"
    for odd in ODD_PACKETS:
        scripted.write(odd)
        assert (await scripted.ask("gate/set", "B"))["status"] == "ok"
    assert (await scripted.ask(b"gate/set/\xff", "A"))["status"] == "invalid"
    assert scripted.connections == 1
