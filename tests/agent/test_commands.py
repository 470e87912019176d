"""Commands through real brokers and the agent's own process."""

import json
from datetime import datetime

import pytest
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties

from tests.support.brokers import every_broker
from tests.support.generation import both_generations
from tests.support.site import until

pytestmark = [both_generations, every_broker]

LINKS = pytest.mark.parametrize("link", ["tcp", "pty"])


def changes(board):
    return [frame for frame in board.frames if frame[5] not in (0x66, 0x6A, 0x6F)]


@LINKS
@pytest.mark.brokers_differ
async def test_the_five_kinds_of_command_reach_the_sign(site, link):
    client, board = await site.gate(link)
    assert changes(board) == []
    assert {client.state()[key] for key in ("text", "screen", "brightness", "relay_1")} == {None}
    assert await client.ask("gate/set", {"text": "만차", "request_id": 7}) == {
        "sign": "gate",
        "request_id": 7,
        "status": "ok",
        "code": 0,
        "field": None,
        "message": None,
        "warnings": [],
    }
    assert board.texts == {0: "만차"}
    for key, value in [
        ("brightness", "75%"),
        ("screen", "off"),
        ("relay_2", "1"),
        ("sync_clock", "2031-03-04T05:06:00"),
    ]:
        assert (await client.ask(f"gate/set/{key}", value))["status"] == "ok"
    assert (board.brightness, board.screen_on, board.relays) == (75, False, {1: False, 2: True})
    assert board.clock.replace(second=0, microsecond=0) == datetime(2031, 3, 4, 5, 6)
    expected = {"text": "만차", "screen": "OFF", "brightness": 75, "relay_2": "ON", "agent": "main"}
    assert expected.items() <= client.state().items()


@LINKS
async def test_each_reply_code_gives_its_result_and_availability(site, link):
    client, board = await site.gate(link)
    assert (await client.ask("gate/set/brightness", "50"))["status"] == "ok"
    board.only = {0x44}
    for code, status, feature in [
        (0x10, "unsupported", "offline"),
        (0x00, "ok", "online"),
        (0x20, "unsupported", "offline"),
        (0x00, "ok", "online"),
        (0x40, "rejected", "online"),
        (0x80, "error", "online"),
    ]:
        board.answer, before = code, board.brightness
        result = await client.ask("gate/set/brightness", str(before + 1))
        assert (result["status"], result["code"]) == (status, code)
        assert client.read("gate/availability") == "online"
        assert client.read("gate/availability/brightness") == feature
        assert client.read("gate/availability/screen") == "online"
        assert client.state()["brightness"] == board.brightness == before + (code == 0)
    board.only = None
    await client.sees("gate/availability", "offline")
    board.answer = None
    await client.sees("gate/availability", "online")


@LINKS
async def test_silence_defers_states_and_never_repeats_actions(site, link):
    client, board = await site.gate(link)
    board.mute, board.only = True, {0x4E}
    assert (await client.ask("gate/set/pulse_1", "1"))["status"] == "unconfirmed"
    board.silent, board.only = True, None
    assert (await client.ask("gate/set", "FULL"))["status"] == "deferred"
    await client.sees("gate/availability", "offline")
    assert (await client.ask("gate/set/pulse_1", "1"))["status"] == "offline"
    board.silent = board.mute = False
    await client.sees("gate/availability", "online")
    await until(lambda: client.state()["text"] == "FULL")
    assert (board.texts, list(board.pulses)) == ({0: "FULL"}, [(1, 10)])


BAD = [
    ("set", '{"text": "A",}', None, "column 1"),
    ("set", '{"txt": "A"}', "txt", "did you mean 'text'"),
    ("set", '{"text": "A", "brightness": 900}', "brightness", "0 to 100, got 900"),
    ("set", '{"brightness": NaN}', "brightness", "nan"),
    ("set", '{"brightness": 1e999}', "brightness", "inf"),
    ("set", '{"brightness": true}', "brightness", "True"),
    ("set", '{"text": ' + "[" * 60000, None, "JSON"),  # too deep, unless Python has the stack
    ("set", '{"image": ' + "9" * 5000 + "}", None, "too long"),
    ("set", '{"text": "A", "text": "B"}', "text", "twice"),
    ("set", '{"text": [{"text": "A", "color": "pnik"}]}', "text.0.color", "pnik"),
    ("set", '{"\\ud800": 1}', "?", "unknown key"),
    ("set", "x" * 70000, None, "64 KiB"),
    ("set", "x" * 501, "text", "501 bytes"),
    ("set", b"\xff\xfe\xfd\xfc", None, "neither UTF-8 nor CP949"),
    ("set", "{}", None, "no key"),
    ("set/relay_3", "ON", "relay_3", "2 outputs"),
    ("set/screen", "maybe", "screen", "on or off"),
    ("set/reset", "true", "reset", "unknown key"),
]


async def test_bad_input_is_named_sends_nothing_and_leaves_the_agent_running(site):
    client, board = await site.gate()
    for topic, payload, field, cause in BAD:
        result = await client.ask(f"gate/{topic}", payload)
        assert (result["status"], result["field"]) == ("invalid", field)
        assert cause in result["message"]
    assert changes(board) == []
    assert (await client.ask("gate/set", {"nope": 1, "request_id": "a"}))["request_id"] == "a"
    assert (await client.ask("gate/set", "still here"))["status"] == "ok"


async def test_payloads_are_read_as_people_send_them(site):
    client, board = await site.gate()
    literal = [("set/text", text, text) for text in ("42", "4.50", "true", "null", "{x}")]
    for topic, payload, shown in [
        *literal,
        ("set", '{"text": 0}', "0"),
        ("set", '{"text": 4.50, "color": "Red"}', "4.50"),
        ("set", '\ufeff{"text": "mark"}\r\n', "mark"),
        ("set/text", "\ufeffline\n", "line"),
        ("set", "만차".encode("utf-16"), "만차"),
    ]:
        result = await client.ask(f"gate/{topic}", payload)
        assert (result["status"], result["warnings"]) == ("ok", [])
        assert board.live[0].text == client.state()["text"] == shown
    result = await client.ask("gate/set", "주차 가능".encode("cp949"))
    assert (board.texts, "CP949" in result["warnings"][0]) == ({0: "주차 가능"}, True)
    client.publish("gate/set", "")
    assert (await client.ask("gate/set", {"image": 1, "request_id": 1}))["request_id"] == 1
    assert board.texts == {0: "주차 가능"}
    await client.ask("gate/set/text", "")
    assert board.live == {}


@pytest.mark.brokers_differ
async def test_a_result_also_goes_to_the_response_topic_unless_that_is_reserved(site):
    if not site.broker_class.mqtt5:
        pytest.skip("MQTT 3.1.1 has no response topics")
    client, board = await site.gate()
    properties = Properties(PacketTypes.PUBLISH)
    properties.ResponseTopic, properties.CorrelationData = "answers/1", b"\x01"
    await client.ask("gate/set", "A", properties=properties)
    [answer] = await until(lambda: [m for m in client.messages if m.topic == "answers/1"])
    assert json.loads(answer.payload)["status"] == "ok"
    assert answer.properties.CorrelationData == b"\x01"
    properties.ResponseTopic = "led_sign/gate/set/text"
    assert "reserved" in (await client.ask("gate/set", "B", properties=properties))["warnings"][0]
    assert (board.texts, client.read("gate/set/text")) == ({0: "B"}, None)


async def test_a_burst_to_a_large_group_loses_no_result(site):
    await site.start_broker("allow_anonymous true", "max_queued_messages 0")
    client = await site.connect("led_sign/+/result", "led_sign/agent/#")
    site.start_agent({f"s{n}": {"url": "simulator://", "groups": ["all"]} for n in range(200)})
    # RabbitMQ is asked for some 2,000 topics by name first.
    await until(lambda: client.read("agent/main/availability") == "online", timeout=90)
    for number in range(55):
        client.publish("group/all/set", {"text": number, "request_id": number})
    await until(lambda: len(client.results) >= 11000, timeout=90)
    assert len({(result["sign"], result["request_id"]) for result in client.results}) == 11000
