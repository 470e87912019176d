"""Values and clock fields, on the board's screen."""

import time
from asyncio import sleep
from unittest.mock import patch

import pytest

from tests.support.generation import both_generations
from tests.support.protocols import every_protocol
from tests.support.screen import colors_of, picture, read, watched
from tests.support.virtual import EPOCH, rig, virtual

LONG = "Welcome to the car park of the station"
FREE = {
    "value": "b1",
    "color": "green",
    "stale_after": "10 min",
    "when": [{"below": 1, "text": "만차", "color": "red"}, {"below": 10, "color": "yellow"}],
}


# It is 19:13:21 on Tuesday 9 June 2026 in Seoul.
@pytest.mark.parametrize(
    ("value", "how", "text"),
    [
        (43.0, {}, "43"),
        ("43.0", {}, "43.0"),
        ("43.0", {"decimals": 0}, "43"),
        ("12E4", {}, "12E4"),
        ("10.30", {"unit": "h"}, "10.30h"),
        (0.1 + 0.2, {}, "0.3"),
        (1e-7, {}, "0.0000001"),
        ("6E+1", {"digits": 1}, "60"),
        ("0123", {}, "0123"),
        (12345678901234567, {}, "12345678901234567"),
        (2.5, {"decimals": 0}, "3"),
        (-0.04, {"decimals": 1, "unit": "C"}, "0.0C"),
        (-7, {"digits": 3}, "-007"),
        ("many", {"decimals": 1, "unit": "C"}, "--"),
        (True, {}, "true"),
        (12345678901.25, {"decimals": 2}, "12345678901.25"),
        (12345678901.25, {}, "12345678901.25"),
        (12500, {"thousands": True}, "12,500"),
        ("-1234567.5", {"thousands": True}, "-1,234,567.5"),
        ("21,5", {"decimals": 1}, "21.5"),
        ("1,200", {"decimals": 0}, "1200"),
        ("20.6 ℃", {"decimals": 0}, "21"),
        ("12가3456", {"decimals": 0}, "--"),
        ("3만", {"decimals": 0}, "--"),
        ("0,4", {"when": [{"below": 1, "text": "low"}]}, "low"),
        ("1A", {"when": [{"is": 1, "text": "one"}]}, "1A"),
        ("NaN", {"unit": "C"}, "--"),
        ("None", {"when": [{"below": 1, "text": "low"}]}, "--"),
        ("Unknown", {"when": [{"is": "unknown", "text": "?"}]}, "?"),
        ("None", {}, "None"),
        ("shut", {"unit": "!"}, "shut!"),
        ("202612251430", {"as": "time"}, "14:30"),
        (20260611, {"as": "days"}, "2"),
        ("2026-12-25 24:00", {"as": "time"}, "00:00"),
        ("0001-01-01T00:00:00Z", {"as": "time"}, "--"),
        ("19:00", {"as": "elapsed"}, "13:21"),
        ("20:00", {"as": "elapsed"}, "23:13:21"),
        ("2026-06-10", {"as": "elapsed"}, "0:00"),
        ("5 min", {"as": "duration"}, "--"),
        (2, {"of": 3}, "67%"),
        (2, {"of": "3", "decimals": 1, "unit": ""}, "66.7"),
        (2, {"of": 0}, "--"),
        (2, {"of": "plan"}, "--"),
        (30, {"of": 40, "when": [{"at_least": 75, "text": "good"}]}, "good"),
        ("{{ x }}/C1![", {}, "{{ x }}/C1!["),
        ("2026-06-09T22:40:00+00:00", {"as": "time"}, "07:40"),
        (EPOCH, {"as": "time"}, "19:13"),
        ("07:40:00", {"as": "time"}, "07:40"),
        (42, {"as": "time", "missing": "?"}, "?"),
        (2710.0, {"as": "duration"}, "45:10"),
        ("1:02:03", {"as": "duration"}, "1:02:03"),
        ("2026-06-09 19:15:00", {"as": "countdown"}, "1:39"),
        ("2020-01-01", {"as": "countdown"}, "0:00"),
        ("2026-01-01", {"as": "days", "unit": " days"}, "159 days"),
        ("2026-06-11", {"as": "days"}, "2"),
        (10, {"when": [{"above": 10, "text": "a"}, {"below": 10, "text": "b"}]}, "10"),
        (5, {"unit": "m", "when": [{"above": 1, "below": 9, "text": "mid"}]}, "mid"),
        (1, {"when": [{"at_least": 1, "at_most": 9, "text": "few"}]}, "few"),
        ("9", {"when": [{"at_least": 1, "at_most": 9, "text": "few"}]}, "few"),
        (9.5, {"when": [{"at_least": 1, "at_most": 9, "text": "few"}]}, "9.5"),
        (0, {"when": [{"at_least": 0, "at_most": 0, "text": "none"}]}, "none"),
        ("5.0", {"when": [{"is": 5, "text": "five"}]}, "five"),
        ("On", {"when": [{"is": True, "text": "Open"}]}, "Open"),
        ("x", {"when": [{"below": 1, "text": "FULL"}]}, "x"),
        (None, {"when": [{"below": 1, "text": "FULL"}]}, "--"),
    ],
)
@virtual
async def test_how_a_value_reads(value, how, text):
    r = await rig(protocol="dabit_ascii", width=160, timezone="Asia/Seoul")
    result = await r.submit(text=[{"value": "v", **how}], values={"v": value})
    assert (result.status, r.board.texts) == ("ok", {0: text})


@both_generations
@virtual
async def test_a_board_follows_its_value_through_its_rules_until_it_is_stale():
    r = await rig()
    await r.submit(rows=[["B1", FREE], ["B2", "--"]])
    for value, shown, color in ((42, "42", 2), (9, "9", 3), (0, "만차", 1)):
        r.sent.clear()
        assert await r.status(values={"b1": value}) == "ok"
        assert (picture(r.board)[0].split(), len(r.sent)) == (["B1", shown], 1)
        assert colors_of(r.board, shown.replace("2", "")) == {color}
    assert (r.sign.state["values"], r.sign.state["text"]) == ({"b1": 0}, "B1 만차\nB2 --")
    await sleep(400)
    await r.submit(values={"b1": 0})
    await r.restart(down_for=300)
    await sleep(298)
    assert picture(r.board)[0].split() == ["B1", "만차"]
    await sleep(2)
    assert picture(r.board)[0].split() == ["B1", "--"]


@pytest.mark.parametrize("behind", [0, 7200])
@virtual
async def test_a_value_that_went_stale_while_we_were_down_is_never_drawn(behind):
    r = await rig()
    await r.submit(text=[FREE], values={"b1": 42})
    r.sent.clear()
    clock = time.time
    await r.sign.stop()
    await sleep(700)
    with patch("time.time", lambda: clock() - behind):
        await r.restart()
        assert (r.board.texts, b"42" in b"".join(r.sent)) == ({0: "--"}, False)


@virtual
async def test_an_update_lets_the_scroll_end_but_another_rule_or_a_loss_does_not():
    r = await rig()
    passes = watched(r.board)
    await r.submit(rows=[["B1", FREE], LONG], values={"b1": 99})
    passes.clear()
    for value in range(98, 80, -1):
        await sleep(1)
        assert await r.status(values={"b1": value}) == "ok"
    assert (read(r.board, passes).count(LONG) > 0, all(one.whole for one in passes)) == (True, True)
    assert picture(r.board)[0].split() != ["B1", "81"]
    for value, shown in ((0, "만차"), (None, "--"), (50, "50")):
        await r.submit(values={"b1": value})
        assert picture(r.board)[0].split() == ["B1", shown]


@pytest.mark.parametrize(
    ("protocol", "value", "line"),
    [
        ("dabit_hex", 50, "Done ████"),
        ("dabit_hex", 1, "Done █"),
        ("dabit_hex", 99, "Done ██████"),
        ("dabit_hex", 250, "Done ███████"),
        ("dabit_modbus", 50, "Done ####---"),
    ],
)
@pytest.mark.parametrize("key", ["rows", "text"])
@virtual
async def test_a_bar_takes_the_spare_room(protocol, value, line, key):
    r, bar = await rig(protocol=protocol), {"value": "v", "as": "bar"}
    await r.submit(
        **{key: [["Done", bar]] if key == "rows" else ["Done ", bar]}, values={"v": value}
    )
    assert picture(r.board) == [line]


@virtual
async def test_a_value_that_the_sign_cannot_hold_is_missing_with_a_warning():
    r = await rig(protocol="dabit_modbus")  # 16 characters
    await r.submit(text=[{"value": "a"}, " ", {"value": "b"}], values={"a": 1, "b": 2})
    result = await r.submit(values={"b": "x" * 40})
    assert (result.status, r.board.texts) == ("ok", {0: "1 --"})
    assert result.warnings == ("values.b: the sign cannot hold it; shown as missing",)


@virtual
async def test_the_oldest_value_that_nothing_uses_makes_room():
    r = await rig(width=1024, height=64)
    await r.submit(text=[{"value": "v0"}], values={f"v{n}": n for n in range(64)})
    await r.submit(values={"new": 1})
    assert {"v0", "v1", "v2", "new"} & r.sign.state["values"].keys() == {"v0", "v2", "new"}
    await r.submit(text=[{"value": name} for name in r.sign.state["values"]])
    assert (await r.status(values={"more": 1}), await r.status(values={"v2": None})) == (
        "busy",
        "ok",
    )


@every_protocol
@virtual
async def test_clock_fields_work_on_every_sign_and_a_tick_stores_and_reports_nothing(protocol):
    r = await rig(protocol=protocol, timezone="Asia/Seoul")
    result = await r.submit(text=[{"field": "hour"}, {"field": "colon"}, {"field": "minute"}])
    await sleep(1)
    stored, state = r.stored[0], r.sign.state["text"]
    assert (result.warnings, state, r.board.texts) == ((), "--:--", {0: "19:13"})
    await sleep(40)
    assert (r.board.texts, "<title>19:14<" in r.sign.overview()) == ({0: "19:14"}, True)
    assert (r.stored[0] is stored, r.sign.state["text"]) == (True, state)


@virtual
async def test_a_countdown_ticks_to_its_end_and_warns_beside_a_scroll():
    r, countdown = await rig(), {"value": "end", "as": "countdown"}
    await r.submit(text=[countdown], values={"end": time.time() + 3})
    seen = []
    for _ in range(5):
        await sleep(0.5)
        seen.append((r.board.texts[0], r.sign.state["text"]))
        await sleep(0.5)
    assert seen == [(f"0:0{n}", "--:--") for n in (3, 2, 1, 0, 0)]
    result = await r.submit(rows=[countdown, LONG], values={"end": time.time() + 60})
    assert "seconds change only when its pass ends" in result.warnings[0]


@virtual
async def test_in_a_page_a_clock_that_the_board_cannot_keep_stays_dashes():
    r = await rig()
    result = await r.submit(pages=[[{"text": [{"field": "hour"}]}]])
    assert (r.board.texts, len(result.warnings)) == ({0: "--"}, 1)


@virtual
async def test_a_draft_has_the_signs_values_and_its_own_and_changes_neither():
    r = await rig()
    await r.submit(values={"a": 1})
    svg, _ = r.sign.draft({"rows": [[{"value": "a"}, {"value": "b"}]], "values": {"b": 2}})
    assert ("<title>1 2<" in svg, r.sign.state["values"]) == (True, {"a": 1})


@pytest.mark.parametrize(
    ("limits", "field"),
    [
        ({"above": 1, "at_least": 2}, "at_least"),
        ({"at_least": 5, "at_most": 4}, "at_most"),
        ({"at_least": 5, "below": 5}, "below"),
    ],
)
@virtual
async def test_limits_that_cannot_hold_are_named(limits, field):
    result = await (await rig()).submit(text=[{"value": "v", "when": [limits | {"text": "x"}]}])
    assert (result.status, result.field) == ("invalid", f"text.0.when[0].{field}")
