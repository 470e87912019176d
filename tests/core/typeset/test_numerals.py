"""No stand-in changes a number."""

import random
import re

import pytest

from tests.core.typeset.test_symbols import seen
from tests.support.virtual import rig, virtual

WITHOUT_SYMBOLS = [{"user_font": "none"}, {"protocol": "ocs_comfile"}]
SIGNS = [{}, *WITHOUT_SYMBOLS]


@pytest.mark.parametrize("sign", SIGNS, ids=str)
@pytest.mark.parametrize(
    ("sent", "shown"),
    [
        ("2⅓ ⅓2 ⅓⅔", "2 1/3 1/3 2 1/3 2/3"),
        ("2¹⁄₂ 1²/₃ -⅓", "2 1/2 1 2/3 -1/3"),
        ("5³ 10⁻³ 5²³ 10⁻²", "5^3 10^-3 5^23 10^-2"),
        ("5³2 (1+2)³ 5.³", "5^3 2 (1+2)^3 5.^3"),
        ("101₂ 7₁₀ SO₄²⁻", "101_2 7_10 SO4^2-"),
        ("②3 3② ①② ❶.5", "(2)3 3(2) (1)(2) (1).5"),
        ("⒈5 5⒈ 84㎡2", "1. 5 5 1. 84m2 2"),
        ("5‰", "5permille"),
        ("1🔥2 1🔥🔥2 1.🔥5 1🔥,5 -🔥5", "1 2 1 2 1. 5 1 ,5 - 5"),
        ("1\u200d🔥2 1🏽2 1🔥\u200b2", "1 2 1 2 1 2"),
        ("1、2 1。5 1․5 ⁃5", "1, 2 1. 5 1. 5 - 5"),
        ("m³ CO₂ C₆H₁₂ ① A No.③", "m3 CO2 C6H12 1 A No.3"),
        ("١٢٫٥ −5 3–5 1\u200b2 1…5 1ˢᵗ", "12.5 -5 3-5 12 1...5 1st"),
    ],
)
@virtual
async def test_a_number_reads_the_same_in_one_span_and_in_many(sign, sent, shown):
    for text in (sent, [{"text": char} for char in sent]):
        assert (await seen(text, **sign))[0] == shown


@pytest.mark.parametrize("sign", SIGNS, ids=str)
@virtual
async def test_a_keycap_is_a_number_of_its_own(sign):
    assert await seen("1️⃣3 2️⃣ B", **sign) == ("(1)3 2 B", "")


@pytest.mark.parametrize("sign", WITHOUT_SYMBOLS, ids=str)
@virtual
async def test_symbols_of_the_user_font_keep_their_meaning_without_it(sign):
    assert (await seen("5² 2½ 2ⁿ m²", **sign))[0] == "5^2 2 1/2 2^n m2"
    assert (await seen("12μg 12㎍ 5Ω 5μΩ Ωμά", **sign))[0] == "12ug 12ug 5Ohm 5uOhm Oma"


@virtual
async def test_a_symbol_that_the_sign_has_stays():
    assert await seen("5² 2½ 2ⁿ") == ("5² 2½ 2ⁿ", "")
    assert await seen("2⅓ 5²³ ②3", charset="unicode") == ("2⅓ 5²³ ②3", "")
    assert (await seen("2🔥½ 5🔥²"))[0] == "2 ½ 5 ²"


@virtual
async def test_a_tilde_is_no_minus_on_a_module():
    assert (await seen("~5 3~5", protocol="ocs_comfile"))[0] == "- 5 3-5"


@virtual
async def test_a_field_counts_as_a_number():
    text, _ = await seen(["②", {"field": "hour"}, "🔥5"])
    assert (text[:3], text[-2:]) == ("(2)", " 5")


@virtual
async def test_the_warning_tells_what_is_shown():
    _, warning = await seen("2⅓ 5²³ ②3")
    assert warning.endswith("showing '⅓' as '1/3', '²³' as '^23', '②' as '(2)'")


# Each part, and the numbers that a reader finds in it.
PARTS = {"⅓": ["1", "3"], "¾": ["3", "4"], "②": ["2"], "⑫": ["12"], "❸": ["3"], "⒋": ["4"]}
PARTS |= {"⑸": ["5"], "6️⃣": ["6"], "㎥": ["3"], "³": ["3"], "²⁴": ["24"], "⁻¹": ["1"], "₁₀": ["10"]}
PARTS |= {"7": ["7"], "80": ["80"], "1.5": ["1.5"], "９": ["9"]}
PARTS |= {char: [] for char in "‰‱🔥🎉、。·ㆍ․ m"}
KINDS = dict.fromkeys(["7", "80", "1.5", "９"], "plain") | {"₁₀": "lowered"}
KINDS |= dict.fromkeys(["³", "²⁴", "⁻¹"], "raised")


@pytest.mark.parametrize("sign", SIGNS, ids=str)
@virtual
async def test_any_mixture_shows_the_numbers_that_were_sent(sign):
    chance, r = random.Random(1), await rig(width=512, **sign)
    for _ in range(300):
        parts = ["m"]
        for part in chance.choices([*PARTS], k=4):
            if KINDS.get(part, 0) != KINDS.get(parts[-1], 1):  # or the sender made one number
                parts.append(part)
        await r.submit(text=chance.choice([parts, "".join(parts)]))
        found = re.findall(r"[.,]?\d+(?:[.,]\d+)*", r.board.texts[0])
        assert found == [number for part in parts for number in PARTS[part]], parts
