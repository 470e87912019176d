"""Every text is whole on the board, where the preview has it."""

import random
from itertools import product

import pytest

from tests.support.generation import both_generations
from tests.support.preview import Section, shape_of
from tests.support.protocols import answering_protocols
from tests.support.screen import GLYPHS, rows_of, screenfuls, stands_still
from tests.support.virtual import Rig, rig, virtual

pytestmark = both_generations
CASES = 120  # for each protocol and generation
WORDS = ["A", "B1", "42", "Exit", "Welcome", "Gewandhausplatz", "1,500", "x" * 13, "12가3456"]
WORDS += ["만차", "주차장", "진입", "환영합니다", "가", "→", "♿", "21℃", "←B2"]
CODES = {char: chr(0xE000 + number) for number, char in GLYPHS.items()}
SIGNS = [(32, 16), (64, 16), (96, 32), (128, 48), (160, 64), (192, 32), (384, 96), (416, 32)]
SIZES = [12, 14, 16, 16, 20, 24, 28, 32, 36, 44, 60, "fit", "fit"]
EFFECTS = ["auto"] * 4 + ["static", "scroll_left", "scroll_right", "scroll_up", "scroll_down"]


async def started(**keys):
    r = Rig(gap=0, **keys)
    r.board.characters = 100
    return await r.start()


def a_message(chance, width, height):
    spans = [
        {"text": word + chance.choice(["", " ", " ", " ", "  ", "\n"]), "color": color}
        for word in chance.choices(WORDS, k=chance.randint(1, 5))
        for color in [chance.choice(["red", "green", "white"])]
    ]
    x, y = 4 * chance.randrange(width // 8), 4 * chance.randrange(height // 16)
    areas = [{}, {}, {"x": x, "y": y}, {"x": x, "width": 4 * chance.randint(4, width // 8)}]
    area = chance.choice(areas)
    tallest = height - area.get("y", 0)
    sizes = [size for size in SIZES if size == "fit" or size <= tallest + 8]
    return {
        "text": spans,
        "area": area,
        "font_size": chance.choice(sizes),
        "effect": chance.choice([*EFFECTS, "wipe_left"]),
        "speed": chance.choice(["normal", "fast", 33]),
        "background": chance.choice(["black", "black", "blue"]),
        "align": chance.choice(["left", "center", "right"]),
        **chance.choice([{}, {}, {"valign": "middle"}, {"valign": "bottom"}]),
        **chance.choice([{}, {}, {"hold": 0}, {"hold": 3}, {"wrap": "character"}]),
    }


def read_in_one_cycle(board):
    """The characters that are wholly in view at some moment, in the order of the text."""
    show, _ = board.playing[0]
    if stands_still(show.shown):
        lit = [one for screenful in screenfuls(board) for one in screenful]
        return "".join(one.char if one.whole else "✂" for one in lit if one.char != " ")
    assert all(one.cell.width <= show.area.width for lit in screenfuls(board) for one in lit)
    return "".join(board.legible[0].split())


def agrees(section, offset, lit):
    left, top, width, height = section.box
    shapes, drawn = {shape_of(one) for one in lit if one.char != " "}, set(section.shapes(offset))
    in_view = {s for s in drawn if left <= s[0] < left + width and top <= s[1] < top + height}
    grounds = {
        (one.visible.x + x, one.visible.y + y): one.background
        for one in lit
        if one.background
        for x, y in product(range(one.visible.width), range(one.visible.height))
    }
    return in_view <= shapes <= drawn and section.grounds(offset) == grounds


def check_the_preview(board, svg):
    """As each screenful comes to rest, the preview has the same cells, and at the same time."""
    show, _ = board.playing[0]
    section = Section(svg)
    late = 0.07 * len(show.rests)  # the preview allows each hold a little more
    if section.seconds:
        assert -0.01 < section.seconds - show.seconds < late
    else:
        assert len(show.rests) == 1
    for rest, lit in zip(show.rests, screenfuls(board), strict=True):
        moments = (rest + ms / 1000 for ms in range(-10, round(1000 * late) + 10, 2))
        offsets = {section.offset(moment) for moment in moments}
        assert any(agrees(section, offset, lit) for offset in offsets), show.shown


@answering_protocols
@virtual
async def test_no_character_is_cut_or_lost_and_the_preview_agrees(protocol, firmware):
    chance, checked = random.Random(f"{protocol} {firmware}"), 0
    for _ in range(CASES // 6):
        (width, height), tells = chance.choice(SIGNS), chance.random() < 0.8
        charset = "unicode" if chance.random() < 0.2 else "ksx1001"
        r = Rig(protocol=protocol, gap=0, width=width, height=height, charset=charset)
        r.board.characters, r.board.tells = 100, tells
        await r.start()
        for _ in range(6):
            message = a_message(chance, width, height)
            if charset == "unicode":  # the preview has no dots for most of that font
                message["text"] = [s for s in message["text"] if s["text"].isascii()] or "가나다"
            result = await r.submit(**message)
            doubts = [warning for warning in result.warnings if "V6 drops" in warning]
            if doubts or "as laid out" in (result.message or ""):
                continue
            assert result.status == "ok", (message, result)
            text = "".join(r.sign.state["text"].split()).translate(str.maketrans(CODES))
            assert read_in_one_cycle(r.board) == text, (width, height, message, result)
            if not any(warning.endswith("not told which it is") for warning in result.warnings):
                check_the_preview(r.board, r.sign.preview())
                checked += 1
        await r.sign.stop()
    assert checked > CASES * 0.8


@answering_protocols
@virtual
async def test_a_centred_text_of_two_rows_keeps_its_second(protocol):
    r = await started(protocol=protocol)
    await r.submit(text="Hello\nworld", align="center")
    assert [row.strip() for row in rows_of(r.board)] == ["Hello", "world"]
    r = await started(protocol=protocol, width=160, height=64)
    await r.submit(text="주차장 만차 진입 금지", font_size="fit", align="center")
    assert " ".join(row.strip() for row in rows_of(r.board)) == "주차장 만차 진입 금지"


@pytest.mark.parametrize("protocol", ["dabit_hex", "dabit_ascii"])
@virtual
async def test_size_14_goes_by_the_generation_even_before_the_first_probe(protocol, firmware):
    r = Rig(protocol=protocol)
    r.board.power_off()
    await r.start()
    await r.submit(text="ABCDEFGHIJKLMNOP", font_size=14, wrap="character")
    r.board.power_on()
    await r.until_online()
    rows = ["ABCDEFGHIJKLMNOP"] if firmware == "old" else ["ABCDEFGHIJKL", "MNOP"]
    assert (rows_of(r.board), r.board.live[0].attributes["font"]) == (rows, 1)
    assert (await r.submit(text="AB", font_size=14)).warnings == ()


@pytest.mark.parametrize(
    ("text", "font"), [("Exit 3", 1), ("Exit 3\nto the left", 2), ("x" * 60, 2)]
)
@virtual
async def test_size_14_on_modbus_warns_and_keeps_to_what_reads_on_both(text, font):
    r = await started(protocol="dabit_modbus")
    [warning] = (await r.submit(text=text, font_size=14)).warnings
    assert (r.board.live[0].attributes["font"], warning.startswith("font_size")) == (font, True)


@pytest.mark.parametrize("size", [12, 14])
@virtual
async def test_a_small_text_has_a_background_only_on_a_current_board(size, firmware):
    r = await rig()
    result = await r.submit(text="A", font_size=size, color="black", background="yellow")
    [one] = r.board.lit()
    assert (one.char, one.color, one.background) == (
        "A",
        *((3, 0) if firmware == "old" else (0, 3)),
    )
    assert any("background" in warning for warning in result.warnings) == (firmware == "old")


@virtual
async def test_a_text_that_fits_the_screen_but_not_the_memory_scrolls():
    r = await rig(width=384, height=96)
    text = " ".join(["parking"] * 29)[:230]
    assert await r.status(text=text) == "ok"
    assert " ".join(" ".join(rows_of(r.board)).split()).replace(" ", "") == text.replace(" ", "")
    assert stands_still(r.board.live[0]) == r.board.old, "an old board holds 247 bytes either way"


@answering_protocols
@virtual
async def test_a_full_block_is_a_filled_cell(protocol):
    r = await started(protocol=protocol)
    result = await r.submit(text="██░", color="green")
    lit = [(one.char, one.cell.width, one.background) for one in r.board.lit()]
    shade = CODES["░"], 16, 0
    if protocol == "dabit_modbus":  # it has no backgrounds
        assert (lit, len(result.warnings)) == ([(CODES["▓"], 16, 0)] * 2 + [shade], 1)
    else:
        assert (lit, result.warnings) == ([(" ", 8, 2)] * 4 + [shade], ())
    check_the_preview(r.board, r.sign.preview())


@pytest.mark.parametrize("protocol", ["dabit_hex", "dabit_ascii"])
@pytest.mark.parametrize(("hold", "seconds"), [("2 min", 120), ("9 h", 32400), ("45 min", 1800)])
@virtual
async def test_a_hold_of_minutes_goes_by_the_generation(protocol, hold, seconds):
    r = await Rig(protocol=protocol).start()
    result = await r.submit(pages=[{"text": "A", "hold": hold}])
    assert r.board.playing[0][0].seconds == pytest.approx(seconds, abs=0.13)
    assert len(result.warnings) == (hold == "45 min")


@virtual
async def test_a_hex_board_that_will_not_tell_gets_no_hold_that_it_might_misread():
    r = Rig()
    r.board.tells = False
    await r.start()
    [warning] = (await r.submit(text="A", hold="2 min")).warnings
    assert (r.board.live[0].attributes["hold"], "generation" in warning) == (89, True)
