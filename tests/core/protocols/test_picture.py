import asyncio

import pytest

from led_sign.protocols import DARK, picture_of
from led_sign.typeset.preview import dots
from tests.support.virtual import Rig, rig, virtual


def inked(board):
    rows = picture_of(board)
    return {(x, y) for y, row in enumerate(rows) for x, dot in enumerate(row) if dot.ink}


def colors(board):
    return {dot.color for row in picture_of(board) for dot in row}


def shape(char, size, left=0, top=0):
    return {(left + x, top + y) for x, y in dots.lit(char, size)}


async def showing(command, **keys):
    r = await rig(**keys)
    assert await r.status(**command) == "ok"
    await asyncio.sleep(0.1)
    return r


@pytest.mark.parametrize("protocol", ["dabit_hex", "dabit_ascii", "dabit_modbus"])
@virtual
async def test_letters_syllables_and_glyphs_are_in_their_cells(protocol):
    r = await showing({"text": "A가→"}, protocol=protocol)
    assert inked(r.board) == shape("A", 16) | shape("가", 16, 8) | shape("→", 16, 24)


@virtual
async def test_an_old_boards_size_14_is_narrow():
    r = await showing({"text": "A가", "font_size": 14}, firmware="old")
    assert inked(r.board) == shape("A", 12, 0, 2) | shape("가", 12, 6, 2)


@virtual
async def test_a_field_has_all_its_digits():
    r = await showing({"text": [{"field": "year"}]}, protocol="dabit_ascii")
    assert inked(r.board) == shape("2", 16) | shape("6", 16, 8)


@virtual
async def test_a_glyph_is_what_the_settings_say():
    r = await showing({"text": [{"glyph": 1}, {"glyph": 2}]}, glyphs={"♥": 1}, user_font="none")
    assert inked(r.board) == shape("♥", 16) | shape(dots.UNKNOWN_GLYPH, 16, 16)


@virtual
async def test_a_character_that_the_font_lacks_is_a_box():
    r = await showing({"text": "龘"}, charset="unicode")
    assert {(1, 1), (14, 14)} < inked(r.board)


@virtual
async def test_a_scroll_moves_and_keeps_to_its_area():
    r = await showing({"text": "W" * 20, "area": {"x": 16, "width": 32}})
    seen = set()
    for _ in range(20):
        await asyncio.sleep(0.13)
        seen.add(frozenset(inked(r.board)))
    assert len(seen) > 5
    assert {x for frame in seen for x, _ in frame} == set(range(16, 48))


@virtual
async def test_a_fill_dims_and_goes_dark_with_the_screen():
    r = await showing({"fill": "red"}, protocol="dabit_ascii")
    assert colors(r.board) == {(255, 0, 0)}
    r.board.brightness = 50
    assert colors(r.board) == {(178, 0, 0)}
    r.board.screen_on = False
    assert colors(r.board) == {DARK}


@pytest.mark.parametrize(("depth", "color"), [(8, (255, 255, 255)), (3, (255, 210, 31))])
@virtual
async def test_a_board_with_no_message_plays_diagonals(depth, color):
    board = Rig(colors=depth).board
    assert colors(board) == {DARK, color}
    assert len({(x + y) % 8 for x, y in inked(board)}) == 1
    board.power_off()
    assert colors(board) == {DARK}


@virtual
async def test_a_board_that_has_stored_a_larger_size_is_cut_to_its_panel():
    r = await rig(width=32, height=16)
    r.board.size = (2, 6)
    await r.submit(text="W" * 20, background="blue")
    await asyncio.sleep(3)
    assert [len(row) for row in picture_of(r.board)] == [32] * 16
