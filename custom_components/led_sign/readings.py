"""An entity's state, or one of its attributes, as a value for a sign."""

import math
import re
from collections.abc import Mapping
from datetime import date, datetime, timedelta
from decimal import Decimal, InvalidOperation
from typing import Any

from homeassistant.components.sensor.const import ATTR_STATE_CLASS, SensorDeviceClass
from homeassistant.const import (
    ATTR_DEVICE_CLASS,
    ATTR_UNIT_OF_MEASUREMENT,
    STATE_UNAVAILABLE,
    STATE_UNKNOWN,
)
from homeassistant.core import HomeAssistant, State, valid_entity_id
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.translation import async_translate_state, async_translate_state_attr
from homeassistant.util import dt as dt_util
from homeassistant.util.unit_conversion import DurationConverter

from .core.model import MAX_VALUE_LENGTH, Reading

MISSING = Reading(None)
_CLOSE_UNITS = {"°C": "℃", "°F": "℉", "°": "°", "%": "%"}  # others follow a blank
_MOST_DECIMALS = 6
_NUMBER = re.compile(r"-?\d{1,30}(\.\d+)?(e[+-]?\d{1,2})?", re.ASCII)
_NUMBER_DOMAINS = ("number", "input_number", "counter")
_CLOCK_UNITS, _LONGEST_CLOCK = ("s", "min", "h"), 100 * 3600  # other durations keep their unit
_WITHOUT_CENTS = {"KRW", "₩", "원", "JPY", "¥", "VND", "CLP", "ISK", "PYG", "UGX", "XAF", "XOF"}


def entity_of(name: str) -> str | None:
    """Of `weather.home`, and of `weather.home.temperature`."""
    entity_id = ".".join(name.split(".")[:2])
    return entity_id if valid_entity_id(entity_id) else None


def reading_of(hass: HomeAssistant, state: State, attribute: str = "") -> Reading:
    if state.state == STATE_UNAVAILABLE or (state.state == STATE_UNKNOWN and not attribute):
        return MISSING
    reading = _of_attribute(hass, state, attribute) if attribute else _of_state(hass, state)
    if isinstance(reading.value, str) and len(reading.value) > MAX_VALUE_LENGTH:
        return MISSING
    return reading._replace(reported_at=state.last_reported_timestamp)


def _unit(unit: Any) -> str | None:
    return _CLOSE_UNITS.get(unit, f" {unit}") if unit and isinstance(unit, str) else None


def _of_state(hass: HomeAssistant, state: State) -> Reading:
    if state.domain == "timer":
        return _of_timer(state)
    if moment := _of_moment(state.state):
        return moment
    unit, decimals = state.attributes.get(ATTR_UNIT_OF_MEASUREMENT), _decimals(hass, state)
    is_measured = unit or decimals is not None or ATTR_STATE_CLASS in state.attributes
    is_duration = state.attributes.get(ATTR_DEVICE_CLASS) == SensorDeviceClass.DURATION
    if is_duration and not _NUMBER.fullmatch(state.state):
        return MISSING
    if not ((is_measured or state.domain in _NUMBER_DOMAINS) and _NUMBER.fullmatch(state.state)):
        word = async_translate_state(hass, state.state, *_origin(hass, state))
        return Reading(state.state, word=None if word == state.state else word)
    number = int(state.state) if state.state.lstrip("-").isdigit() else float(state.state)
    reading = Reading(number, decimals=decimals, unit=_unit(unit))
    if is_duration and unit in DurationConverter.VALID_UNITS:
        seconds = round(DurationConverter.convert(number, unit, "s"), 3)
        reads_as_clock = unit in _CLOCK_UNITS and abs(seconds) < _LONGEST_CLOCK
        return reading._replace(
            kind="duration", seconds=seconds, word=None if reads_as_clock else number
        )
    return reading


def _origin(hass: HomeAssistant, state: State) -> tuple[str, str | None, str | None, str | None]:
    """What Home Assistant looks its words up by."""
    entry = er.async_get(hass).async_get(state.entity_id)
    platform, key = (entry.platform, entry.translation_key) if entry else (None, None)
    return state.domain, platform, key, state.attributes.get(ATTR_DEVICE_CLASS)


def _of_timer(state: State) -> Reading:
    if ends := state.attributes.get("finishes_at"):
        return Reading(ends, kind="countdown")
    return Reading(state.attributes.get("remaining", 0), kind="duration")


def _of_moment(text: str) -> Reading | None:
    """One that names no zone is in Home Assistant's, which need not be the sign's."""
    try:
        moment = dt_util.parse_datetime(text) if ":" in text else None
    except ValueError:
        return None
    if moment is None:
        return None
    try:
        return Reading(text if moment.tzinfo else dt_util.as_utc(moment).isoformat(), kind="time")
    except OverflowError:  # such as the year 1, which some systems write for no date
        return MISSING


def _places(number: Any) -> int:
    try:
        exponent = round(Decimal(str(number)), _MOST_DECIMALS).normalize().as_tuple().exponent
    except InvalidOperation:
        return 0
    return max(0, -exponent) if isinstance(exponent, int) else 0


def _decimals(hass: HomeAssistant, state: State) -> int | None:
    if state.domain in ("number", "input_number"):
        return max(_places(state.attributes.get("step", 1)), _places(state.state))
    entry = er.async_get(hass).async_get(state.entity_id)
    options: Mapping[str, Any] = entry.options.get("sensor", {}) if entry else {}
    for key in ("display_precision", "suggested_display_precision"):
        if options.get(key) is not None:
            return int(options[key])
    unit = str(state.attributes.get(ATTR_UNIT_OF_MEASUREMENT))
    is_money = state.attributes.get(ATTR_DEVICE_CLASS) == SensorDeviceClass.MONETARY
    # A price per kWh needs all its places.
    return 2 if is_money and unit not in _WITHOUT_CENTS and "/" not in unit else None


def _of_attribute(hass: HomeAssistant, state: State, name: str) -> Reading:
    value = state.attributes.get(name)
    if isinstance(value, datetime | date):
        value = value.isoformat()
    if isinstance(value, timedelta):
        return Reading(value.total_seconds(), kind="duration")
    if isinstance(value, str) and value not in (STATE_UNKNOWN, STATE_UNAVAILABLE):
        word = async_translate_state_attr(hass, value, *_origin(hass, state), name)
        return _of_moment(value) or Reading(str(value), word=None if word == value else word)
    if not (isinstance(value, int) or (isinstance(value, float) and math.isfinite(value))):
        return MISSING
    unit = state.attributes.get(f"{name}_unit")
    is_temperature = name.endswith(("temperature", "dew_point"))
    if is_temperature and state.domain in ("weather", "climate", "water_heater"):
        unit = state.attributes.get("temperature_unit", hass.config.units.temperature_unit)
    return Reading(value, unit=_unit("%" if name.endswith("humidity") else unit))
