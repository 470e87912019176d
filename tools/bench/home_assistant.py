"""Home Assistant's core with many signs in one area. Each line on stdin is an alert for it.

Arguments: a config folder, and the signs.
"""

import asyncio
import sys
from pathlib import Path

from homeassistant import loader
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import MockConfigEntry, async_test_home_assistant

import custom_components.led_sign  # noqa: F401


async def main(folder, *addresses):
    async with async_test_home_assistant(config_dir=str(Path(folder))) as hass:
        hass.data.pop(loader.DATA_CUSTOM_COMPONENTS)
        for component in ("http", "usb", "websocket_api"):  # none is to open a port
            hass.config.components.add(component)
        for number, at in enumerate(addresses):
            entry = MockConfigEntry(
                domain="led_sign", title=f"s{number}", data={"url": f"tcp://{at}"}
            )
            entry.add_to_hass(hass)
        assert await async_setup_component(hass, "led_sign", {})
        area, devices = ar.async_get(hass).async_create("Site"), dr.async_get(hass)
        for entry in hass.config_entries.async_entries("led_sign"):
            [device] = dr.async_entries_for_config_entry(devices, entry.entry_id)
            devices.async_update_device(device.id, area_id=area.id)
        await asyncio.sleep(3)
        lines = asyncio.StreamReader()
        await hass.loop.connect_read_pipe(lambda: asyncio.StreamReaderProtocol(lines), sys.stdin)
        print("ready", flush=True)
        async for line in lines:
            data = {"area_id": area.id, "text": line.decode().strip(), "duration": 0}
            await hass.services.async_call("led_sign", "alert", data, blocking=True)


asyncio.run(main(*sys.argv[1:]))
