"""Who gets a shared line."""

from asyncio import create_task, get_running_loop, sleep

import pytest

from tests.support.virtual import rig, virtual


def now():
    return get_running_loop().time()


async def busy_line(idle=0):
    r = await rig(15)
    for board in r.boards:
        board.delay = 0.05

    async def keep_busy():
        while True:
            for sign in r.signs[: 15 - idle]:
                sign.submit({"text": now()})
            await sleep(0.4)

    r.task = create_task(keep_busy())
    await sleep(2.003)  # in the middle of an exchange
    return r


@pytest.mark.parametrize(
    ("command", "op"), [({"alert": {"text": "FIRE"}}, 0x94), ({"relay_1": "OFF"}, 0x4E)]
)
@pytest.mark.parametrize("dying", [0, 5])
@virtual
async def test_an_alert_or_a_relay_frame_waits_only_for_the_exchange_under_way(command, op, dying):
    r = await busy_line()
    for board in r.boards[:dying]:
        board.power_off()
    for number in range(5, 15):
        await sleep(0.737)
        r.sent.clear()
        assert (await r.signs[number].submit(command)).status == "ok"
        # A sign's own text that came before a relay command still goes before it.
        [*own, last] = [frame for frame in r.sent if frame[2] == number + 1]
        assert (last[5], r.sent[: len(own) + 1]) == (op, [*own, last])
        assert not (own and "alert" in command)


@virtual
async def test_an_alert_goes_before_its_own_signs_other_values():
    r = await busy_line(idle=1)
    r.signs[-1].submit({"brightness": 40})
    r.sent.clear()
    await r.signs[-1].submit({"alert": "FIRE"})
    assert b"FIRE" in r.sent[0]


@virtual
async def test_dying_signs_leave_most_of_the_line_and_are_found_in_two_minutes():
    r = await busy_line()
    for board in r.boards[:5]:
        board.power_off()
    r.sent.clear()
    await sleep(30)
    assert sum(frame[2] > 5 for frame in r.sent) * 0.05 >= 0.7 * 30
    await sleep(90)
    assert [sign.online for sign in r.signs] == [False] * 5 + [True] * 10


@virtual
async def test_one_lost_reply_does_not_cost_a_sign_its_turn():
    r = await busy_line(idle=1)
    r.boards[-1].mute = True
    assert (await r.signs[-1].submit({"text": "A"})).status == "deferred"
    r.boards[-1].mute, began = False, now()
    assert ((await r.signs[-1].submit({"text": "B"})).status, now() - began < 3) == ("ok", True)


@virtual
async def test_an_idle_sign_on_a_busy_line_is_still_probed():
    r = await busy_line(idle=1)
    r.boards[-1].power_off()
    await sleep(30)
    assert not r.signs[-1].online
