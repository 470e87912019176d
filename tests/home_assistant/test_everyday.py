"""What automations, scenes and the logbook meet."""

import pytest
from homeassistant.config_entries import ConfigEntryDisabler
from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import async_capture_events

from tests.support.site import until

from .conftest import call, state
from .test_actions import act

ALERT, SHOWING = "binary_sensor.gate_alert", "sensor.gate_showing"


async def test_an_alert_and_what_is_showing_can_be_seen(hass, add_sign):
    await add_sign()
    await act(hass, "show", text="Welcome")
    assert (state(hass, ALERT), state(hass, SHOWING)) == ("off", "Welcome")
    await act(hass, "alert", id="fire", text="FIRE", priority=100, duration=0)
    assert (state(hass, ALERT), state(hass, SHOWING)) == ("on", "FIRE")
    attributes = hass.states.get(ALERT).attributes
    assert (attributes["id"], attributes["priority"]) == ("fire", 100)
    await act(hass, "dismiss")
    for number in range(3):
        await act(hass, "set_slide", id=number, text="x" * 100)
    assert (state(hass, ALERT), len(state(hass, SHOWING))) == ("off", 255)


async def test_rotating_slides_change_no_state(hass, add_sign, hass_client):
    board, http = await add_sign(), await hass_client()
    for name in "AB":
        await act(hass, "set_slide", id=name, text=name, duration=0.4)

    async def picture():
        return await (await http.get("/api/image_proxy/image.gate_preview")).text()

    while "<title>A | B<" not in await picture():
        pass
    changes = async_capture_events(hass, EVENT_STATE_CHANGED)
    for name in "ABAB":
        await until(lambda name=name: board.texts == {0: name})
    assert [event.data["entity_id"] for event in changes] == []


@pytest.mark.parametrize(("protocol", "assumed"), [("ocs_onechips", True), ("dabit_hex", None)])
async def test_a_module_that_never_replies_has_assumed_states(hass, add_sign, protocol, assumed):
    await add_sign(protocol)
    for entity in ("text.gate_text", "switch.gate_screen", ALERT, SHOWING):
        assert hass.states.get(entity).attributes.get("assumed_state") is assumed


async def test_a_warning_is_logged_once_and_is_in_each_response(hass, add_sign, caplog):
    await add_sign()
    for _ in range(2):
        [result] = (await act(hass, "show", text="🔥 FIRE"))["results"]
        assert "left out" in result["warnings"][0]
    await call(hass, "set_value", "text.gate_text", value="Café")
    logged = [r.getMessage() for r in caplog.records if r.levelname == "WARNING"]
    assert [sum(words in line for line in logged) for words in ("left out", "as 'e'")] == [1, 1]


@pytest.mark.parametrize("by", ["entity", "device", "area"])
async def test_a_disabled_sign_among_the_targets_is_told_of(hass, add_sign, caplog, by):
    gate, door = await add_sign(), await add_sign(title="Door")
    devices, hall = dr.async_get(hass), ar.async_get(hass).async_create("Hall")
    ids = [dr.async_entries_for_config_entry(devices, b.entry.entry_id)[0].id for b in (gate, door)]
    for device_id in ids:
        devices.async_update_device(device_id, area_id=hall.id)
    target = {
        "entity": {"entity_id": ["text.gate_text", "text.door_text"]},
        "device": {"device_id": ids},
        "area": {"area_id": hall.id},
    }[by]
    await hass.config_entries.async_set_disabled_by(door.entry.entry_id, ConfigEntryDisabler.USER)
    results = (await act(hass, "alert", target, text="FIRE", request_id=7))["results"]
    assert [(r["sign"], r["status"], r["request_id"]) for r in results] == [
        ("Gate", "ok", 7),
        ("Door", "offline", 7),
    ]
    assert (gate.texts, "Door is disabled" in caplog.text) == ({0: "FIRE"}, True)
    with pytest.raises(HomeAssistantError, match="Door is not loaded"):
        await act(hass, "alert", {"entity_id": "text.door_text"}, text="FIRE")


async def test_a_relay_that_an_alert_holds_says_why_it_stays_on(hass, add_sign):
    board = await add_sign()
    await act(hass, "alert", text="FIRE", relay=1, duration=0)
    with pytest.raises(HomeAssistantError, match="An alert holds"):
        await call(hass, "turn_off", "switch.gate_relay_1")
    assert (board.relays[1], state(hass, "switch.gate_relay_1")) == (True, "on")


@pytest.mark.parametrize(
    ("action", "data", "shown"),
    [
        ("show", {"text": "{{ '12,500' }}", "color": "{{ '255,0,0' }}"}, "12,500"),
        ("show", {"text": "{{ '(1, 2)' }}"}, "(1, 2)"),
        ("show", {"text": "{{ ['[1]'] }}"}, "[1]"),
        ("show", {"text": "{{ [4.5] }}"}, "4.5"),
        ("show", {"text": "[{{ '4.50' }}]"}, "4.50"),
        ("show", {"text": "{{ [1, 2] }}"}, "[1, 2]"),
        ("show", {"text": "{{ '{}' }}"}, "{}"),
        ("show", {"text": "{{ ['4.50', {'text': '!', 'color': 'red'}] }}"}, "4.50!"),
        ("show", {"text": "{{ ['4.50'] }}"}, "4.50"),
        ("alert", {"text": ["W", "{{ '1,500' }}", {"text": "{{ '2,5' }}"}]}, "W1,5002,5"),
        ("set_slide", {"id": "{{ '1,2' }}", "text": "{{ '1,500' }}"}, "1,500"),
        ("store_pages", {"pages": ["{{ '1,500' }}"]}, "1,500"),
        ("show", {"rows": "{{ '1,500' }}"}, "1,500"),
        ("show", {"rows": [["A", "{{ '1,500' }}"]]}, "A      1,500"),
        ("alert", {"rows": "{{ [[1, 500]] }}"}, "1        500"),
        ("show", {"text": "{{ {'value': 'a'} }}", "values": {"a": "{{ '1,500' }}"}}, "1,500"),
        ("show", {"text": {"value": "a"}, "values": "{{ {'a': 7} }}"}, "7"),
    ],
)
async def test_a_template_shows_as_it_was_rendered(hass, add_sign, action, data, shown):
    board = await add_sign()
    step = {"action": f"led_sign.{action}", "target": {"entity_id": "text.gate_text"}, "data": data}
    assert await async_setup_component(hass, "script", {"script": {"it": {"sequence": [step]}}})
    await hass.services.async_call("script", "it", blocking=True)
    assert board.texts == {0: shown}


async def test_a_scene_brings_a_text_back_as_it_was(hass, add_sign):
    board = await add_sign()
    assert await async_setup_component(hass, "scene", {})
    await hass.async_block_till_done()

    async def snapshot(name):
        data = {"scene_id": name, "snapshot_entities": ["text.gate_text"]}
        await hass.services.async_call("scene", "create", data, blocking=True)
        await hass.async_block_till_done()

    await snapshot("unset")
    await act(hass, "show", text=[{"text": "A", "color": "red"}, "B"], color="green", speed=33)
    before = board.live[0]
    await snapshot("styled")
    await call(hass, "set_value", "text.gate_text", value="unknown")
    await call(hass, "turn_on", "scene.styled")
    assert board.live[0] == before
    await call(hass, "turn_on", "scene.unset")
    assert board.live == {}
    await call(hass, "set_value", "text.gate_text", value="AB")
    assert board.live[0].colors == [3, 3]
