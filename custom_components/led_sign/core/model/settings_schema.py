"""The schema of a sign's settings: one for YAML, flags and config entries."""

import re
from collections.abc import Mapping
from ipaddress import ip_address
from typing import Any
from zoneinfo import ZoneInfo

import voluptuous as vol

from . import values
from .commands import MAX_RELAYS
from .countries import country
from .durations import seconds
from .forms import Names, list_of, takes
from .message_schema import base_message, stored_message, style_defaults
from .settings import SENSORS
from .url import parse_url
from .values import Validator, at, choice, integer, switch, wrong

COLOR_DEPTHS = ("3", "8", "256", "full")
CHARSETS = ("ksx1001", "unicode")
USER_FONTS = ("standard", "none")
_IDENTIFIER = "[a-z0-9_-]{1,64}"
_RESERVED = ("agent", "group")


@takes({"allOf": [values.text], "pattern": f"^{_IDENTIFIER}$"})
def identifier(value: Any) -> str:
    """A name that is safe as one level of a topic."""
    name = values.text(value)
    if not re.fullmatch(_IDENTIFIER, name):
        raise wrong("1 to 64 of a-z, 0-9, _ and -", value)
    return name


@takes({"allOf": [identifier], "not": {"enum": _RESERVED}})
def unreserved(value: Any) -> str:
    if (name := identifier(value)) in _RESERVED:
        raise vol.Invalid(f"'{name}' is reserved")
    return name


@takes(unreserved, list_of(unreserved))
def _groups(value: Any) -> tuple[str, ...]:
    names = value if isinstance(value, list | tuple) else [value]
    return tuple(dict.fromkeys(at(i, unreserved, name) for i, name in enumerate(names)))


@takes(list_of(Names(SENSORS)), {"type": "string"})
def _sensors(value: Any) -> tuple[str, ...]:
    names = value.replace(",", " ").split() if isinstance(value, str) else value
    if not isinstance(names, list | tuple):
        raise wrong(f"a list of {', '.join(SENSORS)}", value)
    chosen = {at(index, choice(SENSORS), name) for index, name in enumerate(names)}
    return tuple(name for name in SENSORS if name in chosen)


@takes({"type": "string", "examples": ["Asia/Seoul"]})
def _timezone(value: Any) -> ZoneInfo:
    try:
        return ZoneInfo(values.label(value))
    except (KeyError, ValueError, OSError, TypeError):  # the last is from a lookup in tzdata
        raise wrong("a time zone such as Asia/Seoul", value) from None


@takes({"type": "object", "additionalProperties": integer(0, 255)})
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


@takes({"type": "string"})
def _peer(value: Any) -> str | None:
    try:
        return None if value == "any" else str(ip_address(values.label(value)))
    except ValueError:
        raise wrong("an IP address", value) from None


@takes({"allOf": [integer(0, 60000)], "multipleOf": 1000})
def _map_start(value: Any) -> int:
    if (start := integer(0, 60000)(value)) % 1000:
        raise wrong("a multiple of 1000", value)
    return start


@takes(seconds(0, 86400))
def _refresh_interval(value: Any) -> float:
    is_never = seconds(0, 86400)(value) == 0
    return 0 if is_never else seconds(0.1, 86400)(value)


@takes({"enum": ["never", 0]}, seconds(30, 180))
def _fallback_after(value: Any) -> float:
    is_never = value == "never" or seconds(0, 1e9)(value) == 0
    return 0 if is_never else seconds(30, 180)(value)


COMMON_KEYS: dict[str, Validator[Any]] = {
    "url": parse_url,
    "name": values.label,
    "address": integer(0, 255),
    "baudrate": integer(300, 4_000_000),
    "width": integer(8, 1024),
    "height": integer(7, 1024),
    "colors": choice(COLOR_DEPTHS),
    "relays": integer(0, MAX_RELAYS),
    "timeout": seconds(0.01, 60),
    "gap": seconds(0, 60),
    "poll_interval": seconds(0.01, 86400),
    "refresh_interval": _refresh_interval,
    "timezone": _timezone,
    "auto_sync_clock": switch,
    "charset": choice(CHARSETS),
    "user_font": choice(USER_FONTS),
    "glyphs": _glyphs,
    "echo": switch,
    "checksum": switch,
    "crc": switch,
    "sensors": _sensors,
    "brightness_writes": integer(0, 100_000),
    "map_start": _map_start,
    "peer": _peer,
    "restore_relays": switch,
    "fallback_after": _fallback_after,
    "fallback_text": stored_message,
    "base_text": base_message,
    "country": country,
    "defaults": style_defaults,
    "groups": _groups,
}
