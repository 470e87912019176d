"""However a broker brings a pulse again, it fires once. A pulse that is sent again fires again."""

import json
import signal

import pytest

from tests.support.brokers import Bridged
from tests.support.scripted_broker import packet
from tests.support.site import PATIENT, board_for, until


@pytest.mark.parametrize("qos", [1, 2])
async def test_a_pulse_that_is_delivered_again_with_dup(site, scripted, qos):
    board = await site.scripted_gate()
    await scripted.ask("gate/set/pulse_1", "0.1", qos=qos, packet_id=5)
    scripted.deliver("gate/set/pulse_1", "0.1", qos=qos, packet_id=5, dup=True)
    if qos == 2:
        scripted.write(packet(0x62, (5).to_bytes(2)))
    await scripted.ask("gate/set/pulse_2", "0.1", qos=qos, packet_id=6, dup=True)
    assert (list(board.pulses), scripted.acknowledged) == ([(1, 1), (2, 1)], [5, 5, 6])
    await scripted.ask("gate/set/pulse_1", "0.1", qos=qos, packet_id=5)
    assert list(board.pulses) == [(1, 1), (2, 1), (1, 1)]


@pytest.mark.parametrize("version", ["5", "3.1.1"])
async def test_a_pulse_that_is_sent_twice_fires_twice(site, version):
    client, board = await site.gate(
        mqtt={"version": version, "retained_actions": "once"}, **PATIENT
    )
    for qos in (0, 1, 2):
        result = await client.ask("gate/set/pulse_1", "0.1", qos=qos)
        assert (result["status"], result["warnings"]) == ("ok", [])
    assert list(board.pulses) == [(1, 1)] * 3


@pytest.mark.parametrize(("setting", "fired"), [("once", 1), ("always", 2)])
async def test_a_retained_pulse_over_a_bridge_that_reconnects(site, setting, fired):
    site.broker_class = Bridged
    client, board = await site.gate(mqtt={"retained_actions": setting}, **PATIENT)
    near = await site.connect(port=site.broker.port)
    first = await client.ask("gate/set/pulse_1", "0.1", retain=True)
    assert ["bridge" in warning for warning in first["warnings"]] == [True] * (fired - 1)
    await site.broker.far.stop(signal.SIGTERM)
    await site.broker.far.up()
    await until(lambda: len(near.results) == 2)
    assert near.results[1]["status"] == {"once": "superseded", "always": "ok"}[setting]
    await site.agent.stop(signal.SIGTERM)  # which writes the rest of its log
    assert (len(board.pulses), site.agent.log.count("a bridge")) == (fired, fired - 1)


async def test_once_holds_behind_other_commands_and_a_kill_until_the_payload_changes(site):
    client, board = await site.gate(mqtt={"retained_actions": "once"}, **PATIENT)
    await client.ask("gate/set", {"pulse_1": 0.1}, retain=True)
    await client.ask("gate/set", "between")
    await site.restart_agent()
    assert (await client.ask("gate/set", {"pulse_1": 0.1}, retain=True))["status"] == "superseded"
    await client.ask("gate/set", {"pulse_1": 0.1, "request_id": 2}, retain=True)
    assert list(board.pulses) == [(1, 1)] * 2


async def test_an_off_is_never_taken_for_a_replay(site):
    client, board = await site.gate(mqtt={"retained_actions": "once"}, **PATIENT)
    await client.ask("gate/set/relay_1", "OFF", retain=True)
    await client.ask("gate/set", {"relay_1": "ON"})
    assert board.relays[1]
    result = await client.ask("gate/set/relay_1", "OFF", retain=True)
    assert (result["status"], board.relays[1]) == ("ok", False)


@pytest.mark.parametrize("version", ["5", "3.1.1"])
async def test_a_broker_that_answers_each_subscribe_with_its_last_values(site, scripted, version):
    last = {"set/pulse_1": "0.1", "set/dismiss": "true", "set/alert": "FIRE"}

    def send_last_values(filters):
        if "led_sign/gate/set/#" in filters:
            for topic, payload in last.items():
                scripted.deliver(f"gate/{topic}", payload)

    board = await site.scripted_gate(version=version)
    scripted.after_suback = send_last_values
    for topic, payload in last.items():
        await scripted.ask(f"gate/{topic}", payload)
    await site.agent.stop()
    site.agent.start()
    await until(lambda: scripted.presence.count("online") == 2)
    assert [result["status"] for result in scripted.results[3:]] == ["superseded"] * 3
    assert (list(board.pulses), scripted.filters.count("led_sign/gate/set/#")) == ([(1, 1)], 2)


async def test_a_retained_pulse_that_is_replayed_after_the_first_states_does_not_fire(
    site, scripted
):
    line = await site.serve(board := board_for())

    def replay_late(published):
        if published.topic == "led_sign/gate/state" and not scripted.payloads("gate/state"):
            scripted.deliver("gate/set/pulse_1", "0.1", retain=True)
        return 0

    scripted.takes = replay_late
    agent = site.start_agent({"gate": {"url": line.url, **PATIENT}})
    await until(lambda: scripted.presence)
    assert await agent.times_logged("Ignored the retained command")
    assert list(board.pulses) == []


async def test_a_reload_subscribes_again_only_to_a_group_with_a_new_member(site, scripted):
    def member(*groups):
        return {"url": "simulator://", "groups": list(groups)}

    def replay_and_raise_an_alarm(filters):
        if "led_sign/group/all/set/#" in filters:
            scripted.deliver("group/all/set/pulse_1", "0.1", retain=True)
            scripted.deliver("group/all/set/alert", "FIRE", retain=True)

    agent = site.start_agent({"gate": member("all", "same")})
    await until(lambda: scripted.presence)
    await scripted.ask("group/all/set/pulse_1", "0.1", retain=True)
    scripted.after_suback = replay_and_raise_an_alarm
    site.configure({"gate": member("all", "same"), "door": member("all")})
    agent.child.send_signal(signal.SIGHUP)
    await until(lambda: "FIRE" in scripted.payloads("gate/state")[-1] and scripted.results[1:])
    assert json.loads(scripted.payloads("gate/state")[-1])["alert"]["text"] == "FIRE"
    groups = [f.split("/")[2] for f in scripted.filters if "/group/" in f]
    assert (len(scripted.results), groups) == (2, ["all", "same", "all"])
