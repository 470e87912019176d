"""What each protocol can do, written down apart from the code under test."""

import pytest

CAN = {
    "dabit_hex": {"brightness", "relays", "clock", "image", "replies"},
    "dabit_ascii": {"brightness", "relays", "clock", "image", "replies"},
    "dabit_modbus": {"clock", "image", "replies"},
    "ocs_onechips": set(),
    "ocs_comfile": set(),
}
every_protocol = pytest.mark.parametrize("protocol", CAN)
answering_protocols = pytest.mark.parametrize("protocol", [p for p in CAN if "replies" in CAN[p]])


def done(protocol):
    return "ok" if "replies" in CAN[protocol] else "sent"
