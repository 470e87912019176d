"""Alerts, slides and expiry, on virtual time."""

from asyncio import sleep

import pytest

from tests.support.generation import both_generations
from tests.support.protocols import every_protocol
from tests.support.virtual import rig, virtual

pytestmark = both_generations


async def watch(r, seconds):
    """Section 0, in the middle of each second."""
    seen = []
    for _ in range(seconds):
        await sleep(0.5)
        seen.append(r.board.texts.get(0, "-")[0])
        await sleep(0.5)
    return "".join(seen)


def alert(name, **keys):
    return {"id": name, "text": name, **keys}


slide = alert


@every_protocol
@virtual
async def test_a_covered_alert_comes_back_with_the_time_that_it_had_left(protocol):
    r = await rig(protocol=protocol, gap=0)
    await r.submit(text="T", alert=alert("A", duration=5))
    assert await watch(r, 2) == "AA"
    await r.submit(alert=alert("B", priority=1, duration=4))
    assert await r.status(alert=alert("C", duration=1)) == "queued"
    assert await watch(r, 10) == "BBBBAAACTT"


@virtual
async def test_an_id_sent_again_keeps_its_place_and_starts_its_time_anew():
    r = await rig()
    await r.submit(alert=alert("A", duration=3))
    await r.submit(alert=alert("B", duration=1))
    await sleep(2)
    await r.submit(alert=alert("A", text="Z", duration=3))
    assert await watch(r, 5) == "ZZZB-"


@virtual
async def test_only_an_alert_with_a_duration_tires_of_waiting():
    r = await rig()
    for one in (alert("fire", priority=9, duration=0), alert("bell"), alert("lift", duration=0)):
        await r.submit(alert=one)
    await sleep(301)
    await r.submit(dismiss="fire")
    assert (r.board.texts, len(r.sign.state["alerts"])) == ({0: "lift"}, 1)


@virtual
async def test_an_alert_covers_all_sections_wakes_the_screen_and_holds_its_relay():
    r = await rig()
    await r.submit(text="low", section=2, area={"y": 16}, screen="OFF")
    await r.submit(alert=alert("A", wake=True, relay=2))
    assert (r.board.texts, r.board.relays[2], r.sign.state["screen"]) == ({0: "A"}, True, "ON")
    result = await r.submit(text="new", section=2, screen="OFF", relay_2="OFF")
    assert set(result.results.values()) == {"queued"}
    assert (await r.status(pulse_2=1), r.board.relays[2]) == ("busy", True)
    await sleep(11)
    assert (r.board.screen_on, r.board.relays[2], list(r.board.live)) == (False, False, [2])
    assert r.board.live[2].text == "new"


@virtual
async def test_a_relay_that_was_on_before_an_alert_stays_on():
    r = await rig()
    await r.submit(relay_1="ON")
    await r.submit(alert=alert("A", relay=1))
    await sleep(11)
    assert r.board.relays[1]


@virtual
async def test_a_buzzer_is_silenced_if_its_alert_ended_while_we_were_down():
    r = await rig()
    await r.submit(alert=alert("A", relay=1))
    await r.restart(down_for=60)
    assert (r.board.texts, r.board.relays[1]) == ({}, False)


@virtual
async def test_slides_take_turns_with_the_standing_text_and_an_update_restarts_nothing():
    r = await rig()
    await r.submit(text="T", slide=slide("A", duration=2))
    await r.submit(slide=slide("B", duration=3))
    assert await watch(r, 8) == "TTTTTAAB"
    assert await r.status(slide=slide("B", text="b", duration=3)) == "ok"
    assert await r.status(slide=slide("A", text="a", duration=2)) == "queued"
    assert await watch(r, 8) == "bbTTTTTa"
    await r.submit(remove_slide="A")
    assert (await watch(r, 4), r.board.flash_writes) == ("bbbT", 0)


@virtual
async def test_a_slide_that_scrolls_gets_the_time_to_finish():
    r = await rig()
    await r.submit(slide=slide("A", text="A" * 100, duration=1))
    await r.submit(slide=slide("B", duration=1))
    assert await watch(r, 21) == "A" * 19 + "BA"  # ten widths of 96 pixels, at 20 ms


@virtual
async def test_the_rotation_goes_on_after_a_long_downtime():
    r = await rig()
    for name in "ABC":
        await r.submit(slide=slide(name, duration=2))
    await r.restart(down_for=6 * 10**6 + 1)
    assert await watch(r, 6) == "BBCCAA"


@pytest.mark.parametrize("kind", ["text", "slide", "alert"])
@virtual
async def test_a_value_stays_while_its_source_lives_and_no_longer(kind):
    r = await rig()
    keys = {"text": "V", "expire_after": 3}
    command = keys if kind == "text" else {kind: keys}
    for _ in range(3):
        await r.submit(**command)
        assert await watch(r, 2) == "VV"
    await r.submit(color="red")
    assert await watch(r, 2) == "V-"


@virtual
async def test_a_finite_repeat_does_not_return_after_an_alert():
    r = await rig()
    await r.submit(text="once", repeat=1)
    await r.submit(alert=alert("A", duration=1))
    assert await watch(r, 2) == "A-"


@virtual
async def test_limits_are_refused_but_a_higher_alert_evicts_the_lowest():
    r = await rig()
    for number in range(100):
        await r.submit(
            slide=slide(f"s{number}"), alert=alert(f"a{number % 32}", priority=number % 32)
        )
    for command in ({"slide": slide("more")}, {"alert": alert("more")}):
        result = await r.submit(**command, brightness=5)
        assert (result.status, result.field, r.board.brightness) == ("busy", *command, 100)
    assert await r.status(alert=alert("more", priority=1)) == "queued"
    assert {"a0", "more"} & {one["id"] for one in r.sign.state["alerts"]} == {"more"}


@virtual
async def test_a_finite_repeat_that_is_lost_does_not_leave_an_ended_alert_up():
    r = await rig()
    await r.submit(alert=alert("FIRE", duration=5), text="B", repeat=1)
    r.board.silent = True
    await sleep(5.2)
    r.board.silent = False
    await sleep(5)
    assert (r.board.texts, r.sign.state["text"]) == ({}, None)


@virtual
async def test_a_dismissed_alert_does_not_return_when_its_successor_is_rejected():
    r = await rig()
    r.board.delay = 0.05
    await r.submit(alert=alert("A"))
    r.submit(alert=alert("B", duration=0, priority=1))
    await sleep(0.01)
    r.submit(dismiss="B")
    r.board.answer = 0x40
    assert await r.status(alert=alert("B", text="bad", priority=1)) == "rejected"
    r.board.answer = None
    await sleep(1)
    assert [one["id"] for one in r.sign.state["alerts"]] == ["A"]


@virtual
async def test_the_blank_that_stands_for_screen_off_leaves_again():
    r = await rig(protocol="dabit_modbus")
    await r.submit(text="low", section=1, screen="OFF")
    await r.submit(screen="ON")
    assert list(r.board.live) == [1]


@virtual
async def test_a_deferred_text_that_an_alert_covers_is_in_the_state():
    r = await rig()
    r.plug.pull()
    assert await r.status(text="T") == "deferred"
    await r.submit(alert=alert("A", duration=0))
    r.plug.plugged = True
    await sleep(10)
    assert (r.board.texts, r.sign.state["text"]) == ({0: "A"}, "T")


@virtual
async def test_a_buzzer_is_silenced_even_if_a_crash_lost_its_alert():
    r = await rig()
    await r.submit(alert=alert("A", relay=1, duration=1))
    await sleep(2)
    r.sign.on_store = lambda: None
    await r.submit(alert=alert("A", relay=1, duration=0))
    await r.restart()
    assert (r.board.texts, r.board.relays[1]) == ({}, False)
