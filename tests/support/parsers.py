"""Every reply parser, with a good reply from the manuals."""

from led_sign import parse_settings
from led_sign.protocols.registry import PROTOCOLS


def parser(protocol, ask, *arguments, **keys):
    settings = parse_settings("a", {"url": "COM3", "protocol": protocol, **keys})
    return next(getattr(PROTOCOLS[protocol].driver(settings), ask)(*arguments)).parse


PARSERS = {
    "hex status": (
        parser("dabit_hex", "screen", False),
        bytes.fromhex("10 02 00 00 02 41 00 10 03"),
    ),
    # Wednesday the 10th: its bytes 10 03 are not the frame's end.
    "hex clock": (
        parser("dabit_hex", "read_clock"),
        bytes.fromhex("10 02 00 00 08 66 26 06 10 03 15 32 11 10 03"),
    ),
    "hex checked": (
        parser("dabit_hex", "screen", True, crc=True),
        bytes.fromhex("10 02 00 40 04 41 00 64 51 10 03"),
    ),
    "hex light": (parser("dabit_hex", "read_light"), bytes.fromhex("10020000 04 69 013250 1003")),
    "ascii climate": (parser("dabit_ascii", "read_climate"), b"![00D1 26.6 85.0!]"),
    "ascii raw brightness": (parser("dabit_ascii", "brightness", 13), b"![005!0!]"),
    "ascii status": (parser("dabit_ascii", "screen", False), b"![00210!]"),
    "ascii checked": (parser("dabit_ascii", "screen", True, checksum=True), b"![01210!]34"),
    "ascii clock": (parser("dabit_ascii", "read_clock"), b"![00312501013123456!]"),
    "ascii size": (parser("dabit_ascii", "ping"), b"![0043 02 06 0!]"),
    # The manual leaves these two CRCs open; pymodbus worked them out.
    "modbus write": (
        parser("dabit_modbus", "image", 1, address=1),
        bytes.fromhex("01 10 00 1E 00 01 61 CF"),
    ),
    "modbus read": (
        parser("dabit_modbus", "ping", address=1),
        bytes.fromhex("01 03 0A 00 00 00 10 00 01 00 06 00 00 E8 B6"),
    ),
}
