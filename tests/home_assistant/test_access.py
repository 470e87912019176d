"""Who may reach a sign, and which signs a target reaches."""

import probatio
import pytest
from homeassistant.components.homeassistant.exposed_entities import (
    DATA_EXPOSED_ENTITIES,
    KNOWN_ASSISTANTS,
    async_expose_entity,
    async_should_expose,
)
from homeassistant.core import Context
from homeassistant.exceptions import ServiceValidationError, Unauthorized, UnknownUser
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import label_registry as lr
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import MockUser

from custom_components.led_sign.services import ACTIONS
from tests.support.site import until

from .conftest import state

TEXT, SCREEN = "text.gate_text", "switch.gate_screen"
RELAY, PULSE = "switch.gate_relay_1", "button.gate_pulse_relay_1"
ALERT = ["notify.gate_alert", "button.gate_dismiss_alerts"]
NEEDS = [
    ("show", {"text": "A"}, [TEXT]),
    ("show", {"text": "", "screen": False}, [TEXT, SCREEN]),
    ("show", {"brightness": 30}, ["light.gate_brightness"]),
    ("show", {"brightness": 0}, [SCREEN]),
    ("show", {"image": 0}, ["number.gate_stored_image"]),
    ("alert", {"text": "A"}, ALERT),
    ("alert", {"text": "A", "wake": True}, [*ALERT, SCREEN]),
    ("alert", {"text": "A", "relay": "1"}, [*ALERT, RELAY]),
    ("dismiss", {}, ["button.gate_dismiss_alerts"]),
    ("set_slide", {"text": "A"}, [TEXT]),
    ("set_slides", {"slides": [{"text": "A"}]}, [TEXT]),
    ("set_values", {"values": {"a": 1}}, [TEXT]),
    ("remove_slide", {}, [TEXT]),
    ("store_pages", {"pages": []}, [TEXT]),
    ("pulse", {"relay": 1}, [PULSE]),
    ("pulse", {"relay": 1, "duration": 600}, [PULSE, RELAY]),
    ("pulse", {"pulse_1": 1, "pulse_2": 1}, [PULSE, "button.gate_pulse_relay_2"]),
]


async def act(hass, user, action, target, **data):
    context = Context(user_id=user and user.id)
    return await hass.services.async_call(
        "led_sign", action, data, True, context, target, return_response=True
    )


def user_of(hass, entity_ids):
    user = MockUser().add_to_hass(hass)
    user.mock_policy({"entities": {"entity_ids": dict.fromkeys(entity_ids, True)}})
    return user


def place(hass, board):
    """Puts a sign in an area and labels it. Returns the targets that name it so."""
    devices, name = dr.async_get(hass), board.entry.title
    [device] = dr.async_entries_for_config_entry(devices, board.entry.entry_id)
    area, label = ar.async_get(hass).async_create(name), lr.async_get(hass).async_create(name)
    devices.async_update_device(device.id, area_id=area.id, labels={label.label_id})
    return [{"device_id": device.id}, {"area_id": area.id}, {"label_id": label.label_id}]


async def test_a_read_only_user_may_run_no_action(hass, add_sign, hass_read_only_user):
    board = await add_sign()
    assert {action for action, _, _ in NEEDS} == ACTIONS.keys()
    for target in [{"entity_id": TEXT}, {"entity_id": "all"}, *place(hass, board)]:
        for action, data, _ in NEEDS:
            with pytest.raises(Unauthorized):
                await act(hass, hass_read_only_user, action, target, **data)
    with pytest.raises(UnknownUser):
        await act(hass, MockUser(), "pulse", {"entity_id": TEXT}, relay=1)
    assert (board.texts, list(board.pulses), board.screen_on) == ({}, [], True)


async def test_an_action_needs_the_entities_that_do_the_same_and_no_others(hass, add_sign):
    await add_sign(timeout=5)
    everything, target = set(er.async_get(hass).entities), {"entity_id": TEXT}
    for action, data, needed in NEEDS:
        for lacking in needed:
            with pytest.raises(Unauthorized) as caught:
                await act(hass, user_of(hass, everything - {lacking}), action, target, **data)
            assert caught.value.entity_id == lacking
        await act(hass, user_of(hass, needed), action, target, **data)


async def test_an_entity_that_is_missing_permits_only_a_user_who_may_control_all(hass, add_sign):
    board = await add_sign(timeout=5)
    registry, target = er.async_get(hass), {"entity_id": TEXT}
    registry.async_remove(PULSE)
    with pytest.raises(Unauthorized):
        await act(hass, user_of(hass, registry.entities), "pulse", target, relay=1)
    ordinary = MockUser(groups=[await hass.auth.async_get_group("system-users")]).add_to_hass(hass)
    await act(hass, ordinary, "pulse", target, relay=1)
    assert len(board.pulses) == 1


async def test_one_forbidden_sign_refuses_a_target_but_is_left_out_of_all(hass, add_sign):
    gate, door = await add_sign(timeout=5), await add_sign(title="Door")
    user = user_of(hass, [PULSE])
    with pytest.raises(Unauthorized):
        await act(hass, user, "pulse", {"entity_id": [PULSE, "text.door_text"]}, relay=1)
    await act(hass, user, "pulse", {"entity_id": "all"}, relay=1)
    assert (len(gate.pulses), len(door.pulses)) == (1, 0)


async def test_a_permitted_user_reaches_a_sign_that_is_away(hass, add_sign):
    board = await add_sign()
    board.power_off()
    await until(lambda: state(hass, TEXT) == "unavailable")
    answer = await act(hass, user_of(hass, ALERT), "alert", place(hass, board)[1], text="FIRE")
    assert answer["results"][0]["status"] == "deferred"


async def test_exclusions_hold(hass, add_sign):
    gate, door = await add_sign(), await add_sign(title="Door", timeout=5)
    registry, ways = er.async_get(hass), place(hass, gate)
    label, area = lr.async_get(hass).async_create("Risky"), ar.async_get(hass).async_create("Yard")
    hidden = er.RegistryEntryHider.USER
    registry.async_update_entity(RELAY, labels={label.label_id}, area_id=area.id, hidden_by=hidden)
    excludes = [*ways, {"entity_id": PULSE}, {"entity_id": TEXT}]
    excludes += [{"label_id": label.label_id}, {"area_id": area.id}]
    both = {"area_id": [ways[1]["area_id"], place(hass, door)[1]["area_id"]]}
    for target in (both, {"entity_id": "all"}):
        for exclude in excludes:
            answer = await act(hass, None, "pulse", {**target, "exclude": exclude}, relay=1)
            assert [result["sign"] for result in answer["results"]] == ["Door"], exclude
    for entity_id in (PULSE, "all"):
        target = {**ways[0], "exclude": {"entity_id": entity_id}}
        with pytest.raises(ServiceValidationError, match="no LED sign"):
            await act(hass, None, "pulse", target, relay=1)
    assert not gate.pulses


async def test_a_misspelt_exclusion_stops_the_action(hass, add_sign):
    board = await add_sign()
    with pytest.raises(probatio.Invalid, match="entity"):
        await act(hass, None, "pulse", {"entity_id": "all", "exclude": {"entity": TEXT}}, relay=1)
    assert not board.pulses


@pytest.mark.parametrize("assistant", KNOWN_ASSISTANTS)
async def test_relays_are_exposed_only_when_the_user_says_so(hass, add_sign, assistant):
    assert await async_setup_component(hass, "homeassistant", {})
    hass.data[DATA_EXPOSED_ENTITIES].async_set_expose_new_entities(assistant, True)
    board = await add_sign()
    older = "switch.gate_relay_2"

    def exposed(*entity_ids):
        return [async_should_expose(hass, assistant, entity_id) for entity_id in entity_ids]

    assert exposed(SCREEN, RELAY, older, PULSE) == [True, False, False, False]
    async_expose_entity(hass, assistant, RELAY, True)
    er.async_get(hass).async_update_entity_options(older, assistant, None)  # as 1.0 left it
    await hass.config_entries.async_reload(board.entry.entry_id)
    er.async_get(hass).async_update_entity(older, hidden_by=None)
    assert exposed(RELAY, older) == [True, True]
