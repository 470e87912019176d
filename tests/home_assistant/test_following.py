"""Values that follow entities, judged by the board's own screen."""

import time
from datetime import UTC, datetime, timedelta

import pytest
from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.core import Context
from homeassistant.exceptions import ServiceValidationError, Unauthorized
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import (
    async_capture_events,
    async_fire_time_changed,
)

from tests.support.site import until

from .conftest import call, state
from .test_actions import act
from .test_card import DRAFT, PREVIEW, TEXT, ask, grant

UNIT, CLASS = "unit_of_measurement", "device_class"
MOMENT = datetime(2026, 12, 23, 7, 30, tzinfo=UTC)


async def reads(board, text):
    await until(lambda: " ".join(" ".join(board.texts.values()).split()) == text)


# The board has ℃ and ℉ as the user glyphs A4 and A5.
@pytest.mark.parametrize(
    ("name", "value", "attributes", "keys", "shown"),
    [
        ("sensor.a", "21.5", {UNIT: "°C"}, {}, "21.5\ue0a4"),
        ("sensor.a", "3", {UNIT: "kW"}, {}, "3 kW"),
        ("sensor.a", "3.14", {UNIT: "kW"}, {"unit": "", "decimals": 0}, "3"),
        ("sensor.a", "idle", {UNIT: "kW"}, {}, "idle"),
        ("sensor.a", "unavailable", {}, {}, "--"),
        ("sensor.a", "unknown", {}, {"missing": "?"}, "?"),
        ("sensor.a", MOMENT.isoformat(), {CLASS: "timestamp"}, {}, "16:30"),
        ("sensor.a", "2710.00", {CLASS: "duration", UNIT: "s"}, {}, "45:10"),
        ("sensor.a", "45", {CLASS: "duration", UNIT: "min"}, {"as": "countdown"}, "45:00"),
        ("sensor.a", "45", {CLASS: "duration", UNIT: "min"}, {"as": "text"}, "45 min"),
        ("sensor.a", "soon", {CLASS: "duration", UNIT: "min"}, {}, "--"),
        ("input_number.a", "43.0", {"step": 1.0}, {}, "43"),
        ("input_number.a", "1.5", {"step": 0.01}, {}, "1.50"),
        ("input_datetime.a", "2026-12-23 07:40:00", {}, {}, "07:40"),
        ("timer.a", "paused", {"remaining": "0:04:59"}, {"as": "countdown"}, "4:59"),
        ("timer.a", "idle", {}, {}, "0:00"),
        ("binary_sensor.a", "on", {}, {"when": [{"is": True, "text": "OPEN"}]}, "OPEN"),
        (
            "weather.a.temperature",
            "sunny",
            {"temperature": 3, "temperature_unit": "°F"},
            {},
            "3\ue0a5",
        ),
        ("weather.a.humidity", "unknown", {"humidity": 40}, {}, "40%"),
        ("sun.a.next", "up", {"next": MOMENT}, {}, "16:30"),
        ("sensor.a.left", "1", {"left": timedelta(seconds=90)}, {}, "1:30"),
        ("sensor.a.next", "1", {"next": "0001-01-01T00:00:00"}, {}, "--"),
        ("sensor.a.level", "1", {"level": float("nan")}, {}, "--"),
        ("sensor.a.level", "1", {"level": "unknown"}, {}, "--"),
        ("timer.a", "paused", {"remaining": "0:04:59"}, {"as": "time"}, "--"),
        ("sensor.a.list", "1", {"list": [1]}, {}, "--"),
        ("sensor.a.long", "1", {"long": "x" * 300}, {}, "--"),
    ],
)
async def test_an_entity_says_how_it_is_shown(hass, add_sign, name, value, attributes, keys, shown):
    await hass.config.async_set_time_zone("Asia/Seoul")
    board = await add_sign()
    hass.states.async_set(".".join(name.split(".")[:2]), value, attributes)
    await act(hass, "show", text={"value": name, **keys})
    assert board.texts == {0: shown}


async def test_it_comes_late_changes_is_renamed_and_is_removed(hass, add_sign, hass_storage):
    board, registry = await add_sign(), er.async_get(hass)
    sensor = registry.async_get_or_create("sensor", "test", "1", suggested_object_id="free")
    await act(hass, "set_slide", id="a", rows=[["B1", {"value": "sensor.free"}]])
    await reads(board, "B1 --")
    hass.states.async_set("sensor.free", "4.26")
    await reads(board, "B1 4.26")
    registry.async_update_entity_options(sensor.entity_id, "sensor", {"display_precision": 1})
    await reads(board, "B1 4.3")

    registry.async_update_entity(sensor.entity_id, new_entity_id="sensor.spaces")
    hass.states.async_remove("sensor.free")
    hass.states.async_set("sensor.spaces", "7")
    await reads(board, "B1 7.0")
    await hass.config_entries.async_unload(board.entry.entry_id)
    assert "values" not in hass_storage[f"led_sign.{board.entry.entry_id}"]["data"]
    hass.states.async_set("sensor.spaces", "8")
    await hass.config_entries.async_setup(board.entry.entry_id)
    await reads(board, "B1 8.0")
    hass.states.async_set("sensor.spaces", "9")
    await reads(board, "B1 9.0")
    hass.states.async_remove("sensor.spaces")
    await reads(board, "B1 --")


async def test_a_silent_entity_is_stale_until_it_reports_the_same_again(hass, add_sign):
    board = await add_sign()
    hass.states.async_set("sensor.a", "7", timestamp=time.time() - 700)
    await act(hass, "show", text={"value": "sensor.a", "stale_after": "10 min"})
    assert board.texts == {0: "--"}
    hass.states.async_set("sensor.a", "7")
    await reads(board, "7")


async def test_a_sign_does_not_feed_on_itself(hass, add_sign):
    board = await add_sign()
    await act(hass, "show", text="Hi")
    await act(hass, "show", text=["A", {"value": "sensor.gate_showing"}])
    assert board.texts == {0: "A--"}


async def test_values_are_set_by_name_unless_they_follow_an_entity(hass, add_sign):
    board = await add_sign()
    await act(hass, "show", text=[{"value": "b1"}, "/", {"value": "level.two"}])
    await act(hass, "set_values", values={"b1": 4, "level.two": 5})
    assert board.texts == {0: "4/5"}
    hass.states.async_set("level.two", "6")
    with pytest.raises(ServiceValidationError, match=r"values\.level\.two: follows"):
        await act(hass, "set_values", values={"level.two": 7})
    await reads(board, "4/6")
    hass.states.async_remove("level.two")
    await reads(board, "4/--")


async def test_a_countdown_changes_no_state_but_the_pictures_once_a_minute(hass, add_sign):
    board = await add_sign(poll_interval=3600)
    assert await async_setup_component(hass, "timer", {"timer": {"wash": {"duration": 3000}}})
    await call(hass, "start", "timer.wash")
    await act(hass, "show", text={"value": "timer.wash"})
    picture = hass.data["image"].get_entity(PREVIEW)
    await until(
        lambda: "<title>" in picture._svg and ":" in picture._svg.partition("<title>")[2][:5]
    )
    changes, seen = async_capture_events(hass, EVENT_STATE_CHANGED), set()
    await until(lambda: seen.add(board.texts[0]) or len(seen) > 3)
    assert changes == []
    assert f"<title>{board.texts[0][:3]}".encode() in await picture.async_image()
    picture._attr_image_last_updated -= timedelta(minutes=2)
    async_fire_time_changed(hass, dt_util.utcnow() + timedelta(minutes=2))
    await until(lambda: changes)
    assert [event.data["entity_id"] for event in changes] == [PREVIEW]
    await call(hass, "cancel", "timer.wash")
    await reads(board, "0:00")


async def test_a_user_may_follow_only_what_they_may_read(
    hass, add_sign, hass_ws_client, hass_read_only_user, hass_read_only_access_token
):
    board, context = await add_sign(), Context(user_id=hass_read_only_user.id)
    assert await async_setup_component(hass, "scene", {})
    await hass.async_block_till_done()
    client = await hass_ws_client(hass, hass_read_only_access_token)
    for name in ("open", "secret"):
        hass.states.async_set(f"sensor.{name}", "1", {"pin": 1234})
    grant(hass_read_only_user, read=[PREVIEW, "sensor.open"], control=[TEXT, "scene.sly"])
    hidden = {"rows": [["A", {"value": "sensor.secret.pin"}]]}

    for action in ("show", "set_slide"):
        with pytest.raises(Unauthorized):
            data = {"entity_id": TEXT, **hidden}
            await hass.services.async_call("led_sign", action, data, True, context)
    for command in (hidden, {"alert": hidden}):
        assert (await ask(client, DRAFT, command=command))["error"]["code"] == "unauthorized"
    scene = {"scene_id": "sly", "entities": {TEXT: {"state": "x", "message": hidden}}}
    await hass.services.async_call("scene", "create", scene, True)
    await hass.async_block_till_done()
    with pytest.raises(Unauthorized):
        await hass.services.async_call(
            "scene", "turn_on", {"entity_id": "scene.sly"}, True, context
        )
    assert (board.texts, state(hass, TEXT)) == ({}, "")

    allowed = {"text": {"value": "sensor.open.pin"}}
    assert "<title>1234<" in (await ask(client, DRAFT, command=allowed))["result"]["svg"]


async def test_the_options_set_and_clear_a_fallback(hass, add_sign):
    board, options = await add_sign(), hass.config_entries.options

    async def configure(**keys):
        flow = await options.async_init(board.entry.entry_id)
        await options.async_configure(flow["flow_id"], keys)
        await hass.async_block_till_done()
        return board.entry.runtime_data.sign.settings

    assert (await configure(fallback_after=60, fallback_text="Welcome")).fallback_after == 60
    await reads(board, "Welcome")
    settings = await configure()
    assert (settings.fallback_after, settings.fallback_text) == (0, None)
