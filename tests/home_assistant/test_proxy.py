"""Serial proxies, through the real ESPHome integration, serialx and aioesphomeapi."""

import json
import logging
from unittest.mock import patch
from urllib.parse import quote

import pytest
from homeassistant.components import usb
from homeassistant.const import EVENT_HOMEASSISTANT_STOP
from pytest_homeassistant_custom_component.common import MockConfigEntry
from pytest_homeassistant_custom_component.components.diagnostics import (
    get_diagnostics_for_config_entry,
)

from tests.support.esphome import MAC, PORT_NAME, Device
from tests.support.site import HOST, board_for, until

from .conftest import call, state
from .test_flows import begin, finish

SECRET = "Secret0Secret"
KEY, OTHER_KEY = (f"{SECRET}+/{digit * 27}A=" for digit in "12")
NO_PROBES = {"poll_interval": 3600}
both_ways = pytest.mark.parametrize("way", ["esphome-hass", "esphome"])


@pytest.fixture
async def proxy(hass, site, mock_async_zeroconf):
    """Serves a device. ESPHome's voice and Bluetooth parts have no share in its serial ports."""
    hass.config.components.update({"assist_pipeline", "bluetooth", "ffmpeg"})

    async def serve(*boards, **options):
        device = await Device(*boards, **options).serve()
        site.push_async_callback(device.close)
        data = {"host": HOST, "port": device.port, "password": "", "noise_psk": device.key}
        device.entry = MockConfigEntry(domain="esphome", data=data, unique_id=MAC)
        return device

    with (
        patch("homeassistant.components.esphome.ffmpeg_proxy.async_setup"),
        patch("homeassistant.components.esphome.manager.bluetooth.async_remove_scanner"),
        patch("aioesphomeapi.reconnect_logic.EXPECTED_DISCONNECT_COOLDOWN", 0.1),
    ):
        yield serve
        for entry in hass.config_entries.async_entries("led_sign"):  # before their devices
            await hass.config_entries.async_unload(entry.entry_id)
    hass.bus.async_fire(EVENT_HOMEASSISTANT_STOP)  # takes ESPHome's handler out of serialx


def direct(device, key=None):
    url = f"esphome://{HOST}:{device.port}/?port_name={quote(PORT_NAME)}"
    return f"{url}&key={key}" if key else url


async def picked(hass, device):
    """Loads ESPHome, and returns what the port picker then offers."""
    if not hass.config_entries.async_entries("esphome"):
        device.entry.add_to_hass(hass)
    await begin(hass)  # which loads usb
    assert await hass.config_entries.async_setup(device.entry.entry_id)
    await until(lambda: device.entry.runtime_data.available)
    ports = [port.device for port in await usb.async_scan_serial_ports(hass)]
    [url] = [port for port in ports if "://" in port]
    return url


async def url_of(hass, device, way):
    return direct(device, device.key) if way == "esphome" else await picked(hass, device)


async def pulse(board):
    return (await board.entry.runtime_data.async_submit({"pulse_1": 1})).status.value


async def add_idle_sign(add_sign, board, url):
    await add_sign(board=board, url=url, **NO_PROBES)
    await until(lambda: board.entry.runtime_data.state["model"])


@both_ways
async def test_a_sign_is_added_reconnects_and_never_tells_the_key(
    hass, proxy, hass_client, caplog, way
):
    caplog.set_level(logging.DEBUG)
    # The test plugin's stand-in for storage logs all that is stored.
    caplog.set_level(logging.INFO, "pytest_homeassistant_custom_component")
    caplog.handler.setLevel(logging.DEBUG)
    device = await proxy(board := board_for(), key=KEY, baudrate=9600)
    flow = await begin(hass, "serial")
    url = await url_of(hass, device, way)
    assert await flow.answer(url=url, baudrate="9600", protocol="dabit_hex") == "details"
    entry = await finish(hass, flow)
    before = device.subscriber
    device.hang_up()
    await until(lambda: device.subscriber not in (None, before))
    await entry.runtime_data.async_submit({"text": "Hi"})
    await until(lambda: board.texts == {0: "Hi"})
    reports = [await get_diagnostics_for_config_entry(hass, hass_client, entry)]
    await hass.config_entries.async_unload(entry.entry_id)
    await until(lambda: device.subscriber is None)
    reports.append(await get_diagnostics_for_config_entry(hass, hass_client, entry))
    assert [report["link"] for report in reports] == [way, way]
    assert "SerialProxyWriteRequest" in caplog.text
    assert SECRET not in json.dumps(reports) + caplog.text + entry.title


async def test_each_failure_is_named_without_the_key(hass, proxy, caplog):
    device = await proxy(board_for(), key=KEY)
    flow = await begin(hass, "serial")
    for url, error, cause in [
        (direct(device, OTHER_KEY), "cannot_connect", "Invalid encryption key"),
        (direct(device, KEY).replace("RS", "XX"), "cannot_connect", "does not exist"),
        (direct(device, KEY[:-2]), "invalid", "44 characters"),
        (f"{direct(device)}&password={SECRET}", "invalid", "expected nothing but"),
        ("esphome-hass://esphome/1?port_name=A", "cannot_connect", "not loaded yet"),
    ]:
        assert await flow.answer(url=url) == {"base": error}
        told = flow.result["description_placeholders"]["error"]
        assert (cause in told, SECRET in told + caplog.text) == (True, False), told


async def test_a_sign_waits_for_esphome_and_outlives_its_reload(hass, proxy, add_sign):
    device = await proxy(board := board_for())
    board.power_off()
    url = f"esphome-hass://esphome/{device.entry.entry_id}?port_name={quote(PORT_NAME)}"
    await add_sign(board=board, url=url)
    await until(lambda: "not loaded yet" in board.entry.runtime_data.sign.failure)
    board.power_on()
    await board.entry.runtime_data.async_submit({"text": "early"})
    await picked(hass, device)
    await until(lambda: board.texts == {0: "early"})
    await hass.config_entries.async_unload(device.entry.entry_id)
    await until(lambda: state(hass, "text.gate_text") == "unavailable")
    await picked(hass, device)
    await until(lambda: state(hass, "text.gate_text") == "early")


@both_ways
async def test_a_pulse_that_went_into_a_cut_cable_never_arrives(hass, proxy, add_sign, way):
    device = await proxy(board := board_for())
    await add_idle_sign(add_sign, board, await url_of(hass, device, way))
    device.cut()
    assert await pulse(board) == "unconfirmed"
    await device.mend()
    assert not board.pulses
    device.hang_up()  # it missed the reset, and has given the old connection up by now
    await board.entry.runtime_data.async_submit({"text": "back"})
    await until(lambda: board.texts == {0: "back"})


async def test_a_silent_sign_does_not_cost_esphome_its_connection(hass, proxy, add_sign):
    device = await proxy(board := board_for())
    await add_idle_sign(add_sign, board, await picked(hass, device))
    board.silent = True
    assert await pulse(board) == "unconfirmed"
    await hass.config_entries.async_unload(board.entry.entry_id)
    await until(lambda: device.subscriber is None)
    assert (device.connections, device.entry.runtime_data.available) == (1, True)


async def test_a_device_that_never_speaks_ends_the_wait(hass, proxy):
    device = await proxy(board_for())
    device.mute = True
    flow = await begin(hass, "serial")
    with patch.multiple("custom_components.led_sign.proxy", OPEN_TIMEOUT=0.1, CLOSE_TIMEOUT=0.1):
        assert await flow.answer(url=direct(device)) == {"base": "cannot_connect"}
    assert "timed out" in flow.result["description_placeholders"]["error"]
    await until(lambda: not device._transports)


async def test_a_new_key_holds_for_both_signs_of_a_port(hass, proxy, add_sign):
    device = await proxy(first := board_for(address=1), second := board_for(address=2), key=KEY)
    await add_sign(board=first, url=direct(device, KEY), address=1)
    await add_sign(board=second, url=direct(device, KEY), address=2, title="Exit")
    assert device.connections == 1
    flow = await begin(hass, "serial")
    assert await flow.answer(url=direct(device, OTHER_KEY), address=3) == {"base": "invalid"}
    device.key = OTHER_KEY
    device.hang_up()
    flow = await begin(hass, "serial", "reconfigure", entry_id=first.entry.entry_id)
    assert await flow.answer(url=direct(device, OTHER_KEY)) == "reconfigure_successful"
    await hass.async_block_till_done()
    await until(lambda: state(hass, "text.exit_text") == "")
    await call(hass, "set_value", "text.exit_text", value="Hi")
    assert second.texts == {0: "Hi"}
