"""Diagnostics, without addresses and without what the sign says: that may be a number plate."""

from datetime import UTC, datetime
from typing import Any

from homeassistant.components.diagnostics import async_redact_data
from homeassistant.config_entries import ConfigEntryState
from homeassistant.core import HomeAssistant

from .const import CONF_FIRST_TEXT, CONF_MAC
from .core import InvalidInput, Sign
from .core.installer import masked_frame, masked_text
from .core.protocols import PROTOCOLS, Feature, fields_of
from .core.transport import Frame
from .runtime import SignEntry, async_settings, keys_of
from .store import SignStore

_WORDS = ("text", "showing", "sections", "values", "fallback_text", "base_text", CONF_FIRST_TEXT)
TO_REDACT = {"url", "peer", CONF_MAC, *_WORDS}


def _masked(sign: Sign, frame: Frame) -> str:
    decoder = PROTOCOLS[sign.settings.protocol].decoder
    fields, broken = fields_of(frame.data, decoder, sign.settings, sign.driver.characters)
    texts: list[int] = []
    for field in fields:
        if field.name == "text" or "character " in field.name:
            texts += range(field.offset, field.offset + len(field.data))
    # Past a break, text cannot be told from the rest.
    if broken and (frame.direction == "tx" or sign.settings.echo):
        understood = fields[-1].offset + len(fields[-1].data) if fields else 0
        texts += range(understood, len(frame.data))
    return masked_frame(frame.data, texts)


def _running(entry: SignEntry) -> dict[str, Any]:
    sign = entry.runtime_data.sign
    frames = [
        f"{datetime.fromtimestamp(frame.at, UTC):%X.%f} {frame.direction} {_masked(sign, frame)}"
        for frame in entry.runtime_data.frames
    ]
    return {
        "link": sign.settings.url.scheme,
        "online": sign.online,
        "available": {feature.value: sign.available(feature) for feature in Feature},
        "state": sign.state,
        "frames": frames,
    }


async def _stopped(hass: HomeAssistant, entry: SignEntry) -> dict[str, Any]:
    """Why it does not run, and the state that it would start with."""
    try:
        settings = await async_settings(hass, entry.entry_id, keys_of(entry))
    except InvalidInput as error:
        private = error.field in TO_REDACT  # the cause may quote the value
        return {"error": f"{error.field}: is wrong" if private else masked_text(str(error), None)}
    report: dict[str, Any] = {"link": settings.url.scheme}
    if entry.reason:
        report["error"] = await hass.async_add_executor_job(masked_text, entry.reason, settings)
    try:
        report["state"] = Sign(settings, await SignStore(hass, entry).async_load()).state
    except Exception as error:  # what failed the set-up must not fail its report
        report["storage_error"] = type(error).__name__
    return report


async def async_get_config_entry_diagnostics(
    hass: HomeAssistant, entry: SignEntry
) -> dict[str, Any]:
    loaded = entry.state is ConfigEntryState.LOADED
    report = {
        "entry": {"state": entry.state.value, "disabled_by": entry.disabled_by},
        "settings": {**entry.data, **entry.options},
        **(_running(entry) if loaded else await _stopped(hass, entry)),
    }
    return async_redact_data(report, TO_REDACT)
