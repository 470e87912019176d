"""Home Assistant's own MQTT integration, a real Mosquitto and the agent's process."""

import logging
import re
import signal
from datetime import datetime

import pytest
from homeassistant.components.mqtt.const import CONFIG_ENTRY_MINOR_VERSION, CONFIG_ENTRY_VERSION
from homeassistant.helpers import entity_registry as er
from pytest_homeassistant_custom_component.common import MockConfigEntry

from tests.support.generation import both_generations
from tests.support.site import HOST, QUICK, until

from .conftest import call, state
from .test_entities import FIVE, check_what_the_board_offers
from .test_newcomer import check_that_relays_answer_only_when_named

pytestmark = both_generations


@pytest.fixture
def connect(hass, site, caplog, mock_hass_config):
    async def set_up_mqtt():
        entry = MockConfigEntry(
            domain="mqtt",
            data={"broker": HOST, "port": site.broker.port, "protocol": "5"},
            version=CONFIG_ENTRY_VERSION,
            minor_version=CONFIG_ENTRY_MINOR_VERSION,
        )
        entry.add_to_hass(hass)
        assert await hass.config_entries.async_setup(entry.entry_id)
        return entry

    yield set_up_mqtt
    loud = [r for r in caplog.get_records("call") if r.levelno >= logging.WARNING]
    messages = [r.getMessage() for r in loud if re.match("homeassistant.(comp|help)", r.name)]
    # MQTT trips this check of its own whenever a retained config arrives during its set-up.
    assert [text for text in messages if "async_forward_entry_setups" not in text] == []


async def all_available(hass, entities=FIVE):
    await until(lambda: not {state(hass, entity) for entity in entities} & {None, "unavailable"})


async def test_discovered_entities_drive_the_agent(hass, site, connect):
    client, board = await site.gate()
    await connect()
    await all_available(hass)
    assert er.async_get(hass).async_get("switch.gate_relay_1").unique_id == "led_sign_gate_relay_1"
    board.clock = datetime(2001, 1, 1)
    await until(lambda: client.state()["clock_offset"] < -1000)
    await call(hass, "set_value", "text.gate_text", value="{만차}")
    await call(hass, "turn_on", "light.gate_brightness", brightness=1)
    await call(hass, "turn_on", "switch.gate_relay_1")
    await call(hass, "press", "button.gate_sync_clock")
    await until(lambda: board.clock.year > 2001 and state(hass, "switch.gate_relay_1") == "on")
    assert (board.texts, board.brightness, board.relays[1]) == ({0: "{만차}"}, 1, True)
    assert (state(hass, "text.gate_text"), state(hass, "switch.gate_screen")) == ("{만차}", "on")
    await call(hass, "turn_off", "switch.gate_screen")
    await until(lambda: state(hass, "light.gate_brightness") == "off")
    if not board.old:  # it holds less than a state does
        await client.ask("gate/set", "abc" * 100)
        await until(lambda: state(hass, "text.gate_text") == "abc" * 85)


async def test_an_entity_needs_its_feature_its_sign_and_its_agent(hass, site, connect):
    client, board = await site.gate()
    await connect()
    await all_available(hass)

    def unavailable():
        return [entity for entity in FIVE if state(hass, entity) == "unavailable"]

    board.answer, board.only = 0x10, {0x44}
    await client.ask("gate/set/brightness", "5")
    await until(lambda: unavailable() == ["light.gate_brightness"])
    board.power_off()
    await until(lambda: unavailable() == FIVE)
    board.power_on()
    await all_available(hass)
    await site.agent.stop()
    await until(lambda: unavailable() == FIVE)


async def test_entities_return_with_their_state_when_home_assistant_restarts(hass, site, connect):
    client, _ = await site.gate()
    entry = await connect()
    await client.ask("gate/set", "kept")
    await hass.config_entries.async_unload(entry.entry_id)
    # With the retained config gone, only the answer to the birth message can bring it back.
    client.paho.publish("homeassistant/device/led_sign_gate/config", "", retain=True)
    await until(lambda: client.latest["homeassistant/device/led_sign_gate/config"] == "")
    await hass.config_entries.async_setup(entry.entry_id)
    await until(lambda: state(hass, "text.gate_text") == "kept")


async def test_a_relay_that_leaves_the_config_leaves_home_assistant(hass, site, connect):
    await site.gate()
    await connect()
    await all_available(hass, ["switch.gate_relay_2"])
    site.configure({"gate": {"url": site.line.url, "relays": 1, **QUICK}})
    await site.restart_agent(signal.SIGTERM)
    await until(lambda: state(hass, "switch.gate_relay_2") is None)
    await all_available(hass)


async def test_notify_dismiss_preview_and_sensors(hass, site, connect, hass_client):
    client, board = await site.gate()
    await connect()
    await all_available(hass, ["notify.gate_alert", "button.gate_dismiss_alerts"])
    for text in ('{"a": 1}', "007"):
        await call(hass, "send_message", "notify.gate_alert", message=text)
        await until(lambda text=text: board.texts == {0: text})
        await client.ask("gate/set/dismiss", "notify")
    await client.ask("gate/set", {"alert": {"text": "FIRE", "priority": 100}})
    await call(hass, "send_message", "notify.gate_alert", message="Door")
    await until(lambda: [alert["text"] for alert in client.state()["alerts"]] == ["FIRE", "Door"])
    drawn = state(hass, "image.gate_preview")
    await until(lambda: state(hass, "image.gate_preview") != drawn)
    answer = await (await hass_client()).get("/api/image_proxy/image.gate_preview")
    assert (answer.content_type, "<svg" in await answer.text()) == ("image/svg+xml", True)
    await call(hass, "press", "button.gate_dismiss_alerts")
    await until(lambda: board.texts == {})
    assert state(hass, "sensor.gate_last_reply") == "ok"
    assert abs(float(state(hass, "sensor.gate_clock_offset"))) < 86400


async def test_killing_one_of_two_agents_takes_only_its_own_signs_away(hass, site, connect):
    await site.start_broker()
    client, sign = await site.connect(), {"url": "simulator://", "groups": ["all"]}
    east, _ = (site.start_agent({name: sign}, name) for name in ("east", "west"))
    await connect()
    await all_available(hass, ["text.east_text", "text.west_text"])

    def texts():
        return [state(hass, f"text.{name}_text") for name in ("east", "west")]

    client.publish("group/all/set", "both")
    await until(lambda: texts() == ["both", "both"])
    await east.stop()
    client.publish("group/all/set", "one")
    await until(lambda: texts() == ["unavailable", "one"])


async def test_automatic_brightness_restart_sensors_and_the_device_page(hass, site, connect):
    _, board = await site.gate(sensors=["temperature"])
    board.climate = 21.5, 40
    await connect()
    await all_available(hass, ["text.gate_text", "switch.gate_automatic_brightness"])
    await check_what_the_board_offers(hass, board)


@pytest.mark.parametrize("protocol", ["dabit_hex", "dabit_modbus", "ocs_comfile"])
async def test_discovery_offers_the_integrations_entities(hass, site, connect, add_sign, protocol):
    await site.gate(protocol=protocol)
    await add_sign(protocol, title="Door")
    await connect()

    def offered(platform):
        entries = er.async_get(hass).entities.values()
        return {(e.domain, e.original_name) for e in entries if e.platform == platform}

    ours = {pair for pair in offered("led_sign") if not pair[1].startswith("Default ")}
    await until(lambda: len(offered("mqtt")) >= len(ours))
    assert offered("mqtt") == ours


async def test_alert_showing_and_pulse(hass, site, connect):
    client, board = await site.gate()
    await connect()
    entities = ["binary_sensor.gate_alert", "sensor.gate_showing"]
    await all_available(hass, [*entities, "button.gate_pulse_relay_2"])
    for command, states in (
        ({"alert": {"text": "FIRE", "duration": 0}}, ["on", "FIRE"]),
        ({"dismiss": True}, ["off", ""]),
    ):
        await client.ask("gate/set", command)
        await until(lambda states=states: [state(hass, entity) for entity in entities] == states)
    await call(hass, "press", "button.gate_pulse_relay_2")
    await until(lambda: list(board.pulses) == [(2, 10)])


async def test_an_assumed_text_that_is_refused_goes_back(hass, site, connect):
    client, _ = await site.gate(protocol="ocs_onechips")
    await client.ask("gate/set", "A")
    await connect()
    await until(lambda: state(hass, "text.gate_text") == "A")
    assert hass.states.get("text.gate_text").attributes["assumed_state"]
    await call(hass, "set_value", "text.gate_text", value="x" * 31)
    await until(lambda: len(client.results) == 2 and state(hass, "text.gate_text") == "A")


async def test_a_new_sign_has_an_empty_text_and_relays_that_must_be_named(hass, site, connect):
    _, board = await site.gate()
    await connect()
    await all_available(hass, [*FIVE, "button.gate_pulse_relay_2"])
    await until(lambda: state(hass, "text.gate_text") == "")
    await check_that_relays_answer_only_when_named(hass, board)
