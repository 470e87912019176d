"""A line's baud rate and echo change for all its signs, or for none."""

import pytest
from homeassistant.config_entries import ConfigEntryDisabler, ConfigEntryState

from mqtt_agent.simulator.served_line import ServedLine
from tests.support.site import board_for, until

from .conftest import call, state
from .test_flows import begin, finish


@pytest.fixture
def two_signs(site, add_sign):
    """On a port at 9600 baud, whatever their entries say."""

    async def add(*, echoes=False, **keys):
        boards = board_for(address=1), board_for(address=2)
        line = ServedLine(*boards, echo=echoes)
        site.push_async_callback(line.close)
        port = line.serve_pty(baudrate=9600)
        for address, (board, title) in enumerate(zip(boards, ("A", "B"), strict=True), 1):
            board.power_off()
            await add_sign(board=board, title=title, url=port, address=address, **keys)
            board.power_on()
        return port, *boards

    return add


async def reconfigure(hass, board, **answers):
    flow = await begin(hass, "serial", "reconfigure", entry_id=board.entry.entry_id)
    outcome = await flow.answer(**answers)
    await hass.async_block_till_done()
    return outcome


async def shows_a_text(hass, board):
    entity_id = f"text.{board.entry.title.lower()}_text"
    await until(lambda: state(hass, entity_id) == "")
    await call(hass, "set_value", entity_id, value="Hi")
    await until(lambda: board.texts == {0: "Hi"})


async def test_the_baud_rate_changes_for_both_once_it_is_proven(hass, two_signs):
    port, a, b = await two_signs(baudrate=115200)
    assert await reconfigure(hass, a, url=port, baudrate="38400") == {"base": "no_reply"}
    for entry in (a.entry, b.entry):
        assert (entry.state, entry.data["baudrate"]) == (ConfigEntryState.LOADED, 115200)
    assert await reconfigure(hass, a, url=port, baudrate="9600") == "reconfigure_successful"
    await shows_a_text(hass, a)
    await shows_a_text(hass, b)


async def test_a_disabled_neighbour_follows_and_stays_disabled(hass, two_signs):
    port, a, b = await two_signs(baudrate=115200)
    await hass.config_entries.async_set_disabled_by(b.entry.entry_id, ConfigEntryDisabler.USER)
    assert await reconfigure(hass, a, url=port, baudrate="9600") == "reconfigure_successful"
    assert (b.entry.state, b.entry.data["baudrate"]) == (ConfigEntryState.NOT_LOADED, 9600)


@pytest.mark.parametrize("echoes", [True, False])
async def test_a_new_adapters_echo_holds_for_both(hass, two_signs, echoes):
    port, a, b = await two_signs(echoes=echoes, echo=not echoes, baudrate=9600)
    assert await reconfigure(hass, a, url=port) == "reconfigure_successful"
    assert [board.entry.data["echo"] for board in (a, b)] == [echoes, echoes]
    await shows_a_text(hass, a)
    await shows_a_text(hass, b)


async def test_an_echo_that_a_new_sign_finds_holds_for_the_old_one(hass, site, add_sign):
    line = await site.serve(old := board_for(address=1), board_for(address=2), echo=True)
    old.power_off()
    await add_sign(board=old, title="Old", url=line.url, address=1)
    old.power_on()
    flow = await begin(hass, "network")
    assert await flow.answer(url=line.url, address=2, protocol="dabit_hex") == "details"
    await finish(hass, flow)
    assert old.entry.data["echo"] is True
    await shows_a_text(hass, old)


async def test_a_sign_from_elsewhere_must_fit_the_line(hass, two_signs, add_sign):
    port, a, _ = await two_signs(baudrate=115200)
    other = await add_sign()
    outcome = await reconfigure(hass, other, url=port, address=3, baudrate="9600")
    assert (outcome, a.entry.data["baudrate"]) == ({"base": "invalid"}, 115200)
