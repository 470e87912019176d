"""`led-sign decode`."""

import pytest

from tests.agent.test_send import VECTORS
from tests.support.protocols import every_protocol

IDENTITY = b"< 32>DIBD600T_08C_04R020C _2_ V08.82 2022-11-18 02x006-L1-U0-D0-S4P00_OR-C1-\n\0"
FACTS = ["model: DIBD600T", "colours: 8", "largest size: 4 rows of 20", "firmware: V08.82"]
FACTS += [" size: 2 rows of 6", "vertical, one row", "automatic brightness: on"]


def framed(body):
    """A HEX frame to address 0, around a command and its data."""
    return f"10 02 00 {len(bytes.fromhex(body)):04X} {body} 10 03"


def message(font=3, hold=4):
    return framed(f"94 00 00 63 01 00 {font:02X} 01 01 00 14 {hold:02X} 00 00 00 00 00 03 41")


@pytest.mark.parametrize(
    ("frame", "expected"),
    [
        (VECTORS[1]["frames"][0], ["hold: 5 s", "4 × red, 4 × green", "'1234가나다라'"]),
        (
            "0x10,0x02,0x00,0x00,0x05,0x4E,0x1E,0x00,0x00,0xF0,0x10,0x03",
            ["on for 3 s", "relay 2: on"],
        ),
        ("100200000294401003", ["reply: the board found the data out of range"]),
        ("![010/C2가나다!]0C", ["colour: green", "'가나다'", "check digits: right"]),
        ("![00312501013123456!]", ["2025-01-01 12:34:56"]),
        ("![0043 02 06 0!]", ["rows: 2", "columns: 6"]),
        (
            "01 10 00 60 00 06 0C 00 31 00 32 00 41 00 42 B0 A1 B3 AA 3F 04",
            ["section 0 character 5: '가'", "CRC: right"],
        ),
        ("F1 00 07 07 FE", ["on, vertical, blink"]),
        ("A2 31 32 5C 00 A6 03", ["'12₩'", "scroll_right"]),
    ],
)
async def test_decode_explains_each_field(cli, frame, expected):
    code, out, _ = await cli("decode", frame)
    assert (code, [words for words in expected if words not in out]) == (0, [])


@every_protocol
async def test_decode_takes_all_that_we_send(cli, protocol):
    command = '{"text": "A/가", "screen": 1, "brightness": 5, "pulse_1": 1, "sync_clock": true, '
    command += '"image": 1, "pages": ["B"], "fill": "red"}'
    _, frames, _ = await cli("send", "--dry-run", "--protocol", protocol, command)
    assert {(await cli("decode", frame))[0] for frame in frames.splitlines()} == {0}


@pytest.mark.parametrize(
    ("frame", "expected"),
    [
        ("10 02 00 00 03 41 00 10 03", "byte 3: length: says 3, but 2 bytes"),
        ("10 02 00 00 02 41", "byte 6: it ends before screen"),
        ("![0101234!]34", "byte 11: check digits: expected 33"),
        ("![000/S2x04A!]", "byte 7: speed: expected 2 digits"),
        ("01 10 00 40 00 01 02 00 01 00 00", "byte 9: CRC: expected"),
        ("F1 00 05 30 FE", "byte 3: length: 48 is not from 0 to 30"),
        ("A2 31 32", "byte 3: it ends before end"),
        ("10 02 00 40 04 41 01 A5 92 10 03", "byte 7: CRC: expected A5 91, found A5 92"),
        ("![00210!!]", "byte 7: this command takes no more data"),
        ("![00D1 hot!]", "byte 7: temperature: expected a number"),
        ("![000/F0003A/Z1!]", "byte 12: attribute: 2F 5A is not known"),
        ("![000Hello", "byte 10: it ends before end"),
        ("10 0Z", "'0Z' at byte 1 is not hex"),
    ],
)
async def test_decode_tells_where_a_frame_breaks(cli, frame, expected):
    code, out, err = await cli("decode", frame)
    assert (code, expected in out + err) == (2, True), out + err


@pytest.mark.parametrize(
    ("frame", "expected"),
    [
        ("10 02 00 40 04 41 01 A5 91 10 03", ["two of them a CRC", "screen: on", "CRC: right"]),
        ("10 02 00 40 04 41 00 64 51 10 03", ["as a reply: done", "CRC: right"]),
        (framed("6F F1"), ["command: identity", "request: read\n"]),
        (framed(f"6F F1 {IDENTITY.hex()}"), FACTS),
        (framed("89 00"), ["restart; or, as a reply: done"]),
        (framed("69 00"), ["command: light sensor", "request: read\n"]),
        (framed("69 01 2A 37"), ["mode: automatic", "light: 42 %", "brightness: 55 %"]),
        (
            framed("44 64 64 64 64 00 00 00 24 01 0A 50 0A 64"),
            ["automatic", "lowest light: 10", "highest light: 80", "highest brightness: 100"],
        ),
        (framed("40 03 0C 40 00 00 F1"), ["rows: 12", "columns: 64", "tell the size"]),
        (framed("40 F1 04 14"), ["board applied", "rows: 4", "columns: 20"]),
        (framed("4E F0"), ["reply: the board refused"]),
        (message(font=15, hold=89), ["font size: 64 pixels", "hold: 44.5 s"]),
        (message(hold=90), ["hold: 2 minutes"]),
        (message(hold=93), ["hold: long hold 4 of 9"]),
        ("![000/S2098A!]", ["hold: 9 hours"]),
        ("![0041!]", ["kind: restart"]),
        ("![00410!]", ["reply: done"]),
        ("![00D10!]", ["temperature and humidity", "request: read\n"]),
        ("![00D1 -6.6 85.0!]", ["temperature: -6.6 °C", "humidity: 85.0 %"]),
        ("![00D1F!]", ["reply: failed"]),
        ("![0080 54FF82000001!]", ["kind: heartbeat", "MAC address: 54FF82000001"]),
        ((b"![0081" + IDENTITY + b"!]").hex(), FACTS),
        ("![005!0!]", ["set brightness", "about 13 %", "reply: done"]),
        ("![005[0!]", ["about 36 %"]),
        (b"![005\xfc0!]".hex(), ["about 99 %"]),
        ("![00550!]", ["blink count", "an old board's reply to a brightness of about 21 %"]),
        ("![005000!]", ["brightness: automatic"]),
        ("![004004200!]", ["in a reply, the size applied", "rows: 4", "columns: 20"]),
        ("![0043 02 120 0!]", ["columns: 120", "arrangement: horizontal"]),
        ("![0020002 005!]", ["image: number 2", "image: number 5"]),
        ("![0032/F0005/C2!]", ["default attributes", "24 pixels", "colour: green"]),
        (b"![000/F0303\xe0\x82\xb0C\xea\xb0\x80!]".hex(), ["text: '°C가'\n"]),
        ("![000/F0303°C!]", ["text: '°C'; a board reads three bytes"]),
        (b"![000\xeb\x82\x98!]".hex(), ["'나', if the board's default charset is UTF-8"]),
        (b"![000\xb0\x98!]".hex(), ["'나', if the board's default charset is UTF-16"]),
        ("![000/I34/u002/CA/K07x!]", ["temperature", "glyph: 2", "A of 36", "red 3, green 1"]),
        ("![010/C2가나다!]0c", ["check digits: right"]),
        ("![300F1!]", ["text: 'F1'"]),
        (b"![0080 54FF82000001!]".hex() + framed("94 00"), ["heartbeat", "reply: done"]),
        (framed("69 00") + b"![00410!]".hex(), ["light sensor", "kind: restart"]),
    ],
)
async def test_decode_knows_what_boards_do_beyond_their_manuals(cli, frame, expected):
    code, out, _ = await cli("decode", frame)
    assert (code, [words for words in expected if words not in out]) == (0, []), out


async def test_a_modbus_hold_of_90_is_45_seconds(cli):
    _, out, _ = await cli("decode", "01 10 00 34 00 01 02 00 5A")
    assert "hold: 45 s" in out


@pytest.mark.parametrize(
    "frame", ["![00Z70!]", "![00ZZF!]", "![0039 1!]", "![003/C1A!]", framed("51 00"), framed("51")]
)
async def test_an_unknown_command_gets_no_meaning(cli, frame):
    code, out, _ = await cli("decode", frame)
    assert (code, "not a command that we know" in out) == (0, True)
    assert [word for word in ("reply", "status", "text", "colour") if word in out] == []
