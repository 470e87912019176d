"""Rows, size and place, as a passer-by sees them."""

from asyncio import sleep

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.generation import both_generations
from tests.support.protocols import answering_protocols
from tests.support.screen import bounds_of, rows_of, screenfuls, stands_still
from tests.support.virtual import Rig, rig, virtual, virtual_runner


async def board_with(sign=None, **message):
    r = Rig(**(sign or {}))
    r.board.characters = 100
    await r.start()
    result = await r.submit(**message)
    assert result.status == "ok", result
    return r.board


@answering_protocols
@pytest.mark.parametrize(
    ("message", "rows"),
    [
        ({"text": "Welcome to the lobby"}, ["Welcome to", "the lobby"]),
        ({"text": "Welcome to the lobby", "wrap": "character"}, ["Welcome to t", "he lobby"]),
        ({"text": "Welcome home dear guest"}, ["Welcome home", "dear guest"]),
        ({"text": "Car parking full", "align": "right"}, [" Car parking", "        full"]),
        ({"text": "To Gewandhausplatz"}, ["To Gewandhau", "splatz"]),
        ({"text": "방문을 환영합니다"}, ["방문을", "환영합니다"]),
        ({"text": "주차 요금은 선불입니다"}, ["주차 요금은", "선불입니다"]),
        ({"text": "지하 주차장은 만차입니다"}, ["지하 주차장", "은 만차입니", "다"]),
        ({"text": "지하 주차장은 만차임"}, ["지하 주차장", "은 만차임"]),
        ({"text": "Please collect tickets", "effect": "static"}, ["Please colle", "ct tickets"]),
        (
            {"text": "Please collect tickets", "effect": "scroll_up"},
            ["Please", "collect", "tickets"],
        ),
    ],
)
@virtual
async def test_rows_break_between_words(protocol, message, rows):
    if len(rows) > 2:
        message = {"effect": "static", **message}
    assert rows_of(await board_with({"protocol": protocol}, **message)) == rows


@virtual
async def test_auto_scrolls_rather_than_split_a_word():
    shown = (await board_with(text="Please collect tickets")).live[0]
    assert (shown.text.rstrip(), stands_still(shown)) == ("Please collect tickets", False)


@pytest.mark.parametrize(
    "text",
    [
        "Welcome to  the lobby",
        "  Welcome    the lobby",
        " Car parking is full",
        "Car parking full",
        "주차장 입구 오른쪽",
        "            Second row",
    ],
)
@virtual
async def test_a_text_that_breaks_well_stays_byte_for_byte(text):
    spans = [{"text": text, "color": "red"}]
    frames = [(await board_with(text=spans, wrap=how)).frames[-1] for how in ("word", "character")]
    assert frames[0] == frames[1]


@both_generations
@virtual
async def test_padding_gives_way_to_a_limit_even_one_that_is_learnt_later():
    r = Rig(protocol="dabit_modbus")  # its sections hold 16 characters
    r.board.power_off()
    await r.start()
    await r.submit(text="Welcome visitors")
    r.board.power_on()
    await sleep(30)
    assert rows_of(r.board) == ["Welcome visi", "tors"]
    r.sent.clear()
    assert await r.status(text="Welcome visitors") == "ok"
    await sleep(5)
    assert [frame for frame in r.sent if frame[1] == 0x10] == []


@answering_protocols
@pytest.mark.parametrize(
    ("width", "height", "size"), [(32, 16, 16), (96, 32, 32), (128, 48, 48), (112, 64, 56)]
)
@virtual
async def test_one_command_fills_signs_of_any_size_in_the_middle(protocol, width, height, size):
    sign = {"protocol": protocol, "width": width, "height": height}
    board = await board_with(sign, text="FULL", font_size="fit", align="center", valign="middle")
    size = min(size, 32) if protocol == "dabit_modbus" else size
    x, y = width // 2 - size, (height - size) // 2
    assert bounds_of(board) == (x, y, x + 2 * size, y + size)


@pytest.mark.parametrize(
    ("text", "size", "rows"),
    [("No entry", 32, ["No", "entry"]), ("Welcome", 24, ["Welcome"]), ("x" * 60, 16, ["x" * 60])],
)
@virtual
async def test_fit_keeps_words_whole_and_scrolls_below_16(text, size, rows):
    board = await board_with({"height": 64}, text=text, font_size="fit")
    assert (screenfuls(board)[0][0].cell.height, rows_of(board)) == (size, rows)


@pytest.mark.parametrize(("valign", "top"), [("top", 8), ("middle", 24), ("bottom", 40)])
@pytest.mark.parametrize("message", [{}, {"text": "x" * 60}, {"text": "x" * 60, "effect": 6}])
@virtual
async def test_valign_is_within_the_area(valign, top, message):
    message = {"text": "A", "area": {"y": 8, "height": 48}, "valign": valign, **message}
    assert bounds_of(await board_with({"height": 64}, **message))[1] == top


@pytest.mark.parametrize("background", ["black", "red"])
@pytest.mark.parametrize("size", [16, 20, 32, 48])
@pytest.mark.parametrize("text", ["A", "AB", "가A"])
@virtual
async def test_one_background_is_centred_to_4_pixels(text, size, background):
    message = {"text": text, "font_size": size, "background": background, "align": "center"}
    board = await board_with({"width": 128, "height": 48}, **message)
    left, _, right, _ = bounds_of(board)
    assert abs(left - (128 - right)) <= 4
    assert background == "black" or board.live[0].text == text


@virtual
async def test_a_text_that_cannot_be_read_is_warned_of():
    r = await rig(colors=3)
    for style in ({"color": "#000"}, {"color": "white", "background": "yellow"}):
        assert "cannot be read" in " ".join((await r.submit(text="A", **style)).warnings)
    assert (await r.submit(text="A", color="#7a0000")).warnings == ()


WORDS = st.text("ab.", min_size=1, max_size=14) | st.text("가나다", min_size=1, max_size=7)


@settings(max_examples=300)
@given(
    st.lists(
        st.tuples(WORDS, st.sampled_from([" ", " ", " ", "  ", "\n"])), min_size=1, max_size=6
    ),
    st.sampled_from([(96, 32), (64, 64), (160, 48)]),
    st.sampled_from(["left", "center", "right"]),
    st.sampled_from([14, 16, 20, 24, "fit"]),
)
def test_no_word_that_fits_a_row_is_split_while_auto_stands_still(words, sign, align, size):
    text, (width, height) = "".join(word + gap for word, gap in words).rstrip(), sign

    async def check():
        r = await rig(width=width, height=height)
        assert await r.status(text=text, align=align, font_size=size, valign="middle") == "ok"
        if not stands_still(r.board.live[0]):
            return
        lit = r.board.lit()
        assert "".join(one.char for one in lit if one.whole) == "".join(text.split())
        pitch = lit[0].cell.width // (1 if lit[0].char.isascii() else 2)
        columns, most = width // pitch // 2 * 2, height // lit[0].cell.height
        for word, _ in words:
            mine, lit = [one.cell for one in lit[: len(word)]], lit[len(word) :]
            if len({cell.y for cell in mine}) > 1 and sum(c.width for c in mine) <= columns * pitch:
                assert not word.isascii()
                assert rows_by_words(text, columns) > most

    with virtual_runner() as runner:
        runner.run(check())


def rows_by_words(text, columns):
    """At least this many rows are needed if no word that fits a row is split."""
    count = 0
    for line in text.split("\n"):
        count, used = count + 1, 0
        for word in line.split(" "):
            widths = [1 if char.isascii() else 2 for char in word]
            for width in [sum(widths)] if sum(widths) <= columns else widths:
                if width and used + width > columns:
                    count, used = count + 1, 0
                used += width
            used += 1
    return count
