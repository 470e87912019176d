"""A slide that changes while its frame is on the way."""

import asyncio

from tests.support.virtual import rig, virtual


@virtual
async def test_it_may_move_to_another_section():
    r, moved = await rig(), []
    slide = {"id": "a", "text": "Goes by", "effect": "scroll_left"}

    def move(frame):
        if frame.direction == "tx" and frame.data[5] == 0x94 and not moved:
            moved.append(r.submit(slide=slide | {"section": 0}))

    r.sign.on_frame = move
    r.submit(slide=slide | {"section": 1})
    await asyncio.sleep(20)
    assert (moved[0].result().status, r.board.texts) == ("ok", {0: "Goes by"})
