"""The config's `http`. No error quotes its token."""

import re
from dataclasses import dataclass, field
from ipaddress import ip_address
from pathlib import Path
from typing import Any

import voluptuous as vol

from led_sign.model import InvalidInput, Keys, integer, record, switch, takes, validate

from . import fields
from .files import ServerTls, build_server_tls, path_of
from .text_file import read_text

_SHORTEST, _LONGEST = 16, 1024


@dataclass(frozen=True, kw_only=True)
class Http:
    token: str = field(repr=False)
    host: str = "127.0.0.1"
    port: int = 8080
    relays: bool = False
    tls: ServerTls | None = None

    @property
    def is_local(self) -> bool:
        try:
            return ip_address(self.host).is_loopback
        except ValueError:
            return self.host == "localhost"


@takes({"type": ["string", "number"], "minLength": _SHORTEST})
def _token(value: Any) -> str:
    token = fields.string(value)
    if not _SHORTEST <= len(token) <= _LONGEST:
        raise vol.Invalid(f"must have {_SHORTEST} to {_LONGEST:,} characters")
    if not re.fullmatch("[!-~]+", token):
        raise vol.Invalid("goes in a header, so it may have only ASCII letters, digits and signs")
    return token


_tls = record(dict.fromkeys(("cert_file", "key_file"), fields.file_name), "cert_file")
_KEYS = {
    "host": fields.host,
    "port": integer(1, 65535),
    "token": _token,
    "token_file": fields.file_name,
    "relays": switch,
    "tls": _tls,
}
_http = record(_KEYS)


@takes({"allOf": [Keys(_KEYS, [])], "oneOf": [{"required": [k]} for k in ("token", "token_file")]})
def http_keys(value: Any) -> dict[str, Any]:
    if isinstance(value, dict) and any(k not in _KEYS and v is None for k, v in value.items()):
        # Such as `{token:abc}`, or what follows a comma in a token.
        raise vol.Invalid("has a stray word; put a blank after each colon, and quote the token")
    return _http(fields.given(value))


def build_http(keys: dict[str, Any], folder: Path) -> Http:
    if name := keys.pop("token_file", None):
        if "token" in keys:
            raise InvalidInput("http.token_file", "cannot go together with token")
        path = path_of("http.token_file", name, folder)
        try:
            keys["token"] = validate(_token, read_text(path, 4 * _LONGEST).strip())
        except InvalidInput as error:
            raise error.under("http.token_file") from None
    if "token" not in keys:
        raise InvalidInput("http.token", "is required, or else token_file")
    if "tls" in keys:
        keys["tls"] = build_server_tls(keys["tls"], folder)
    return Http(**keys)
