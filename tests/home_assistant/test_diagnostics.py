"""Diagnostics of an entry that does not run."""

import json
import re

import pytest
from homeassistant.config_entries import ConfigEntryDisabler
from pytest_homeassistant_custom_component.common import MockConfigEntry
from pytest_homeassistant_custom_component.components.diagnostics import (
    get_diagnostics_for_config_entry,
)


@pytest.fixture
def report_of(hass, hass_client):
    async def get(entry):
        report = await get_diagnostics_for_config_entry(hass, hass_client, entry)
        assert not re.search(r"zzz|127\.0", json.dumps(report)), report
        return report

    return get


async def failed(hass, entry):
    entry.add_to_hass(hass)
    assert not await hass.config_entries.async_setup(entry.entry_id)
    return entry


@pytest.mark.parametrize("ever_ran", [True, False])
async def test_a_disabled_entry_tells_its_settings_and_what_is_stored(
    hass, add_sign, report_of, ever_ran
):
    entry = (await add_sign(width=128)).entry
    if ever_ran:
        await entry.runtime_data.async_submit({"text": "zzz", "slide": "zzz", "brightness": 20})
        await hass.config_entries.async_set_disabled_by(entry.entry_id, ConfigEntryDisabler.USER)
    else:
        entry = MockConfigEntry(
            domain="led_sign", data=entry.data, disabled_by=ConfigEntryDisabler.USER
        )
        entry.add_to_hass(hass)
    report = await report_of(entry)
    assert report["entry"] == {"state": "not_loaded", "disabled_by": "user"}
    assert (report["link"], report["settings"]["width"]) == ("tcp", 128)
    assert (report["state"]["brightness"], len(report["state"]["slides"])) == (
        (20, 1) if ever_ran else (None, 0)
    )


@pytest.mark.parametrize(
    ("keys", "told"),
    [({"address": 99}, "address: must be"), ({"peer": "zzz"}, "peer"), ({"url": "zzz"}, "url")],
)
async def test_wrong_settings_are_named(hass, report_of, keys, told):
    entry = MockConfigEntry(domain="led_sign", data={"url": "simulator://", **keys})
    report = await report_of(await failed(hass, entry))
    assert (report["entry"]["state"], report["error"].startswith(told)) == ("setup_error", True)


async def test_a_clash_on_the_line_is_named(hass, add_sign, report_of):
    twin = MockConfigEntry(domain="led_sign", data=(await add_sign()).entry.data)
    assert "address: 0 is taken" in (await report_of(await failed(hass, twin)))["error"]


async def test_a_store_from_a_later_release_is_named(hass, hass_storage, report_of):
    entry = MockConfigEntry(domain="led_sign", data={"url": "simulator://"})
    key = f"led_sign.{entry.entry_id}"
    hass_storage[key] = {"version": 99, "key": key, "data": {"text": "zzz"}}
    assert (await report_of(await failed(hass, entry)))["storage_error"]


async def test_values_and_the_fallback_text_are_masked(hass, add_sign, hass_client):
    board = await add_sign(fallback_text="Call the keeper")
    await board.entry.runtime_data.sign.submit({"values": {"plate": "12A3456"}})
    report = str(await get_diagnostics_for_config_entry(hass, hass_client, board.entry))
    assert ("12A3456" in report, "keeper" in report) == (False, False)
