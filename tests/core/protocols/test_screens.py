"""The simulated boards' screens, against what the vendor's firmware V8 lit in an emulator."""

import json
from asyncio import sleep
from pathlib import Path

import pytest

from led_sign import parse_settings
from led_sign.protocols.registry import PROTOCOLS
from tests.support.virtual import virtual

DATA = Path(__file__).parents[2] / "data"
RECORDINGS, RANDOM_RECORDINGS, EFFECT_TIMES = (
    json.loads((DATA / f"{name}.json").read_text())["cases"]
    for name in ("screens", "screens-random", "effect-times")
)
WHITE_P = {
    "dabit_hex": [
        bytes.fromhex("10 02 00 00 02 4C 01 10 03"),
        bytes.fromhex("10020000 13 94 01 00 63 01 00 03 01 01 00 14 04 00 00 00 00 00 07 50 1003"),
    ],
    "dabit_ascii": [b"![006001!]", b"![001/P0000/C7P!]"],
    "dabit_modbus": [],
}


def board_of(protocol, firmware="old", **keys):
    settings = parse_settings("a", {"url": "simulator://", "protocol": protocol, **keys})
    return PROTOCOLS[protocol].simulator(settings, firmware)


def dots_of(rectangles):
    return {
        (x + right, y + down): color
        for x, y, width, height, color in rectangles
        for right in range(width)
        for down in range(height)
    }


def solid(board):
    """As the emulator's test font draws it: each character but the blank is a solid cell."""
    if board.fill:
        color = sum(1 << bit for bit, level in enumerate(board.fill) if level)
        return dots_of([(0, 0, board.settings.width, board.settings.height, color)])
    return dots_of(
        (*one.visible, one.background if one.char == " " else one.color) for one in board.lit()
    )


def moves(case):
    frames = [bytes.fromhex(step["send"]) for step in case["steps"] if "send" in step]
    return any(b"/E0606" in f or b"/E0808" in f or f[12:14] in (b"\6\6", b"\10\10") for f in frames)


async def pictures_at(case, moments):
    """Of a board that gets the case's frames up to the first of these moments."""
    board = board_of(case["protocol"], width=case["width"], height=case["height"])
    board.characters = 100  # on Modbus
    for frame in WHITE_P[case["protocol"]]:
        board.feed(frame)
    now, pictures = 0, []
    for step in case["steps"]:
        if "send" in step and step["at_ms"] <= moments[0]:
            await sleep((step["at_ms"] - now) / 1000)
            reply = board.feed(bytes.fromhex(step["send"]))
            assert reply == bytes.fromhex(step["reply"]) if "reply" in step else reply
            now = step["at_ms"]
    for moment in moments:
        await sleep((moment - now) / 1000)
        pictures.append(solid(board))
        now = moment
    return pictures


@pytest.mark.parametrize("case", RECORDINGS, ids=lambda case: f"{case['protocol']} {case['name']}")
@virtual
async def test_the_old_generation_lights_what_v8_lit(case):
    # The recordings allow what moves 12 % of its time and 4 pixels. These boards need less.
    slack = 130 if moves(case) else 0
    for step in case["steps"]:
        if "lit" in step:
            moments = range(step["at_ms"] - slack, step["at_ms"] + slack + 1, 10)
            assert dots_of(step["lit"]) in await pictures_at(case, moments), step["at_ms"]


async def is_as_recorded(case):
    for step in case["steps"]:
        if "lit" in step and await pictures_at(case, [step["at_ms"]]) != [dots_of(step["lit"])]:
            return False
    return True


@virtual
async def test_it_does_so_for_random_frames_too():
    """Except where a scroll drags along the dots of another section in its area."""
    others = [case["name"] for case in RANDOM_RECORDINGS if not await is_as_recorded(case)]
    assert len(others) <= 1, others


def frame_with(protocol, entry, leaving, text):
    if protocol == "dabit_ascii":
        return b"![000/E%02d%02d/S1002%s!]" % (entry, leaving, text)
    attributes = bytes([0, 0, 99, 1, 0, 3, entry, leaving, 0, 10, 2, 0, 0, 0, 0, 0])
    data = b"\x94" + attributes + b"\1" * len(text) + text
    return b"\x10\2\0" + len(data).to_bytes(2) + data + b"\x10\3"


@virtual
async def test_each_effect_takes_as_long_as_on_v8():
    for case in EFFECT_TIMES:
        protocol, code = case["protocol"], case["effect"]
        board = board_of(protocol, width=case["width"], height=case["height"])
        screenful = b"A" * (case["width"] // 8 * case["height"] // 16)
        for key, *message in (
            ("entry_ms", code, 1, b"A"),
            ("exit_ms", 1, code, b"A"),
            ("two_screenfuls_ms", code, code, screenful + b"A"),
        ):
            board.feed(frame_with(protocol, *message))
            assert board.playing[0][0].seconds == pytest.approx(case[key] / 1000, abs=0.021), case


@pytest.mark.parametrize("firmware", ["old", "current"])
@pytest.mark.parametrize(
    ("frames", "texts"),
    [
        ([b"/P0000Top", b"/P0001/Y0400Low"], {0: "Top"}),
        ([b"/P0000/X0023Top", b"/P0001/Y0400Low"], {0: "Top", 1: "Low"}),
        ([b"/P0000/X0022Top        lost", b"/P0001/Y0400Low"], {0: "Top", 1: "Low"}),
        ([b"/P0001/Y0400B2          B4"], {1: "B4"}),
        ([b"/P0001/Y0400/E0112flash"], {}),
        ([b"/E0606/S2000/Y0004A long text that scrolls"], {0: "A long text that scrolls"}),
        ([b"/E0606/S2000A long text that scrolls"], {}),
        ([b"/E0707/S2000/Y0004In the wrong order"], {0: "order"}),
    ],
)
@virtual
async def test_only_what_can_be_read_counts_as_a_text(frames, texts, firmware):
    board = board_of("dabit_ascii", firmware)
    for frame in frames:
        board.feed(b"![000%s!]" % frame)
    assert board.texts == texts


def places(board):
    return [(one.char, *one.cell) for one in board.lit()]


@virtual
async def test_a_current_board_draws_size_14_and_its_background_as_its_docs_say():
    board = board_of("dabit_ascii", "current")
    board.feed("![000/F0001/G4A가!]".encode("euc_kr"))
    assert places(board) == [("A", 0, 0, 7, 14), ("가", 7, 0, 14, 14)]


@pytest.mark.parametrize(("firmware", "apart"), [("old", False), ("current", True)])
@virtual
async def test_only_a_current_board_runs_its_sections_apart(firmware, apart):
    board = board_of("dabit_ascii", firmware)
    assert (board.feed(b"![0062Y!]") == b"![00620!]") == apart
    assert (b"_E1" in board.feed(b"![0081!]")) == apart
    board.feed(b"![000/P0000/E0606/S2000/Y0004AB!]")  # a lap of 7.68 s
    board.feed(b"![000/P0001/S2002/Y0400old!]")
    board.feed(b"![000/P0001/D9900/S2002/Y0400new!]")
    await sleep(2)
    assert board.texts == {0: "AB", 1: "new" if apart else "old"}
    board.feed(b"![000/P0001/D9901/S2002/Y0400!]")
    assert board.lit() == [], "an interrupt restarts the scroll all the same"


@pytest.mark.parametrize(
    ("protocol", "firmware", "code", "seconds"),
    [
        ("dabit_hex", "old", 0x5A, 45),
        ("dabit_hex", "old", 0xF2, 300),
        ("dabit_hex", "current", 0x5A, 120),
        ("dabit_hex", "current", 0x62, 9 * 3600),
        ("dabit_ascii", "old", 94, 1800),
    ],
)
@virtual
async def test_long_holds(protocol, firmware, code, seconds):
    board = board_of(protocol, firmware)
    head = "10 02 00 00 13 94 00 00 01 01 00 03 01 01 00 14"
    as_hex = bytes.fromhex(f"{head} {code:02x} 00 00 00 00 00 01 41 10 03")
    board.feed(as_hex if protocol == "dabit_hex" else b"![000/D0101/S20%dA!]" % code)
    await sleep(seconds - 1)
    assert board.texts == {0: "A"}
    await sleep(2)
    assert board.texts == {}


@virtual
async def test_diagonals_play_until_there_is_a_page_even_a_blank_one():
    board = board_of("dabit_ascii")
    assert board.plays_diagonals
    board.feed(b"![006001!]![001/P0000 !]")
    assert (board.plays_diagonals, board.lit()) == (False, [])


@virtual
async def test_pages_take_turns_until_a_live_message_comes():
    board = board_of("dabit_ascii")
    board.feed(b"![006002!]![001/P0000/S2004one!]![001/P0100/S2008two!]")
    await sleep(3)
    assert board.texts == {0: "two"}
    board.feed(b"![000/D9900live!]")
    assert board.texts == {0: "live"}


@pytest.mark.parametrize(("firmware", "texts"), [("old", {}), ("current", {0: "A"})])
@virtual
async def test_v8_acknowledges_a_true_colour_and_draws_nothing(firmware, texts):
    board = board_of("dabit_ascii", firmware)
    assert board.feed(b"![000/C#FF0000A!]") == b"![0000!]"
    assert board.texts == texts
