"""Tests a connection for the config flow."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from homeassistant.components import usb
from homeassistant.core import HomeAssistant

from .core.installer import ANSWERING, Facts, connect, detect, merged
from .core.model import DONE, Settings, message, parse_url, validate
from .core.protocols import PROTOCOLS
from .forms import AUTO
from .neighbours import Neighbours
from .runtime import async_settings, get_buses

CANDIDATE = "candidate"


class NoReply(Exception):
    def __init__(self, keys: dict[str, Any]) -> None:
        self.keys = keys


async def async_url(hass: HomeAssistant, typed: str, *, serial: bool) -> str:
    """The URL to keep: a port's stable path, or a host with its scheme."""
    typed = typed.strip()
    if not serial:
        return typed if "://" in typed else f"tcp://{typed}"
    local = validate(parse_url, typed).scheme == "serial"
    if not local or typed.startswith("/dev/serial/"):
        return typed
    device = await hass.async_add_executor_job(usb.usb_device_from_path, typed)
    return device.device if device else typed


async def async_candidate(hass: HomeAssistant, answers: Mapping[str, Any]) -> Settings:
    keys = {key: value for key, value in answers.items() if (key, value) != ("protocol", AUTO)}
    return await async_settings(hass, CANDIDATE, keys)


async def async_test(
    hass: HomeAssistant, answers: Mapping[str, Any], neighbours: Neighbours
) -> tuple[dict[str, Any], Facts]:
    """Returns the keys to store, and what the board told. Raises InvalidInput and OSError."""
    keys = dict(answers)
    if detecting := keys["protocol"] == AUTO:
        del keys["protocol"]
    settings = replace(await async_candidate(hass, keys), echo=neighbours.echo)
    keys |= {"baudrate": settings.baudrate, "echo": settings.echo}
    protocols = ANSWERING if detecting else [settings.protocol]
    async with connect(get_buses(hass), settings) as connection:
        if not PROTOCOLS[settings.protocol].driver.replies:
            return keys, {}
        found = await detect(connection, protocols)
        if not found and settings.echo:  # the adapter may be a new one, which has none
            connection.settings = replace(settings, echo=False)
            found = await detect(connection, protocols)
    if not found:
        raise NoReply(keys)
    facts = merged(found)
    keys |= {"protocol": next(iter(found)), "echo": facts.get("echo", False)}
    if "map_start" in facts:
        keys["map_start"] = facts["map_start"]
    return keys, facts


async def async_test_with_text(hass: HomeAssistant, keys: dict[str, Any], text: str) -> None:
    """For a board that answers nothing but messages."""
    async with connect(get_buses(hass), await async_settings(hass, CANDIDATE, keys)) as connection:
        shown = validate(message, text)
        outcome = await connection.talk(lambda driver: driver.show(driver.lay_out(shown)))
    if outcome.status not in DONE:
        raise NoReply(keys)
