"""A group's texts go out before its books are kept, and nothing else changes."""

from asyncio import gather, get_running_loop, sleep

import pytest

from led_sign import Sign
from led_sign.model import parse_command, style_defaults
from tests.support.generation import both_generations
from tests.support.virtual import Rig, rig, virtual

pytestmark = both_generations
FIRE = {"alert": {"text": "FIRE", "duration": 0}}
WAKING = {"alert": {"text": "FIRE", "duration": 0, "wake": True}}


def to_all(rigs, command):
    return Sign.submit_to_all([r.sign for r in rigs], parse_command(command))


def messages(r):
    return [frame for frame in r.board.frames if frame[5] == 0x94]


@virtual
async def test_every_sign_shows_the_alert_before_the_first_has_it_in_its_state():
    rigs = await gather(*(Rig(width=96 + 16 * (n % 2), address=n % 3).start() for n in range(60)))
    results = to_all(rigs, {"alert": {"text": "FIRE", "align": "right"}})
    assert not any(r.sign.state["alert"] for r in rigs)
    await sleep(0)
    assert [r.board.live[0].text for r in rigs] == [
        " " * (8 + n % 2 * 2) + "FIRE" for n in range(60)
    ]
    assert {result.status for result in await gather(*results)} == {"ok"}
    assert {(len(messages(r)), r.sign.state["showing"]) for r in rigs} == {(1, "FIRE")}


@pytest.mark.parametrize("before", [{}, {"text": "Welcome"}])
@virtual
async def test_an_alert_that_is_dismissed_before_its_books_are_kept_comes_down(before):
    r = await rig()
    if before:
        await r.sign.submit(before)
    [alert] = to_all([r], FIRE)
    assert await r.status(dismiss=True) == "ok"
    assert ((await alert).status, list(r.board.texts.values())) == (
        "superseded",
        [*before.values()],
    )
    assert any(b"FIRE" in frame for frame in messages(r))  # superseded, though it went out


@virtual
async def test_a_first_text_does_not_stay_when_the_one_that_overtook_it_is_refused():
    r = await rig()
    to_all([r], FIRE)
    await sleep(0)
    r.board.answer = 0x40
    pending = r.submit(alert="other")
    assert (await pending).status == "rejected"
    r.board.answer = None
    await sleep(30)
    assert (r.board.texts, r.sign.state["alerts"]) == ({}, [])


@pytest.mark.parametrize(
    ("before", "command"),
    [
        (FIRE, {"text": "covered"}),
        (FIRE, {"alert": {"id": "later", "text": "waits"}}),
        ({"slide": "A"}, {"text": "not its turn"}),
        ({"text": "same"}, {"text": "same"}),
        ({"text": "A"}, {"text": "B", "pulse_4": 1}),
        ({"text": "A"}, {"text": "x" * 600}),
    ],
)
@virtual
async def test_what_would_not_be_sent_does_not_go_ahead(before, command):
    r = await rig()
    await r.sign.submit(before)
    r.board.frames.clear()
    await to_all([r], command)[0]
    await sleep(1)
    assert messages(r) == []


@virtual
async def test_stopping_keeps_the_books_first():
    r = await rig()
    [result] = to_all([r], FIRE)
    await r.sign.stop()
    assert ((await result).status, "FIRE" in str(r.sign.dump())) in {
        ("ok", True),
        ("deferred", True),
    }


@virtual
async def test_a_lost_reply_to_a_frame_that_went_ahead_is_no_success():
    r = await rig()
    r.board.mute = True
    assert (await to_all([r], FIRE)[0]).status == "deferred"


@virtual
async def test_a_waking_alert_goes_ahead_to_a_screen_that_was_never_set():
    r = await rig()
    [result] = to_all([r], WAKING)
    await sleep(0)
    assert r.board.texts == {0: "FIRE"}
    assert (await result).status == "ok"
    assert (r.hex_data(0x41), r.board.texts) == ([b"\x01"], {0: "FIRE"})


@virtual
async def test_an_alert_that_went_ahead_of_its_screen_frame_and_is_then_refused_comes_down():
    r = await rig()
    await r.status(text="Welcome")
    [result] = to_all([r], WAKING)
    await sleep(0)
    r.board.answer = 0x40
    assert (await result).status == "rejected"
    r.board.answer = None
    await sleep(30)
    assert (r.board.texts, r.sign.state["alerts"]) == ({0: "Welcome"}, [])


@virtual
async def test_a_text_comes_back_when_its_like_overtakes_another_and_is_refused():
    r = await rig()
    await r.status(text="A")
    to_all([r], {"text": "B"})
    await sleep(0)
    r.board.answer = 0x40
    assert await r.status(text="A", expire_after=100) == "rejected"
    r.board.answer = None
    await sleep(5)
    assert (r.board.texts, r.sign.state["text"]) == ({0: "A"}, "A")


@virtual
async def test_a_text_that_went_ahead_comes_down_when_it_is_refused_in_a_new_default_style():
    r = await rig()
    await r.status(text="A")
    result = r.submit(text="B")
    r.sign.set_defaults(style_defaults({"color": "red"}))
    r.line.on_traffic = lambda *_: setattr(r.board, "answer", 0x40)
    assert (await result).status == "rejected"
    r.line.on_traffic, r.board.answer = lambda *_: None, None
    await sleep(5)
    assert (r.board.texts, r.sign.state["text"]) == ({0: "A"}, "A")


async def slow_group(count, seconds):
    """Keeping a sign's books takes this long."""
    rigs = await gather(*(rig() for _ in range(count)))

    def store():
        get_running_loop().clock.now += seconds

    for r in rigs:
        r.sign.on_store = store
        r.sent.clear()
    return rigs


@virtual
async def test_probes_that_fall_due_during_a_groups_books_come_one_poll_later():
    rigs = await slow_group(200, 0.04)
    await sleep(8)
    await gather(*to_all(rigs, FIRE))
    assert not any(r.hex_data(0x66) for r in rigs)
    await sleep(10)
    assert all(r.hex_data(0x66) for r in rigs)


@virtual
async def test_one_group_command_after_another_never_costs_two_probes_in_a_row():
    rigs = await slow_group(200, 0.04)
    for number in range(4):
        await gather(*to_all(rigs, {"text": f"{number}"}))
    assert all(r.hex_data(0x66) for r in rigs)
