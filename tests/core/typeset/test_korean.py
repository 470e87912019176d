"""Han characters and Korean signs that the font lacks."""

import pytest

from tests.core.typeset.test_symbols import seen
from tests.support.protocols import answering_protocols
from tests.support.virtual import virtual


@answering_protocols
@pytest.mark.parametrize(
    ("sent", "shown"),
    [
        ("賀 준공", "하 준공"),
        ("前 역장", "전 역장"),
        (["祝", {"text": " 개업", "color": "red"}], "축 개업"),
        ("女 李 老 (女) 來日 끝", "여 이 노 (여) 내日 끝"),
        (["男", "女 敬老 道路 끝"], "남녀 경로 도로 끝"),
        ("比率 先烈 確率 끝", "비율 선열 확률 끝"),
        ("駐車 不可 不在 變更 끝", "주차 불가 부재 변경 끝"),
        ("㈜한빛 ㉮ ㉠ ㈇ ㉼", "(주)한빛 (가) (가) (아) (참고)"),
        ("㈜ABC", "(주)ABC"),
        ("㈱ ㊗️ ㊛ ㈪ ㈠ ㋂ 끝", "(주) (축) (여) (월) (1) 3월 끝"),
        ("前 ㈱ 气", "Qian (Zhu) Qi"),
        ("气 끝", "Qi 끝"),
    ],
)
@virtual
async def test_han_characters_beside_hangul_are_read_in_korean(protocol, sent, shown):
    text, warning = await seen(sent, protocol=protocol)
    assert (text, "the font lacks" in warning) == (shown, True)


@virtual
async def test_a_han_character_that_the_sign_has_stays():
    assert await seen("2026年 3月 휴무") == ("2026年 3月 휴무", "")
    assert await seen("賀 ㈜준공ㆍ", charset="unicode") == ("賀 ㈜준공ㆍ", "")
    assert await seen("賀 준공", glyphs={"賀": 250}) == ("\ue0fa 준공", "")
    assert (await seen("2026年 3月 年末 휴무", user_font="none"))[0] == "2026년 3월 연말 휴무"


@virtual
async def test_a_module_spells_the_korean_reading_in_latin_letters():
    assert (await seen("賀 준공 ㈜ ㉮", protocol="ocs_comfile"))[0] == "Ha JunGong (Ju) (Ga)"


@pytest.mark.parametrize("dot", "ㆍᆞ·‧・･⸱⋅\N{GREEK ANO TELEIA}")
@virtual
async def test_a_middle_dot_is_a_dot(dot):
    sent = f"A{dot}B 3{dot}1"
    text, warning = await seen(sent)
    assert (text, warning.endswith("as '•'")) == ("A•B 3•1", True)
    for sign in ({"user_font": "none"}, {"protocol": "ocs_comfile"}):
        assert (await seen(sent, **sign))[0] == "A.B 3. 1"
