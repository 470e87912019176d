"""The agent, the broker and the link go away and come back."""

import asyncio
import signal

import pytest

from tests.support.brokers import every_broker
from tests.support.site import QUICK, board_for, until

pytestmark = every_broker

DISCOVERY = "homeassistant/device/led_sign_gate/config"
# By name, as RabbitMQ sends nothing retained to a wildcard.
RETAINED = (
    DISCOVERY,
    "led_sign/agent/main/availability",
    "led_sign/gate/availability",
    "led_sign/gate/state",
)


@pytest.mark.brokers_differ
async def test_sigterm_stops_cleanly_and_a_kill_leaves_the_will(site):
    client, _ = await site.gate()
    await site.restart_agent(signal.SIGKILL)
    assert await site.agent.stop(signal.SIGTERM) == 0
    await client.sees("agent/main/availability", "offline")


async def test_state_survives_a_kill_and_a_power_loss_together(site):
    client, board = await site.gate()
    await client.ask("gate/set", {"text": "FULL", "color": "red", "brightness": 30})

    async def power_cut():
        board.power_off()
        board.power_on()

    await site.restart_agent(meanwhile=power_cut)
    await until(lambda: board.brightness == 30)
    assert (board.texts, board.live[0].colors) == ({0: "FULL"}, [1] * 4)


@pytest.mark.brokers_differ
async def test_a_retained_pulse_does_not_fire_again(site):
    client, board = await site.gate()
    await client.ask("gate/set/pulse_1", "0.5", retain=True)

    async def retain_a_new_one():
        client.publish("gate/set", {"text": "new", "pulse_2": 1}, retain=True)

    await site.restart_agent(meanwhile=retain_a_new_one)
    await until(lambda: len(client.results) == 2)
    assert "pulse_2" in client.results[1]["warnings"][0]
    await client.ask("gate/set/image", "1")
    assert (list(board.pulses), board.texts) == ([(1, 5)], {0: "new"})


@pytest.mark.brokers_differ
async def test_a_retained_text_does_not_undo_newer_ones(site):
    client, board = await site.gate()
    await client.ask("gate/set", "old", retain=True)
    for number in range(40):
        await client.ask("gate/set", f"new {number}")
    await site.restart_agent(signal.SIGTERM)
    await client.ask("gate/set/image", "1")
    assert board.texts == {0: "new 39"}


@pytest.mark.brokers_differ
async def test_a_retained_text_that_came_while_the_agent_was_down_is_shown(site):
    client, board = await site.gate()
    await client.ask("gate/set", "FULL", retain=True)
    await client.ask("gate/set", "OPEN", retain=True)
    # MQTT 3.1.1 does not tell that OPEN was retained, so FULL again looks like the old one.
    text = "FULL" if site.broker.mqtt5 else "CLOSED"

    async def publish():
        client.publish("gate/set", text, retain=True)

    await site.restart_agent(meanwhile=publish)
    await until(lambda: board.texts == {0: text})


@pytest.mark.brokers_differ
async def test_everything_comes_back_after_the_broker_restarts(site):
    client, board = await site.gate()
    await client.ask("gate/set", "before")
    await site.broker.stop()
    await site.broker.up()
    fresh = await site.connect("#", *RETAINED)
    await fresh.sees("agent/main/availability", "online")
    await until(lambda: DISCOVERY in fresh.latest)
    assert (fresh.read("gate/availability"), fresh.state()["text"]) == ("online", "before")
    assert (await fresh.ask("gate/set", "after"))["status"] == "ok"
    assert board.texts == {0: "after"}


async def test_status_sees_the_agent_live_and_die(site, cli):
    client, _ = await site.gate()
    status = ("status", "--config", site.folder / "main.yaml")
    assert (await cli(*status))[0] == 0
    await site.agent.stop()
    await client.sees("agent/main/availability", "offline")
    assert "agent_offline" in (await cli(*status))[1]


async def test_the_broker_may_start_after_the_agent(site):
    await (await site.start_broker()).stop()
    agent = site.start_agent({"gate": {"url": "simulator://"}})
    await until(lambda: "refused" in agent.log)
    await site.broker.up()
    client = await site.connect("#", "led_sign/agent/main/availability")
    await client.sees("agent/main/availability", "online")
    assert (await client.ask("gate/set", "A"))["status"] == "ok"


async def test_a_sign_that_leaves_the_config_is_removed_from_the_broker(site):
    client, _ = await site.gate()
    await until(lambda: client.read("gate/preview"))
    site.configure({"door": {"url": "simulator://"}})
    await site.restart_agent(signal.SIGTERM)
    await until(lambda: client.latest[DISCOVERY] == "")
    fresh = await site.connect("#", *RETAINED)
    await fresh.ask("door/set", "A")
    assert [topic for topic in fresh.latest if "gate" in topic] == []


async def test_an_entity_leaves_discovery_before_its_key_leaves_the_state(site):
    client, _ = await site.gate()
    await until(lambda: DISCOVERY in client.latest)
    site.configure({"gate": {"url": site.line.url, "relays": 1, **QUICK}})

    async def have_a_result_at_once():  # a result brings its state along
        client.publish("gate/set/image", "none", retain=True).wait_for_publish()

    await site.restart_agent(signal.SIGTERM, meanwhile=have_a_result_at_once)
    watched = (DISCOVERY, "led_sign/gate/state")
    without = [m.topic for m in client.messages if b"relay_2" not in m.payload]
    assert next(topic for topic in without if topic in watched) == DISCOVERY


async def test_a_usb_adapter_is_pulled_and_plugged_in_again(site):
    await site.start_broker()
    client, port = await site.connect(), site.folder / "ttyUSB0"
    line = await site.serve(board_for(), link="pty")
    port.symlink_to(line.url)
    agent = site.start_agent({"gate": {"url": str(port), **QUICK}})
    await client.sees("gate/availability", "online")
    await client.ask("gate/set", "FULL")
    port.unlink()
    await line.close()
    await client.sees("gate/availability", "offline")
    line = await site.serve(board := board_for(), link="pty")
    port.symlink_to(line.url)
    await client.sees("gate/availability", "online")
    await until(lambda: board.texts == {0: "FULL"})

    def lines():
        return [entry for entry in agent.log.splitlines() if "gate" in entry]

    await until(lambda: len(lines()) >= 2)
    assert ["offline" in entry for entry in lines()] == [True, False]


async def test_a_full_disk_spares_the_last_good_state_and_the_signs(site):
    client, board = await site.gate()
    await client.ask("gate/set", "saved")
    await until(lambda: "saved" in (site.folder / "main.json").read_text())
    draft = site.folder / "main.json.tmp"
    await until(lambda: not draft.exists())
    draft.symlink_to("/dev/full")
    assert (await client.ask("gate/set", "unsaved"))["status"] == "ok"
    assert board.texts == {0: "unsaved"}
    await until(lambda: "No space left" in site.agent.log)

    async def leave_half_a_save():
        draft.unlink()
        draft.write_text('{"version": 1, "sig')

    await site.restart_agent(meanwhile=leave_half_a_save)
    await until(lambda: board.texts == {0: "saved"})


async def test_a_damaged_state_file_is_set_aside_and_a_newer_one_is_left_alone(site):
    await site.gate()
    stored = site.folder / "main.json"

    async def damage():
        stored.write_text("{broken")

    await site.restart_agent(meanwhile=damage)
    assert (site.folder / "main.json.damaged").read_text() == "{broken"
    await site.agent.stop()
    stored.write_text('{"version": 2}')
    assert await asyncio.to_thread(site.agent.start().child.wait, 20) == 2
    assert ("newer release" in site.agent.log, stored.read_text()) == (True, '{"version": 2}')
