"""The forms of the config and options flows."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal

import probatio
from homeassistant.data_entry_flow import section
from homeassistant.helpers import selector

from .core.installer import Found
from .core.model import CHARSETS, COLOR_DEPTHS, MAX_RELAYS, SENSORS, USER_FONTS, Settings
from .core.protocols import PROTOCOLS, Feature

AUTO, ADVANCED = "auto", "advanced"
_BAUDRATES = sorted({rate for entry in PROTOCOLS.values() for rate in entry.driver.baudrates})
_SWITCH, _TEXT = selector.BooleanSelector(), selector.TextSelector()
_LINES = selector.TextSelector(selector.TextSelectorConfig(multiline=True))
_SENSORS = selector.SelectSelector(
    selector.SelectSelectorConfig(options=list(SENSORS), multiple=True, translation_key="sensors")
)

Fields = dict[probatio.Marker, Any]


class _Number(selector.NumberSelector):
    """Leaves its limits to the core, whose error names the range."""

    def __call__(self, data: Any) -> float:
        value: float = probatio.Coerce(float)(data)
        return value


def _number(low: float, high: float, unit: str = "", step: int | Literal["any"] = 1) -> Any:
    config = selector.NumberSelectorConfig(
        min=low, max=high, step=step, mode=selector.NumberSelectorMode.BOX
    )
    if unit:
        config["unit_of_measurement"] = unit
    return _Number(config)


def _choice(options: list[str], key: str | None = None) -> Any:
    config = selector.SelectSelectorConfig(
        options=options, mode=selector.SelectSelectorMode.DROPDOWN, custom_value=key is None
    )
    if key:
        config["translation_key"] = key
    return selector.SelectSelector(config)


def _required(selectors: Mapping[str, Any], defaults: Mapping[str, Any]) -> Fields:
    return {probatio.Required(key, default=defaults[key]): kind for key, kind in selectors.items()}


def _optional(key: str, given: Mapping[str, Any]) -> probatio.Marker:
    return probatio.Optional(key, description={"suggested_value": given.get(key)})


def _advanced(fields: Fields) -> Fields:
    return {probatio.Optional(ADVANCED): section(probatio.Schema(fields), {"collapsed": True})}


def flatten(user_input: Mapping[str, Any]) -> dict[str, Any]:
    """A form's answers as settings. Number selectors give floats, also for whole numbers."""
    keys = {**user_input, **user_input.get(ADVANCED, {})}
    keys.pop(ADVANCED, None)
    return {k: int(v) if isinstance(v, float) and v.is_integer() else v for k, v in keys.items()}


def connection(given: Mapping[str, Any], *, serial: bool) -> probatio.Schema:
    values = {"protocol": AUTO, "address": 0, "map_start": 0, **given}
    values["baudrate"] = str(given.get("baudrate", 115200))
    url = probatio.Required("url", description={"suggested_value": given.get("url")})
    baudrate = _required({"baudrate": _choice([str(rate) for rate in _BAUDRATES])}, values)
    common = {"protocol": _choice([AUTO, *PROTOCOLS], "protocol"), "address": _number(0, 31)}
    rare = _required({"map_start": _number(0, 60000, step=1000)}, values)
    if serial:
        fields = {url: selector.SerialPortSelector(), **baudrate}
    else:
        fields, rare = {url: _TEXT}, {**baudrate, _optional("peer", given): _TEXT, **rare}
    return probatio.Schema({**fields, **_required(common, values), **_advanced(rare)})


def search(given: Mapping[str, Any]) -> probatio.Schema:
    address = probatio.Required("address", description={"suggested_value": given.get("address")})
    return probatio.Schema({address: _TEXT})


def pick(boards: Iterable[Found]) -> probatio.Schema:
    # A label is plain text. In a description, a board's name would be read as Markdown.
    options = [selector.SelectOptionDict(value=board.mac, label=str(board)) for board in boards]
    config = selector.SelectSelectorConfig(options=options, mode=selector.SelectSelectorMode.LIST)
    return probatio.Schema({probatio.Required("board"): selector.SelectSelector(config)})


def simulator() -> probatio.Schema:
    protocol = {"protocol": _choice(list(PROTOCOLS), "protocol")}
    return probatio.Schema(_required(protocol, {"protocol": next(iter(PROTOCOLS))}))


def _screen(settings: Settings, features: frozenset[Feature]) -> Fields:
    selectors = {}
    if "width" not in PROTOCOLS[settings.protocol].driver.fixed:
        pixels = _number(8, 1024, "px")
        selectors = {
            "width": pixels,
            "height": pixels,
            "colors": _choice([*COLOR_DEPTHS], "colors"),
        }
    if Feature.RELAYS in features:
        selectors["relays"] = _number(0, MAX_RELAYS)
    if Feature.CLOCK in features:
        selectors["auto_sync_clock"] = _SWITCH
    fields = _required(selectors, {key: getattr(settings, key) for key in selectors})
    if Feature.SENSORS in features:
        fields[probatio.Optional("sensors", default=list(settings.sensors))] = _SENSORS
    return fields


def details(settings: Settings) -> probatio.Schema:
    name = _required({"name": _TEXT}, {"name": settings.name})
    return probatio.Schema(name | _screen(settings, PROTOCOLS[settings.protocol].driver.features))


def options(settings: Settings, given: Mapping[str, Any]) -> probatio.Schema:
    driver = PROTOCOLS[settings.protocol].driver
    common = {"restore_relays": _SWITCH} if Feature.RELAYS in driver.features else {}
    rare = {"refresh_interval": _number(0, 86400, "s"), "gap": _number(0, 60, "s", "any")}
    free: Fields = {}
    if driver.replies:
        rare |= {
            "poll_interval": _number(0.1, 86400, "s", "any"),
            "timeout": _number(0.01, 60, "s", "any"),
            "charset": _choice([*CHARSETS], "charset"),
            "user_font": _choice([*USER_FONTS], "user_font"),
        }
        free = {
            _optional("timezone", given): _TEXT,
            _optional("glyphs", given): selector.ObjectSelector(),
        }
    free[_optional("country", given)] = selector.CountrySelector()
    if Feature.BRIGHTNESS in driver.features:
        rare["brightness_writes"] = _number(0, 100_000)
    if driver.check_setting:
        rare[driver.check_setting] = _SWITCH
    now = {key: getattr(settings, key) for key in (*common, *rare)}
    fields = _screen(settings, driver.features) | _required(common, now)
    fields[_optional("base_text", given)] = _LINES
    if driver.ends_by_itself:
        fields[_optional("fallback_after", given)] = _number(30, 180, "s")
    if Feature.PAGES in driver.features:
        fields[_optional("fallback_text", given)] = _LINES
    return probatio.Schema(fields | _advanced(_required(rare, now) | free))
