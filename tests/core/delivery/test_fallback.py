"""The board ends our messages when we fall silent, and only then."""

from asyncio import sleep

import pytest

from led_sign import InvalidInput, parse_settings
from tests.support.generation import both_generations
from tests.support.protocols import answering_protocols
from tests.support.screen import picture, watched
from tests.support.virtual import Rig, rig, virtual

pytestmark = both_generations
LONG = "Please move your car, it blocks the fire lane"
SCENES = {
    "still": [{"text": "42 free"}],
    "no hold": [{"text": "42 free", "hold": 0}],
    "long hold": [{"text": "42 free", "hold": "5 min"}],
    "blink": [{"text": "42 free", "effect": "blink"}],
    "wipe": [{"text": "42 free", "effect": "wipe_left"}],
    "scroll": [{"text": LONG}],
    "rows": [{"rows": ["42 free", LONG]}],
    "turns": [{"rows": list("ABCDEF")}],
    "beside": [
        {"text": "42", "area": {"height": 16}},
        {"text": LONG, "section": 1, "area": {"y": 16}},
    ],
}


async def leased(**keys):
    r = Rig(**{"fallback_after": 30, **keys})
    r.board.characters = 100
    return await r.start()


async def stays(r, seconds, sections):
    for _ in range(seconds * 4):
        await sleep(0.25)
        assert r.board.playing.keys() == sections
        assert r.board.live.keys() == sections


@answering_protocols
@pytest.mark.parametrize("scene", SCENES)
@virtual
async def test_nothing_lapses_or_restarts_while_we_live_and_all_ends_in_time_after(protocol, scene):
    r = await leased(protocol=protocol)
    for command in SCENES[scene]:
        assert await r.status(**command) == "ok"
    await sleep(3)
    passes, sections = watched(r.board), r.board.live.keys()
    cycle = max(show.seconds for show, _ in r.board.playing.values())
    await stays(r, 100, sections)
    assert {round(one.ended - one.began, 2) for one in passes} == {round(cycle, 2)}
    await r.sign.stop()
    await sleep(max(30, (2 if len(sections) == 1 else 4) * cycle))
    assert r.board.live == {}


@pytest.mark.parametrize("protocol", ["dabit_hex", "dabit_ascii"])
@pytest.mark.parametrize("scene", ["still", "rows", "slow"])
@pytest.mark.parametrize("wait", [1, 11, 21])
@virtual
async def test_a_new_page_count_ends_the_cycle_and_leaves_no_message_down(protocol, scene, wait):
    r = await leased(protocol=protocol)
    await r.submit(**SCENES.get(scene, [{"text": LONG, "speed": "slow"}])[0])
    await sleep(wait)
    sections = r.board.live.keys()
    assert await r.status(pages=["one", "two"]) == "ok"
    for _ in range(160):
        await sleep(0.25)
        assert r.board.live.keys() == sections


@pytest.mark.parametrize("fault", ["silent", "mute"])
@pytest.mark.parametrize("scene", ["still", "rows"])
@virtual
async def test_two_renewals_in_a_row_may_be_lost(fault, scene):
    r = await leased()
    await r.submit(**SCENES[scene][0], brightness=50)
    await sleep(3)
    passes, take, lost = watched(r.board), r.board._take, []

    def losing(frame):
        if frame[5] != 0x94 or len(lost) == 2:
            return take(frame)
        lost.append(fault == "mute" and take(frame))
        return b""

    r.board._take = losing
    await stays(r, 60, r.board.live.keys())
    lengths = {round(one.ended - one.began, 2) for one in passes}
    assert (len(lost), len(lengths), r.board.flash_writes) == (2, 1, 1)


@pytest.mark.parametrize("quiet", ["B", LONG * 2])
@virtual
async def test_a_busy_section_does_not_use_up_the_one_beside_it(quiet):
    r = await leased()
    await r.submit(text=quiet, section=1, area={"y": 16})
    for number in range(200):
        await r.submit(text=number, area={"height": 16})
        await sleep(0.1)
        assert r.board.playing.keys() == {0, 1}


@pytest.mark.parametrize("frames", range(1, 5))
@virtual
async def test_it_ends_in_time_whichever_frame_of_a_change_is_the_last(frames):
    r = await leased()
    await r.submit(text="42 free", area={"height": 16})
    take, heard = r.board._take, []
    r.board._take = lambda f: (heard.append(f), take(f))[1] if len(heard) < frames else b""
    r.submit(text=LONG, section=1, area={"y": 16})
    await sleep(30.5)
    await r.sign.stop()
    if frames > 2:
        await sleep(30)
    assert r.board.live == {}


@virtual
async def test_sections_that_run_apart_are_counted_apart():
    r = Rig(protocol="dabit_ascii", fallback_after=30, firmware="current")
    r.board.sections_apart = True
    await r.start()
    await r.submit(rows=["42 free", LONG])
    await stays(r, 100, {0, 1})


@virtual
async def test_an_alert_without_an_end_never_lapses_and_relays_are_not_touched():
    r = await leased()
    await r.submit(alert={"rows": ["FIRE", "Leave now"], "duration": 0, "relay": 1}, relay_2="ON")
    await r.sign.stop()
    await sleep(3600)
    assert (picture(r.board), r.board.relays) == (["FIRE", "Leave now"], {1: True, 2: True})


@virtual
async def test_a_hold_is_cut_with_a_warning_and_a_finite_repeat_ends_either_way():
    r = await leased()
    [warning] = (await r.submit(text="A", hold=40, repeat=20)).warnings
    assert warning == "hold: cut to 5 seconds, to fit fallback_after"
    await stays(r, 100, {0})
    await sleep(5)
    assert (r.board.live, r.sign.state["text"]) == ({}, "")


@virtual
async def test_fallback_text_is_stored_once_for_each_change_and_later_pages_win(caplog):
    r = await leased(fallback_text={"rows": ["Parking", "open"]})
    await sleep(5)
    writes = r.board.flash_writes
    await r.restart()
    assert (picture(r.board), r.board.flash_writes) == (["Parking", "open"], writes)
    await r.submit(pages=["Mine"])
    await r.restart()
    assert r.board.texts == {0: "Mine"}
    r.settings = [parse_settings("s0", {"url": "tcp://127.0.0.1:1", "fallback_text": "New"})]
    await r.restart()
    assert (r.board.texts, "diagonals" in caplog.text) == ({0: "New"}, False)


@virtual
async def test_without_a_known_page_the_log_says_what_will_show(caplog):
    caplog.set_level("WARNING", "led_sign")
    await rig(fallback_after=60)
    await sleep(200)
    assert caplog.text.count("white diagonals") == 1


@pytest.mark.parametrize(
    ("keys", "error"),
    [
        ({"fallback_after": 29}, "fallback_after: expected a number from 30 to 180"),
        ({"fallback_after": 60, "protocol": "ocs_comfile"}, "fallback_after: OCS"),
        ({"fallback_text": "A", "protocol": "dabit_modbus"}, "fallback_text: DABIT Modbus"),
        ({"fallback_text": {"text": [{"value": "a"}]}}, "fallback_text.text: cannot show a value"),
        ({"fallback_text": "x" * 600}, "fallback_text.text: takes"),
    ],
)
def test_what_cannot_be_done_is_refused_by_name(keys, error):
    with pytest.raises(InvalidInput, match=error):
        parse_settings("a", {"url": "COM3", **keys})


@pytest.mark.parametrize("scene", ["still", "rows"])
@virtual
async def test_a_renewal_does_not_have_front_ends_look_again(scene):
    r = await leased()
    await r.submit(**SCENES[scene][0])
    await sleep(20)
    changes, frames = [], len(r.hex_data(0x94))
    r.sign.on_change = lambda: changes.append(r.sign.state)
    await sleep(120)
    assert len(r.hex_data(0x94)) > frames + 5
    assert changes == []


@pytest.mark.parametrize("section", [1, 2, 3])
@virtual
async def test_a_lone_text_in_another_section_never_lapses(section):
    r = await leased(fallback_after=60)
    await r.submit(text="A", section=section)
    await stays(r, 300, {0, section})  # a blank in section 0 keeps the time
    await r.sign.stop()
    await sleep(60)
    assert r.board.live == {}


@virtual
async def test_rows_with_a_long_hold_take_a_few_frames_a_minute():
    r = await leased(fallback_after=60)
    await r.submit(rows=["A", "B"], hold=10)
    await stays(r, 300, {0})
    assert len(r.hex_data(0x94)) <= 25


@virtual
async def test_a_text_that_may_stay_longer_beside_another_says_for_how_long():
    r = await leased()
    assert (await r.submit(**SCENES["beside"][0])).warnings == ()
    [warning] = (await r.submit(**SCENES["beside"][1])).warnings
    seconds = int(warning.split("stay for ")[1].split()[0])
    await r.sign.stop()
    assert seconds > 30
    await sleep(seconds)
    assert r.board.live == {}


@pytest.mark.parametrize(
    ("protocol", "signs", "seconds", "least"),
    [
        ("dabit_modbus", 2, 30, 60),
        ("dabit_modbus", 4, 60, 90),
        ("dabit_modbus", 2, 60, None),
        ("dabit_modbus", 1, 30, None),
        ("dabit_hex", 4, 30, None),
    ],
)
@virtual
async def test_a_fallback_too_low_for_a_shared_modbus_line_is_warned_of(
    caplog, protocol, signs, seconds, least
):
    r = await rig(signs, protocol=protocol, fallback_after=seconds)
    await sleep(10)
    assert caplog.text.count("share this Modbus line") == (signs if least else 0)
    warnings = (await r.submit(text="A")).warnings
    assert [one.split("; ")[1] for one in warnings] == [f"set it to {least} or more"] * bool(least)


@pytest.mark.parametrize(("later", "left"), [(None, 0), (["Mine"], 1)])
@virtual
async def test_a_fallback_text_that_is_taken_out_goes_unless_other_pages_came(later, left):
    r = await leased(fallback_text="Welcome")
    await sleep(5)
    if later:
        await r.submit(pages=later)
    r.settings = [parse_settings("s0", {"url": "tcp://127.0.0.1:1"})]
    await r.restart()
    assert r.board.page_count == left
    writes = r.board.flash_writes
    await r.restart()
    assert r.board.flash_writes == writes
