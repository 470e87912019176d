"""Each blueprint, run as an automation against a simulated sign."""

import shutil
from datetime import timedelta

import pytest
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util

from tests.support.generation import both_generations
from tests.support.site import ROOT, until

from .conftest import call

pytestmark = both_generations


@pytest.fixture
async def automate(hass, tmp_path):
    shutil.copytree(ROOT / "blueprints", tmp_path / "blueprints")
    hass.config.config_dir = str(tmp_path)

    async def use(name, **inputs):
        inputs["signs"] = {"entity_id": "text.gate_text"}
        blueprint = {"path": f"led_sign/{name}.yaml", "input": inputs}
        config = {"automation": {"alias": "test", "use_blueprint": blueprint}}
        assert await async_setup_component(hass, "automation", config)
        assert hass.states.get("automation.test").state == "on"

    yield use
    await call(hass, "turn_off", "automation.test")


async def test_a_sensor_as_a_slide(hass, add_sign, automate):
    board = await add_sign()
    await automate("sensor_slide", sensor="sensor.outside", label="Out", expiry=10)
    for value, color in (("5", 6), ("21.5", 2), ("31", 1)):
        hass.states.async_set("sensor.outside", value, {"unit_of_measurement": "°C"})
        await until(lambda value=value: board.texts == {0: f"Out {value} C"})
        assert set(board.live[0].colors) == {color}
    await hass.async_block_till_done()
    [slide] = board.entry.runtime_data.state["slides"]
    assert (
        590
        < (dt_util.parse_datetime(slide["expires_at"]) - dt_util.utcnow()).total_seconds()
        <= 600
    )
    hass.states.async_set("sensor.outside", "unavailable")
    await until(lambda: board.texts == {})
    long_ago = dt_util.utcnow() - timedelta(seconds=597)
    hass.states.async_set("sensor.outside", "1", timestamp=long_ago.timestamp())
    await until(lambda: board.texts == {0: "Out 1"})
    await until(lambda: board.texts == {})


@pytest.mark.parametrize("relay", [0, 2])
async def test_an_alert_while_a_sensor_is_on(hass, add_sign, automate, relay):
    board = await add_sign()
    await call(hass, "turn_off", "switch.gate_screen")
    await automate("alert_while_on", sensor="binary_sensor.smoke", relay=relay)
    for value, ringing in (("on", True), ("unavailable", True), ("off", False)):
        hass.states.async_set("binary_sensor.smoke", value)
        await hass.async_block_till_done()
        assert board.texts == ({0: "FIRE"} if ringing else {})
        assert board.relays == {1: False, 2: ringing and relay == 2}


async def test_dimming_and_switching_off_by_schedule(hass, add_sign, automate):
    board = await add_sign()
    times = [f"{dt_util.now() + timedelta(seconds=n):%H:%M:%S}" for n in (3, 5, 7)]
    await automate("schedule", day=times[0], evening=times[1], night=times[2], day_brightness=80)
    for expected in ((True, 80), (True, 30), (False, 30)):
        await until(lambda expected=expected: (board.screen_on, board.brightness) == expected)
