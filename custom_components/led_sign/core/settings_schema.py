"""The schema of a sign's settings: one for YAML, flags and config entries."""

import re
from collections.abc import Mapping
from ipaddress import ip_address
from typing import Any
from zoneinfo import ZoneInfo

import voluptuous as vol

from . import values
from .commands import MAX_RELAYS, Message, Span
from .errors import InvalidInput
from .links.url import parse_url
from .protocols.base import Feature
from .registry import PROTOCOLS
from .schema import style_defaults
from .settings import SENSORS, Settings
from .values import Validator, at, choice, integer, number, record, switch, wrong

COLOR_DEPTHS = ("3", "8", "256", "full")
CHARSETS = ("ksx1001", "unicode")


def identifier(value: Any) -> str:
    """A name that is safe as one level of a topic."""
    name = values.text(value)
    if not re.fullmatch("[a-z0-9_-]{1,64}", name):
        raise wrong("1 to 64 of a-z, 0-9, _ and -", value)
    return name


def _unreserved(value: Any) -> str:
    if (name := identifier(value)) in ("agent", "group"):
        raise vol.Invalid(f"'{name}' is reserved")
    return name


def _groups(value: Any) -> tuple[str, ...]:
    names = value if isinstance(value, list | tuple) else [value]
    return tuple(dict.fromkeys(at(i, _unreserved, name) for i, name in enumerate(names)))


def _sensors(value: Any) -> tuple[str, ...]:
    names = value.replace(",", " ").split() if isinstance(value, str) else value
    if not isinstance(names, list | tuple):
        raise wrong(f"a list of {', '.join(SENSORS)}", value)
    chosen = {at(index, choice(SENSORS), name) for index, name in enumerate(names)}
    return tuple(name for name in SENSORS if name in chosen)


def _timezone(value: Any) -> ZoneInfo:
    try:
        return ZoneInfo(values.label(value))
    except (KeyError, ValueError, OSError):
        raise wrong("a time zone such as Asia/Seoul", value) from None


def _glyphs(value: Any) -> tuple[tuple[str, int], ...]:
    if not isinstance(value, Mapping):
        raise wrong("characters, each with a glyph number", value)
    pairs = []
    for key, glyph in value.items():
        # Keyboards add a variation selector to symbols such as the heart.
        if len(char := values.text(key).removesuffix("\ufe0f")) != 1:
            raise wrong("single characters as keys", key)
        pairs.append((char, at(char, integer(0, 255), glyph)))
    return tuple(pairs)


def _peer(value: Any) -> str | None:
    try:
        return None if value == "any" else str(ip_address(values.label(value)))
    except ValueError:
        raise wrong("an IP address", value) from None


def _map_start(value: Any) -> int:
    if (start := integer(0, 60000)(value)) % 1000:
        raise wrong("a multiple of 1000", value)
    return start


def _refresh_interval(value: Any) -> float:
    return number(0, 86400)(value) and number(0.1, 86400)(value)


SETTING_KEYS: dict[str, Validator[Any]] = {
    "url": parse_url,
    "protocol": choice(PROTOCOLS),
    "name": values.label,
    "address": integer(0, 255),
    "baudrate": integer(300, 4_000_000),
    "width": integer(8, 1024),
    "height": integer(7, 1024),
    "colors": choice(COLOR_DEPTHS),
    "relays": integer(0, MAX_RELAYS),
    "timeout": number(0.01, 60),
    "gap": number(0, 60),
    "poll_interval": number(0.01, 86400),
    "refresh_interval": _refresh_interval,
    "timezone": _timezone,
    "auto_sync_clock": switch,
    "charset": choice(CHARSETS),
    "glyphs": _glyphs,
    "echo": switch,
    "checksum": switch,
    "crc": switch,
    "sensors": _sensors,
    "brightness_writes": integer(0, 100_000),
    "map_start": _map_start,
    "peer": _peer,
    "restore_relays": switch,
    "defaults": style_defaults,
    "groups": _groups,
}
_settings = record(SETTING_KEYS, "url")


def parse_settings(sign_id: str, data: object) -> Settings:
    """Check a sign's settings. Raises InvalidInput. May read a time zone file."""
    sign_id = values.validate(_unreserved, sign_id)
    keys = values.validate(_settings, data)
    protocol = PROTOCOLS[keys.setdefault("protocol", "dabit_hex")].driver
    if Feature.RELAYS not in protocol.features:
        keys["relays"] = 0
    settings = Settings(
        **{"id": sign_id, "name": sign_id, **protocol.defaults, **keys, **protocol.fixed}
    )
    if settings.address > protocol.max_address:
        raise InvalidInput(
            "address", f"must be at most {protocol.max_address} for {protocol.title}"
        )
    if not protocol.replies and settings.baudrate not in protocol.baudrates:
        # Nothing else would ever tell the user.
        rates = ", ".join(map(str, sorted(protocol.baudrates)))
        raise InvalidInput("baudrate", f"{protocol.title} has only {rates}")
    if settings.sensors and Feature.SENSORS not in protocol.features:
        raise InvalidInput("sensors", f"{protocol.title} cannot read any")
    if settings.peer and settings.url.scheme != "listen":
        raise InvalidInput("peer", "has a meaning only with a listen:// URL")
    try:
        protocol(settings).lay_out(Message(text=(Span(text="A"),)))
    except InvalidInput as error:
        raise error.under("defaults") from None
    return settings
