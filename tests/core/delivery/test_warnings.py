"""Warnings about what a passer-by would not see, and the kinds of all."""

import pytest

from led_sign import Buses, Sign, parse_settings
from led_sign.model import Warn, kind_of, kinds_of


@pytest.fixture
async def sign():
    sign = Sign(parse_settings("a", {"url": "simulator://"}))
    await sign.start(Buses())
    yield sign
    await sign.stop()


async def test_a_warning_has_a_kind_and_stays_a_plain_text_in_its_result(sign):
    result = await sign.submit({"text": "A", "font_size": 17})
    assert kinds_of(result.warnings) == [{"kind": "no_size", "wanted": "17", "used": "16"}]
    [warning] = result.as_dict()["warnings"]
    assert (warning, type(warning)) == ("font_size: the sign has no 17; using 16", str)


@pytest.mark.parametrize(
    ("command", "warned"),
    [
        ({"alert": "Door"}, True),
        ({"alert": {"text": "Door", "wake": True}}, False),
        ({"alert": "Door", "screen": "ON"}, False),
    ],
)
async def test_an_alert_on_a_dark_screen_warns(sign, command, warned):
    await sign.submit({"screen": "OFF"})
    result = await sign.submit(command)
    assert [kind_of(one) for one in result.warnings] == [Warn.SCREEN_OFF] * warned


@pytest.mark.parametrize(
    ("draft", "warned"),
    [
        ({"text": "Top\nBottom"}, True),
        ({"text": "Top"}, False),
        ({"text": "Top\nEnd", "align": "right"}, True),
        ({"slide": {"text": "Hi", "valign": "bottom"}}, True),
        ({"text": "Top\nBottom", "section": 1}, False),
        ({"rows": ["Top", "Bottom"]}, False),
        ({"alert": "Top\nBottom"}, False),
    ],
)
async def test_a_draft_warns_where_it_would_overprint_another_section(sign, draft, warned):
    await sign.submit({"text": "Low", "section": 1, "area": {"y": 16}})
    assert [kind_of(one) for one in sign.draft(draft)[1]] == [Warn.OVERPRINT] * warned
