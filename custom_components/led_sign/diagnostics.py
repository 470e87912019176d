"""Diagnostics, without addresses and without what the sign says: that may be a number plate."""

from datetime import UTC, datetime
from typing import Any

from homeassistant.components.diagnostics import async_redact_data
from homeassistant.core import HomeAssistant

from .const import CONF_FIRST_TEXT, CONF_MAC
from .core import Sign
from .core.installer import masked_frame
from .core.protocols import PROTOCOLS, Feature, fields_of
from .core.transport import Frame
from .runtime import SignEntry

TO_REDACT = {"url", "peer", "text", "sections", CONF_MAC, CONF_FIRST_TEXT}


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


async def async_get_config_entry_diagnostics(
    hass: HomeAssistant, entry: SignEntry
) -> dict[str, Any]:
    sign = entry.runtime_data.sign
    frames = [
        f"{datetime.fromtimestamp(frame.at, UTC):%X.%f} {frame.direction} {_masked(sign, frame)}"
        for frame in entry.runtime_data.frames
    ]
    report = {
        "settings": {**entry.data, **entry.options},
        "link": sign.settings.url.scheme,
        "online": sign.online,
        "available": {feature.value: sign.available(feature) for feature in Feature},
        "state": sign.state,
        "frames": frames,
    }
    return async_redact_data(report, TO_REDACT)
