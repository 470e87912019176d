"""Each protocol against its manual's examples and its boards' oddities."""

import asyncio
import json
from asyncio import sleep
from itertools import pairwise

import pytest

from led_sign.protocols.dabit_ascii.frames import check_digits
from tests.support.virtual import Rig, rig, virtual

DEFAULTS = "/P0000/D9901/F0003/E0101/S2004/X0000/Y0000/B000"


async def frames(protocol, command, **keys):
    r = await rig(protocol=protocol, **keys)
    r.sent.clear()
    assert (await r.sign.submit(command)).status in ("ok", "sent")
    return r.sent


def spelled(sent):
    return [frame.hex(" ").upper() for frame in sent]


@pytest.mark.parametrize(
    "example", ["![0101234!]33", "![010/C2가나다!]0C", "![010/C3123/C6ABC!]42"]
)
@virtual
async def test_ascii_check_digits(example):
    frame = example.encode("euc_kr")
    assert check_digits(frame[:-2]) == frame[-2:]
    r = await rig(protocol="dabit_ascii", checksum=True)
    assert r.board.feed(frame).startswith(b"![0100!]")
    assert (await r.status(text="checked"), r.sent[-1][:5]) == ("ok", b"![010")


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ({"text": "A/S문의", "color": "white"}, f"![000{DEFAULTS}/C7/G0/T0A//S문의!]"),
        ({"text": "x!]![0042!]"}, f"![000{DEFAULTS}/C3/G0/T0x!/C3]!/C3[0042!/C3]!]"),
        (
            {"text": ["A", {"glyph": 2, "background": "red"}]},
            f"![000{DEFAULTS}/C3/G0/T0A/G1/U002!]",
        ),
        (
            {"text": [{"field": "hour"}, ":", {"field": "minute"}]},
            f"![000{DEFAULTS}/C3/G0/T0/i20:/i22!]",
        ),
        ({"pages": ["A"]}, f"![006001!] ![001{DEFAULTS}/C3/G0/T0A!]"),
        ({"pages": []}, "![006199!]"),
        ({"image": 10}, "![0020010!]"),
        ({"screen": "OFF"}, "![00210!]"),
        ({"pulse_1": 5}, "![00220005061696!]"),
        ({"pulse_1": 1, "pulse_2": 2}, "![00220001000020!]"),
        ({"sync_clock": "2025-01-01T12:34:56"}, "![0031!] ![00302501013123456!]"),
        ({"brightness": 50}, "![005050!]"),
        ({"brightness": 100}, "![005099!]"),
        ({"fill": "white"}, "![00707!]"),
    ],
    ids=lambda value: json.dumps(value)[:30] if isinstance(value, dict) else "",
)
@virtual
async def test_ascii_frames(command, expected):
    assert b" ".join(await frames("dabit_ascii", command)).decode("euc_kr") == expected


@pytest.mark.parametrize(
    ("code", "status"),
    [
        (0xF, "rejected"),
        (0xF1, "rejected"),
        (0xF2, "rejected"),
        (0xF3, "unsupported"),
        (0xF5, "error"),
    ],
)
@virtual
async def test_ascii_failures_on_a_board_that_sends_heartbeats(code, status):
    r = await rig(protocol="dabit_ascii", address=17)
    r.board.heartbeat = True
    assert await r.status(text="A", brightness=5) == "ok"
    r.board.answer, r.board.only = code, {50}
    result = await r.submit(brightness=6)
    assert (result.status, result.code, r.sent[0]) == (status, code, b"![H031!]")


@virtual
async def test_an_ascii_clock_ticks_with_no_traffic():
    r = await rig(protocol="dabit_ascii", poll_interval=3600)
    await r.submit(text=[{"field": "hour"}, {"field": "colon"}, {"field": "minute"}])
    before = r.board.texts, len(r.sent)
    await sleep(120)
    assert (before, r.board.texts) == (({0: "10:13"}, len(r.sent)), {0: "10:15"})


@pytest.mark.parametrize("old", ["scrap", "nothing"])
@virtual
async def test_a_board_that_knows_only_messages_shows_text_and_stays_online(old):
    r = Rig(protocol="dabit_ascii")
    r.board.only_messages = old
    await r.start()
    assert await r.status(text="old") == "ok"
    assert await r.status(brightness=5) in ("unsupported", "deferred")
    for _ in range(1000):
        await sleep(1)
        assert (r.sign.online, r.board.texts) == (True, {0: "old"})
    assert not r.sign.available("brightness")
    r.board.power_off()
    await sleep(30)
    assert not r.sign.online
    r.board.power_on()
    await sleep(11)
    assert (r.sign.online, r.board.texts) == (True, {0: "old"})
    await r.restart()
    assert r.sign.online


@virtual
async def test_modbus_sends_the_manuals_two_frames_with_their_crcs():
    r = await rig(protocol="dabit_modbus", address=1)
    await r.submit(text="before")
    colors = ["red", "green", "yellow"] * 2
    await r.submit(text=[{"text": c, "color": k} for c, k in zip("12AB가나", colors, strict=True)])
    assert spelled(r.sent[-2:]) == [
        "01 10 00 40 00 06 0C 00 01 00 02 00 03 00 01 00 02 00 03 C9 BA",
        "01 10 00 60 00 06 0C 00 31 00 32 00 41 00 42 B0 A1 B3 AA 3F 04",
    ]


@virtual
async def test_modbus_keeps_its_pace_skips_idle_writes_and_writes_only_the_texts_registers():
    r = Rig(protocol="dabit_modbus", map_start=25000)
    r.board.characters, times = 48, []
    r.line.on_traffic = lambda *_: times.append(asyncio.get_running_loop().time())
    await r.start()
    await r.submit(text="a longer text", section=2)
    base = 25000 + 32 + 2 * (32 + 4 * 48)
    assert [int.from_bytes(frame[2:4]) - base for frame in r.sent[2:]] == [0, 32, 32 + 96]
    await r.submit(text="short", section=2)
    assert (len(r.sent), r.board.texts) == (6, {2: "short"})
    assert r.sent[-1][5] == 5
    assert min(b - a for a, b in pairwise(times)) >= 0.2999


@virtual
async def test_modbus_writes_an_alert_whole_since_a_power_cut_may_have_gone_unseen():
    r = await rig(protocol="dabit_modbus", auto_sync_clock=False)
    await r.submit(alert={"text": "FIRST", "duration": 0})
    await r.power_cut(0.1)
    await sleep(2)
    r.sent.clear()
    assert await r.status(alert={"text": "FIRE", "duration": 0}) == "ok"
    assert ([int.from_bytes(frame[2:4]) for frame in r.sent], r.board.texts) == (
        [32, 64, 96],
        {0: "FIRE"},
    )


@virtual
async def test_modbus_refuses_what_the_board_cannot_hold():
    r = await rig(protocol="dabit_modbus")
    result = await r.submit(text="x" * 17)
    assert (result.status, "holds 16" in result.message) == ("invalid", True)
    assert await r.status(text="A", section=3) == "unsupported"
    assert (await r.submit(text="A", pulse_1=1)).results == {"text": "ok", "pulse_1": "unsupported"}


@pytest.mark.parametrize(
    ("code", "status"), [(1, "unsupported"), (2, "rejected"), (3, "rejected"), (4, "error")]
)
@virtual
async def test_modbus_exceptions(code, status):
    r = await rig(protocol="dabit_modbus")
    r.board.answer, r.board.only = code, {16}
    result = await r.submit(image=1)
    assert (result.status, result.code, r.sign.online) == (status, code, True)


@virtual
async def test_modbus_calls_sunday_seven():
    [frame] = await frames("dabit_modbus", {"sync_clock": "2014-12-28T01:10:00"}, address=1)
    assert frame[:-2] == bytes.fromhex("01 10 0010 0007 0E 0014 0012 0028 0007 0001 0010 0000")


@virtual
async def test_ocs_scrolls_12345_to_the_right_as_the_manual_does():
    command = {"text": "12345", "effect": "scroll_right"}
    assert spelled(await frames("ocs_onechips", command))[-8:] == [
        *("F1 00 05 05 FE", "F1 00 20 31 FE", "F1 00 21 32 FE", "F1 00 22 33 FE"),
        *("F1 00 23 34 FE", "F1 00 24 35 FE", "F1 00 04 01 FE", "F1 00 0B 01 FE"),
    ]
    assert spelled(await frames("ocs_comfile", command))[-2:] == ["A2 31 32 33 34 35 00", "A6 03"]


@pytest.mark.parametrize("protocol", ["ocs_onechips", "ocs_comfile"])
@pytest.mark.parametrize(
    ("message", "expected"),
    [
        ({"text": "₩5→←"}, {"mode": 0, "spacing": 1, "margin": 1, "right": 0}),
        ({"text": "123456"}, {"mode": 1, "direction": 0}),
        ({"text": "123456", "spacing": 0}, {"mode": 0, "spacing": 0}),
        ({"text": "1", "align": "right", "margin": 3}, {"right": 1, "margin": 3}),
        ({"text": "12", "align": "center"}, {"right": 0, "margin": 10}),
        ({"text": "1", "vertical": True, "blink": True}, {"vertical": 1, "blink": 1}),
        (
            {"text": "123456", "effect": "bounce", "hold": 1, "margin": 3, "speed": 16},
            {"mode": 2, "pause": 50, "bounce_margin": 3, "speed": 16},
        ),
    ],
)
@virtual
async def test_ocs_registers(protocol, message, expected):
    r = await rig(protocol=protocol)
    result = await r.submit(**message)
    assert (result.status, result.warnings, r.board.texts) == ("sent", (), {0: message["text"]})
    assert expected.items() <= r.board.live[0].attributes.items()


@virtual
async def test_onechips_modules_share_a_line_and_keep_their_power_apart_from_style():
    r = await rig(7, protocol="ocs_onechips")
    await r.sign.submit({"screen": "OFF"})
    await asyncio.gather(*(s.submit({"text": s.settings.id, "blink": True}) for s in r.signs))
    assert [board.texts for board in r.boards] == [{}] + [{0: f"s{n}"} for n in range(1, 7)]
    await r.sign.submit({"screen": "ON"})
    assert spelled(r.sent[-1:]) == ["F1 01 07 05 FE"]


@virtual
async def test_a_stored_text_that_fails_does_not_keep_an_ascii_board_offline():
    r = await rig(protocol="dabit_ascii")
    await r.submit(text="A")
    r.board.answer, r.board.only = 0xF4, {0}
    await r.restart()
    assert await r.status(pulse_1=1) == "ok"
