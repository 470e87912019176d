"""Those who may use HTTP and the console. No error quotes a token."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from functools import partial
from pathlib import Path
from typing import Any

import voluptuous as vol

from led_sign.model import (
    InvalidInput,
    Keys,
    Settings,
    at,
    choice,
    hint,
    label,
    list_of,
    record,
    switch,
    takes,
    validate,
)

from . import fields
from .files import path_of
from .text_file import read_text

TOKEN_USER = "token"  # whoever has `http.token`
_RESERVED = (TOKEN_USER, "mqtt", "config")  # in the journal's `who`
_SHORTEST, _LONGEST = 16, 1024
_MOST = 1000


class Role(IntEnum):
    """Each may do all that those before it may."""

    VIEW = 1
    WRITE = 2
    MANAGE = 3


@dataclass(frozen=True, kw_only=True)
class User:
    name: str
    token: str = field(repr=False)
    role: Role
    relays: bool = False
    signs: frozenset[str] | None = None  # None is all

    def has(self, sign_id: str) -> bool:
        return self.signs is None or sign_id in self.signs


@takes({"type": ["string", "number"], "minLength": _SHORTEST})
def _token(value: Any) -> str:
    token = fields.string(value)
    if not _SHORTEST <= len(token) <= _LONGEST:
        raise vol.Invalid(f"must have {_SHORTEST} to {_LONGEST:,} characters")
    if not re.fullmatch("[!-~]+", token):
        raise vol.Invalid("goes in a header, so it may have only ASCII letters, digits and signs")
    return token


TOKEN_KEYS = {"token": _token, "token_file": fields.file_name}


def with_no_stray_word(value: Any, known: Mapping[str, object]) -> Any:
    if isinstance(value, dict) and any(k not in known and v is None for k, v in value.items()):
        # Such as `{token:abc}`, or what follows a comma in a token.
        raise vol.Invalid("has a stray word; put a blank after each colon, and quote the token")
    if not isinstance(value, dict | None):
        raise vol.Invalid("expected keys with their values")
    return fields.given(value)


def token_of(keys: dict[str, Any], folder: Path) -> str | None:
    """Takes it out of the keys. Raises InvalidInput."""
    token: str | None = keys.pop("token", None)
    if (name := keys.pop("token_file", None)) is None:
        return token
    if token:
        raise InvalidInput("token_file", "cannot go together with token")
    path = path_of("token_file", name, folder)
    try:
        return validate(_token, read_text(path, 4 * _LONGEST).strip())
    except InvalidInput as error:
        raise error.under("token_file") from None


@takes(label, list_of(label, minItems=1))
def _targets(value: Any) -> list[str]:
    names = value.split(",") if isinstance(value, str) else value
    if not isinstance(names, list) or not names:
        raise vol.Invalid("expected signs and groups, such as [lobby, group/hall]")
    return [at(index, label, name) for index, name in enumerate(names)]


_KEYS: dict[str, Any] = {
    **TOKEN_KEYS,
    "role": choice([role.name.lower() for role in Role]),
    "relays": switch,
    "signs": _targets,
}
_user_keys = record(_KEYS, "role")


@takes({"allOf": [Keys(_KEYS, ["role"])], "oneOf": [{"required": [key]} for key in TOKEN_KEYS]})
def _user(value: Any) -> dict[str, Any]:
    if isinstance(value, dict) and value.get("signs", ...) is None:  # it must not pass for all
        raise vol.Invalid("is empty; leave it out to mean every sign", ["signs"])
    return _user_keys(with_no_stray_word(value, _KEYS))


@takes({"type": "object", "additionalProperties": _user, "minProperties": 1})
def users(value: Any) -> dict[str, dict[str, Any]]:
    if not isinstance(value, dict) or not 1 <= len(value) <= _MOST:
        raise vol.Invalid(f"expected 1 to {_MOST:,} names, each with its token and its role")
    if None in value.values():
        raise vol.Invalid("has a name with no keys, or a stray word")
    for name in value.keys() & set(_RESERVED):
        raise vol.Invalid("is a reserved name", [name])
    return {at(name, label, name): at(name, _user, keys) for name, keys in value.items()}


def _members(target: str, signs: Mapping[str, Settings]) -> set[str]:
    if target in signs:
        return {target}
    group = target.removeprefix("group/") if target.startswith("group/") else None
    if members := {name for name, sign in signs.items() if group in sign.groups}:
        return members
    known = [*signs, *{f"group/{name}" for sign in signs.values() for name in sign.groups}]
    raise InvalidInput(
        "signs", f"{target!r} is no sign or group here; {hint(target, known[:20], known)}"
    )


def build_user(
    name: str, keys: dict[str, Any], folder: Path, signs: Mapping[str, Settings]
) -> User:
    """Raises InvalidInput."""
    if (token := token_of(keys, folder)) is None:
        raise InvalidInput("token", "is required, or else token_file")
    role, relays = Role[keys["role"].upper()], keys.get("relays", False)
    if relays and role is Role.VIEW:
        raise InvalidInput("relays", "needs the role write or manage")
    members = map(partial(_members, signs=signs), keys.get("signs", ()))
    own = frozenset[str]().union(*members) if "signs" in keys else None
    return User(name=name, token=token, role=role, relays=relays, signs=own)
