"""What a board gets for a message."""

import unicodedata

import pytest

from tests.support.generation import both_generations
from tests.support.virtual import rig, virtual

pytestmark = both_generations


async def shown(settings=None, **message):
    r = await rig(**(settings or {}))
    result = await r.submit(**message)
    assert result.status == "ok", result
    return r.board.live[message.get("section", 0)], " ".join(result.warnings)


def attributes(message, *names):
    return [message.attributes[name] for name in names]


@virtual
async def test_auto_stands_still_if_the_text_fits_and_else_scrolls_in_a_centred_row():
    names = ("entry", "exit", "hold", "y_start", "y_end")
    still, _ = await shown(text="x" * 24)
    assert (attributes(still, *names), still.text) == ([1, 1, 4, 0, 0], "x" * 24)
    moving, _ = await shown(text="x" * 25)
    assert (attributes(moving, *names), moving.text) == ([6, 6, 0, 2, 6], "x" * 25 + " " * 12)


@pytest.mark.parametrize(
    ("text", "align", "expected"),
    [
        ("A\nB", "left", "A           B"),
        ("만차", "center", "    만차"),
        ("AB\r\nC\n", "right", "          AB           C"),
        ("A\nB\nC", "center", "A B C            "),
        ("A가나다라마바", "left", "A가나다라마 바"),
    ],
)
@virtual
async def test_newlines_and_alignment_are_made_of_blanks(text, align, expected):
    assert (await shown(text=text, align=align))[0].text == expected


@virtual
async def test_characters_that_the_font_lacks_get_stand_ins_and_a_warning():
    spans = [{"text": "Café → 21°C 똠 🙂西", "color": "red"}, {"text": "가", "color": "green"}]
    message, warnings = await shown({"width": 256}, text=spans)
    assert message.text.strip() == "Cafe \ue00f 21\ue0a4 Ttom \ue000서가"
    assert message.colors[:19] == [1] * 18 + [2]
    assert "'똠' as 'Ttom'" in warnings


@virtual
async def test_glyphs_unicode_and_font_groups():
    message, warnings = await shown({"glyphs": {"♥\ufe0f": 2}}, text="I♥")
    assert (message.text, warnings) == ("I\ue002", "")
    message, warnings = await shown({"charset": "unicode"}, text="A똠西")
    assert (message.text, message.attributes["charset"], warnings) == ("A똠西", 1, "")
    spans = [{"text": "A", "font_group": group, "color": "red"} for group in range(4)]
    assert (await shown(text=spans))[0].colors == [0x01, 0x09, 0x81, 0x89]


@virtual
async def test_decomposed_hangul_is_the_same_as_composed():
    assert await shown(text=unicodedata.normalize("NFD", "주차장")) == await shown(text="주차장")


@virtual
async def test_three_hundred_characters_are_shown_whole():
    assert (await shown({"firmware": "current"}, text="abc" * 100))[0].text.strip() == "abc" * 100


@pytest.mark.parametrize(
    ("color", "number"), [("Red", 1), ("#00c8ff", 6), ([250, 240, 10], 3), ("#101010", 0)]
)
@virtual
async def test_a_colour_is_a_name_or_the_nearest(color, number):
    assert (await shown(text="A", color=color))[0].colors == [number]


@pytest.mark.parametrize(
    ("message", "name", "value", "warned"),
    [
        ({"font_size": 25}, "font", 5, "font_size"),
        ({"hold": 100}, "hold", 89, "hold"),
        ({"effect": "bounce"}, "entry", 6, "effect"),
        ({"area": {"x": 5}}, "x_start", 1, "area"),
        ({"spacing": 2}, "entry", 1, "spacing"),
        ({"text": "x" * 30, "effect": "static"}, "entry", 1, "does not fit"),
    ],
)
@virtual
async def test_what_the_sign_lacks_is_approximated_with_a_warning(message, name, value, warned):
    got, warnings = await shown(**{"text": "A", **message})
    assert (got.attributes[name], warned in warnings) == (value, True)


@virtual
async def test_a_three_colour_sign_gets_no_blue():
    message, warnings = await shown({"colors": 3}, text="A", color="white")
    assert (message.colors, "no blue" in warnings) == ([3], True)


@virtual
async def test_keys_without_text_restyle_and_a_new_text_starts_from_the_defaults():
    r = await rig(defaults={"color": "green"})
    await r.submit(text="A", speed="fast")
    await r.submit(color="red")
    assert (r.board.live[0].colors, r.board.live[0].attributes["speed"]) == ([1], 10)
    await r.submit(text="B")
    assert (r.board.live[0].colors, r.board.live[0].attributes["speed"]) == ([2], 20)


@pytest.mark.parametrize("value", ["75", 75.0, " 75% "])
@virtual
async def test_brightness_is_understood_as_people_write_it(value):
    r = await rig()
    await r.submit(brightness=value)
    await r.submit(brightness=0)
    assert (r.board.brightness, r.board.screen_on) == (75, False)
