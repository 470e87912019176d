"""Where a sign is."""

import os
import re
from contextlib import suppress
from dataclasses import dataclass
from ipaddress import ip_address
from typing import Any
from urllib.parse import urlsplit

import voluptuous as vol

_NETWORK = {"tcp": 5000, "udp": 5108, "rfc2217": 0, "listen": 0}  # with the default port
_FORMS = (
    "a port such as /dev/ttyUSB0 or COM3, tcp://, udp://, rfc2217://, listen:// or simulator://"
)


@dataclass(frozen=True, slots=True)
class Url:
    text: str
    scheme: str  # "serial" for a local port
    host: str = ""
    port: int = 0

    def __str__(self) -> str:
        return self.text

    @property
    def has_baudrate(self) -> bool:
        return self.scheme in ("serial", "rfc2217")

    def identity(self) -> tuple[str, str, int]:
        """Equal for two names of one port. Looks at the file system."""
        if self.scheme == "serial":
            local = self.text.startswith("/")
            return "serial", os.path.realpath(self.text) if local else self.text.upper(), 0
        return self.scheme, "127.0.0.1" if self.host == "localhost" else self.host, self.port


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
