"""Each text stays for long enough to be read, as the board's own screen tells."""

from asyncio import sleep

import pytest

from tests.support.generation import both_generations
from tests.support.protocols import answering_protocols
from tests.support.screen import read, watched
from tests.support.virtual import Rig, rig, virtual

pytestmark = both_generations
LONG = "Please move the grey van from the loading bay now, as a delivery is waiting. Thx"
TOP, LOW = {"area": {"height": 16}}, {"area": {"y": 16}, "section": 1}


async def watching(**keys):
    r = Rig(**keys)
    r.board.characters = 100
    await r.start()
    return r, watched(r.board)


def cut_short(passes, section=0):
    return [one for one in passes if one.section == section and not one.whole]


@answering_protocols
@virtual
async def test_an_alert_without_a_duration_goes_by_once(protocol):
    r, passes = await watching(protocol=protocol)
    await r.submit(text="B", **LOW)
    result = await r.submit(alert=LONG)
    lap = r.board.playing[0][0].seconds
    assert (result.warnings, r.sign.state["alert"]["duration"]) == ((), pytest.approx(lap))
    await sleep(lap + 3)
    assert (LONG in read(r.board, passes), r.board.texts) == (True, {1: "B"})


@virtual
async def test_its_pass_counts_from_when_the_board_has_it_and_begins_anew_after_another():
    r, passes = await watching()
    r.board.silent = True
    r.submit(alert=LONG)
    await sleep(6)
    r.board.silent = False
    await sleep(14)
    await r.submit(alert={"id": "first", "text": "A", "priority": 1, "duration": 2})
    await sleep(25)
    assert (read(r.board, passes)[-2:], r.sign.state["alerts"]) == (["A", LONG], [])


@virtual
async def test_a_short_one_has_ten_seconds_and_a_duration_that_is_given_holds():
    r = await rig()
    await r.submit(alert="Door")
    await sleep(9.5)
    assert r.board.texts == {0: "Door"}
    await sleep(1)
    assert r.board.texts == {}
    [warning] = (await r.submit(alert={"text": LONG, "duration": 10})).warnings
    assert warning == "alert.duration: ends before the text has gone by, which takes 16 seconds"
    await sleep(10.5)
    assert r.board.texts == {}


@virtual
async def test_an_alert_that_does_not_interrupt_is_timed_from_the_end_of_the_pass():
    r, passes = await watching()
    await r.submit(text=LONG)
    await r.submit(alert={"text": "Door", "interrupt": False})
    await sleep(24)
    assert (read(r.board, passes), r.board.texts) == ([LONG, "Door"], {0: "Door"})


@answering_protocols
@virtual
async def test_an_update_lets_the_pass_end_and_then_the_newest_shows(protocol):
    r, passes = await watching(protocol=protocol)
    for number in range(30):
        slide = {"text": f"Free spaces on the second level: {number}"}
        assert await r.status(slide=slide) == "ok"
        await sleep(2)
    numbers = [int(text.rpartition(" ")[2]) for text in read(r.board, passes)]
    assert (cut_short(passes), numbers[0], numbers[1] > 2) == ([], 0, True)


@virtual
async def test_an_update_that_stands_does_not_cut_the_pass_either_but_the_next_shows_at_once():
    r, passes = await watching()
    for text in (LONG, "1", "2", "3"):
        await r.submit(slide=text)
        await sleep(1)
    await sleep(20)
    await r.submit(slide="4")
    assert (read(r.board, passes)[:2], r.board.texts) == ([LONG, "3"], {0: "4"})


@pytest.mark.parametrize(
    "keys", [{"slide": {"text": "new", "interrupt": True}}, {"text": "new", **LOW}]
)
@virtual
async def test_a_new_standing_text_interrupts_and_so_does_what_says_so(keys):
    r = await rig()
    await r.submit(slide=LONG)
    await sleep(1)
    await r.submit(**keys)
    assert "new" in r.board.texts.values()


@pytest.mark.parametrize("lengths", [(80, 30), (30, 80)])
@virtual
async def test_a_slide_that_is_updated_among_others_has_its_whole_pass(lengths):
    r, passes = await watching()
    await r.submit(slide={"id": "a", "text": "a" * lengths[0], "duration": 1})
    await r.submit(slide={"id": "b", "text": "b", "duration": 3})
    await sleep(1)
    await r.submit(slide={"id": "a", "text": "A" * lengths[1], "duration": 1})
    await sleep(45)
    assert read(r.board, passes)[:4] == ["a" * lengths[0], "b", "A" * lengths[1], "b"]


@answering_protocols
@pytest.mark.parametrize(
    "style",
    [
        {"effect": "scroll_up"},
        {"effect": "scroll_up", "hold": 0},
        {"effect": "scroll_down"},
        {"effect": "scroll_right"},
        {"effect": "static"},
        {"effect": "wipe_left"},
    ],
)
@virtual
async def test_a_slide_has_one_whole_pass_whichever_way_it_moves(protocol, style):
    r, passes = await watching(protocol=protocol, width=64)
    await r.submit(slide={"id": "rows", "text": "\n".join("ABCDEFGHIJKL"), **style})
    await r.submit(slide={"id": "next", "text": "next"})
    await sleep(60)
    assert read(r.board, passes)[:2] == [" ".join("ABCDEFGHIJKL"), "next"]


@answering_protocols
@virtual
async def test_slides_beside_a_scroll_neither_restart_it_nor_miss_their_turn(protocol):
    r, passes = await watching(protocol=protocol)
    for name in "abc":
        await r.submit(slide={"id": name, "text": name, "duration": 2, **LOW})
    await r.submit(text=LONG, **TOP)
    await sleep(2)
    passes.clear()
    for number in range(70):
        await r.submit(slide={"id": "c", "text": f"c{number}", "duration": 2, **LOW})
        await sleep(3)
    low = read(r.board, [one for one in passes if one.section == 1])
    order = "".join(text[0] for text in low).replace("cc", "c")
    assert (cut_short(passes), len(order) > 4, order in "abc" * 9) == ([], True, True)


@pytest.mark.parametrize("first", ["still", "scroll"])
@virtual
async def test_a_long_hold_does_not_stall_the_scroll_beside_it(first):
    r, passes = await watching()
    commands = [{"text": "Lobby", "hold": 40, **TOP}, {"text": "Welcome", "effect": 6, **LOW}]
    for command in commands if first == "still" else reversed(commands):
        await r.submit(**command)
    await sleep(1)
    passes.clear()
    assert await r.status(**commands[0]) == "ok"
    await sleep(20)
    assert r.board.texts == {0: "Lobby", 1: "Welcome"}
    assert {round(one.ended - one.began, 2) for one in passes} == {3.84}


@virtual
async def test_a_finite_repeat_leaves_the_state_when_the_board_has_ended_it():
    r, passes = await watching()
    await r.submit(pages=["Page"])
    await r.submit(text=LONG, repeat=2)
    await sleep(30)
    assert (r.sign.state["text"], r.board.texts) == (LONG, {0: LONG})
    await sleep(2)
    assert (r.sign.state["text"], r.board.texts, cut_short(passes)) == ("", {0: "Page"}, [])
    assert "<title>Page<" in r.sign.preview()


def notify(text, **keys):
    return {"id": "notify", "text": text, **keys}


@virtual
async def test_notifications_line_up_and_one_that_waits_is_not_added_again():
    r, passes = await watching()
    statuses = [await r.status(alert=notify(text)) for text in "ABCB"]
    assert statuses == ["ok", "queued", "queued", "queued"]
    assert [(a["id"], a["text"]) for a in r.sign.state["alerts"]] == [("notify", t) for t in "ABC"]
    await sleep(12)
    await r.restart()
    for text in ("B", "C", None):
        assert r.board.texts.get(0) == text
        await sleep(10)
    assert read(r.board, passes) == ["A", "B", "C"]


@virtual
async def test_a_notification_without_an_end_is_replaced_and_dismiss_ends_them_all():
    r = await rig()
    for alert in (notify("A", duration=0), notify("B"), notify("C"), {"id": "x", "text": "X"}):
        await r.submit(alert=alert)
    assert [alert["text"] for alert in r.sign.state["alerts"]] == ["B", "X", "C"]
    result = await r.submit(dismiss="notify")
    assert (result.warnings, r.board.texts, len(r.sign.state["alerts"])) == ((), {0: "X"}, 1)


@virtual
async def test_another_alert_finds_room_among_a_flood_of_notifications():
    r = await rig()
    statuses = [await r.status(alert=notify(number)) for number in range(33)]
    assert statuses[-2:] == ["queued", "busy"]
    assert await r.status(alert={"id": "door", "text": "Door"}) == "queued"
    texts = [alert["text"] for alert in r.sign.state["alerts"]]
    assert texts == ["0", "Door", *map(str, range(1, 31))]
    assert await r.status(alert={"id": "low", "text": "Low", "priority": -1}) == "busy"


@virtual
async def test_a_new_slide_in_a_dark_section_waits_for_the_pass_but_not_after_an_alert():
    r, passes = await watching()
    await r.submit(slide={"id": "long", "text": LONG, **TOP})
    await sleep(3)
    await r.submit(slide={"id": "new", "text": "new", **LOW})
    await sleep(14)
    assert (cut_short(passes), r.board.texts) == ([], {0: LONG, 1: "new"})
    await r.submit(alert={"text": "Door", "duration": 1})
    await sleep(2)
    assert r.board.texts == {0: LONG, 1: "new"}


@virtual
async def test_a_refresh_after_an_unseen_power_cut_does_not_wait_for_a_hold_of_hours():
    r = await rig(refresh_interval=60)
    await r.submit(text="A", hold="9 h", **TOP)
    await r.submit(text="B", **LOW)
    r.board.has_battery = True
    await r.power_cut(0.1)
    await sleep(61)
    assert r.board.texts == {0: "A", 1: "B"}


@virtual
async def test_an_alert_that_was_pre_empted_at_its_end_has_a_whole_pass_again():
    r, passes = await watching(protocol="dabit_modbus", gap=0.6)
    await r.submit(alert={"text": "\n".join("ABCDEF"), "effect": "scroll_up", "hold": 3})
    await sleep(10.8)
    await r.submit(alert={"id": "first", "text": "X", "priority": 1, "duration": 3})
    passes.clear()
    await sleep(30)
    assert read(r.board, passes)[-1] == "A B C D E F"
