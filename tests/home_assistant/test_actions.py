import pytest
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import issue_registry as ir

from tests.support.generation import both_generations
from tests.support.site import until

from .conftest import state

pytestmark = both_generations


async def act(hass, action, target=None, **data):
    target = target or {"entity_id": "text.gate_text"}
    return await hass.services.async_call(
        "led_sign", action, data, target=target, blocking=True, return_response=True
    )


async def test_each_action_does_its_work(hass, add_sign):
    board = await add_sign()
    # The board turns its pages in real time, so the first must outlast the test.
    await act(hass, "store_pages", pages=[{"text": "stored", "hold": 600}, "two"])
    assert (board.texts, board.page_count) == ({0: "stored"}, 2)
    await act(hass, "set_slide", id="t", text="21 C", duration=60)
    assert board.texts == {0: "21 C"}
    await act(hass, "remove_slide", id="t")
    assert board.texts == {0: "stored"}
    [result] = (await act(hass, "show", text="Café", brightness=30, request_id="r"))["results"]
    assert (result["sign"], result["status"], result["request_id"]) == ("Gate", "ok", "r")
    assert (board.texts, board.brightness, len(result["warnings"])) == ({0: "Cafe"}, 30, 1)
    await act(hass, "alert", text="FIRE", duration=0, relay=2)
    assert (board.texts, board.relays[2]) == ({0: "FIRE"}, True)
    await act(hass, "dismiss")
    await act(hass, "pulse", relay=1, duration=2.5)
    await act(hass, "pulse", pulse_2=3)
    assert (board.texts, list(board.pulses)) == ({0: "Cafe"}, [(1, 25), (2, 30)])


async def test_entities_devices_and_areas_reach_each_sign_once(hass, add_sign):
    gate, door = await add_sign(), await add_sign(title="Door")
    devices, hall = dr.async_get(hass), ar.async_get(hass).async_create("Hall")
    [device] = dr.async_entries_for_config_entry(devices, door.entry.entry_id)
    devices.async_update_device(device.id, area_id=hall.id)
    for target, expected in [
        ({"entity_id": ["text.gate_text", "switch.gate_screen"]}, (1, 0)),
        ({"device_id": device.id}, (1, 1)),
        ({"area_id": hall.id, "device_id": device.id}, (1, 2)),
        ({"entity_id": "all"}, (2, 3)),
    ]:
        await act(hass, "pulse", target, relay=1)
        assert (len(gate.pulses), len(door.pulses)) == expected


async def test_errors_tell_bad_input_from_a_refusal_from_an_absent_sign(hass, add_sign):
    board = await add_sign()

    async def fails(kind, key, words, *arguments, **data):
        with pytest.raises(kind, match=words) as caught:
            await act(hass, *arguments, **data)
        assert (type(caught.value), caught.value.translation_key) == (kind, key)

    await fails(ServiceValidationError, "invalid", "color: 'pinq'", "show", text="A", color="pinq")
    await fails(ServiceValidationError, "invalid", "did you mean 'text'", "show", txt="A")
    await fails(ServiceValidationError, "invalid", "relay: expected", "pulse")
    await fails(ServiceValidationError, "no_target", "no LED sign", "dismiss", {"entity_id": "a.b"})
    board.answer, board.only = 0x40, {0x94}
    await fails(HomeAssistantError, "rejected", "Gate refused", "show", text="A")
    board.answer = None
    board.power_off()
    await until(lambda: state(hass, "text.gate_text") == "unavailable")
    await fails(HomeAssistantError, "offline", "nothing was sent", "pulse", relay=1)
    answer = await act(hass, "alert", text="FIRE", duration=0)
    assert answer["results"][0]["status"] == "deferred"
    board.power_on()
    await until(lambda: board.texts == {0: "FIRE"})
    await hass.config_entries.async_unload(board.entry.entry_id)
    await fails(ServiceValidationError, "not_loaded", "Gate is not loaded", "dismiss")


async def test_the_daily_page_limit_raises_a_repair_issue(hass, add_sign):
    board = await add_sign()
    for number in range(25):
        await act(hass, "store_pages", pages=[number])
    with pytest.raises(HomeAssistantError, match="use slides"):
        await act(hass, "store_pages", pages=["more"])
    assert [issue.translation_key for issue in ir.async_get(hass).issues.values()] == ["page_limit"]
    await hass.config_entries.async_remove(board.entry.entry_id)
    assert not ir.async_get(hass).issues


async def test_a_brightness_ration_that_runs_out_raises_a_repair_issue(
    hass, add_sign, hass_storage
):
    board = await add_sign()
    await act(hass, "show", brightness=50)
    await hass.config_entries.async_unload(board.entry.entry_id)
    hass_storage[f"led_sign.{board.entry.entry_id}"]["data"]["ration"]["in_hand"] = 0
    await hass.config_entries.async_setup(board.entry.entry_id)
    [result] = (await act(hass, "show", brightness=51))["results"]
    assert (result["status"], board.brightness) == ("queued", 50)
    [issue] = ir.async_get(hass).issues.values()
    assert issue.translation_key == "brightness_limit"
