"""An alert is on disk before its action returns, and does not outlast its entry."""

import pytest
from homeassistant.config_entries import ConfigEntryDisabler
from homeassistant.helpers import issue_registry as ir

from tests.support.site import until

FIRE = {"text": "FIRE", "duration": 0, "relay": 2}


async def act(hass, action, **data):
    data = {"entity_id": "text.gate_text", **data}
    await hass.services.async_call("led_sign", action, data, blocking=True)


async def delete(hass, entry):
    await hass.config_entries.async_remove(entry.entry_id)


async def disable(hass, entry):
    await hass.config_entries.async_set_disabled_by(entry.entry_id, ConfigEntryDisabler.USER)


async def lower(hass, entry):
    hass.config_entries.async_update_entry(entry, options={"relays": 1})
    await hass.config_entries.async_reload(entry.entry_id)


async def test_an_alert_and_its_dismissal_are_stored_before_they_return(
    hass, add_sign, hass_storage
):
    board = await add_sign()
    key = f"led_sign.{board.entry.entry_id}"
    await act(hass, "alert", text="FIRE", duration=0)
    assert "FIRE" in str(hass_storage[key]["data"]["messages"])
    await act(hass, "dismiss")
    assert hass_storage[key]["data"]["messages"] == []


@pytest.mark.parametrize(("leave", "texts"), [(delete, {}), (disable, {}), (lower, {0: "FIRE"})])
async def test_the_buzzer_goes_off_first(hass, add_sign, leave, texts):
    board = await add_sign()
    await act(hass, "alert", **FIRE)
    assert board.relays[2]
    await leave(hass, board.entry)
    assert (board.relays[2], board.texts, ir.async_get(hass).issues) == (False, texts, {})


async def test_a_reload_takes_nothing_down(hass, add_sign):
    board = await add_sign()
    await act(hass, "alert", **FIRE)
    await hass.config_entries.async_reload(board.entry.entry_id)
    assert (board.relays[2], board.texts) == (True, {0: "FIRE"})
    await until(lambda: board.entry.runtime_data.state["relay_2"] == "ON")


@pytest.mark.parametrize("trouble", ["silent", "wrong settings"])
async def test_the_user_is_told_what_may_still_be_on(hass, add_sign, trouble):
    board = await add_sign()
    await act(hass, "alert", **FIRE)
    if trouble == "silent":
        board.silent = True
    else:
        hass.config_entries.async_update_entry(board.entry, options={"relays": 99})
    await delete(hass, board.entry)
    (issue,) = ir.async_get(hass).issues.values()
    assert issue.translation_placeholders == {"name": "Gate", "left": "alert, relay_2"}
