"""A protocol with only what the docs ask for is no phantom to `scan` and `probe`."""

import pytest

from led_sign import Buses, parse_settings
from led_sign.installer import answers, connect, identify
from led_sign.model.results import OK
from led_sign.protocols import PROTOCOLS, Driver
from led_sign.protocols.driver import Request, in_order
from led_sign.protocols.ocs.onechips import OcsOnechips
from tests.support.virtual import virtual


class Clockless(OcsOnechips):
    replies = True

    def ping(self):
        return in_order(Request(b"?", lambda data: OK))


@pytest.mark.parametrize("ask", [answers, identify])
@virtual
async def test_silence_is_no_board(monkeypatch, ask):
    assert Clockless.identify is Driver.identify
    entry = PROTOCOLS["ocs_onechips"]._replace(driver=Clockless)
    monkeypatch.setitem(PROTOCOLS, "ocs_onechips", entry)
    settings = parse_settings("new", {"url": "simulator://", "protocol": "ocs_onechips"})
    async with connect(Buses(), settings) as connection:
        assert await ask(connection, settings) in (False, None)
