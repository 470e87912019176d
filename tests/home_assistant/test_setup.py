"""Restarts, diagnostics, and the folder as HACS installs it."""

import json
import re
import shutil
import subprocess
import sys
from datetime import timedelta

import pytest
import yaml
from homeassistant.config_entries import ConfigEntryState
from homeassistant.const import EVENT_HOMEASSISTANT_STOP
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.selector import validate_selector
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import MockConfigEntry, async_fire_time_changed
from pytest_homeassistant_custom_component.components.diagnostics import (
    get_diagnostics_for_config_entry,
)

from custom_components.led_sign import claims
from custom_components.led_sign.core.transport.line import Frame
from custom_components.led_sign.services import ACTIONS
from tests.support.generation import both_generations
from tests.support.protocols import every_protocol
from tests.support.site import ROOT, board_for, until

from .conftest import call, state

pytestmark = both_generations

FOLDER = ROOT / "custom_components/led_sign"


async def test_wanted_state_slides_and_alerts_survive_a_restart(hass, add_sign, hass_storage):
    board = await add_sign()
    command = {"text": "T", "brightness": 20, "slide": "S", "alert": {"text": "A", "duration": 0}}
    await board.entry.runtime_data.async_submit(command)
    async_fire_time_changed(hass, dt_util.utcnow() + timedelta(seconds=1.1))
    await until(lambda: f"led_sign.{board.entry.entry_id}" in hass_storage)
    hass.bus.async_fire(EVENT_HOMEASSISTANT_STOP)
    await hass.async_block_till_done()
    board.power_off()
    await hass.config_entries.async_reload(board.entry.entry_id)
    assert (board.entry.state, state(hass, "text.gate_text")) == (
        ConfigEntryState.LOADED,
        "unavailable",
    )
    board.power_on()
    await until(lambda: board.texts == {0: "A"} and board.brightness == 20)
    slides = board.entry.runtime_data.state["slides"]
    assert (state(hass, "text.gate_text"), slides[0]["text"]) == ("T", "S")
    await hass.config_entries.async_remove(board.entry.entry_id)
    assert f"led_sign.{board.entry.entry_id}" not in hass_storage


async def test_a_cancelled_on_is_stored_before_the_call_returns(hass, add_sign, hass_storage):
    board = await add_sign(restore_relays=True)
    for action, expected in (("turn_on", [1]), ("turn_off", [])):
        await call(hass, action, "switch.gate_relay_1")
        assert hass_storage[f"led_sign.{board.entry.entry_id}"]["data"]["relays"]["on"] == expected


async def test_wrong_settings_are_a_setup_error_that_names_them(hass):
    entry = MockConfigEntry(domain="led_sign", data={"url": "simulator://", "address": 99})
    entry.add_to_hass(hass)
    await hass.config_entries.async_setup(entry.entry_id)
    assert (entry.state, "address" in entry.reason) == (ConfigEntryState.SETUP_ERROR, True)


@every_protocol
async def test_diagnostics_have_the_frames_but_no_address_or_text(
    hass, site, add_sign, hass_client, protocol
):
    line = await site.serve(board := board_for(protocol=protocol), echo=True)
    await add_sign(protocol, board=board, url=line.url, echo=True, gap=0.002)
    await board.entry.runtime_data.async_submit({"text": "zzz", "slide": "zzz"})
    board.entry.runtime_data.frames.append(
        board.entry.runtime_data.frames[-1]._replace(data=b"zzz")
    )
    report = await get_diagnostics_for_config_entry(hass, hass_client, board.entry)
    sent = [frame for frame in report["frames"] if "XX" in frame and " tx " in frame]
    assert sum(frame.count(" 7A") for frame in report["frames"]) <= 2  # a CRC may be 7A
    assert (bool(sent), re.search(r"zzz|127\.0|7A 7A", json.dumps(report))) == (True, None)


@pytest.mark.parametrize("protocol", ["dabit_hex", "dabit_ascii"])
async def test_diagnostics_hide_a_boards_own_addresses_and_keep_its_sensor_reads(
    hass, add_sign, hass_client, protocol
):
    board = await add_sign(protocol)
    text = b"<32>DIBD600T V3.0.6 02x006-L0\nmac:54-ff-82-ab-cd-ef ip:192.000.002.077"
    hidden = b"<32>DIBD600T V3.0.6 02x006-L0".ljust(len(text), b"#")
    head = b"\x10\x02\x00" + (len(text) + 2).to_bytes(2) + b"\x6f\xf1"
    light = bytes.fromhex("10 02 00 00 02 69 00 10 03")
    cases = [
        ("tx", b"![00D10!]", b"![00D10!]"),
        ("tx", light, light),
        ("rx", b"![0081" + text + b"!]", b"![0081" + hidden + b"!]"),
        ("rx", head + text + b"\x10\x03", head + hidden + b"\x10\x03"),
        ("rx", light + b"![0080 54FF82AB", light + b"![0080#########"),
    ]
    board.entry.runtime_data.frames.extend(Frame(0, way, data) for way, data, _ in cases)
    report = await get_diagnostics_for_config_entry(hass, hass_client, board.entry)
    ours = [line[19:] for line in report["frames"] if line.startswith("00:00:00.000000")]
    assert [bytes.fromhex(line.replace("XX", "23")) for line in ours] == [c[2] for c in cases]


def leaves(tree, path=""):
    if not isinstance(tree, dict):
        return {path: set(re.findall(r"{\w+}", tree))}
    return {k: v for key, item in tree.items() for k, v in leaves(item, f"{path}.{key}").items()}


async def test_every_action_field_is_taken_and_named_in_both_languages(hass, add_sign):
    await add_sign()
    english, korean = (
        json.loads((FOLDER / f"translations/{n}.json").read_text()) for n in ("en", "ko")
    )
    assert leaves(english) == leaves(korean)
    described = yaml.safe_load((FOLDER / "services.yaml").read_text())
    taken = {name: keys for name, (keys, _) in ACTIONS.items()} | {"claim": map(str, claims.FIELDS)}
    for name, action in described.items():
        fields = {}
        for key, one in action["fields"].items():
            fields |= one.get("fields", {key: one})
        assert fields.keys() == english["services"][name]["fields"].keys() <= set(taken[name])
        assert all(validate_selector(field["selector"]) for field in fields.values())
    assert described.keys() == hass.services.async_services()["led_sign"].keys()


def test_a_copy_of_the_folder_imports_by_itself(tmp_path):
    shutil.copytree(FOLDER, tmp_path / "custom_components/led_sign")
    modules = ", ".join(
        f"custom_components.led_sign.{file.stem}" for file in FOLDER.glob("[a-z]*.py")
    )
    check = (
        f"import sys, {modules}; sys.exit('led_sign' in sys.modules or 'mqtt_agent' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", check], cwd=tmp_path, check=False).returncode == 0


async def test_an_entry_and_a_store_of_version_1_open_whole(hass, site, hass_storage):
    record = json.loads((ROOT / "tests/data/state-1.json").read_text())["signs"]["gate"]
    hass_storage["led_sign.ONE"] = {"version": 1, "key": "led_sign.ONE", "data": record}
    line = await site.serve(board := board_for())
    data = {"url": line.url, "protocol": "dabit_hex", "address": 0, "mac": "54:ff:82:00:00:01"}
    options = {"restore_relays": True, "defaults": {"color": "green"}}
    entry = MockConfigEntry(
        domain="led_sign", entry_id="ONE", version=1, title="Gate", data=data, options=options
    )
    entry.add_to_hass(hass)
    await hass.config_entries.async_setup("ONE")
    await until(lambda: board.texts == {0: "FIRE"} and board.image == 3 and board.brightness == 40)
    assert (board.relays, board.brightness, board.live[0].colors[0]) == ({1: True, 2: True}, 40, 2)
    assert er.async_get(hass).async_get("text.gate_text").unique_id == "ONE_text"
