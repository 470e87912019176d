"""Symbols, look-alikes and emoji."""

import re
import unicodedata
from asyncio import sleep

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.generation import both_generations
from tests.support.protocols import answering_protocols, every_protocol
from tests.support.screen import GLYPHS
from tests.support.virtual import Rig, rig, virtual, virtual_runner

pytestmark = both_generations
PICTOGRAPHS = [*map(chr, range(0x2190, 0x2C00)), *map(chr, range(0x1F000, 0x1FB00))]
_PICTURES = {0xE000 + number: char for number, char in GLYPHS.items()}


async def seen(text, **settings):
    r = await rig(width=512, **settings)
    r.board.characters = 100
    await r.restart()
    result = await r.submit(text=text)
    return r.board.live[0].text.translate(_PICTURES), " ".join(result.warnings)


@answering_protocols
@virtual
async def test_every_standard_symbol_goes_out_as_its_glyph(protocol):
    r = await rig(protocol=protocol)
    for number, char in GLYPHS.items():
        result = await r.submit(text=char)
        assert (r.board.live[0].text, result.warnings) == (chr(0xE000 + number), ())


@answering_protocols
@pytest.mark.parametrize(
    ("sent", "shown"),
    [
        ("21.5°C 70 °F 45° 5°Celsius", "21.5℃ 70 ℉ 45° 5°Celsius"),
        ("← B1 ▶ ₩1,500", "← B1 ▶ ₩1,500"),
        ("⚠️ ▶️ ❤️ 💙 🚙 ⇨ 👍🏽 🚶‍♀️ 1️⃣", "⚠ ▶ ♥ ♥ 🚗 ➡ 👍 🚶 1"),
        ("ＦＵＬＬ！\u3000￦５", "FULL! ₩5"),
        ("12\N{MICRO SIGN}g 5\N{OHM SIGN}", "12μg 5Ω"),
    ],
)
@virtual
async def test_look_alikes_find_their_symbol_without_a_warning(protocol, sent, shown):
    assert await seen(sent, protocol=protocol) == (shown, "")


@every_protocol
@pytest.mark.parametrize(
    ("sent", "shown"),
    [
        ("🔥 FIRE 🔥", "FIRE"),
        (["🔥", " A 🎉🎉 B"], "A B"),
        ("🔥\nA🔥B", "AB"),
        ("🇰🇷 👨‍🚒x 🫪", None),
        ("🔥", " "),
    ],
)
@virtual
async def test_an_emoji_without_a_likeness_is_left_out(protocol, sent, shown):
    text, warnings = await seen(sent, protocol=protocol, user_font="none")
    assert (text.strip() or text, "left out" in warnings) == (shown or "x", True)


@pytest.mark.parametrize("emoji", ["👩", "👨", "👨‍🍳", "👩🏽‍⚕️", "👨‍👩‍👧", "👷", "🏗️", "🏃‍♀️", "🚸"])
@virtual
async def test_no_emoji_turns_into_a_pictogram_that_means_something_else(emoji):
    warning = f"text: the sign has nothing like '{emoji[0]}'; left out"
    assert await seen(f"{emoji} home") == ("home", warning)


@virtual
async def test_fire_and_the_car():
    assert await seen("🔥 FIRE 🚗") == ("FIRE 🚗", "text: the sign has nothing like '🔥'; left out")


@virtual
async def test_user_font_none_keeps_to_letters():
    text, warnings = await seen("21°C ← ▶ ⬆ ₩5 🚗", user_font="none")
    assert (text, "'°' as 'deg'" in warnings, "'🚗'; left" in warnings) == (
        "21degC < > ^ W5",
        True,
        True,
    )


@virtual
async def test_a_module_has_its_own_three_symbols():
    assert (await seen("➡️ ◀ ￦5", protocol="ocs_comfile"))[0] == "→ ← ₩5"


@pytest.mark.parametrize(
    ("own", "sent", "codes"),
    [
        ({"♥": 77}, "♥❤→", "\ue04d\ue04d\ue00f"),
        ({"★": 15}, "★→", "\ue00f>"),
        ({"❤": 2}, "❤♥", "\ue002\ue002"),
        ({"°": 77}, "°C", "\ue04dC"),
        ({"℃": 77}, "°C", "\ue04d"),
    ],
)
@virtual
async def test_a_signs_own_glyphs_win(own, sent, codes):
    r = await rig(glyphs=own)
    await r.submit(text=sent)
    assert r.board.live[0].text == codes


@pytest.mark.parametrize("how", ["scrap", "nothing"])
@virtual
async def test_a_board_that_answers_only_messages_gets_letters_from_its_first_text(how):
    r = Rig(protocol="dabit_ascii")
    r.board.only_messages = how
    await r.start()
    await sleep(20)
    assert await r.status(text="← B1") == "ok"
    assert (r.board.texts, "<title>&lt; B1" in r.sign.preview()) == ({0: "< B1"}, True)
    assert "'→' as '>'" in (await r.submit(text="→ B2")).warnings[0]
    await r.restart()
    await sleep(20)
    assert (r.board.texts, any(b"/U" in frame for frame in r.sent)) == ({0: "> B2"}, False)


@virtual
async def test_a_board_that_was_away_at_first_gets_its_symbols():
    r = Rig(protocol="dabit_ascii")
    r.board.power_off()
    await r.start()
    for text in ("← A", "→ B"):
        await r.submit(text=text)
        await sleep(10)
    r.board.power_on()
    await sleep(30)
    assert r.board.texts == {0: "\ue00f B"}


@pytest.mark.parametrize("sign", [{}, {"user_font": "none"}, {"protocol": "ocs_comfile"}])
@settings(max_examples=30)
@given(st.lists(st.characters() | st.sampled_from(PICTOGRAPHS), min_size=20, max_size=20))
def test_every_character_is_shown_stood_in_for_or_warned_of(sign, chars):
    async def check():
        r = await rig(width=512, **sign)
        for char in chars:
            warnings = " ".join((await r.submit(text=["<", char, ">"])).warnings)
            shown, kind = r.board.live[0].text[1:-1], unicodedata.category(char)
            assert not re.search(":.+:", shown)
            only_shapes_an_emoji = char in "\ufe0e\ufe0f\u20e3" or kind == "Sk"
            assert shown or "left out" in warnings or "showing" in warnings or only_shapes_an_emoji
            assert shown != "?" or char in "?？❓❔" or "as '?'" in warnings

    with virtual_runner() as runner:
        runner.run(check())
