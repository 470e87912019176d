"""Sums and shares on a sign, and messages whose values are more than it can hold."""

from asyncio import sleep
from unittest.mock import patch

import pytest

from tests.support.screen import picture
from tests.support.virtual import rig, virtual

FREE = {"sum": [120, "-a", "-b", "0.5"], "stale_after": 60}


@virtual
async def test_a_sum_is_missing_while_any_part_is_and_outlasts_a_restart(caplog):
    r = await rig()
    await r.submit(text=FREE, values={"a": 20})
    assert picture(r.board) == ["--"]
    await sleep(30)
    await r.submit(values={"b": "0,5"})
    await r.restart()
    assert picture(r.board) == ["100"]
    await sleep(30)
    assert picture(r.board) == ["--"]
    for word in ("many", "more"):
        await r.submit(values={"a": word})
    assert caplog.text.count("The value a is not the number") == 1


@virtual
async def test_a_share_fills_a_bar_at_100_and_its_names_can_change():
    r = await rig()
    bar = {"sum": ["a", "-b"], "of": "plan", "as": "bar", "color": "green"}
    await r.submit(rows=[bar], values={"a": 30, "b": 10, "plan": 40, "A": 50, "B": 10, "PLAN": 40})
    assert picture(r.board) == ["█" * 6]
    r.sign.source_changed(str.upper)
    await sleep(1)
    assert picture(r.board) == ["█" * 12]


@pytest.mark.parametrize(
    ("span", "field"),
    [
        ({"sum": []}, "text.sum"),
        ({"sum": ["a"] * 33}, "text.sum"),
        ({"sum": ["a", True]}, "text.sum.1"),
        ({"sum": ["a"], "value": "a"}, "text"),
        ({"sum": ["a"], "as": "time"}, "text.sum"),
        ({"value": "a", "of": "b", "as": "duration"}, "text.of"),
        ({"text": "a", "of": 1}, "text.of"),
    ],
)
@virtual
async def test_a_wrong_sum_or_share_is_named(span, field):
    assert (await (await rig()).submit(text=span)).field == field


@pytest.mark.parametrize("protocol", ["dabit_hex", "dabit_ascii", "dabit_modbus"])
@virtual
async def test_the_half_of_the_day_in_korean_comes_from_us(protocol):
    r = await rig(protocol=protocol, timezone="Asia/Seoul")
    await r.submit(text={"field": "am_pm_korean"})
    assert "오후" in r.sign.preview()
    assert r.board.texts[0].strip() == "오후"


@virtual
async def test_time_since_ticks_and_changes_no_state():
    r = await rig(timezone="Asia/Seoul")
    await r.submit(text={"value": "since", "as": "elapsed"}, values={"since": "19:13"})
    state = r.sign.state
    await sleep(60.5)
    assert picture(r.board) == ["1:21"]
    assert r.sign.state == state


@virtual
async def test_what_cannot_fit_is_found_with_a_few_layouts():
    r, names = await rig(), [f"v{number}" for number in range(64)]
    await r.submit(rows=[[{"value": name} for name in names[at::32]] for at in range(32)])
    with patch.object(r.sign.driver, "picture", wraps=r.sign.driver.picture) as lay_out:
        result = await r.submit(values={name: name.ljust(256, "x") for name in names})
    assert 1 <= lay_out.call_count <= 4
    assert result.warnings


@virtual
async def test_many_slides_are_drawn_anew_in_stages_but_each_before_its_turn():
    r = await rig()
    for number in range(50):
        rows = [[number, {"value": "n"}], "-" * 12]
        r.submit(slide={"id": number, "rows": rows, "duration": 0.1})
    await sleep(2)
    with patch.object(r.sign.driver, "picture", wraps=r.sign.driver.picture) as lay_out:
        r.submit(values={"n": 777})
    assert lay_out.call_count < 30
    for _ in range(20):
        await sleep(0.13)
        assert picture(r.board)[0].endswith("777")
    assert r.sign.state["showing"].count("777") == 50
