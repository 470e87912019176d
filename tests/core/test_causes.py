"""The common outages and errors have a kind, by which a page puts them in plain words."""

import asyncio

import pytest

from led_sign import Buses, Sign, parse_settings
from led_sign.model import cause_of
from tests.support.site import free_port, until
from tests.support.virtual import rig, virtual


@pytest.mark.parametrize(
    ("url", "kind"),
    [
        ("tcp://127.0.0.1:{port}", "refused"),
        ("{folder}/ttyUSB0", "no_port"),
        ("listen://127.0.0.1:{port}", "not_dialled_in"),
    ],
)
async def test_a_sign_that_cannot_be_reached_tells_the_kind_of_its_failure(url, kind, tmp_path):
    url = url.format(port=free_port(), folder=tmp_path)
    sign = Sign(parse_settings("s", {"url": url, "timeout": 0.05}))
    await sign.start(Buses())
    try:
        await until(lambda: cause_of(sign.failure) == kind)
    finally:
        await sign.stop()


@virtual
async def test_a_silent_sign_and_a_pulse_for_it_have_kinds():
    r = await rig(relays=1)
    r.board.power_off()
    await asyncio.sleep(120)
    assert cause_of(r.sign.failure) == "no_reply"
    assert (await r.submit(pulse_1=1)).with_kinds()["cause_kind"] == "away"


@pytest.mark.parametrize("command", [{"text": "가" * 255}, {"alert": {"text": "가" * 255}}])
@virtual
async def test_a_text_that_is_too_long_has_a_kind_and_keeps_its_message(command):
    result = await (await rig()).submit(**command)
    assert result.with_kinds()["cause_kind"] == "too_long"
    assert "holds" in result.as_dict()["message"]
    assert "cause_kind" not in result.as_dict()
