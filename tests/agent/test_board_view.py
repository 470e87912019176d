"""When the demo takes the board's own screen for another than the preview."""

import asyncio
import json

import pytest

from mqtt_agent.demo.board_view import differs, watch
from tests.support.virtual import rig, virtual

LONG = "방문을 환영합니다. Welcome to the car park."


@pytest.mark.parametrize(
    "command",
    [
        {"text": [{"text": "LED →\n", "color": "green"}, "어서오세요"], "align": "center"},
        {"text": LONG},
        {"text": "Hi", "background": "blue", "font_size": 12},
        {"text": "Low", "section": 1},
        {"text": " "},
        {"alert": {"text": "화재", "effect": "blink", "font_size": 32}},
        {"fill": "red"},
        {"fill": "black"},
        {"screen": "OFF"},
    ],
)
@virtual
async def test_a_board_that_has_obeyed_does_not_differ(command):
    r = await rig(firmware="current")
    await r.submit(text="Before")
    assert await r.status(**command) == "ok"
    assert not differs(r.board, r.sign)


@virtual
async def test_another_colour_differs():
    r = await rig()
    await r.submit(text="Hi", color="red")
    r.board._obey = lambda frame: b"\x10\x02\x00\x00\x02\x94\x00\x10\x03"
    assert await r.status(text="Hi", color="green") == "ok"
    assert differs(r.board, r.sign)


@virtual
async def test_the_view_comes_only_while_an_update_waits_for_a_pass():
    r, told = await rig(), []
    await r.submit(text="Before")
    watching = asyncio.create_task(watch(r.board, r.sign, told.append))
    r.board.delay = 0.3  # the board is ahead of the agent, but only for a moment
    await r.submit(text=LONG)
    await asyncio.sleep(2)
    assert told == []
    await r.submit(text="Next", interrupt=False)
    await asyncio.sleep(1.5)
    assert json.loads(told[-1])["doing"] == f"It plays: {LONG}"
    assert len(set(told)) > 2
    await asyncio.sleep(30)
    assert (told[-1], r.board.texts) == ("", {0: "Next"})
    watching.cancel()
