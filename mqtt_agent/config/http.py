"""The config's `http`."""

from collections.abc import Mapping
from dataclasses import dataclass
from ipaddress import ip_address
from pathlib import Path
from typing import Any

from led_sign.model import InvalidInput, Keys, Settings, integer, record, switch, takes

from . import fields
from .files import ServerTls, build_server_tls
from .users import (
    TOKEN_KEYS,
    TOKEN_USER,
    Role,
    User,
    build_user,
    token_of,
    users,
    with_no_stray_word,
)


@dataclass(frozen=True, kw_only=True)
class Http:
    users: tuple[User, ...]
    host: str = "127.0.0.1"
    port: int = 8080
    tls: ServerTls | None = None

    @property
    def is_local(self) -> bool:
        try:
            return ip_address(self.host).is_loopback
        except ValueError:
            return self.host == "localhost"

    def url_at(self, host: str) -> str:
        scheme, host = "https" if self.tls else "http", f"[{host}]" if ":" in host else host
        return f"{scheme}://{host}:{self.port}/"


_tls = record(dict.fromkeys(("cert_file", "key_file"), fields.file_name), "cert_file")
_KEYS: dict[str, Any] = {
    "host": fields.host,
    "port": integer(1, 65535),
    **TOKEN_KEYS,
    "relays": switch,
    "users": users,
    "tls": _tls,
}
_http = record(_KEYS)


@takes(
    {
        "allOf": [Keys(_KEYS, [])],
        "anyOf": [{"required": [key]} for key in (*TOKEN_KEYS, "users")],
        "not": {"required": list(TOKEN_KEYS)},
    }
)
def http_keys(value: Any) -> dict[str, Any]:
    return _http(with_no_stray_word(value, _KEYS))


def _users_of(keys: dict[str, Any], folder: Path, signs: Mapping[str, Settings]) -> list[User]:
    by_token: dict[str, User] = {}
    relays = keys.pop("relays", False)
    if token := token_of(keys, folder):
        by_token[token] = User(name=TOKEN_USER, token=token, role=Role.MANAGE, relays=relays)
    elif "users" not in keys:
        raise InvalidInput("token", "is required, or else token_file or users")
    elif relays:
        raise InvalidInput("relays", "is for http.token alone; give it to the users who need it")
    for name, given in keys.pop("users", {}).items():
        try:
            user = build_user(name, given, folder, signs)
            if (other := by_token.setdefault(user.token, user)) is not user:
                raise InvalidInput("token", f"is also that of {other.name}")
        except InvalidInput as error:
            raise error.under(f"users.{name}") from None
    return list(by_token.values())


def build_http(keys: dict[str, Any], folder: Path, signs: Mapping[str, Settings]) -> Http:
    try:
        found = _users_of(keys, folder, signs)
    except InvalidInput as error:
        raise error.under("http") from None
    if "tls" in keys:
        keys["tls"] = build_server_tls(keys["tls"], folder)
    return Http(users=tuple(found), **keys)
