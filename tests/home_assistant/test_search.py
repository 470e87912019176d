"""The config flow's search, against simulated boards on loopback."""

import asyncio
import logging
from fnmatch import fnmatchcase
from unittest.mock import patch

import pytest
from homeassistant.loader import async_get_dhcp
from pytest_homeassistant_custom_component.common import MockConfigEntry

from custom_components.led_sign.diagnostics import async_get_config_entry_diagnostics
from mqtt_agent.simulator.served_line import ServedLine
from tests.support.search import PASSWORD, WIFI, Network
from tests.support.site import board_for, free_port

from .test_flows import begin, finish, lease

MAC, MAC_IN_REPLY = "54:ff:82:01:2d:c3", "54-FF-82-01-2D-C3"


@pytest.fixture
async def network():
    async with Network() as network:
        yield network


def suggested(schema):
    return {key: (key.description or {}).get("suggested_value") for key in schema.schema}


def offered(flow):
    options = flow.result["data_schema"].schema["board"].config["options"]
    return {option["value"]: option["label"] for option in options}


def add_entry(hass, *, unique_id=None, source="user", **data):
    entry = MockConfigEntry(domain="led_sign", unique_id=unique_id, source=source, data=data)
    entry.add_to_hass(hass)
    return entry


async def searched(hass, network):
    flow = await begin(hass, "search")
    assert await flow.answer(address=network.address) == "pick"
    return flow


async def test_a_board_is_found_and_set_up_and_its_password_is_nowhere(hass, site, network, caplog):
    caplog.set_level(logging.DEBUG)
    line = await site.serve(board := board_for())
    port, name = int(line.url.rpartition(":")[2]), "[정문](x) <b>"
    responder = await network.add(mac=MAC_IN_REPLY, port=port, name=name, wifi=WIFI)
    await begin(hass, source="dhcp", data=lease("127.0.0.1"))
    flow = await searched(hass, network)
    assert offered(flow) == {MAC: f"127.0.0.1:{port} ({MAC}) {name}"}
    assert name not in str(flow.result["description_placeholders"])
    assert await flow.answer(board=MAC) == "network"
    assert suggested(flow.result["data_schema"])["url"] == line.url
    assert (responder.others, list(board.frames)) == (0, [])
    assert await flow.answer(url=line.url, protocol="dabit_hex") == "details"
    assert flow.defaults()["name"] == name
    entry = await finish(hass, flow)
    assert (entry.unique_id, entry.data["mac"]) == (MAC, MAC)
    assert hass.config_entries.flow.async_progress() == []
    diagnostics = await async_get_config_entry_diagnostics(hass, entry)
    for secret in (*WIFI, PASSWORD.encode().hex(" ")):
        assert secret not in f"{entry.as_dict()} {diagnostics} {caplog.text}".lower()


async def test_a_board_that_dials_out_gets_its_peer_and_keeps_its_mac(hass, site, network):
    port, line = free_port(), ServedLine(board_for())
    site.push_async_callback(line.close)
    await network.add(mac=MAC_IN_REPLY, ip="127.0.0.2", name="", server=("127.0.0.1", port))
    flow = await searched(hass, network)
    assert offered(flow) == {MAC: f"127.0.0.2 -> 127.0.0.1:{port} ({MAC})"}
    await flow.answer(board=MAC)
    schema, url = flow.result["data_schema"], f"listen://127.0.0.1:{port}"
    assert suggested(schema)["url"] == url
    assert suggested(schema.schema["advanced"].schema)["peer"] == "127.0.0.2"

    async def dial():
        while True:
            try:
                return await line.dial("127.0.0.1", port, source="127.0.0.2")
            except OSError:
                await asyncio.sleep(0.01)

    dialling = asyncio.create_task(dial())
    with patch(
        "custom_components.led_sign.core.transport.listen._PATIENCE", 20
    ):  # for a busy machine
        step = await flow.answer(url=url, protocol="dabit_hex", advanced={"peer": "127.0.0.2"})
    dialling.cancel()
    assert (step, flow.defaults()["name"]) == ("details", "LED sign")
    await flow.answer(name="Gate")
    await hass.async_block_till_done()
    assert {"url": url, "peer": "127.0.0.2", "mac": MAC}.items() <= flow.result["data"].items()


@pytest.mark.parametrize(
    ("before", "change"),
    [
        ({"url": "listen://127.0.0.1:6000", "peer": "127.0.0.2"}, {"peer": "127.0.0.3"}),
        ({"url": "listen://127.0.0.1:6000"}, {}),
        ({"url": "tcp://localhost:5000"}, {}),
    ],
)
async def test_dhcp_moves_a_peer_and_leaves_other_addresses(hass, before, change):
    entry = add_entry(hass, mac=MAC, **before)
    with patch.object(hass.config_entries, "async_schedule_reload") as reload:
        await begin(hass, source="dhcp", data=lease("127.0.0.3"))
    assert (entry.data, reload.called) == ({"mac": MAC, **before, **change}, bool(change))


@pytest.mark.parametrize(
    "known",
    [
        {"url": "tcp://127.0.0.9:5000", "mac": MAC},
        {"url": "tcp://127.0.0.2"},
        {"url": "listen://127.0.0.1:6000", "peer": "127.0.0.2"},
    ],
)
async def test_a_board_that_is_set_up_is_left_out_but_an_ignored_one_is_not(hass, network, known):
    other = "54:ff:82:00:00:01"
    add_entry(hass, **known)
    add_entry(hass, unique_id=other, source="ignore")
    await network.add(mac=MAC_IN_REPLY, ip="127.0.0.2")
    await network.add(wifi=WIFI)
    flow = await searched(hass, network)
    assert list(offered(flow)) == [other]
    assert await flow.answer(board=other) == "network"


async def test_each_problem_gets_its_message_and_the_search_recovers(hass, network):
    flow = await begin(hass, "search")
    assert suggested(flow.result["data_schema"]) == {"address": None}
    assert await flow.answer(address="localhost") == {"address": "bad_address"}
    with network.occupy(5109):
        assert await flow.answer(address=network.address) == {"base": "port_in_use"}
    assert await flow.answer(address=network.address) == {"base": "nothing_found"}
    assert suggested(flow.result["data_schema"]) == {"address": network.address}
    add_entry(hass, url="tcp://127.0.0.1:5000")
    await network.add()
    assert await flow.answer(address=network.address) == {"base": "nothing_new"}
    await network.add(mac=MAC_IN_REPLY, ip="127.0.0.2", wifi=WIFI)
    assert await flow.answer(address=network.address) == "pick"
    add_entry(hass, unique_id=MAC, url="tcp://127.0.0.2:5000", mac=MAC)  # by another flow
    assert await flow.answer(board=MAC) == "already_configured"


async def test_dhcp_knows_a_board_by_its_host_name_alone(hass):
    matchers = [one for one in await async_get_dhcp(hass) if one["domain"] == "led_sign"]
    [pattern] = [one["hostname"] for one in matchers if "macaddress" not in one]
    # Home Assistant puts the host name in lower case, but not the pattern.
    assert fnmatchcase("DABIT-DB400-1234".lower(), pattern)
