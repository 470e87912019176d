"""What a new user does in the first minutes."""

import pytest
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.storage import Store
from homeassistant.util.file import WriteError

from tests.support.site import until

from .conftest import call, state
from .test_actions import act
from .test_card import SUBSCRIBE, ask, sees

RELAY, PULSE = "switch.gate_relay_1", "button.gate_pulse_relay_1"


def device_of(hass):
    return er.async_get(hass).async_get(RELAY).device_id


async def check_that_relays_answer_only_when_named(hass, board):
    area = ar.async_get(hass).async_create("Yard")
    dr.async_get(hass).async_update_device(device_of(hass), area_id=area.id)
    for target in ({"area_id": area.id}, {"device_id": device_of(hass)}):
        for domain, action in (("switch", "turn_on"), ("button", "press")):
            await hass.services.async_call(domain, action, target, blocking=True)
    await call(hass, "press", "button.gate_pulse_relay_2")
    await until(lambda: board.pulses)
    assert (list(board.pulses), board.relays[1]) == ([(2, 10)], False)


async def test_a_new_signs_relays_answer_only_when_they_are_named(hass, add_sign):
    await check_that_relays_answer_only_when_named(hass, await add_sign())


async def test_a_relay_that_was_visible_stays_so(hass, add_sign):
    board, registry = await add_sign(), er.async_get(hass)
    registry.async_update_entity(RELAY, hidden_by=None)
    await hass.config_entries.async_reload(board.entry.entry_id)
    assert not registry.async_get(RELAY).hidden


async def test_the_text_box_starts_empty(hass, add_sign):
    await add_sign()
    assert state(hass, "text.gate_text") == ""


async def test_a_store_that_cannot_be_written_warns_until_it_can(hass, add_sign, monkeypatch):
    await add_sign()

    async def refuse(store, data):
        raise WriteError("No space left on device")

    async def warnings():
        return (await act(hass, "pulse", relay=1))["results"][0]["warnings"]

    with monkeypatch.context() as patch:
        patch.setattr(Store, "_async_write_data", refuse)
        await act(hass, "alert", text="A", duration=0)
        for _ in range(2):
            assert "could not be stored" in (await warnings())[0]
    assert await warnings() == []


async def test_a_renamed_device_has_its_new_name_everywhere(hass, add_sign, hass_ws_client):
    await add_sign()
    client = await hass_ws_client(hass)
    await ask(client, SUBSCRIBE)
    dr.async_get(hass).async_update_device(device_of(hass), name_by_user="North")
    await sees(client, lambda view: view["sign"]["name"] == "North")
    assert (await act(hass, "show", text="A"))["results"][0]["sign"] == "North"
    for wrong in (
        act(hass, "show", color="x"),
        call(hass, "set_value", "text.gate_text", value="가" * 255),
    ):
        with pytest.raises(HomeAssistantError, match="sent to North"):
            await wrong
