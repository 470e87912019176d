"""The agent's config file."""

import re
from collections import defaultdict
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import voluptuous as vol

from led_sign.model import (
    HOLIDAYS,
    InvalidInput,
    Keys,
    Settings,
    Validator,
    choice,
    identifier,
    integer,
    record,
    switch,
    takes,
    unreserved,
    validate,
    wrong,
)
from led_sign.protocols import SETTING_KEYS, parse_settings
from led_sign.transport import check_sharing, line_of, refuse_proxy

from . import fields
from .commands import Preset, ScheduleEntry, checked_show, presets, schedule
from .environment import Environment
from .files import Tls, build_tls, path_of, state_path
from .http import Http, build_http, http_keys
from .journal import JournalSettings, build_journal, journal_keys
from .login import check_login
from .sources import Specs, check_topics, refuse_topics, sources
from .text_file import read_text
from .yaml_file import YamlFile

_MAX_STRING = 65535  # bytes, in an MQTT packet
_MAX_PREFIX = 65000  # leaves room for the levels below it


@dataclass(frozen=True, kw_only=True)
class Mqtt:
    host: str = "localhost"
    port: int = 1883
    username: str | None = None
    password: str | None = field(default=None, repr=False)
    client_id: str | None = None
    tls: Tls | None = None
    version: str = "5"
    retained_actions: str = "always"
    base_topic: str = "led_sign"
    discovery_prefix: str = "homeassistant"


@dataclass(frozen=True, kw_only=True)
class Config:
    mqtt: Mqtt | None
    http: Http | None = None
    journal: JournalSettings | None = None
    agent_id: str | None = None
    state_file: Path
    signs: dict[str, Settings]
    disabled: frozenset[str] = frozenset()
    shows: dict[str, dict[str, Any]] = field(default_factory=dict)  # by sign
    schedules: dict[str, tuple[ScheduleEntry, ...]] = field(default_factory=dict)
    presets: dict[str, Preset] = field(default_factory=dict)
    sources: Specs = field(default_factory=dict)


@takes(fields.string)
def _short(value: Any, limit: int = _MAX_STRING) -> str:
    text = fields.string(value)
    if len(text.encode(errors="replace")) > limit:
        raise vol.Invalid(f"is longer than {limit:,} bytes, which MQTT cannot carry")
    return text


@takes(_short)
def client_id(value: Any) -> str:
    name = _short(value, _MAX_PREFIX)  # `status` adds to it
    if not name or not name.isprintable():
        raise wrong("a name with no control characters", value)
    return name


@takes(fields.string)
def _topic(value: Any) -> str:
    topic = _short(value, _MAX_PREFIX).strip("/")
    if not re.fullmatch(r"[\w.-]+(/[\w.-]+)*", topic):
        raise wrong("a topic of letters, digits, _, - and /", value)
    return topic


_tls_files = record(dict.fromkeys(("ca_file", "cert_file", "key_file"), fields.file_name))


@takes(switch, _tls_files)
def _tls(value: Any) -> dict[str, str] | None:
    if isinstance(value, dict):
        return _tls_files(fields.given(value))
    return {} if switch(value) else None


# Of a sign, beside the settings that the core knows.
_OWN_KEYS: dict[str, Validator[Any]] = {
    "show": checked_show,
    "values": sources,
    "schedule": schedule,
    "disabled": switch,
}


@takes(
    {
        "type": "object",
        "minProperties": 1,
        "propertyNames": unreserved,
        "additionalProperties": Keys(SETTING_KEYS | _OWN_KEYS),
    }
)
def _signs(value: Any) -> dict[str, Any]:
    if not isinstance(value, dict) or not value:
        raise vol.Invalid("expected at least one sign, such as gate: {url: /dev/ttyUSB0}")
    return value


_sign_keys = record(dict.fromkeys((*SETTING_KEYS, *_OWN_KEYS), lambda value: value))


@takes(Keys(SETTING_KEYS | _OWN_KEYS))
def _defaults(value: Any) -> dict[str, Any]:
    """Their values are checked with each sign, since much depends on its protocol."""
    return _sign_keys(fields.given(value))


_MQTT_KEYS: dict[str, Validator[Any]] = {
    "host": fields.host,
    "port": integer(1, 65535),
    "username": _short,
    "password": _short,
    "password_file": fields.file_name,
    "client_id": client_id,
    "tls": _tls,
    "version": choice(("5", "3.1.1")),
    "retained_actions": choice(("always", "once")),
    "base_topic": _topic,
    "discovery_prefix": _topic,
}
_mqtt_keys = record(_MQTT_KEYS)


@takes(_mqtt_keys, switch)
def _mqtt(value: Any) -> dict[str, Any] | None:
    if isinstance(value, str):
        with suppress(vol.Invalid):
            return {} if switch(value) else None
    return _mqtt_keys(fields.given(value))


_CONFIG_KEYS: dict[str, Validator[Any]] = {
    "mqtt": _mqtt,
    "http": http_keys,
    "journal": journal_keys,
    "agent_id": identifier,
    "state_file": fields.file_name,
    "values": sources,
    "presets": presets,
    "sign_defaults": _defaults,
    "signs": _signs,
}
_config_keys = record(_CONFIG_KEYS, "signs")


_WITH_URL = {"required": ["url"], "properties": {"url": {"type": "string"}}}
_URLS = (
    {"required": ["sign_defaults"]},
    {"properties": {"signs": {"additionalProperties": _WITH_URL}}},
)


@takes({"allOf": [Keys(_CONFIG_KEYS, ["signs"], ignored="^x-")], "anyOf": _URLS})
def _config(value: Any) -> dict[str, Any]:
    if isinstance(value, dict):  # those with x- are a home for anchors
        value = {key: one for key, one in value.items() if not key.startswith("x-")}
    return _config_keys(value)


def _build_mqtt(keys: dict[str, Any], folder: Path) -> Mqtt:
    if name := keys.pop("password_file", None):
        if "password" in keys:
            raise InvalidInput("mqtt.password_file", "cannot go together with password")
        path = path_of("mqtt.password_file", name, folder)
        try:
            password = read_text(path, _MAX_STRING).rstrip("\r\n")
            keys["password"] = validate(_short, password)
        except InvalidInput as error:
            raise error.under("mqtt.password_file") from None
    if "password" in keys and "username" not in keys:
        raise InvalidInput("mqtt.username", "is required beside a password")
    if keys.get("tls") is not None:
        keys["tls"] = build_tls(keys["tls"], folder)
        keys.setdefault("port", 8883)
    return Mqtt(**keys)


def _own_keys(given: Any) -> dict[str, Any]:
    """Takes them out of a sign's keys."""
    if not isinstance(given, dict):
        return {}
    if given.keys() - SETTING_KEYS.keys() - _OWN_KEYS.keys():
        validate(_sign_keys, given)  # which names the nearest of all
    own = {key: given.pop(key) for key in _OWN_KEYS if key in given}
    return validate(record(_OWN_KEYS), own) if own else {}


def _check_holidays(settings: Settings, entries: tuple[ScheduleEntry, ...]) -> None:
    for number, entry in enumerate(() if settings.country else entries):
        if HOLIDAYS in (entry.days or ()):
            why = "holidays needs the sign's setting country, such as KR"
            raise InvalidInput(f"schedule.{number}.days", why)


def _build_signs(
    signs: dict[str, Any], defaults: dict[str, Any]
) -> tuple[dict[str, Settings], dict[str, dict[str, Any]]]:
    """Their settings, and the agent's own keys of those that have any."""
    built, own = {}, {}
    lines: dict[Hashable, list[Settings]] = defaultdict(list)
    for sign_id, keys in signs.items():
        try:
            given = fields.given(defaults | keys if isinstance(keys, dict) else keys or defaults)
            if found := _own_keys(given):
                own[sign_id] = found
            built[sign_id] = settings = parse_settings(sign_id, given)
            _check_holidays(settings, found.get("schedule", ()))
            refuse_proxy(settings)
            check_sharing(settings, neighbours := lines[line_of(settings)])
        except InvalidInput as error:
            key = re.split(r"[.\[]", error.field or "")[0]
            is_default = key in defaults and not (isinstance(keys, dict) and key in keys)
            if is_default and key not in ("url", "address"):  # those clash with a neighbour's
                raise error.under("sign_defaults") from None
            raise error.under(f"signs.{sign_id}") from None
        neighbours.append(settings)
    return built, own


@takes(_config)
def load_config(path: Path) -> Config:
    """Raises ConfigError. Paths in the file count from its own folder."""
    file = YamlFile(path)
    check_login(file, _MQTT_KEYS)
    filled = Environment(file)
    folder = path.absolute().parent
    try:
        keys = validate(_config, fields.given(filled.data))
        if "journal" in filled.data:  # even with nothing after it
            keys.setdefault("journal", {})
        broker, journal = keys.get("mqtt", {}), keys.get("journal")
        mqtt = None if broker is None else _build_mqtt(broker, folder)
        if not mqtt and "http" not in keys:
            raise InvalidInput(
                "http", "is required with mqtt: false, or nothing could reach a sign"
            )
        state_file = state_path(keys.get("state_file", "state.json"), folder)
        signs, own = _build_signs(keys["signs"], keys.get("sign_defaults", {}))
        specs: Specs = {
            (owner, name): spec
            for owner, its_keys in ((None, keys), *own.items())
            for name, spec in its_keys.get("values", {}).items()
        }
        if mqtt:
            check_topics(specs, mqtt.base_topic, f"{mqtt.discovery_prefix}/status")
        else:
            refuse_topics(specs)
        return Config(
            mqtt=mqtt,
            http=build_http(keys["http"], folder, signs) if "http" in keys else None,
            journal=None if journal is None else build_journal(journal, folder, state_file),
            agent_id=keys.get("agent_id"),
            state_file=state_file,
            signs=signs,
            disabled=frozenset(name for name, one in own.items() if one.get("disabled")),
            shows={name: one["show"] for name, one in own.items() if "show" in one},
            schedules={name: one["schedule"] for name, one in own.items() if one.get("schedule")},
            presets=keys.get("presets", {}),
            sources=specs,
        )
    except InvalidInput as error:
        raise filled.error(error.field, error.cause) from None
