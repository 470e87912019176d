"""What an alert puts on comes off again, and what must not repeat is on disk first."""

import asyncio
import time
from asyncio import sleep
from dataclasses import replace
from unittest.mock import patch

import pytest

from led_sign import Sign
from tests.support.generation import both_generations
from tests.support.virtual import Rig, rig, virtual

pytestmark = both_generations

MESSAGE, BRIGHTNESS, RELAYS = 0x94, 0x44, 0x4E
FIRE = {"text": "FIRE", "duration": 0, "relay": 1}


@virtual
async def test_each_alert_tries_its_relay():
    r = await rig()
    r.board.only, r.board.answer = {RELAYS}, 0x40
    assert await r.status(alert=FIRE) == "rejected"
    assert await r.status(alert=FIRE | {"id": "gas", "priority": 90}) == "rejected"
    r.board.answer = None
    assert await r.status(alert=FIRE | {"id": "flood", "priority": 99}) == "ok"
    assert r.board.relays[1]


@pytest.mark.parametrize(
    ("news", "on"), [({"dismiss": True}, False), ({"alert": FIRE | {"text": "GAS"}}, True)]
)
@virtual
async def test_a_refused_relay_frame_says_nothing_of_a_command_that_came_meanwhile(news, on):
    r = await rig()
    await r.submit(alert=FIRE)
    await sleep(4)
    r.sent.clear()
    r.board.delay, r.board.only, r.board.answer = 0.05, {RELAYS}, 0x40
    r.plug._receiver.lost("closed by the other side")  # so the ON goes out again
    while not r.hex_data(RELAYS):
        await sleep(0.01)
    await sleep(0.01)
    r.board.answer = None
    await r.submit(**news)
    await sleep(1)
    assert (r.board.relays[1], r.sign.state["relay_1"]) == (on, "ON" if on else "OFF")


@virtual
async def test_an_alert_gets_its_try_when_one_of_the_same_text_is_refused():
    r = await rig()
    r.board.answer = 0x40
    # With a second key, the first alert does not go ahead.
    first, second = (r.submit(alert={"id": n, "text": "FIRE"}, brightness=50) for n in "ab")
    r.board.only = {MESSAGE}
    r.line.on_traffic = lambda frame, _: frame[5] == MESSAGE and setattr(r.board, "answer", None)
    assert ((await first).status, (await second).status) == ("rejected", "queued")
    await sleep(1)
    assert (r.board.texts, r.sign.state["alert"]["id"]) == ({0: "FIRE"}, "b")


@pytest.mark.parametrize("code", [0x80, 0x40])
@pytest.mark.parametrize("text", ["", "Welcome"])
@virtual
async def test_an_alert_is_in_the_state_until_the_board_has_taken_it_down(code, text):
    r = await rig(refresh_interval=0)
    await r.submit(text=text)
    await r.submit(alert=FIRE)
    r.board.only, r.board.answer = {MESSAGE, RELAYS}, code
    assert await r.status(dismiss=True) != "ok"
    await sleep(20)
    assert (r.board.texts, r.sign.state["alert"]["text"]) == ({0: "FIRE"}, "FIRE")
    r.board.answer = None
    await sleep(11)
    assert (r.board.texts.get(0, ""), r.board.relays[1], r.sign.state["alert"]) == (
        text,
        False,
        None,
    )


@virtual
async def test_a_board_that_goes_on_refusing_a_take_down_is_believed():
    r = await rig(refresh_interval=0)
    await r.submit(alert=FIRE)
    r.board.only, r.board.answer = {MESSAGE, RELAYS}, 0x40
    await r.submit(dismiss=True)
    await sleep(120)
    tries = len(r.hex_data(MESSAGE) + r.hex_data(RELAYS))
    await sleep(600)
    assert len(r.hex_data(MESSAGE) + r.hex_data(RELAYS)) == tries < 30
    assert r.sign.state["alert"]["text"] == "FIRE"


@virtual
async def test_an_alert_that_replaces_a_higher_one_warns():
    r = await rig()
    await r.submit(alert=FIRE | {"priority": 100})
    (warning,) = (await r.submit(alert="Doorbell")).warnings
    assert "replaced one of priority 100" in warning


@virtual
async def test_a_converter_that_hangs_up_when_idle_costs_no_scroll_and_no_flash(caplog):
    r = await rig()
    await r.submit(text="A long text that scrolls along the sign", brightness=30)
    for _ in range(20):
        await sleep(2)
        r.plug._receiver.lost("closed by the other side")
    await sleep(1)
    interrupts = [data[3] for data in r.hex_data(MESSAGE)]
    assert (interrupts[0], set(interrupts[1:]), len(r.hex_data(BRIGHTNESS))) == (1, {0}, 1)
    assert caplog.text.count("set poll_interval") == 1


@virtual
async def test_a_host_that_boots_behind_is_put_right_when_its_clock_steps():
    r = await rig(auto_sync_clock=True)
    await r.submit(text="stale", expire_after=600)
    right, behind = time.time, 7200
    with patch("time.time", lambda: right() - behind):
        await r.restart(down_for=7200)
        await r.submit(text="fresh", section=1, expire_after=600)
        behind = 0
        await sleep(12)
        assert (r.board.texts, r.sign.state["clock_offset"]) == ({1: "fresh"}, 0)
        await r.restart(down_for=60)
        assert r.sign.state["sections"]["1"] == "fresh"


@virtual
async def test_a_kill_right_after_a_step_of_the_clock_does_not_hide_the_step():
    r = await rig()
    await r.submit(text="stale", expire_after=600)
    right, behind = time.time, 7200
    with patch("time.time", lambda: right() - behind):
        await r.restart(down_for=7200)
        behind = 0
        records = [r.sign.dump()]
        r.submit(text="fresh", section=1, expire_after=600)
        records.append(r.sign.dump())
        await r.sign.stop()
        for record, texts in zip(records, ([], ["fresh"]), strict=True):
            r.stored = [record]
            await r.start()
            assert [text for text in r.sign.state["sections"].values() if text] == texts
            await r.sign.stop()


@virtual
async def test_a_sign_that_retires_says_what_it_could_not_take_down():
    r = await rig()
    await r.submit(alert=FIRE)
    r.board.silent, began = True, time.time()
    assert await r.sign.retire(r) == ["alert", "relay_1"]
    assert time.time() - began == pytest.approx(5, abs=1.1)


@virtual
async def test_an_output_that_is_no_longer_wired_is_switched_off_once_the_sign_is_back():
    r = await rig()
    await r.submit(alert=FIRE | {"relay": 2})
    r.board.silent, r.settings[0] = True, replace(r.settings[0], relays=1)
    assert await r.sign.retire(r, r.settings[0]) == ["relay_2"]
    r.board.silent = False
    await r.start()
    assert (r.board.texts, r.board.relays[2]) == ({0: "FIRE"}, False)


async def sign_whose_disk(takes, works):
    r = Rig()
    sign = Sign(r.settings[0], save=lambda: sleep(takes, works))
    await sign.start(r)
    await sleep(1)
    return sign, r.board


@virtual
async def test_a_pulse_waits_for_the_disk_and_text_does_not():
    sign, board = await sign_whose_disk(takes=1, works=True)
    results = sign.submit({"pulse_1": 1}), sign.submit({"alert": FIRE | {"relay": 2}})
    await sleep(0.5)
    assert (board.texts, list(board.pulses), board.relays[2]) == ({0: "FIRE"}, [], False)
    assert [result.status for result in await asyncio.gather(*results)] == ["ok", "ok"]
    assert (list(board.pulses), board.relays[2]) == ([(1, 10)], True)


@pytest.mark.parametrize(("takes", "works"), [(0, False), (60, True)])
@virtual
async def test_a_disk_that_fails_or_hangs_keeps_no_gate_shut(takes, works):
    sign, board = await sign_whose_disk(takes, works)
    result = await sign.submit({"pulse_1": 1})
    assert (result.status, list(board.pulses)) == ("ok", [(1, 10)])
    assert "could not be stored" in result.warnings[0]


@virtual
async def test_an_outage_does_not_count_against_the_clock_probe():
    r = await rig()
    await r.submit(text="here")
    for seconds in range(12, 24):
        await r.power_cut(seconds)
        await sleep(10)
    await sleep(20)
    await r.power_cut(0.1)
    await sleep(11)
    assert r.board.texts == {0: "here"}
