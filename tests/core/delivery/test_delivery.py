"""States, health and the shared line, on virtual time."""

import asyncio
import logging
from asyncio import sleep
from itertools import pairwise

import pytest

from tests.support.generation import both_generations
from tests.support.virtual import Rig, rig, virtual

pytestmark = both_generations

MESSAGE, SCREEN, BRIGHTNESS, READ_CLOCK, LINK_TEST = 0x94, 0x41, 0x44, 0x66, 0x6A
IDENTITY = 0x6F


def now():
    return asyncio.get_running_loop().time()


@virtual
async def test_an_untold_sign_is_only_probed():
    r = await rig()
    await sleep(700)
    assert [frame[5] for frame in r.sent if frame[5] != READ_CLOCK] == [IDENTITY]
    assert 70 <= len(r.sent) <= 80


@virtual
async def test_the_same_text_every_second_is_one_write():
    r = await rig()
    for _ in range(30):
        assert await r.status(text="same") == "ok"
        await sleep(1)
    assert len(r.hex_data(MESSAGE)) == 1


@virtual
async def test_a_flood_builds_no_queue():
    r = await rig()
    r.board.delay = 0.05
    results = []
    for number in range(400):
        await sleep(0.005)
        results.append(r.submit(text=number))
    last_sent = now()
    statuses = [result.status for result in await asyncio.gather(*results)]
    assert (r.board.texts, now() - last_sent <= 0.1001) == ({0: "399"}, True)
    assert set(statuses) == {"ok", "superseded"}
    assert statuses.count("ok") == len(r.hex_data(MESSAGE)) <= 42


@virtual
async def test_a_flood_starves_neither_another_section_nor_a_pulse():
    r = await rig()
    r.board.delay = 0.05
    for number in range(60):
        r.submit(text=number)
        if number == 10:
            other = r.submit(text="B", section=1, pulse_1=1)
        await sleep(0.005)
    assert other.result().results == {"text": "ok", "pulse_1": "ok"}


@virtual
async def test_ten_callers_get_whole_frames_one_at_a_time():
    r = await rig()
    r.board.delay, began = 0.05, now()
    results = await asyncio.gather(*(r.submit(pulse_1=n + 1, request_id=n) for n in range(10)))
    assert [(result.request_id, result.status) for result in results] == [
        (n, "ok") for n in range(10)
    ]
    assert [tenths for _, tenths in r.board.pulses] == list(range(10, 101, 10))
    assert now() - began == pytest.approx(0.5)


@virtual
async def test_keys_go_out_in_the_order_of_the_contract():
    r = await rig()
    await r.submit(
        fill="red", sync_clock=True, pulse_1=1, image=1, brightness=9, screen=1, text="A"
    )
    assert [frame[5] for frame in r.sent[2:]] == [0x4F, 0x41, 0x94, 0x44, 0x4E, 0x66, 0x47, 0x42]


@pytest.mark.parametrize("how", ["silence", "clock jump", "reconnect"])
@virtual
async def test_state_is_put_back_after_a_power_loss(how):
    r = await rig()
    r.board.has_battery = how != "clock jump"
    await r.submit(text="A", brightness=20, image=3)
    await r.submit(text="B", section=1, screen="OFF")
    await r.power_cut(30 if how == "silence" else 1)
    if how == "reconnect":
        r.plug.pull()
        r.plug.plugged = True
    await sleep(11)
    board = r.board
    assert ({n: m.text for n, m in board.live.items()}, board.screen_on) == (
        {0: "A", 1: "B"},
        False,
    )
    # A reconnect alone is too little evidence to spend a flash write on.
    lost = how == "reconnect" and not board.old
    assert (board.brightness, board.image) == (100 if lost else 20, 3)


@virtual
async def test_a_clock_that_stands_still_is_no_power_loss():
    r = await rig(auto_sync_clock=True)
    reading = bytes.fromhex("10 02 00 00 08 66 00 01 01 06 00 00 00 10 03")
    obey = r.board._obey
    r.board._obey = lambda frame: reading if frame[5] == READ_CLOCK else obey(frame)
    await sleep(25)
    await r.submit(brightness=20)
    await sleep(200)
    assert (len(r.hex_data(BRIGHTNESS)), len(r.hex_data(0x47))) == (1, 2)


@virtual
async def test_refresh_repeats_text_gently_and_an_off_but_neither_an_on_nor_brightness():
    r = await rig()
    await r.submit(text="A", screen="ON", brightness=20)
    await sleep(310)
    assert [data[3] for data in r.hex_data(MESSAGE)] == [1, 0]
    assert (len(r.hex_data(SCREEN)), len(r.hex_data(BRIGHTNESS))) == (1, 1)
    await r.submit(screen="OFF")
    await sleep(300)
    assert r.hex_data(SCREEN) == [b"\1", b"\0", b"\0"]


@virtual
async def test_a_finite_repeat_is_sent_only_when_asked_for():
    r = await rig()
    await r.submit(text="once", repeat=2)
    await r.power_cut(30)
    await sleep(400)
    await r.restart()
    assert b"".join(r.sent).count(b"once") == 1
    await r.submit(text="once", repeat=2)
    await r.submit(text="once", repeat=2)
    assert b"".join(r.sent).count(b"once") == 3


@virtual
async def test_a_rejected_text_leaves_the_one_before_in_force():
    r = await rig()
    await r.submit(text="good")
    r.board.answer, r.board.only = 0x40, {MESSAGE}
    assert await r.status(text="bad") == "rejected"
    r.board.answer = None
    await r.power_cut(30)
    await sleep(11)
    assert (r.board.texts, r.sign.state["text"]) == ({0: "good"}, "good")


@virtual
async def test_a_first_text_that_is_rejected_switches_nothing_off():
    r = await rig()
    r.board.answer, r.board.only = 0x40, {MESSAGE}
    await r.submit(text="bad")
    await sleep(400)
    assert (len(r.hex_data(MESSAGE)), r.sign.state["text"]) == (1, None)


@pytest.mark.parametrize(("fault", "status"), [("answer", "error"), ("silent", "deferred")])
@virtual
async def test_a_value_is_given_up_after_three_failures(fault, status):
    r = await rig()
    r.board.only = {BRIGHTNESS}
    setattr(r.board, fault, 0x80)
    assert await r.status(brightness=5) == status
    await sleep(700)
    assert (len(r.hex_data(BRIGHTNESS)), r.sign.state["brightness"], r.sign.online) == (
        3,
        None,
        True,
    )


@virtual
async def test_an_unsupported_feature_is_offline_for_an_hour_but_text_never_is():
    r = await rig()
    r.board.answer, r.board.only = 0x20, {0x4E, MESSAGE}
    assert await r.status(relay_1="ON", text="A") == "unsupported"
    await sleep(3590)
    assert (r.sign.online, r.sign.available("relays"), r.sign.available("screen")) == (
        True,
        False,
        True,
    )
    await sleep(20)
    assert r.sign.available("relays")


@pytest.mark.parametrize(("fault", "code"), [("answer", 0x10), ("answer", 0x80), ("silent", 1)])
@virtual
async def test_the_link_test_serves_where_only_the_clock_fails(fault, code):
    r = Rig()
    await r.start()
    r.board.only = {READ_CLOCK}
    setattr(r.board, fault, code)
    for _ in range(200):
        await sleep(1)
        assert r.sign.online
    assert r.sign.available("clock") == (code != 0x10)
    assert r.sent[-1][5] == LINK_TEST


@pytest.mark.parametrize("ever_read", [True, False])
@pytest.mark.parametrize(("fault", "code"), [("answer", 0x10), ("answer", 0x40), ("silent", 1)])
@virtual
async def test_a_clock_that_failed_for_a_while_still_betrays_a_power_cut(fault, code, ever_read):
    r = await rig() if ever_read else Rig()
    r.board.only, healthy = {READ_CLOCK}, getattr(r.board, fault)
    setattr(r.board, fault, code)
    if not ever_read:
        await r.start()
    await sleep(25)
    assert await r.status(text="A") == "ok"
    await r.power_cut(0.1)
    setattr(r.board, fault, healthy)
    await sleep(45)
    assert (r.board.texts, r.sign.available("clock")) == ({0: "A"}, True)


@virtual
async def test_a_cut_cable_is_found_by_three_probes_and_the_link_is_made_anew(caplog):
    caplog.set_level(logging.INFO)
    r = await rig()
    r.board.silent = True
    while r.sign.online:
        await sleep(0.01)
    assert len(r.sent) in (4, 5)
    await sleep(600)
    assert r.plug.opens > 1
    await r.power_cut(1)
    r.board.silent = False
    await sleep(11)
    assert caplog.messages == ["s0 is offline: no reply from the sign", "s0 is online again"]


@virtual
async def test_reconnecting_backs_off():
    r = await rig()
    tries, open_ = [], r.plug.open
    r.plug.open = lambda receiver: (tries.append(now()), open_(receiver))[1]
    r.plug.pull()
    await sleep(60)
    gaps = [round(b - a, 2) for a, b in pairwise(tries)]
    assert (gaps == sorted(gaps), gaps[0] <= 0.5, gaps[-1], r.sign.online) == (True, True, 5, False)


@virtual
async def test_a_late_reply_is_not_credited_to_the_next_sign():
    r = await rig(2)
    r.boards[0].delay, r.boards[1].silent = 0.9, True
    results = await asyncio.gather(*(sign.submit({"pulse_1": 1}) for sign in r.signs))
    assert [result.status for result in results] == ["unconfirmed"] * 2


@virtual
async def test_an_echo_is_not_taken_for_a_reply():
    r = await rig(echo=True)
    assert await r.status(screen="OFF") == "ok"
    await r.submit(screen="ON")
    r.board.silent = True
    assert await r.status(screen="OFF") == "deferred"  # its echo equals a good reply


@pytest.mark.parametrize("dead", [1, 5])
@virtual
async def test_dead_signs_take_at_most_a_tenth_of_a_busy_line(dead):
    r = await rig(15, poll_interval=0.5)
    for board in r.boards:
        board.delay = 0.05
    for board in r.boards[:dead]:
        board.power_off()
    await sleep(30)
    began, before = now(), len(r.sent)
    while now() - began < 100:
        for sign in r.signs:
            sign.submit({"text": now()})
        await sleep(0.6)
    answered = sum(frame[2] > dead for frame in r.sent[before:])
    assert answered * 0.05 >= 89
    assert [sign.online for sign in r.signs] == [False] * dead + [True] * (15 - dead)


@virtual
async def test_a_fill_lasts_until_the_next_message_even_the_same_one():
    r = await rig(protocol="dabit_ascii")
    await r.submit(text="A", fill="cyan")
    await sleep(700)
    assert r.board.fill == (0, 255, 255)
    await r.submit(text="A")
    assert r.board.texts == {0: "A"}


@virtual
async def test_stopping_gives_every_waiting_command_its_result():
    r = await rig()
    r.board.delay = 0.2
    pending = [r.submit(pulse_1=1), r.submit(pulse_2=1), r.submit(text="A")]
    await sleep(0.1)
    await r.sign.stop()
    assert [result.result().status for result in pending] == ["ok", "offline", "deferred"]


@pytest.mark.parametrize("text", ["A", "B"])
@virtual
async def test_a_message_right_behind_a_fill_ends_it(text):
    r = await rig()
    await r.submit(text="A")
    await asyncio.gather(r.submit(fill="red"), r.submit(text=text))
    await sleep(1)
    assert (r.board.texts, f"<title>{text}<" in r.sign.preview()) == ({0: text}, True)


@virtual
async def test_front_ends_are_told_when_a_features_hour_is_over():
    r = await rig()
    r.board.answer, r.board.only = 0x10, {BRIGHTNESS}
    await r.submit(brightness=5)
    seen = []
    r.sign.on_change = lambda: seen.append(r.sign.available("brightness"))
    await sleep(3620)
    assert seen[-1] is True


@virtual
async def test_a_finite_repeat_that_fails_leaves_the_text_before_it_and_no_older_one():
    r = await rig()
    await r.submit(text="12 free")
    r.board.silent = True
    await sleep(60)
    r.submit(text="FULL")
    r.submit(text="Hello", repeat=1)
    r.board.silent, r.board.only, r.board.answer = False, {MESSAGE}, 0x40
    r.line.on_traffic = lambda frame, _: frame[5] == MESSAGE and setattr(r.board, "answer", None)
    await sleep(30)
    assert (r.board.texts, r.sign.state["text"]) == ({0: "FULL"}, "FULL")
