"""Where a sign is."""

import os
import re
from contextlib import suppress
from dataclasses import dataclass, field
from ipaddress import ip_address
from typing import Any
from urllib.parse import unquote, unquote_plus, urlsplit

import voluptuous as vol

from .forms import matching, takes

_NETWORK = {"tcp": 5000, "udp": 5108, "rfc2217": 0, "listen": 0}  # with the default port
_PROXIES = {"esphome": 6053, "esphome-hass": 0}  # directly, or by Home Assistant's connection
_FORMS = (
    "a port such as /dev/ttyUSB0 or COM3, tcp://, udp://, rfc2217://, listen:// or simulator://"
)


@dataclass(frozen=True, slots=True)
class Url:
    text: str  # never holds a secret
    scheme: str  # "serial" for a local port
    host: str = ""
    port: int = 0
    proxy_port: str = ""  # which of an ESPHome device's serial ports
    key: str = field(default="", repr=False)  # that device's encryption key

    def __str__(self) -> str:
        return self.text

    @property
    def is_proxy(self) -> bool:
        return self.scheme in _PROXIES

    @property
    def is_path(self) -> bool:
        return self.text.startswith("/")

    @property
    def has_baudrate(self) -> bool:
        return self.scheme in ("serial", "rfc2217") or self.is_proxy

    def identity(self) -> tuple[str, str, int]:
        """Equal for two names of one port. Looks at the file system."""
        if self.scheme == "serial":
            return "serial", os.path.realpath(self.text) if self.is_path else self.text.upper(), 0
        host = "127.0.0.1" if self.host == "localhost" else self.host
        return self.scheme, f"{host}/{self.proxy_port}" if self.is_proxy else host, self.port


def _encryption_key(typed: list[str]) -> str:
    keys = [unquote(key) for key in typed]  # a + is a digit of the key, not a space
    if len(keys) > 1 or not all(re.fullmatch("[A-Za-z0-9+/]{43}=", key) for key in keys):
        raise vol.Invalid("expected one key of 44 characters, as in the device's api: encryption")
    return "".join(keys)


def _parse_proxy(text: str, scheme: str) -> Url:
    """Strict, so that a key in the wrong place cannot pass for a name and be shown as one."""
    place, _, query = text.partition("://")[2].partition("?")
    direct = scheme == "esphome"
    form = r"([\w.-]+|\[[\w:.%]+\])(?::(\d{1,5}))?/?" if direct else r"esphome/([\w-]+)()"
    found = re.fullmatch(form, place, re.ASCII)
    pairs = [pair.partition("=")[::2] for pair in query.split("&") if pair]
    keys = [value for name, value in pairs if direct and name in ("key", "noise_psk")]
    filters = {n: v for n, v in pairs if re.fullmatch(r"port_\w+=[^=#]+", f"{n}={v}")}
    if not found or not filters or len(keys) + len(filters) != len(pairs):
        usual = "host/?port_name=NAME, and &key=KEY" if direct else "esphome/ID?port_name=NAME"
        raise vol.Invalid(f"expected nothing but {scheme}://{usual}")
    port = int(found[2] or _PROXIES[scheme])
    if direct and not 0 < port < 65536:
        raise vol.Invalid("has a wrong host or port")
    public = "&".join(map("=".join, sorted(filters.items())))
    return Url(
        f"{scheme}://{place}?{public}",
        scheme,
        found[1].strip("[]").lower(),
        port,
        proxy_port=unquote_plus(filters.get("port_name", public)),
        key=_encryption_key(keys),
    )


@takes(matching(r"\s*(?:/|(?:\\\\\.\\)?[Cc][Oo][Mm][0-9]|[A-Za-z0-9-]+://).*\s*"))
def parse_url(value: Any) -> Url:
    """A voluptuous validator. Its errors never quote the URL, which might hold a password."""
    text = value.strip() if isinstance(value, str) else ""
    if not text.isprintable():
        raise vol.Invalid("has a control character in it")
    if text.startswith("/") or re.fullmatch(r"(\\\\\.\\)?COM\d+", text, re.IGNORECASE):
        return Url(text, "serial")
    scheme, separator, _ = text.lower().partition("://")
    scheme = "tcp" if scheme == "socket" else scheme  # pyserial's name for it
    if separator and scheme == "simulator":
        return Url(text, scheme)
    if separator and scheme in _PROXIES:
        return _parse_proxy(text, scheme)
    if not separator or scheme not in _NETWORK:
        raise vol.Invalid(f"expected {_FORMS}")
    try:
        parts = urlsplit(text)
        host, port = parts.hostname or "", _NETWORK[scheme] if parts.port is None else parts.port
        host.encode("idna")
    except ValueError:
        raise vol.Invalid("has a wrong host or port") from None
    if not host or " " in host or not port:
        raise vol.Invalid(f"expected {scheme}://host:port")
    if "@" in parts.netloc or parts.path.strip("/") or (parts.query and scheme != "rfc2217"):
        raise vol.Invalid(f"expected nothing but {scheme}://host:port")
    with suppress(ValueError):
        host = str(ip_address(host))
    return Url(text, scheme, host, port)
