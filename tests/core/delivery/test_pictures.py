"""Drafts, the picture of all slides, `showing`, and what a sign offers to choose from."""

from asyncio import sleep

import pytest

from led_sign import InvalidInput
from led_sign.protocols import choices
from tests.support.protocols import every_protocol
from tests.support.virtual import rig, virtual

TEXT = {"text": [{"text": "Go ", "color": "red"}, "→ 🔥"], "align": "center"}


@every_protocol
@pytest.mark.parametrize("command", [TEXT, {"alert": TEXT}])
@virtual
async def test_a_draft_is_the_picture_and_the_warnings_to_come(protocol, command):
    r = await rig(protocol=protocol, defaults={"color": "green"})
    await r.submit(text="Low", section=1, area={"y": 16}, brightness=40)
    r.sent.clear()
    before = r.sign.state
    svg, warnings = r.sign.draft(command)
    await sleep(1)
    assert (r.sent, r.sign.state) == ([], before)
    assert warnings == list((await r.sign.submit(command)).warnings)
    assert (svg, "Go →" in svg) == (r.sign.preview(), True)


@virtual
async def test_a_draft_that_cannot_be_shown_says_why():
    r = await rig()
    for command in ({"text": "x" * 600}, {"pulse_1": 1}):
        with pytest.raises(InvalidInput, match=r"^text: "):
            r.sign.draft(command)


@virtual
async def test_no_turn_changes_the_overview_or_what_is_showing():
    r = await rig()
    await r.submit(text="Hello", slide={"id": "a", "text": "42 free", "duration": 2})
    seen = set()
    r.sign.on_change = lambda: seen.add((r.sign.overview(), r.sign.state["showing"]))
    await sleep(30)
    [(svg, showing)] = seen
    assert (showing, f"<title>{showing}<" in svg) == ("Hello | 42 free", True)
    await r.submit(alert="FIRE")
    assert (r.sign.overview(), r.sign.state["showing"]) == (r.sign.preview(), "FIRE")


@virtual
async def test_choices_are_only_what_this_sign_has():
    small = choices((await rig(colors=3, height=16, user_font="none")).sign.driver)
    assert (small["color"], small["symbols"]) == (["red", "green", "yellow"], [])
    assert small["background"] == ["black", "red", "green", "yellow"]
    assert (small["font_size"], "bounce" in small["effect"]) == (["fit", 12, 14, 16], False)
    assert choices((await rig(protocol="dabit_modbus")).sign.driver)["background"] == []
    module = choices((await rig(protocol="ocs_comfile")).sign.driver)
    assert {key for key, values in module.items() if values} == {"align", "effect", "symbols"}
