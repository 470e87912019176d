"""Relays, the clock and pages, on virtual time."""

import asyncio
from asyncio import sleep
from datetime import datetime

import pytest

from led_sign.model import Arrival
from tests.support.generation import both_generations
from tests.support.virtual import rig, virtual

pytestmark = both_generations

RELAYS, SET_CLOCK = 0x4E, 0x47
ON_1, OFF_1 = bytes.fromhex("00F0 00F1"), bytes.fromhex("0000 00F1")


@virtual
async def test_a_pulse_shows_in_the_state_while_it_lasts():
    r = await rig(relays=4)
    await r.submit(pulse_3=6143.9, relay_1="OFF")
    assert r.hex_data(RELAYS) == [bytes.fromhex("0000 00F1 FFEF 00F1")]
    assert [r.sign.state[f"relay_{n}"] for n in (1, 2, 3)] == ["OFF", None, "ON"]
    await sleep(6144)
    assert r.sign.state["relay_3"] == "OFF"


@virtual
async def test_a_lost_off_is_sent_again_alone_and_the_on_is_never_restored():
    r = await rig(restore_relays=True)
    await r.submit(relay_1="ON")
    r.board.mute = True
    result = await r.submit(relay_1="OFF", pulse_2=1)
    assert result.results == {"relay_1": "deferred", "pulse_2": "unconfirmed"}
    assert r.sign.state["relay_1"] is None
    await r.restart(60)
    r.board.mute = False
    await sleep(60)
    assert (r.hex_data(RELAYS)[2:], r.sign.state["relay_1"]) == ([OFF_1], "OFF")


@virtual
async def test_an_off_that_keeps_failing_is_retried_calmly_until_it_works():
    r = await rig()
    await r.submit(relay_1="ON")
    r.board.answer, r.board.only = 0x80, {RELAYS}
    await r.submit(relay_1="OFF")
    await sleep(100)
    assert 10 < len(r.hex_data(RELAYS)) < 20
    r.board.answer = None
    await sleep(11)
    assert not r.board.relays[1]


@pytest.mark.parametrize("restore", [False, True])
@virtual
async def test_an_on_comes_back_after_an_outage_only_if_asked_for(restore):
    r = await rig(restore_relays=restore)
    await r.submit(relay_1="ON")
    await r.power_cut(30)
    await sleep(11)
    assert (r.board.relays[1], r.sign.state["relay_1"]) == (restore, "ON" if restore else None)


@virtual
async def test_a_pulse_asked_for_behind_an_on_cancels_its_restoring():
    r = await rig(restore_relays=True)
    await asyncio.gather(r.submit(relay_1="ON"), r.submit(pulse_1=1))
    await r.power_cut(30)
    await sleep(11)
    assert not r.board.relays[1]


@virtual
async def test_a_late_pulse_is_dropped_and_an_off_gets_past_a_full_queue():
    r = await rig()
    r.board.delay = 0.45
    pending = [r.submit(relay_1="ON")] + [r.submit(pulse_2=1) for _ in range(64)]
    offs = [r.submit(relay_1="OFF") for _ in range(100)]
    statuses = [result.status for result in await asyncio.gather(*pending)]
    assert statuses == ["ok"] * 12 + ["offline"] * 52 + ["busy"]
    assert (await offs[-1]).status == "ok"
    assert r.hex_data(RELAYS)[12:] == [OFF_1]


@pytest.mark.parametrize(
    ("zone", "expected"),
    [("Asia/Seoul", "26 06 09 02 19 13 21"), ("Pacific/Kiritimati", "26 06 10 03 00 13 21")],
)
@virtual
async def test_the_sign_gets_its_own_zones_time_and_weekday(zone, expected):
    r = await rig(timezone=zone)
    await r.submit(sync_clock=True)
    assert r.hex_data(SET_CLOCK) == [bytes.fromhex(expected)]
    await sleep(30)
    assert r.sign.state["clock_offset"] == 0


@virtual
async def test_summer_time_is_followed():
    r = await rig(timezone="Europe/Berlin", auto_sync_clock=True, poll_interval=3600)
    assert r.board.clock.hour == 12
    await sleep(140 * 86400)  # to the end of October
    assert (r.board.clock.hour, len(r.hex_data(SET_CLOCK))) == (11, 1)


@virtual
async def test_auto_sync_is_hourly_at_most_but_follows_a_power_loss():
    r = await rig(auto_sync_clock=True)
    await r.submit(sync_clock="2030-01-01T00:00:00")
    await sleep(3500)
    assert r.board.clock.year == 2030
    await sleep(120)
    assert r.board.clock.year == 2026
    await r.power_cut(1)
    await sleep(11)
    assert abs((r.board.clock - datetime(2026, 6, 9, 11, 13, 53)).total_seconds()) < 2


@virtual
async def test_setting_the_clock_may_take_four_seconds():
    r = await rig()
    r.board.delay = 4
    assert await r.status(sync_clock=True) == "ok"


@virtual
async def test_pages_are_written_only_where_they_changed():
    r = await rig()
    book = ["one", [{"text": "top", "area": {"height": 16}}, {"text": "low", "area": {"y": 16}}]]
    await r.submit(pages=book)
    assert (r.board.flash_writes, r.board.texts) == (4, {0: "one"})
    await r.restart()
    assert (await r.status(pages=book), r.board.flash_writes) == ("ok", 4)
    await r.submit(pages=["one", "two"])
    assert r.board.flash_writes == 6
    assert {at: shown.text for at, shown in r.board.pages.items()} == {(1, 0): "one", (2, 0): "two"}
    await r.submit(pages=["one", "two"], force=True)
    assert r.board.flash_writes == 9


@virtual
async def test_an_automation_that_rewrites_pages_hits_the_daily_limit():
    r = await rig(poll_interval=600)
    for number in range(25):
        assert await r.status(pages=[number]) == "ok"
        await sleep(10)
    await r.restart()
    result = await r.submit(pages=["more"], text="not sent either")
    assert (result.status, result.field, "slides" in result.message) == ("busy", "pages", True)
    assert (await r.status(pages=[]), await r.status(pages=[24])) == ("busy", "ok")
    assert (r.board.flash_writes, r.board.live) == (26, {})
    await sleep(86400)
    assert await r.status(pages=["more"]) == "ok"


@virtual
async def test_an_empty_text_brings_the_pages_back():
    r = await rig()
    await r.submit(pages=["stored"], text="live")
    assert r.board.texts == {0: "live"}
    await r.submit(text="")
    assert (r.board.texts, r.sign.state["text"]) == ({0: "stored"}, "")


@virtual
async def test_an_off_is_still_retried_after_an_alerts_relay_was_refused():
    r = await rig()
    r.board.answer, r.board.only = 0x20, {RELAYS}
    await r.submit(alert={"text": "A", "relay": 1, "duration": 1})
    await sleep(2)
    r.board.answer = None
    await r.submit(relay_1="ON")
    r.board.answer = 0x80
    await r.submit(relay_1="OFF")
    assert await r.status(relay_1="ON") == "error"  # and a failed ON does not cancel it
    r.board.answer = None
    await sleep(11)
    assert not r.board.relays[1]


@virtual
async def test_an_alert_that_ends_under_the_users_on_makes_no_glitch():
    r = await rig()
    await r.submit(alert={"text": "A", "relay": 1})
    r.board.delay = 0.05
    r.submit(relay_1="ON")
    await sleep(0.01)
    await r.submit(dismiss=True)
    await sleep(1)
    assert r.hex_data(RELAYS) == [ON_1, ON_1]


@virtual
async def test_a_dismissal_behind_an_off_gets_its_result():
    r = await rig()
    r.board.delay = 0.05
    r.submit(relay_1="OFF")
    await sleep(0.01)
    assert (await asyncio.wait_for(r.submit(dismiss=True), 1)).status == "ok"


@virtual
async def test_a_board_that_ignores_relay_frames_does_not_get_its_flash_worn():
    r = await rig()
    await r.submit(brightness=20)
    r.board.silent, r.board.only = True, {RELAYS}
    await r.submit(relay_1="OFF")
    await sleep(3600)
    assert len(r.hex_data(0x44)) == 2


@virtual
async def test_setting_the_clock_does_not_hide_a_power_cut():
    r = await rig(refresh_interval=0)
    await r.submit(text="Welcome")
    r.board.has_battery = False
    await r.power_cut(3)
    assert await r.status(sync_clock=True) == "ok"
    await sleep(1)
    assert (r.board.texts, r.sign.state["clock_offset"]) == ({0: "Welcome"}, 0)


@virtual
async def test_a_refused_setting_of_the_clock_does_not_hide_the_next_power_cut():
    r = await rig(refresh_interval=0)
    await r.submit(text="Welcome")
    r.board.has_battery, r.board.only, r.board.answer = False, {0x47}, 0x40
    assert await r.status(sync_clock=True) == "rejected"
    await r.power_cut(3)
    await sleep(12)
    assert r.board.texts == {0: "Welcome"}


@pytest.mark.parametrize("clock", ["now", "slept"], ids=["stalled", "suspended"])
@virtual
async def test_a_pulse_that_waited_for_the_line_does_not_fire_after_the_host_stood_still(clock):
    r = await rig(gap=1)
    await r.submit(text="A")
    pending = r.submit(pulse_1=1, relay_2="OFF")
    await sleep(0.5)  # it has the line, and waits out the gap
    host = asyncio.get_running_loop().clock
    setattr(host, clock, getattr(host, clock) + 60)
    assert ((await pending).status, list(r.board.pulses)) == ("offline", [])


@virtual
async def test_the_age_at_arrival_counts_against_a_pulses_five_seconds():
    r = await rig(gap=2)
    for age, status in ((2, "ok"), (4, "offline")):
        await r.submit(text=age)
        assert (await r.sign.submit({"pulse_1": 1}, Arrival(age=age))).status == status
