"""A fill, and a board with nothing to show."""

from asyncio import sleep

import pytest

from tests.support.generation import both_generations
from tests.support.virtual import rig, virtual

pytestmark = both_generations


@virtual
async def test_on_hex_a_fill_is_told_to_end_with_the_cycle_and_the_preview_follows():
    r = await rig()
    await r.submit(text="A")
    [warning] = (await r.submit(fill="red")).warnings
    assert "next cycle" in warning
    assert (r.board.fill, "<title>A<" in r.sign.preview()) == ((255, 0, 0), False)
    await sleep(3)
    assert (r.board.texts, "<title>A<" in r.sign.preview()) == ({0: "A"}, True)


@virtual
async def test_a_value_under_a_fill_that_ends_by_itself_is_queued_and_not_ok():
    r = await rig()
    await r.submit(text=[{"value": "free"}], values={"free": 40})
    await r.submit(fill="red")
    assert await r.status(values={"free": 40}) == "ok"
    assert await r.status(values={"free": 39}) == "queued"
    await sleep(3)
    assert (r.board.fill, r.board.texts) == (None, {0: "39"})


@virtual
async def test_behind_a_text_with_a_long_hold_it_stays():
    r = await rig()
    assert (await r.submit(text=" ", hold="10 min", fill="white")).warnings == ()
    await sleep(590)
    assert (r.board.fill, 'fill="#fff"' in r.sign.preview()) == ((255, 255, 255), True)


@pytest.mark.parametrize(
    ("colors", "color", "data", "led"),
    [
        ("256", "orange", "08 2F", "#ffb600"),  # BBGGGRRR: 00 101 111
        ("full", [0, 0, 90], "18 40", "#000055"),
        ("256", "green", "08 38", "#2bf04b"),
        ("8", "orange", "03 3F", "#ffd21f"),
    ],
)
@virtual
async def test_a_fill_has_256_colours_where_the_sign_has(colors, color, data, led):
    r = await rig(colors=colors)
    await r.submit(fill=color)
    assert r.hex_data(0x42) == [bytes.fromhex(f"{data} 00 00 00")]
    assert f'fill="{led}"' in r.sign.preview()


@virtual
async def test_without_a_page_the_board_plays_diagonals_and_a_blank_page_ends_them():
    r = await rig()
    [warning] = (await r.submit(pages=[])).warnings
    assert ('[" "]' in warning, r.board.plays_diagonals) == (True, True)
    assert "diagonals" in r.sign.preview()
    assert (await r.submit(pages=[" "])).warnings == ()
    assert (r.board.plays_diagonals, r.board.lit()) == (False, [])
    assert "diagonals" not in r.sign.preview()


@virtual
async def test_the_next_refresh_puts_a_fill_back_after_a_cut_that_went_unseen():
    r = await rig(protocol="dabit_ascii", refresh_interval=60)
    await r.submit(text="A")
    await r.submit(fill="red")
    r.board.has_battery = True
    await r.power_cut(0.1)
    await sleep(45)
    assert (r.board.fill, r.board.texts) == (None, {})
    await sleep(16)
    assert r.board.fill == (255, 0, 0)
