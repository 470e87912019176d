"""Values that follow entities, judged by the board's own screen."""

import time
from contextlib import nullcontext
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
        ("event.a", "2026-12-23T07:30:00.123+00:00", {}, {}, "16:30"),
        ("sensor.a", MOMENT.isoformat(), {CLASS: "uptime"}, {}, "16:30"),
        ("sensor.a", "180.0", {CLASS: "duration", UNIT: "d"}, {}, "180 d"),
        ("sensor.a", "180", {CLASS: "duration", UNIT: "d"}, {"as": "duration"}, "4320:00:00"),
        ("sensor.a", "23", {CLASS: "duration", UNIT: "ms"}, {}, "23 ms"),
        ("sensor.a", "23", {CLASS: "duration", UNIT: "ms"}, {"unit": ""}, "23"),
        ("sensor.a", "4000", {CLASS: "duration", UNIT: "h"}, {}, "4000 h"),
        (
            "sensor.a",
            "2",
            {CLASS: "duration", UNIT: "d"},
            {"when": [{"above": 100_000, "text": "long"}]},
            "long",
        ),
        ("sensor.a", "4.5", {CLASS: "monetary", UNIT: "EUR"}, {}, "4.50 EUR"),
        ("sensor.a", "4500", {CLASS: "monetary", UNIT: "KRW"}, {}, "4500 KRW"),
        ("sensor.a", "43.0", {"state_class": "measurement"}, {}, "43"),
        ("input_text.a", "10.10", {}, {}, "10.10"),
        ("weather.a.dew_point", "fog", {"dew_point": 3, "temperature_unit": "°F"}, {}, "3\ue0a5"),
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


async def test_a_state_shows_as_home_assistants_word_and_rules_see_it_raw(hass, add_sign):
    board = await add_sign(width=192)
    for domain in ("binary_sensor", "weather"):
        assert await async_setup_component(hass, domain, {})
    hass.states.async_set("binary_sensor.a", "on", {CLASS: "door"})
    hass.states.async_set("weather.a", "partlycloudy")
    door = {"value": "binary_sensor.a", "when": [{"is": "on", "color": "green"}]}
    await act(hass, "show", text=[door, " ", {"value": "weather.a"}])
    assert board.texts == {0: "Open Partly cloudy"}
    assert board.live[0].colors[0] == 2
    await act(hass, "show", text=[door, " ", {"value": "weather.a", "as": "text"}])
    await hass.config.async_update(language="ko")
    await reads(board, "열림 partlycloudy")


async def test_a_sign_follows_home_assistants_time_zone_unless_it_has_its_own(hass, add_sign):
    await hass.config.async_set_time_zone("UTC")
    board, other = await add_sign(), await add_sign(title="Other", timezone="UTC")
    hass.states.async_set("sensor.a", MOMENT.isoformat(), {CLASS: "timestamp"})
    await act(hass, "show", text={"value": "sensor.a"})
    untouched = other.entry.runtime_data
    await hass.config.async_update(time_zone="Asia/Seoul")
    await reads(board, "16:30")
    await hass.async_block_till_done()
    await until(lambda: state(hass, "button.gate_sync_clock") != "unavailable")
    await call(hass, "press", "button.gate_sync_clock")
    assert abs(board.clock - dt_util.now().replace(tzinfo=None)) < timedelta(minutes=1)
    assert other.entry.runtime_data is untouched


@pytest.mark.parametrize(
    ("typed", "is_refused"), [("Hi --:-- 21", True), ("Closed -- sorry", False), ("Hi", False)]
)
async def test_the_text_box_refuses_a_live_boards_clock_dashes(hass, add_sign, typed, is_refused):
    await add_sign()
    await act(hass, "show", text=["Hello ", {"field": "hour"}, ":", {"field": "minute"}, " 21"])
    assert state(hass, TEXT) == "Hello --:-- 21"
    with pytest.raises(ServiceValidationError, match="card") if is_refused else nullcontext():
        await call(hass, "set_value", TEXT, value=typed)
    assert state(hass, TEXT) == ("Hello --:-- 21" if is_refused else typed)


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
    await until(lambda: board.page_count == 0)


async def test_a_number_out_of_range_is_told_its_range(hass, add_sign):
    board, options = await add_sign(), hass.config_entries.options
    flow = await options.async_init(board.entry.entry_id)
    flow = await options.async_configure(flow["flow_id"], {"fallback_after": 10})
    assert "30 to 180" in flow["description_placeholders"]["error"]


async def test_store_pages_without_pages_clears_them(hass, add_sign):
    board = await add_sign()
    await act(hass, "store_pages", pages=["A"])
    await act(hass, "store_pages")
    assert board.page_count == 0
