"""Each blueprint, run as an automation against a simulated sign."""

import itertools
import logging
import shutil
import time
from datetime import timedelta

import pytest
from homeassistant.core import Context, CoreState
from homeassistant.exceptions import Unauthorized
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from homeassistant.util import yaml
from pytest_homeassistant_custom_component.common import (
    async_capture_events,
    async_fire_time_changed,
)

from custom_components.led_sign.automations import SHIPPED
from tests.support.generation import both_generations
from tests.support.site import until

from .conftest import call, state
from .test_actions import act

UNIT = "unit_of_measurement"
LEAPS = itertools.count(2, 2)
NO_PROBES = {"poll_interval": 3600}  # which a leap in time would cut short


@pytest.fixture
async def automate(hass, site, tmp_path, caplog):
    """Saves an automation as the editor does. None may log an error."""
    shutil.copytree(SHIPPED, tmp_path / "blueprints/automation/led_sign")
    hass.config.config_dir = str(tmp_path)
    assert await async_setup_component(hass, "automation", {})

    async def use(name, **inputs):
        inputs = {"signs": {"entity_id": "text.gate_text"}, **inputs}
        blueprint = {"path": f"led_sign/{name}.yaml", "input": inputs}
        config = {"automation": {"id": "1", "alias": "test", "use_blueprint": blueprint}}
        (tmp_path / "configuration.yaml").write_text(yaml.dump(config))
        await hass.services.async_call("automation", "reload", blocking=True)
        await hass.async_block_till_done()
        assert state(hass, "automation.test") == "on"

    yield use
    await hass.services.async_call("automation", "turn_off", {"entity_id": "all"}, blocking=True)
    assert [r.message for r in caplog.get_records("call") if r.levelno >= logging.ERROR] == []


async def report(hass, entity_id, value, minutes_ago=0, **attributes):
    hass.states.async_set(entity_id, value, attributes, timestamp=time.time() - minutes_ago * 60)
    await hass.async_block_till_done()


async def next_minute(hass):
    """Runs the timers, which are then set from the time leapt to. The clock itself stays."""
    async_fire_time_changed(hass, dt_util.utcnow() + timedelta(minutes=next(LEAPS)))
    await hass.async_block_till_done()


def slides(board):
    return [slide["text"] for slide in board.entry.runtime_data.state["slides"]]


def times(**hours):
    return {key: f"{dt_util.now() + timedelta(hours=n):%H:%M:%S}" for key, n in hours.items()}


def evening():
    return times(day=-2, evening=-1, night=1)


@both_generations
async def test_a_sensor_as_a_slide(hass, add_sign, automate):
    board = await add_sign()
    await automate("sensor_slide", sensor="sensor.outside", label="Out")
    for value, color in (("5", 6), ("21.5", 2), ("31", 1)):
        await report(hass, "sensor.outside", value, **{UNIT: "kW"})
        assert board.texts == {0: f"Out {value} kW"}
        assert set(board.live[0].colors) == {color}
    for missing in ("unavailable", "unknown", ""):
        await report(hass, "sensor.outside", "1")
        assert board.texts == {0: "Out 1"}
        await report(hass, "sensor.outside", missing)
        assert board.texts == {}


VALUES = [
    ("input_number.a", "43.0", {"step": 1.0}, "43"),
    ("input_number.a", "1200000.0", {"step": 100.0}, "1200000"),
    ("input_number.a", "1.5", {"step": 0.01}, "1.50"),
    ("input_number.a", "0.30000000000000004", {"step": 0.1}, "0.3"),
    ("input_number.a", "-0.0", {"step": 1.0}, "0"),
    ("number.a", "21.5", {"step": 1.0, UNIT: "kg"}, "21.5 kg"),
    ("number.a", "0.00002", {"step": 1e-05}, "0.00002"),
    ("counter.a", "0", {"step": 1}, "0"),
    ("sensor.a", "45", {UNIT: "%"}, "45%"),
    ("sensor.a", "21.5", {UNIT: "°C"}, "21.5℃"),
    *(("sensor.a", text, {}, text) for text in ("12,500", "1.50", "+5", "True", "None", "[1]")),
]


@pytest.mark.parametrize("source", sorted({row[0] for row in VALUES}))
async def test_a_value_is_written_as_people_do(hass, add_sign, automate, source):
    board = await add_sign()
    await automate("sensor_slide", sensor=source)
    for entity_id, value, attributes, expected in VALUES:
        if entity_id == source:
            await report(hass, source, value, **attributes)
            assert slides(board) == [expected]


async def test_a_sensor_keeps_its_display_precision(hass, add_sign, automate):
    board = await add_sign()
    registry = er.async_get(hass)
    sensor = registry.async_get_or_create("sensor", "test", "price").entity_id
    registry.async_update_entity_options(sensor, "sensor", {"display_precision": 2})
    await automate("sensor_slide", sensor=sensor)
    await report(hass, sensor, "1.499")
    assert board.texts == {0: "1.50"}


@pytest.mark.parametrize(
    ("source", "expiry"),
    [("input_number.a", 10), ("number.a", 10), ("counter.a", 10), ("sensor.a", 0)],
)
async def test_a_steady_value_stays(hass, add_sign, automate, source, expiry):
    board = await add_sign(**NO_PROBES)
    await automate("sensor_slide", sensor=source, expiry=expiry)
    await report(hass, source, "43", minutes_ago=12)
    await next_minute(hass)
    [slide] = board.entry.runtime_data.state["slides"]
    assert (slide["text"], slide["expires_at"]) == ("43", None)


async def test_a_silent_sensor_goes_until_it_reports_again(hass, add_sign, automate):
    board = await add_sign(**NO_PROBES)
    await automate("sensor_slide", sensor="sensor.a", expiry=10)
    for minutes_ago, expected in ((9, ["7"]), (12, []), (0, ["7"])):
        await report(hass, "sensor.a", "7", minutes_ago)
        await next_minute(hass)
        assert slides(board) == expected


@pytest.mark.parametrize("source", ["input_number.a", "sensor.a"])
async def test_an_unchanged_value_logs_nothing(hass, add_sign, automate, source):
    board = await add_sign(**NO_PROBES)
    await automate("sensor_slide", sensor=source)
    await report(hass, source, "43")
    runs = async_capture_events(hass, "automation_triggered")
    await report(hass, source, "43", signal_strength=3)
    await next_minute(hass)
    await automate("sensor_slide", sensor=source)  # as when another automation is saved
    assert (runs, slides(board)) == ([], ["43"])


@both_generations
@pytest.mark.parametrize("inputs", [{}, {"relay": 0}, {"relay": 2}])
async def test_an_alert_while_a_sensor_is_on(hass, add_sign, automate, inputs):
    board = await add_sign()
    await call(hass, "turn_off", "switch.gate_screen")
    await automate("alert_while_on", sensor="binary_sensor.smoke", **inputs)
    for value, ringing in (("on", True), ("unavailable", True), ("off", False)):
        await report(hass, "binary_sensor.smoke", value)
        assert board.texts == ({0: "FIRE"} if ringing else {})
        assert board.relays == {1: False, 2: ringing and inputs.get("relay") == 2}


async def test_an_alert_shows_as_typed_on_a_sign_without_relays(hass, add_sign, automate):
    board = await add_sign("dabit_modbus")
    await automate("alert_while_on", sensor="binary_sensor.smoke", relay=1, text="12,500")
    await report(hass, "binary_sensor.smoke", "on")
    assert board.texts[0].strip() == "12,500"


async def test_dimming_and_switching_off_by_schedule(hass, add_sign, automate, monkeypatch):
    board = await add_sign(**NO_PROBES)
    await automate("schedule", **times(day=1, evening=2, night=3), day_brightness=80)
    start = dt_util.now()
    for hours, expected in ((1, (True, 80)), (2, (True, 30)), (3, (False, 30))):
        now = start + timedelta(hours=hours, seconds=1)
        monkeypatch.setattr(dt_util, "now", lambda zone=None, now=now: now)
        async_fire_time_changed(hass, now)
        await until(lambda expected=expected: (board.screen_on, board.brightness) == expected)


@pytest.mark.parametrize("protocol", ["dabit_modbus", "ocs_onechips"])
async def test_a_sign_without_brightness_is_only_switched(hass, add_sign, automate, protocol):
    await add_sign(protocol)
    other = await add_sign(title="Other")
    await automate("schedule", **evening())
    await call(hass, "trigger", "automation.test")
    assert state(hass, "switch.gate_screen") == "on"
    assert other.brightness != 30


async def test_a_schedule_dims_those_of_an_area_that_can(hass, add_sign, automate):
    plain, dimmable = await add_sign("dabit_modbus"), await add_sign(title="Hall")
    namesake = await add_sign(title="Hall")
    area, devices = ar.async_get(hass).async_create("Yard"), dr.async_get(hass)
    for board in (plain, dimmable):
        [device] = dr.async_entries_for_config_entry(devices, board.entry.entry_id)
        devices.async_update_device(device.id, area_id=area.id)
    er.async_get(hass).async_update_entity(
        "light.hall_brightness", disabled_by=er.RegistryEntryDisabler.USER
    )
    await automate("schedule", signs={"area_id": area.id}, **evening())
    await call(hass, "trigger", "automation.test")
    assert dimmable.brightness == 30 != namesake.brightness


async def test_a_schedule_dims_a_renamed_sign(hass, add_sign, automate):
    board, devices = await add_sign(), dr.async_get(hass)
    [device] = dr.async_entries_for_config_entry(devices, board.entry.entry_id)
    devices.async_update_device(device.id, name_by_user="North")
    await automate("schedule", **evening())
    assert board.brightness == 30


@pytest.mark.parametrize("now", ["off", "unavailable"])
async def test_an_alert_and_its_buzzer_end_with_another_sensor(hass, add_sign, automate, now):
    board = await add_sign()
    await report(hass, "binary_sensor.old", "on")
    await report(hass, "binary_sensor.new", now)
    await automate("alert_while_on", sensor="binary_sensor.old", relay=2)
    assert board.relays[2]
    await automate("alert_while_on", sensor="binary_sensor.new", relay=2)
    await until(lambda: not board.relays[2] and not board.texts)


async def test_a_slide_moves_to_another_sign_even_if_the_first_is_not_loaded(
    hass, add_sign, automate, hass_storage
):
    first, second = await add_sign(), await add_sign(title="Hall")
    await report(hass, "counter.a", "43")
    await automate("sensor_slide", sensor="counter.a")
    await hass.config_entries.async_unload(first.entry.entry_id)
    await automate("sensor_slide", sensor="counter.a", signs={"entity_id": "text.hall_text"})
    assert second.texts == {0: "43"}
    await hass.config_entries.async_setup(first.entry.entry_id)
    await until(lambda: not first.texts)
    await until(lambda: "led_sign.claims" in hass_storage)
    assert hass_storage["led_sign.claims"]["version"] == 1


async def test_a_slide_goes_with_its_automation_under_any_name(hass, add_sign, automate):
    board, registry = await add_sign(), er.async_get(hass)
    await report(hass, "counter.a", "43")
    await automate("sensor_slide", sensor="counter.a")
    registry.async_update_entity("automation.test", new_entity_id="automation.renamed")
    await hass.async_block_till_done()
    assert slides(board) == ["43"]
    registry.async_remove("automation.renamed")
    await until(lambda: not board.texts)


async def test_what_another_automation_claims_too_stays(hass, add_sign, automate):
    board = await add_sign()
    await report(hass, "counter.a", "43")
    await automate("sensor_slide", sensor="counter.a")
    claim = {"entity_id": "text.gate_text", "automation": "automation.other", "slide": "counter.a"}
    await hass.services.async_call("led_sign", "claim", claim, blocking=True)
    await automate("sensor_slide", sensor="counter.b")
    assert slides(board) == ["43"]


async def test_a_claim_from_before_a_restart_ends(hass, add_sign, hass_storage):
    stored = {"automation.test": [["01GATE", "slide", "old"]]}
    hass_storage["led_sign.claims"] = {"version": 1, "data": {"claims": stored, "given_up": []}}
    board = await add_sign(entry_id="01GATE")
    await act(hass, "set_slide", id="old", text="A")
    claim = {"entity_id": "text.gate_text", "automation": "automation.test", "slide": "new"}
    await hass.services.async_call("led_sign", "claim", claim, blocking=True)
    await until(lambda: not board.texts)


async def test_only_an_administrator_may_claim(hass, add_sign, hass_read_only_user):
    await add_sign()
    claim = {"entity_id": "text.gate_text", "automation": "automation.test"}
    with pytest.raises(Unauthorized):
        context = Context(user_id=hass_read_only_user.id)
        await hass.services.async_call("led_sign", "claim", claim, True, context)


@pytest.fixture(params=["sensor_slide", "alert_while_on", "schedule"])
async def case(request, hass, add_sign, automate):
    """A sign, and a blueprint that has something to do to it right now."""
    board = await add_sign()
    await report(hass, "counter.a", "43")
    await report(hass, "input_boolean.a", "on")
    inputs, done = {
        "sensor_slide": ({"sensor": "counter.a"}, lambda: board.texts == {0: "43"}),
        "alert_while_on": ({"sensor": "input_boolean.a"}, lambda: board.texts == {0: "FIRE"}),
        "schedule": (evening(), lambda: board.brightness == 30),
    }[request.param]
    return board, lambda **more: automate(request.param, **inputs, **more), done


async def undo(hass, done):
    for action, data in (("remove_slide", {}), ("dismiss", {}), ("show", {"brightness": 99})):
        data = {"entity_id": "text.gate_text", **data}
        await hass.services.async_call("led_sign", action, data, blocking=True)
    assert not done()


async def test_it_acts_when_saved_turned_on_or_its_sign_is_loaded(hass, case):
    board, save, done = case
    await save()
    assert done()
    await undo(hass, done)
    await save(signs={"entity_id": "switch.gate_screen"})
    assert done()
    await call(hass, "turn_off", "automation.test")
    await undo(hass, done)
    await call(hass, "turn_on", "automation.test")
    await until(done)
    await hass.async_block_till_done()
    await undo(hass, done)
    await hass.config_entries.async_reload(board.entry.entry_id)
    await until(done)


async def test_it_acts_when_home_assistant_starts_and_the_sign_is_away(hass, case):
    board, save, done = case
    board.power_off()
    await until(lambda: state(hass, "text.gate_text") == "unavailable")
    hass.set_state(CoreState.not_running)
    await save()
    await hass.async_start()
    await hass.async_block_till_done()
    assert not done()
    board.power_on()
    await until(done)


NOON = "2026-12-23 12:00:00"


@pytest.mark.parametrize(
    ("source", "value", "attributes", "shown"),
    [
        ("sensor.a", "2026-12-23T07:30:00+00:00", {"device_class": "timestamp"}, "Next 16:30"),
        ("sensor.a", "2710.00", {"device_class": "duration", UNIT: "s"}, "Next 45:10"),
        ("timer.a", "paused", {"remaining": "0:04:59"}, "Next 4:59"),
        ("timer.a", "idle", {}, None),
        ("calendar.a", "off", {"message": "Tea", "start_time": NOON}, "Next 12:00 Tea"),
        ("calendar.a", "on", {"message": "Fair", "start_time": NOON, "all_day": True}, "Next Fair"),
        ("calendar.a", "off", {}, None),
    ],
)
async def test_times_as_a_slide(hass, add_sign, automate, source, value, attributes, shown):
    await hass.config.async_set_time_zone("Asia/Seoul")
    board = await add_sign()
    await automate("sensor_slide", sensor=source, label="Next")
    await report(hass, source, value, **attributes)
    assert slides(board) == ([shown] if shown else [])


async def test_the_weather_as_a_slide_follows_its_temperature_with_no_run(hass, add_sign, automate):
    board = await add_sign()
    await report(hass, "weather.home", "sunny", temperature=20, temperature_unit="°C")
    await automate("sensor_slide", sensor="weather.home")
    runs = async_capture_events(hass, "automation_triggered")
    for degrees, color in ((5, 6), (21, 2), (31, 1)):
        await report(hass, "weather.home", "sunny", temperature=degrees, temperature_unit="°C")
        await until(lambda degrees=degrees: board.texts[0][:-1] == str(degrees))
        assert set(board.live[0].colors) == {color}
    assert runs == []


def ago(seconds):
    return (dt_util.utcnow() - timedelta(seconds=seconds)).isoformat()


@pytest.mark.parametrize(
    ("source", "before", "after", "event_type", "rings"),
    [
        ("event.a", "unknown", 0, "ring", True),
        ("event.a", "unknown", 0, "motion", False),
        ("event.a", "unavailable", 600, "ring", False),
        ("input_button.a", "unknown", 0, None, True),
        ("binary_sensor.a", "off", "on", None, True),
        ("binary_sensor.a", "unavailable", "on", None, False),
        ("binary_sensor.a", "on", "off", None, False),
    ],
)
async def test_an_alert_on_an_event(
    hass, add_sign, automate, source, before, after, event_type, rings
):
    board = await add_sign()
    await call(hass, "turn_off", "switch.gate_screen")
    await report(hass, source, before)
    await automate("alert_on_event", source=source, event_type="ring")
    attributes = {"event_type": event_type} if event_type else {}
    await report(hass, source, after if isinstance(after, str) else ago(after), **attributes)
    assert board.texts == ({0: "Doorbell"} if rings else {})
