import pytest
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

from tests.support.generation import both_generations
from tests.support.screen import picture
from tests.support.site import board_for, until

from .conftest import call, state

pytestmark = both_generations

FIVE = ["text.gate_text", "light.gate_brightness", "switch.gate_screen", "switch.gate_relay_1"]
FIVE += ["button.gate_sync_clock"]


def sent(board):
    frames = [f.hex(" ").upper() for f in board.frames if f[5] not in (0x66, 0x6A, 0x6F)]
    board.frames.clear()
    return frames


@pytest.mark.parametrize("link", ["tcp", "pty"])
async def test_entities_send_the_manuals_frames(hass, add_sign, link):
    board = await add_sign(link=link, defaults={"speed": 50, "hold": 5})
    assert ([state(hass, entity) for entity in FIVE], sent(board)) == (["", *["unknown"] * 4], [])
    await call(hass, "set_value", "text.gate_text", value="1234")
    await call(hass, "turn_on", "light.gate_brightness", brightness_pct=75)
    await call(hass, "turn_off", "switch.gate_screen")
    await call(hass, "turn_on", "switch.gate_relay_2")
    text = "10 02 00 00 19 94 00 00 63 01 00 03 01 01 00 32 0A 00 00 00 00 00 03 03 03 03 "
    text += "31 32 33 34 10 03"
    assert sent(board) == [
        text,
        "10 02 00 00 02 41 01 10 03",
        text,
        "10 02 00 00 02 44 4B 10 03",
        "10 02 00 00 02 41 00 10 03",
        text,
        "10 02 00 00 05 4E 00 F1 00 F0 10 03",
    ]
    assert (state(hass, "text.gate_text"), state(hass, "switch.gate_relay_2")) == ("1234", "on")
    await call(hass, "press", "button.gate_sync_clock")
    assert sent(board)[0].startswith("10 02 00 00 08 47")
    [device] = dr.async_entries_for_config_entry(dr.async_get(hass), board.entry.entry_id)
    assert {er.async_get(hass).async_get(entity).device_id for entity in FIVE} == {device.id}


async def test_the_light_and_the_switch_share_one_power_state(hass, add_sign):
    board = await add_sign()
    await call(hass, "turn_on", "light.gate_brightness", brightness=1)
    assert (board.brightness, board.screen_on, state(hass, "switch.gate_screen")) == (1, True, "on")
    await call(hass, "turn_off", "light.gate_brightness")
    assert state(hass, "switch.gate_screen") == "off"
    await call(hass, "turn_on", "switch.gate_screen")
    assert hass.states.get("light.gate_brightness").attributes["brightness"] == 3


async def test_entities_go_and_come_back_with_the_sign(hass, add_sign):
    board = await add_sign()
    await call(hass, "set_value", "text.gate_text", value="FULL")
    board.power_off()
    await until(lambda: {state(hass, entity) for entity in FIVE} == {"unavailable"})
    board.power_on()
    await until(lambda: board.texts == {0: "FULL"})
    assert "unavailable" not in {state(hass, entity) for entity in FIVE}


async def test_an_unsupported_feature_takes_only_its_own_entities_away(hass, add_sign):
    board = await add_sign()
    board.answer, board.only = 0x20, {0x4E}
    with pytest.raises(HomeAssistantError, match="Gate cannot do this"):
        await call(hass, "turn_on", "switch.gate_relay_1")
    assert [e for e in FIVE if state(hass, e) == "unavailable"] == ["switch.gate_relay_1"]


async def test_a_text_longer_than_a_state_raises_no_error(hass, add_sign, caplog):
    board = await add_sign(board=board_for("current"))
    await board.entry.runtime_data.async_submit({"text": "abc" * 100})
    assert (board.texts, state(hass, "text.gate_text")) == ({0: "abc" * 100}, "abc" * 85)
    assert "ERROR" not in caplog.text


async def test_notify_dismiss_and_pulse(hass, add_sign):
    board = await add_sign()
    await call(hass, "send_message", "notify.gate_alert", title="Door", message="open")
    assert picture(board) == ["Door", "open"]
    await board.entry.runtime_data.async_submit({"alert": {"text": "FIRE", "priority": 100}})
    await call(hass, "send_message", "notify.gate_alert", message="Door")
    assert board.texts == {0: "FIRE"}
    await call(hass, "press", "button.gate_dismiss_alerts")
    await call(hass, "press", "button.gate_pulse_relay_2")
    assert (board.texts, list(board.pulses)) == ({}, [(2, 10)])
    assert (state(hass, "switch.gate_relay_2"), state(hass, "sensor.gate_last_reply")) == (
        "on",
        "ok",
    )
    await until(lambda: state(hass, "switch.gate_relay_2") == "off")


async def test_the_preview_follows_the_text(hass, add_sign, hass_client):
    await add_sign()
    await until(lambda: state(hass, "image.gate_preview") != "unavailable")
    drawn = state(hass, "image.gate_preview")
    await call(hass, "set_value", "text.gate_text", value="만차")
    await until(lambda: state(hass, "image.gate_preview") != drawn)
    answer = await (await hass_client()).get("/api/image_proxy/image.gate_preview")
    assert (answer.content_type, "<title>만차<" in await answer.text()) == ("image/svg+xml", True)


async def test_the_rare_entities_start_disabled_and_work_once_enabled(hass, add_sign):
    board, registry = await add_sign(colors=3), er.async_get(hass)
    rare = ["number.gate_stored_image", "select.gate_default_effect", "sensor.gate_clock_offset"]
    assert sorted(e.entity_id for e in registry.entities.values() if e.disabled) == rare
    for entity in rare:
        registry.async_update_entity(entity, disabled_by=None)
    await hass.config_entries.async_reload(board.entry.entry_id)
    await until(lambda: state(hass, "sensor.gate_clock_offset") in ("-1", "0", "1"))
    await call(hass, "set_value", "number.gate_stored_image", value=7)
    assert (board.image, state(hass, "number.gate_stored_image")) == (7, "7")
    assert hass.states.get("select.gate_default_color").attributes["options"] == [
        "red",
        "green",
        "yellow",
    ]
    await board.entry.runtime_data.async_submit({"slide": "S"})
    await call(hass, "select_option", "select.gate_default_effect", option="wipe_up")
    await until(lambda: board.live[0].attributes["entry"] == 14)
    await board.entry.runtime_data.async_submit({"text": "T", "alert": "A"})
    await call(hass, "select_option", "select.gate_default_color", option="red")
    await until(lambda: board.live[0].colors == [1])


async def check_what_the_board_offers(hass, board):
    await call(hass, "set_value", "text.gate_text", value="A")
    await call(hass, "turn_on", "switch.gate_automatic_brightness")
    await until(lambda: state(hass, "switch.gate_automatic_brightness") == "on")
    assert board.auto_brightness
    await call(hass, "press", "button.gate_restart")
    await until(lambda: board.restarts == 1 and board.texts == {0: "A"})
    await until(lambda: state(hass, "sensor.gate_temperature") == "21.5")
    device = dr.async_get(hass).async_get(er.async_get(hass).async_get("text.gate_text").device_id)
    expected = ("SIM600T", "V8.82") if board.old else ("SIM502S", "V4.5.4")
    assert (device.model, device.model_id, device.sw_version) == ("DABIT HEX", *expected)


async def test_automatic_brightness_restart_sensors_and_the_device_page(hass, add_sign):
    board = board_for(sensors="temperature")
    await check_what_the_board_offers(hass, await add_sign(board=board, sensors=["temperature"]))
