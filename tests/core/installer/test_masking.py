"""What a bug report may not hold, and what it must keep."""

import pytest

from led_sign import parse_settings
from led_sign.installer.masking import masked_frame, masked_text

PUBLIC = b"<  b>DIBD502S_08C_02R020C V2.4.4\n2024-06-12 02x006-L0-S0-D0-S4P06_O-E0"
TEXT = PUBLIC + b"\nR-180MHz-C0\0\nmac:54-ff-82-ab-cd-ef ip:192.000.002.077 port:05000\n"
HEARTBEAT = b"![0080 54FF82ABCDEF!]"
HEX_DONE = bytes.fromhex("10 02 00 00 02 94 00 10 03")
MODBUS = bytes.fromhex("01 10 00 60 00 06 0C 00 31 00 32 00 41 00 42 B0 A1 B3 AA 3F 04")
IDENTITIES = {
    "ascii": (b"![0081", b"!]"),
    "hex": (b"\x10\x02\x00" + (len(TEXT) + 2).to_bytes(2) + b"\x6f\xf1", b"\x10\x03"),
}


def shown(data):
    """The masked bytes, with # for each hidden one."""
    return bytes.fromhex(masked_frame(data).replace("XX", "23"))


@pytest.mark.parametrize("protocol", IDENTITIES)
def test_an_identity_keeps_its_model_firmware_and_size(protocol):
    head, end = IDENTITIES[protocol]
    assert shown(head + TEXT + end) == head + PUBLIC.ljust(len(TEXT), b"#") + end


def test_an_address_on_an_identitys_first_line_is_hidden_too():
    assert shown(b"![0081DIBD V9.0 mac:54-ff-8") == b"![0081DIBD V9.0 ###########"


@pytest.mark.parametrize("reply", [HEX_DONE, b"![00210!]", MODBUS])
def test_a_heartbeat_is_hidden_and_the_reply_beside_it_is_not(reply):
    hidden = b"![0080#############!]"
    assert shown(HEARTBEAT + reply + HEARTBEAT) == hidden + reply + hidden
    assert shown(HEARTBEAT[:15] + reply) == hidden[:15] + reply
    assert shown(HEARTBEAT[13:] + reply) == b"########" + reply
    assert shown(reply) == reply


@pytest.mark.parametrize(
    ("frame", "first", "last"),
    [(HEARTBEAT, b"54FF", b"!]")]
    + [(head + TEXT + end, b"54-ff", b" port") for head, end in IDENTITIES.values()],
    ids=["heartbeat", *IDENTITIES],
)
def test_no_cut_at_either_end_lets_a_byte_of_an_address_through(frame, first, last):
    begin, end = frame.index(first), frame.index(last)
    for cut in range(len(frame)):
        assert set(shown(frame[:cut])[begin:end]) <= {ord("#")}, cut
        tail = shown(frame[cut:] + HEX_DONE)
        assert set(tail[max(begin - cut, 0) : max(end - cut, 0)]) <= {ord("#")}, cut


@pytest.mark.parametrize(
    ("url", "text", "expected"),
    [
        ("tcp://gate.example:5000", "no tcp://gate.example:5000, Gate.example", "no #, #"),
        ("tcp://gate.example", "failed ('192.0.2.7', 5000)", "failed ('#', 5000)"),
        ("tcp://gate.example", "('2001:db8::7', 1), ('fe80::1%eth0', 1)", "('#', 1), ('#', 1)"),
        ("/dev/serial/by-id/usb-A1", "no file: '/dev/serial/by-id/usb-A1'", "no file: '#'"),
        (r"\\.\COM12", r"could not open port '\\\\.\\COM12'", "could not open port '#'"),
        ("COM3", "54:FF:82:AB:CD:EF or 54FF82ABCDEF", "# or #"),
        ("tcp://gate", "V08.82, V2.4.4 at 12:34:56, gated", "V08.82, V2.4.4 at 12:34:56, gated"),
    ],
)
def test_a_message_loses_every_address(url, text, expected):
    settings = parse_settings("gate", {"url": url})
    assert masked_text(text, settings).replace("<hidden>", "#") == expected
