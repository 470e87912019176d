"""DABIT HEX on the wire: `10 02 | address | length | command | data | 10 03`."""

from collections.abc import Iterator
from enum import IntEnum
from functools import partial

from ...model.results import Outcome, Status
from ...model.settings import Settings
from ..dabit.driver import clock_from_bcd, crc16
from ..driver import FLASH_REST, Request

START, END = b"\x10\x02", b"\x10\x03"
HAS_CRC = 0x4000  # in the length
TELL = b"\xf1"  # asks for a reading in place of a status, and begins that reading
PING = b"0123"
BITS_PER_PIXEL = {"3": 0x02, "8": 0x03, "256": 0x08, "full": 0x18}
STATUSES = {
    0x00: Outcome(Status.OK, None, 0x00),
    0x10: Outcome(Status.UNSUPPORTED, "the board has no such command", 0x10),
    0x20: Outcome(Status.UNSUPPORTED, "the function is not enabled on this board", 0x20),
    0x40: Outcome(Status.REJECTED, "the board found the data out of range", 0x40),
}
_WRONG_OUTPUTS = Outcome(Status.REJECTED, "the board refused the frame", 0xF0)


class Op(IntEnum):
    SCREEN_SIZE = 0x40
    SCREEN = 0x41
    FILL = 0x42
    BRIGHTNESS = 0x44
    SET_CLOCK = 0x47
    FACTORY_RESET = 0x4A
    CLEAR_PAGES = 0x4B
    PAGE_COUNT = 0x4C
    RELAYS = 0x4E
    STORED_IMAGE = 0x4F
    READ_CLOCK = 0x66
    LIGHT_SENSOR = 0x69
    LINK_TEST = 0x6A
    IDENTITY = 0x6F
    RESTART = 0x89
    MESSAGE = 0x94


def crc(data: bytes) -> bytes:
    return crc16(data, 0)


def request(
    settings: Settings, op: Op, data: bytes, *, slow: bool = False, flash: bool = False
) -> Request:
    length = HAS_CRC | len(data) + 3 if settings.crc else len(data) + 1
    inner = bytes([settings.address, *length.to_bytes(2), op]) + data
    if settings.crc:
        inner += crc(inner)
    parse = partial(parse_reply, op, settings.crc)
    return Request(START + inner + END, parse, slow, FLASH_REST if flash else 0)


def _replies(op: int, checked: bool, data: bytes) -> Iterator[bytes]:
    """The data of each whole reply to `op`. Nothing is escaped, so frames end by length."""
    start = -1
    while (start := data.find(START + b"\x00", start + 1)) >= 0:
        end = start + 5 + (int.from_bytes(data[start + 3 : start + 5]) & 0x0FFF)
        if end <= start + 6 or data[end : end + 2] != END or data[start + 5] != op:
            continue
        if not checked:
            yield data[start + 6 : end]
        elif crc(data[start + 2 : end - 2]) == data[end - 2 : end]:
            yield data[start + 6 : end - 2]


def _reading(op: int, body: bytes) -> Outcome | None:
    value: object
    if op == Op.READ_CLOCK and len(body) == 7:
        value = clock_from_bcd(body)
    elif op == Op.LINK_TEST and body == PING:
        value = None
    elif op == Op.LIGHT_SENSOR and len(body) == 3:
        value = {"light": body[1]}
    elif op == Op.IDENTITY and body.startswith(TELL) and len(body) > 1:
        value = body[1:].decode("ascii", "replace")
    elif op == Op.SCREEN_SIZE and body.startswith(TELL) and len(body) == 3:
        value = body[1], body[2]
    else:
        return None
    return Outcome(Status.OK, code=0, value=value)


# A reading has no status byte, so these can only be the echo of our request.
_ECHOES = {(Op.READ_CLOCK, b"\x00"), (Op.LIGHT_SENSOR, b"\x00"), (Op.IDENTITY, TELL)}


def parse_reply(op: int, checked: bool, data: bytes) -> Outcome | None:
    for body in _replies(op, checked, data):
        if len(body) != 1:
            if reading := _reading(op, body):
                return reading
        elif op == Op.RELAYS and body[0] == _WRONG_OUTPUTS.code:
            return _WRONG_OUTPUTS
        elif (op, body) not in _ECHOES:
            return STATUSES.get(body[0]) or Outcome(
                Status.ERROR, f"the board reported failure {body[0]:02X}", body[0]
            )
    return None
