"""Rows of cells, as a passer-by sees them."""

import random
from asyncio import gather, sleep
from itertools import combinations

import pytest

from tests.support.generation import both_generations
from tests.support.preview import Section, shape_of
from tests.support.protocols import answering_protocols
from tests.support.screen import colors_of, picture, read, screenfuls, stands_still, watched
from tests.support.virtual import Rig, rig, virtual

pytestmark = both_generations
LONG = "Please move your car, it blocks the fire lane"


async def started(**keys):
    r = Rig(**{"gap": 0, **keys})
    r.board.characters = 100
    return await r.start()


@answering_protocols
@pytest.mark.parametrize(
    ("message", "lines"),
    [
        ({"rows": [["B1", 42], ["B2", "만차"]]}, ["B1        42", "B2      만차"]),
        ({"rows": "B1\t42\r\nB2\t7\n"}, ["B1        42", "B2         7"]),
        ({"rows": [["A", "B", "C"], [1, 222, 33]]}, ["A    B     C", "1   222   33"]),
        ({"rows": ["Hi", "there"], "align": "right"}, ["          Hi", "       there"]),
        ({"rows": [{"text": "Hi", "align": "right"}, "you"]}, ["          Hi", "you"]),
        ({"rows": [[{"text": 1, "width": 4, "align": "right"}, 2]]}, ["   1       2"]),
        ({"rows": [["Visitors", 123], [1, "abcdefgh"]]}, ["Visitors 123", "1   abcdefgh"]),
        ({"rows": ["12가3456", LONG]}, ["12가3456", f"»{LONG}"]),
        ({"rows": [["Visitors", 1234], ["B2", 7]]}, ["»Visitors 1234", "B2         7"]),
        ({"rows": ["", "low"]}, ["low"]),
    ],
)
@virtual
async def test_cells_stand_in_columns_and_a_wide_row_scrolls_by_itself(protocol, message, lines):
    r = await started(protocol=protocol)
    result = await r.submit(**message)
    assert (result.status, result.warnings, picture(r.board)) == ("ok", (), lines)


@answering_protocols
@virtual
async def test_more_rows_than_the_screen_holds_take_turns_together(protocol):
    r = await started(protocol=protocol)
    assert (await r.submit(rows=[[f"B{n}", n * 11] for n in range(1, 6)])).warnings == ()
    seen = []
    for _ in range(4):
        await sleep(1)
        seen.append("".join(one.char for one in r.board.lit()))
        await sleep(2.06)
    assert seen == ["B111B222", "B333B444", "B555", "B111B222"]


@virtual
async def test_a_rows_style_goes_over_the_messages_and_its_background_fills_it():
    r = await rig(width=160, height=64)
    title = {"text": "FIRE", "font_size": 32, "background": "red", "color": "white"}
    await r.submit(
        rows=[title, ["Exit", {"text": "B", "color": "cyan"}]], color="green", align="center"
    )
    assert picture(r.board) == ["███FIRE███", "Exit               B"]
    assert [colors_of(r.board, text) for text in ("FIR", "xit", "B")] == [{7}, {2}, {6}]


@pytest.mark.parametrize(
    ("size", "rows", "height"),
    [
        ((160, 64), [["B1", 42], ["B2", "만차"]], 32),
        ((96, 32), [["♿", "🚗", "🚌", "🚶", "₩"], [1, 2, 3, 4, 5]], 12),
        ((96, 32), [["B1", 1]] * 6, 16),
        ((96, 32), ["A", LONG], 16),
    ],
)
@virtual
async def test_fit_is_the_largest_size_at_which_all_stand(size, rows, height):
    r = await rig(width=size[0], height=size[1])
    await r.submit(rows=rows, font_size="fit")
    assert screenfuls(r.board)[0][0].cell.height == height


@virtual
async def test_with_too_few_sections_nothing_is_lost_and_the_result_warns():
    r = await started(protocol="dabit_modbus", height=64)
    result = await r.submit(rows=[f"{n} is too wide for it" for n in range(4)])
    words = " ".join(line for n in range(2) for line in picture(r.board, n)).split()
    assert words == " ".join(f"{n} is too wide for it" for n in range(4)).split()
    assert any("no section to scroll in" in warning for warning in result.warnings)


@virtual
async def test_a_module_shows_the_rows_as_one_line():
    r = await rig(protocol="ocs_comfile")
    await r.submit(rows=[["B1", {"value": "b1"}], ["B2", 7]], values={"b1": 42})
    assert r.board.texts == {0: "B1 42 B2 7"}


@virtual
async def test_rows_cover_every_section_and_take_turns_in_section_0():
    r = await rig()
    await r.submit(text="low", section=3, area={"y": 16})
    await r.submit(slide={"id": "plain", "text": "top", "duration": 3})
    await r.submit(slide={"id": "board", "rows": ["one", "two"], "duration": 3})
    seen = []
    for _ in range(3):
        await sleep(1)
        seen.append(picture(r.board))
        await sleep(2)
    assert seen == [["top", "low"], ["one", "two"], ["top", "low"]]
    assert await r.status(rows=["A", "B"], remove_slide=True) == "ok"
    assert await r.status(text="hidden", section=2) == "queued"
    assert (picture(r.board), r.sign.state["showing"]) == (["A", "B"], "A\nB")


@virtual
async def test_a_result_is_ok_only_when_the_whole_picture_is_there_or_gone():
    r = await rig()
    r.board.delay = 0.3
    for command, lines in (
        ({"rows": ["one", "two"]}, ["one", "two"]),
        ({"alert": {"rows": ["12가3456", LONG]}}, ["12가3456", f"»{LONG}"]),
        ({"dismiss": True}, ["one", "two"]),
        ({"text": "plain"}, ["plain"]),
    ):
        assert (await r.status(**command), picture(r.board)) == ("ok", lines)


@virtual
async def test_a_picture_of_which_a_part_is_refused_gives_way_to_the_one_before():
    r = await rig()
    await r.submit(rows=["one", "two"])
    obey = r.board._obey
    r.board._obey = lambda frame: r.board._refuse(frame, 0x40) if b"bad" in frame else obey(frame)
    assert await r.status(rows=["new", "bad"]) == "rejected"
    await sleep(1)
    assert (picture(r.board), r.sign.state["text"]) == (["one", "two"], "one\ntwo")


@virtual
async def test_a_change_sends_only_the_sections_that_it_touches():
    r = await rig()
    await r.submit(rows=[LONG, ["B2", 17]])
    r.sent.clear()
    await r.submit(rows=[LONG, ["B2", 16]])
    assert [data[1] for data in r.hex_data(0x94)] == [1]


@virtual
async def test_an_alert_of_rows_goes_by_once_and_a_page_may_have_rows():
    r = await rig()
    passes = watched(r.board)
    await gather(
        r.submit(pages=[{"rows": [["B1", "--"], "closed"]}]),
        r.submit(alert={"rows": ["A", LONG * 2]}),
    )
    await r.restart()
    await sleep(20)
    assert (LONG * 2 in read(r.board, passes), picture(r.board)) == (
        True,
        ["B1        --", "closed"],
    )
    writes = r.board.flash_writes
    await r.submit(pages=[{"rows": [["B1", "--"], "closed"]}])
    assert (r.board.flash_writes, "B1 -- | closed" in r.sign.preview()) == (writes, True)


@pytest.mark.parametrize(
    ("command", "field"),
    [
        ({"rows": ["a"], "text": "b"}, "text"),
        ({"rows": ["a"], "section": 1}, "section"),
        ({"rows": ["a"] * 33}, "rows"),
        ({"rows": [["a"] * 17]}, "rows[0]"),
        ({"rows": ["a", [["b"]]]}, "rows[1][0]"),
        ({"rows": ["a", [{"value": "v", "when": [{"below": "x"}]}]]}, "rows[1][0].when[0].below"),
        (
            {"alert": {"rows": [{"cells": [{"text": "a", "unit": "m"}]}]}},
            "alert.rows[0].cells[0].unit",
        ),
        ({"alert": {"rows": []}}, "alert.rows"),
        ({"rows": ["a", "x" * 600]}, "rows"),
        ({"pages": [{"rows": [{"value": "v"}]}]}, "pages.0.rows"),
        ({"text": "a", "values": {"v": [1]}}, "values.v"),
        ({"values": {"v": "x" * 257}}, "values.v"),
        ({"values": {f"v{n}": n for n in range(65)}}, "values"),
    ],
)
@virtual
async def test_what_is_wrong_is_named_and_nothing_changes(command, field):
    r = await rig()
    before, r.sent[:] = r.sign.state, []
    result = await r.submit(**command)
    assert (result.status, result.field, r.sent, r.sign.state) == ("invalid", field, [], before)


def is_in_turns(r):
    return bool(r.sign.views.overview().rotations)


async def next_screenful(r):
    await sleep(3.2 if is_in_turns(r) else 0)


def check_one_screenful(r, rows):
    shows = [show for show, _ in r.board.playing.values()]
    assert not any(a.area.within(b.area) for a, b in combinations(shows, 2)), rows
    for number, show in enumerate(shows):
        lit = [one for screen in screenfuls(r.board, number) for one in screen]
        assert not stands_still(show.shown) or all(one.whole for one in lit), rows
        drawn = Section(r.sign.preview(), number).shapes((0, 0))
        assert {shape_of(one) for one in screenfuls(r.board, number)[0]} <= set(drawn)


@answering_protocols
@virtual
async def test_any_rows_are_whole_apart_and_where_the_preview_has_them(protocol, firmware):
    chance = random.Random(f"{protocol} {firmware}")
    words = [
        "A",
        "B1",
        "42",
        "만차",
        "주차장",
        "Visitors",
        "12가3456",
        "Go on to the next level",
        "",
    ]
    for _ in range(12):
        width, height = chance.choice([(64, 16), (96, 32), (128, 48), (160, 64), (192, 96)])
        r = await started(protocol=protocol, width=width, height=height)
        for _ in range(5):
            sizes = [None, None, None, 12, "fit", *[n for n in (20, 28) if n <= height]]
            rows = [
                {"cells": chance.choices(words, k=chance.choice([1, 2, 2, 3]))}
                | ({"font_size": size} if (size := chance.choice(sizes)) else {})
                for _ in range(chance.randint(1, 6))
            ]
            style = {
                "align": chance.choice(["left", "center", "right"]),
                "valign": chance.choice(["top", "middle"]),
            }
            result = await r.submit(rows=rows, **style)
            if "as laid out" in (result.message or "") or "V6 drops" in str(result.warnings):
                continue
            seen = ""
            for _ in range(len(r.sign.views.overview().rotations[0]) if is_in_turns(r) else 1):
                check_one_screenful(r, rows)
                seen += "".join(r.board.legible.values())
                await next_screenful(r)
            wanted = "".join("".join(cell for row in rows for cell in row["cells"]).split())
            assert "".join(seen.split()) == wanted, rows
        await r.sign.stop()
