"""What has to wait, behind rows or for a sign that is away, and what it is told."""

from asyncio import sleep

from tests.support.generation import both_generations
from tests.support.screen import read, watched
from tests.support.virtual import rig, virtual

pytestmark = both_generations


@virtual
async def test_a_section_that_rows_cover_keeps_its_turn():
    r = await rig()
    top, bottom = {"area": {"height": 16}}, {"section": 1, "area": {"y": 16}}
    await r.submit(slide={"id": "hello", "text": "Hello", **top})
    await r.submit(slide={"id": "rows", "rows": ["A", "B"]})
    await r.submit(slide={"id": "open", "text": "Open", **bottom})
    await r.submit(slide={"id": "sale", "text": "Sale", **bottom})
    passes = watched(r.board)
    await sleep(120)
    assert {"Hello", "Open", "Sale"} <= set(read(r.board, passes))


@virtual
async def test_a_timed_alert_for_a_sign_that_is_away_says_how_long_it_waits():
    r = await rig()
    r.board.power_off()
    await sleep(120)
    timed = await r.submit(alert={"text": "Bell", "duration": 20})
    assert (timed.status, "kept for 20 seconds" in timed.message) == ("deferred", True)
    await sleep(21)
    assert r.sign.state["alerts"] == []
    endless = await r.submit(alert={"text": "Fire", "duration": 0})
    assert (endless.status, "seconds" in endless.message) == ("deferred", False)
