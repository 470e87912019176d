"""A broker that, like RabbitMQ, sends no retained message to a filter with a wildcard."""

import json
import signal

import pytest

from tests.support.site import until

SIMULATED = {"url": "simulator://"}
MEMBER = {**SIMULATED, "groups": ["all"]}
TOLD = "no retained message to a wildcard"


@pytest.fixture
def rabbit(retaining):
    retaining.wildcard_replay = False
    return retaining


def state(broker, sign="gate"):
    return json.loads(broker.retained.get(f"led_sign/{sign}/state", "{}"))


def answers(broker):
    return sum(published.topic.endswith("/result") for published in broker.published)


def by_name(filters):
    return [f for f in filters if "/set" in f and "#" not in f]


@pytest.mark.parametrize("version", ["5", "3.1.1"])
async def test_retained_states_apply_and_no_pulse_fires_twice(site, rabbit, version):
    def pulse_while_filters_overlap(filters):
        rabbit.replay(filters)
        if "led_sign/gate/set" in filters:
            rabbit.send("led_sign/gate/set", '{"pulse_2": 0.1}')

    rabbit.after_suback = pulse_while_filters_overlap
    rabbit.retained = {
        "led_sign/gate/set": '{"text": "FULL", "pulse_1": 0.1}',
        "led_sign/gate/set/brightness": "30",
        "led_sign/gate/set/pulse_1": "0.1",
    }
    board = await site.scripted_gate(version=version)
    await until(lambda: len(rabbit.results) == 4)
    assert (board.texts, board.brightness, list(board.pulses)) == ({0: "FULL"}, 30, [(2, 1)])
    assert (by_name(rabbit.subscribed), await site.agent.times_logged(TOLD)) == ([], 1)
    rabbit.send("led_sign/gate/set", '{"pulse_2": 0.1}')
    await rabbit.ask("gate/set/image", "1")
    await until(lambda: len(rabbit.results) == 6)
    assert list(board.pulses) == [(2, 1)] * 2


async def test_many_signs_a_newer_text_and_a_new_member_of_a_group(site, rabbit):
    def send_a_newer_text(filters):
        rabbit.replay(filters)
        if "led_sign/gate/set/#" in filters:
            rabbit.send("led_sign/gate/set/text", "new")

    rabbit.after_suback = send_a_newer_text
    signs = {"gate": SIMULATED} | {f"s{n}": MEMBER for n in range(20)}
    rabbit.retained = {
        "led_sign/gate/set/text": "old",
        "led_sign/s19/set/brightness": "30",
        "led_sign/door/set/brightness": "40",
        "led_sign/group/all/set/text": "ALL",
    }
    agent = site.start_agent(signs)
    await until(lambda: answers(rabbit) == 22 and rabbit.presence)
    assert [state(rabbit, sign)["text"] for sign in ("gate", "s0")] == ["new", "ALL"]
    assert state(rabbit, "s19")["brightness"] == 30
    site.configure(signs | {"door": MEMBER})
    agent.child.send_signal(signal.SIGHUP)
    await until(lambda: rabbit.payloads("door/result")[1:])
    assert (state(rabbit, "door")["text"], state(rabbit, "door")["brightness"]) == ("ALL", 40)
    assert answers(rabbit) == 24


async def test_a_broker_that_forbids_the_names_is_logged_and_still_serves(site, rabbit):
    rabbit.closes_after_refusing = True
    rabbit.grants = lambda topic_filter: 0x87 if by_name([topic_filter]) else 0
    await site.scripted_gate()
    await until(lambda: "retained commands may be lost" in site.agent.log)
    assert ((await rabbit.ask("gate/set", "A"))["status"], rabbit.connections) == ("ok", 2)


async def test_any_other_broker_is_asked_for_nothing_by_name(site, retaining):
    await site.scripted_gate()
    assert (by_name(retaining.filters), TOLD in site.agent.log) == ([], False)
    await until(lambda: not any("availability/" in f for f in retaining.subscribed))


async def test_a_dot_that_the_broker_turns_into_a_slash_is_named(site, rabbit):
    agent = site.start_agent({"gate": SIMULATED}, base_topic="led_sign.a")
    await until(lambda: rabbit.subscribed)
    rabbit.deliver("a/gate/availability", "online")
    await until(lambda: "base_topic without a dot" in agent.log)


async def test_status_lists_the_signs_of_its_config_and_says_so(site, rabbit, cli):
    for sign_id, agent in (("gate", "north"), ("hall", "south"), ("odd", "\ud800/#"), ("far", "a")):
        rabbit.retained[f"led_sign/{sign_id}/availability"] = "online"
        rabbit.retained[f"led_sign/{sign_id}/state"] = json.dumps({"agent": agent})
    rabbit.retained["led_sign/agent/north/availability"] = "online"
    rabbit.retained["led_sign/agent/south/availability"] = "offline"
    config = site.configure(dict.fromkeys(("gate", "hall", "new", "odd"), SIMULATED))
    code, out, err = await cli("status", "--config", config, "--json")
    assert {row["id"]: row["availability"] for row in json.loads(out)} == {
        "gate": "online",
        "hall": "agent_offline",
        "new": "unknown",
        "odd": "unknown",
    }
    assert (code, TOLD in err, rabbit.published) == (1, True, [])
