"""What is stored in time, and what a release has stored, opens whole."""

import json
import time
from asyncio import sleep

from led_sign import Sign, parse_settings
from tests.support.site import ROOT
from tests.support.virtual import Rig, virtual


@virtual
async def test_a_record_of_version_1_loses_nothing():
    stored = json.loads((ROOT / "tests/data/state-1.json").read_text())["signs"]["gate"]
    stored["unix_time"] = time.time()
    sign = Sign(parse_settings("gate", {"url": "COM3", "restore_relays": True}), stored)
    again = json.loads(json.dumps(sign.dump()))
    # Under an alert, a slide's turn begins anew all the time.
    assert [turn[:2] for turn in again["turns"]] == [turn[:2] for turn in stored.pop("turns")]
    assert all(message.pop("restored") for message in again["messages"])
    assert {key: again[key] for key in stored} == stored | {"version": 4}
    assert (again["auto_brightness"], again["ration"]["in_hand"]) == (False, 200)


@virtual
async def test_a_record_of_version_2_loses_nothing():
    text = (ROOT / "tests/data/state-2.json").read_text(encoding="utf-8")
    stored = json.loads(text)["signs"]["gate"] | {"unix_time": time.time()}
    sign = Sign(parse_settings("gate", {"url": "COM3", "restore_relays": True}), stored)
    again = json.loads(json.dumps(sign.dump()))
    assert [turn[:2] for turn in again["turns"]] == [turn[:2] for turn in stored.pop("turns")]
    assert all(message.pop("restored") for message in again["messages"])
    del stored["host_clock"]  # of a host that has booted since
    assert {key: again[key] for key in stored} == stored | {"version": 4}
    assert sign.state["showing"] == "FIRE"


@virtual
async def test_a_record_of_version_3_loses_nothing():
    text = (ROOT / "tests/data/state-3.json").read_text(encoding="utf-8")
    stored = json.loads(text)["signs"]["gate"] | {"unix_time": time.time()}
    sign = Sign(parse_settings("gate", {"url": "COM3"}), stored)
    again = json.loads(json.dumps(sign.dump()))
    assert again["messages"] == stored["messages"]
    assert [alert["text"] for alert in sign.state["alerts"]] == ["Washing done", "Door", "택배"]


@virtual
async def test_a_record_of_version_4_loses_nothing():
    text = (ROOT / "tests/data/state-4.json").read_text(encoding="utf-8")
    stored = json.loads(text)["signs"]["gate"]
    await sleep(60)
    sign = Sign(parse_settings("gate", {"url": "COM3", "country": "KR", "timezone": "UTC"}), stored)
    again = json.loads(json.dumps(sign.dump()))
    assert again["messages"] == stored["messages"]
    assert again["notes"] == stored["notes"]
    assert [slide["phase"] for slide in sign.state["slides"]] == ["active", "waiting", "ended"]


@virtual
async def test_a_record_with_rows_values_and_a_fallback_loses_nothing():
    text = (ROOT / "tests/data/state-3-board.json").read_text(encoding="utf-8")
    stored = json.loads(text)["signs"]["gate"] | {"unix_time": time.time()}
    keys = {"url": "COM3", "fallback_after": 60, "fallback_text": "Welcome"}
    sign = Sign(parse_settings("gate", keys), stored)
    again = json.loads(json.dumps(sign.dump()))
    for key in ("messages", "applied", "fallback_text"):
        assert again[key] == stored[key]
    assert (sign.state["text"], sign.state["values"]) == ("B1 만차\nB2 42", {"b1": 0, "b2": 42})


@virtual
async def test_a_restart_mends_the_first_text_of_a_module_that_a_kill_has_cut_in_half():
    r = Rig(protocol="ocs_onechips")

    on_disk = []

    async def store():
        on_disk.append((r.sign.dump(), r.board.texts))
        return True

    r.sign = Sign(r.settings[0], save=store)
    await r.sign.start(r)
    await sleep(1)
    await r.submit(text="12345")
    await r.sign.stop()
    [(r.stored[0], shown), *_] = on_disk
    assert shown == {}  # so a kill at any later moment finds it stored
    r.board.live.clear()
    await r.start()
    assert r.board.texts == {0: "12345"}
