"""Tests a connection for the config flow."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from homeassistant.components import usb
from homeassistant.core import HomeAssistant
from homeassistant.data_entry_flow import AbortFlow

from .const import DOMAIN
from .core import InvalidInput
from .core.installer import ANSWERING, Facts, connect, detect, merged
from .core.model import DONE, Settings, message, parse_url, validate
from .core.protocols import PROTOCOLS
from .core.transport import check_sharing, line_of
from .forms import AUTO
from .runtime import async_settings, get_buses, keys_of, read_settings

CANDIDATE = "candidate"


class NoReply(Exception):
    def __init__(self, keys: dict[str, Any]) -> None:
        self.keys = keys


class UnsupportedPort(Exception):
    pass


async def async_url(hass: HomeAssistant, typed: str, *, serial: bool) -> str:
    """The URL to keep: a port's stable path, or a host with its scheme."""
    typed = typed.strip()
    if not serial:
        return typed if "://" in typed else f"tcp://{typed}"
    try:
        local = validate(parse_url, typed).scheme == "serial"
    except InvalidInput:
        if re.match(r"[\w-]+://", typed):  # the picker also offers other integrations' proxies
            raise UnsupportedPort from None
        raise
    if not local or typed.startswith("/dev/serial/"):
        return typed
    device = await hass.async_add_executor_job(usb.usb_device_from_path, typed)
    return device.device if device else typed


async def _neighbours(hass: HomeAssistant, settings: Settings, skip: str | None) -> list[Settings]:
    entries = hass.config_entries.async_entries(DOMAIN, include_ignore=False)
    others = [keys_of(entry) for entry in entries if entry.entry_id != skip]

    def on_the_same_line() -> list[Settings]:
        found = []
        for keys in others:
            with suppress(InvalidInput):
                found.append(read_settings("other", keys))
        return [other for other in found if line_of(other) == line_of(settings)]

    return await hass.async_add_executor_job(on_the_same_line)


async def async_check_line(
    hass: HomeAssistant, keys: Mapping[str, Any], own_entry_id: str | None
) -> Settings:
    """The settings, if they can share their line with the signs that are on it."""
    settings = await async_settings(hass, CANDIDATE, keys)
    neighbours = await _neighbours(hass, settings, own_entry_id)
    if any(other.address == settings.address for other in neighbours):
        raise AbortFlow("already_configured")
    settings = replace(settings, echo=any(other.echo for other in neighbours))
    check_sharing(settings, neighbours)
    return settings


async def async_test(
    hass: HomeAssistant, answers: Mapping[str, Any], own_entry_id: str | None
) -> tuple[dict[str, Any], Facts]:
    """Returns the keys to store, and what the board told. Raises InvalidInput and OSError."""
    keys = dict(answers)
    if detecting := keys["protocol"] == AUTO:
        del keys["protocol"]
    settings = await async_check_line(hass, keys, own_entry_id)
    keys |= {"baudrate": settings.baudrate, "echo": settings.echo}
    async with connect(get_buses(hass), settings) as connection:
        if not PROTOCOLS[settings.protocol].driver.replies:
            return keys, {}
        found = await detect(connection, ANSWERING if detecting else [settings.protocol])
    if not found:
        raise NoReply(keys)
    facts = merged(found)
    keys |= {key: facts[key] for key in ("echo", "map_start") if key in facts}
    return keys | {"protocol": next(iter(found))}, facts


async def async_test_with_text(hass: HomeAssistant, keys: dict[str, Any], text: str) -> None:
    """For a board that answers nothing but messages."""
    async with connect(get_buses(hass), await async_settings(hass, CANDIDATE, keys)) as connection:
        shown = validate(message, text)
        outcome = await connection.talk(lambda driver: driver.show(driver.lay_out(shown)))
    if outcome.status not in DONE:
        raise NoReply(keys)
