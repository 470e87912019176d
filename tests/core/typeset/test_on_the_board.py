"""What firmware V8 would hide, rush through, refuse or leave dark is sent so as to be read."""

from asyncio import sleep

import pytest

from led_sign.model.vocabulary import EFFECTS
from led_sign.model.warnings import Warn, kind_of
from tests.support.generation import both_generations
from tests.support.protocols import answering_protocols
from tests.support.screen import picture, read, watched
from tests.support.virtual import Rig, rig, virtual

controllers = pytest.mark.parametrize("protocol", ["dabit_hex", "dabit_ascii"])
LOW = {"section": 1, "area": {"y": 16}}
LONG = "Please move your car, it blocks the fire lane"
LEVELS = [[f"B{n}", n * 11] for n in range(1, 31)]
FOUR_SIZES = [{"text": f"R{size}", "font_size": size} for size in (12, 16, 20, 24)]


def kinds(result):
    return [kind_of(warning) for warning in result.warnings]


async def started(*, sections=4, tells=True, **keys):
    r = Rig(**keys)
    r.board.characters, r.board.sections, r.board.tells = 100, sections, tells
    return await r.start()


async def screens_within(r, seconds):
    """Each picture that stood for over two seconds, in their order."""
    looks = []
    for _ in range(seconds * 4):
        looks.append("".join(one.char for one in r.board.lit()))
        await sleep(0.25)
    steady = [look for at, look in enumerate(looks) if looks[at : at + 9] == [look] * 9]
    return [look for at, look in enumerate(steady) if look and steady[at - 1 : at] != [look]]


def in_pairs(rows):
    cells = ["".join(map(str, row)) for row in rows]
    return ["".join(cells[at : at + 2]) for at in range(0, len(cells), 2)]


@answering_protocols
@both_generations
@pytest.mark.parametrize("count", [6, 30])
@virtual
async def test_every_row_has_its_turn(protocol, count):
    r = await started(protocol=protocol)
    result = await r.submit(rows=LEVELS[:count])
    assert (result.status, result.warnings) == ("ok", ())
    wanted = in_pairs(LEVELS[:count])
    assert (await screens_within(r, 70))[: len(wanted) + 1] == [*wanted, wanted[0]]
    assert r.board.live.keys() == {0}


@answering_protocols
@both_generations
@pytest.mark.parametrize("kind", ["alert", "slide"])
@virtual
async def test_rows_that_go_a_screenful_at_a_time_are_all_read_before_the_next_message(
    protocol, kind
):
    r = await started(protocol=protocol)
    await r.submit(text="after")
    r.submit(**{kind: {"rows": LEVELS}})
    seen = await screens_within(r, 80)
    first = seen.index("B111B222")
    assert seen[first : first + 16] == [*in_pairs(LEVELS), "after"]


@virtual
async def test_such_rows_begin_anew_after_an_alert_and_their_values_change_at_once():
    r = await rig()
    await r.submit(rows=[["B1", {"value": "b1"}], *LEVELS[1:]])
    await sleep(10)
    await r.submit(alert={"text": "Door", "duration": 2})
    await sleep(2.5)
    await r.submit(values={"b1": 7})
    assert picture(r.board) == ["B1         7", "B2        22"]
    await sleep(3)
    assert picture(r.board) == ["B3        33", "B4        44"]


@virtual
async def test_the_draft_and_the_overview_of_such_rows_have_them_all():
    r = await rig()
    draft, _ = r.sign.draft({"rows": LEVELS})
    await r.submit(rows=LEVELS)
    assert "B30 330" in draft
    assert r.sign.overview() == draft


@virtual
async def test_a_page_cannot_go_a_screenful_at_a_time():
    result = await (await rig()).submit(pages=[{"rows": LEVELS}])
    assert (result.status, result.field) == ("invalid", "pages.0.rows")


@pytest.mark.parametrize(("characters", "sections"), [(100, {0}), (16, {0, 1})])
@virtual
async def test_rows_take_as_few_sections_as_their_frames_allow(characters, sections):
    r = Rig(protocol="dabit_modbus")
    r.board.characters = characters
    await r.start()
    await r.submit(rows=LEVELS[:2])
    assert r.board.live.keys() == sections
    assert picture(r.board) == ["B1        11", "B2        22"]


@answering_protocols
@both_generations
@pytest.mark.parametrize("defaults", [{}, {"font_size": 32}])
@virtual
async def test_low_rows_can_be_ended(protocol, defaults):
    r = await started(protocol=protocol, defaults=defaults)
    rows = [{"text": "FIRE", "font_size": 20}, {"text": "Use the stairs", "font_size": 12}]
    await r.submit(alert={"rows": rows, "duration": 0})
    assert (await r.status(dismiss=True), r.board.live) == ("ok", {})
    await r.submit(rows=["one", LONG], font_size=12)
    assert (await r.status(text=""), r.board.live) == ("ok", {})


@answering_protocols
@both_generations
@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("first", "second"),
    [
        ({"text": "Top"}, {"text": "Low", **LOW}),
        ({"text": LONG, "valign": "top"}, {"text": "Low", **LOW}),
        ({"text": "Low", "area": {"y": 16}}, {"text": "Top", "section": 1}),
        ({"text": LONG, "area": {"y": 16}}, {"text": "Top", "section": 1}),
        ({"text": "Left"}, {"text": "Right", "align": "right", "section": 2}),
    ],
)
@virtual
async def test_two_sections_both_show(protocol, first, second, order):
    r = await started(protocol=protocol)
    for command in (first, second)[::order]:
        result = await r.submit(**command)
        assert (result.status, result.warnings) == ("ok", ())
    assert list(r.board.texts.values()) == [first["text"], second["text"]]


@both_generations
@virtual
async def test_or_the_result_warns():
    r = await rig()
    await r.submit(text="Two\nrows")
    assert kinds(await r.submit(text="Low", **LOW)) == [Warn.OVERPRINT]


@controllers
@both_generations
@virtual
async def test_the_sections_of_a_page_both_show(protocol):
    r = await rig(protocol=protocol)
    await r.submit(pages=["Top"])
    assert (await r.submit(pages=[["Top", {"text": "Low", **LOW}]])).warnings == ()
    assert r.board.texts == {0: "Top", 1: "Low"}


@answering_protocols
@both_generations
@pytest.mark.parametrize(
    "top", [None, {"text": "Top"}, {"text": "Top", "effect": "scroll_left", "speed": 5}]
)
@pytest.mark.parametrize(
    ("keys", "warned"),
    [
        ({"text": LONG, "effect": "static"}, [Warn.NO_TURNS]),
        ({"text": "a\nb\nc", "effect": "scroll_up"}, [Warn.NO_TURNS]),
        ({"text": "Low", "effect": "wipe_left", "hold": 4}, []),
        ({"text": "Low", "effect": "scroll_up"}, [Warn.NO_EXIT]),
        ({"text": "Low", "exit_effect": "wipe_left"}, [Warn.NO_EXIT]),
    ],
)
@virtual
async def test_a_text_in_another_section_than_0_gets_its_time(protocol, top, keys, warned):
    r = await started(protocol=protocol)
    if top:
        await r.submit(**top)
    assert kinds(await r.submit(**keys, **LOW)) == warned
    passes = watched(r.board)
    await sleep(40)
    assert " ".join(keys["text"].split()) in read(r.board, passes)
    await r.submit(text="", section=1)
    await sleep(2)
    assert r.board.live.keys() == ({0} if top else set())


@controllers
@both_generations
@virtual
async def test_a_finite_repeat_in_another_section_lasts_its_holds_and_then_the_page_is_back(
    protocol,
):
    r = await rig(protocol=protocol)
    await r.submit(pages=["Page"])
    await r.submit(text="Low", repeat=3, hold=4, **LOW)
    await sleep(11)
    assert r.board.texts == {1: "Low"}
    await sleep(3)
    assert r.board.texts == {0: "Page"}


@answering_protocols
@both_generations
@pytest.mark.parametrize(
    ("keys", "height", "warned"),
    [
        ({"font_size": 32, "area": {"height": 20}}, 20, Warn.TOO_TALL),
        ({"area": {"y": 20}}, 12, Warn.TOO_TALL),
        ({"font_size": 12, "area": {"y": 28}}, 12, Warn.AREA_FITTED),
    ],
)
@virtual
async def test_a_font_is_made_to_fit_its_area(protocol, keys, height, warned):
    r = await started(protocol=protocol)
    assert kinds(await r.submit(text="A", **keys)) == [warned]
    [one] = r.board.lit()
    assert (one.whole, one.cell.height) == (True, height)


@answering_protocols
@both_generations
@pytest.mark.parametrize("text", ["Hello", "Hello there, and welcome to the car park"])
@virtual
async def test_every_effect_can_be_read_and_lasts_as_long_as_we_reckon(protocol, text):
    r = await started(protocol=protocol, gap=0)
    for effect in (*EFFECTS, 10, 99):
        for keys in ({"effect": effect}, {"effect": "static", "exit_effect": effect}):
            assert await r.status(text=text, **keys) == "ok"
            assert r.board.texts[0].replace(" ", "") == text.replace(" ", ""), keys
            [layout], (show, _) = r.sign.screen().layouts, r.board.playing[0]
            assert -0.01 < layout.cycle_seconds - show.seconds < 0.2 + 4 * (effect == "turn_3d")


@pytest.mark.parametrize(
    ("protocol", "effect", "on_old", "warned"),
    [
        ("dabit_hex", "none", 1, []),
        ("dabit_ascii", "scroll_left_up", 6, [Warn.DARK_EFFECT]),
        ("dabit_ascii", "curtain_vertical_split", 26, [Warn.DARK_EFFECT]),
    ],
)
@virtual
async def test_only_a_board_that_is_known_to_be_current_gets_what_v8_leaves_dark(
    protocol, effect, on_old, warned, firmware
):
    for tells in (True, False):
        r = await started(protocol=protocol, tells=tells)
        result = await r.submit(text="A", effect=effect)
        as_asked = firmware == "current" and tells
        assert r.board.live[0].attributes["entry"] == (EFFECTS[effect] if as_asked else on_old)
        assert kinds(result) == ([] if as_asked else warned)


@pytest.mark.parametrize(
    ("firmware", "effect", "code", "warned"),
    [
        ("current", "blink_yellow", 51, False),
        ("current", "blink_background_yellow", 46, False),
        ("current", "blink_blue", 51, True),
        ("current", "blink_background_blue", 46, True),
        ("old", "blink_blue", 51, False),
        ("old", "blink_yellow", 52, True),
        ("old", "blink_background_yellow", 46, True),
    ],
)
@virtual
async def test_blue_and_yellow_blinks_go_by_the_generation(firmware, effect, code, warned):
    r = await rig(firmware=firmware)
    assert kinds(await r.submit(text="A", effect=effect)) == [Warn.BLINKS_OTHERWISE] * warned
    assert r.board.live[0].attributes["entry"] == code


@controllers
@both_generations
@pytest.mark.parametrize("early", [False, True])
@virtual
async def test_a_board_of_two_sections_gets_no_third(protocol, early):
    r = Rig(protocol=protocol, height=80)
    r.board.sections, r.board.powered = 2, not early
    await r.start()
    await r.submit(rows=FOUR_SIZES)
    r.board.power_on()
    await r.until_online()
    assert " ".join(r.board.texts.values()).split() == ["R12", "R16", "R20", "R24"]
    assert await r.status(text="third", section=2) == "unsupported"
    assert await r.status(alert="Door") == "ok"


@controllers
@virtual
async def test_later_messages_work_after_a_board_has_refused_a_section(protocol):
    r = await started(protocol=protocol, sections=2, tells=False, height=80)
    assert await r.status(rows=FOUR_SIZES) == "rejected"
    for command in ({"text": "plain"}, {"alert": "Door"}, {"dismiss": True}, {"rows": ["a", "b"]}):
        assert await r.status(**command) == "ok"
    assert picture(r.board) == ["a", "b"]


@virtual
async def test_a_current_ascii_boards_stored_style_does_not_count():
    r = await rig(protocol="dabit_ascii", firmware="current")
    r.board.stored_style |= {"G": 4, "T": 1}
    await r.submit(text="만차")
    assert [(one.char, one.background) for one in r.board.lit()] == [("만", 0), ("차", 0)]


@virtual
async def test_stars_rings_and_boxes_are_the_nearest_symbols():
    r = await rig()
    assert kinds(await r.submit(text="※★○□")) == [Warn.STAND_IN]
    assert picture(r.board) == ["☼◆•▪"]
