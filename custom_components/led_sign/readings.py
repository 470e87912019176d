"""An entity's state, or one of its attributes, as a value for a sign."""

import math
from collections.abc import Mapping
from datetime import date, datetime, timedelta
from decimal import Decimal, InvalidOperation
from typing import Any

from homeassistant.components.sensor.const import SensorDeviceClass
from homeassistant.const import (
    ATTR_DEVICE_CLASS,
    ATTR_UNIT_OF_MEASUREMENT,
    STATE_UNAVAILABLE,
    STATE_UNKNOWN,
)
from homeassistant.core import HomeAssistant, State, valid_entity_id
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util
from homeassistant.util.unit_conversion import DurationConverter

from .core.model import MAX_VALUE_LENGTH, Reading

MISSING = Reading(None)
_CLOSE_UNITS = {"°C": "℃", "°F": "℉", "°": "°", "%": "%"}  # others follow a blank
_MOST_DECIMALS = 6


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
    kind, unit = (
        state.attributes.get(key) for key in (ATTR_DEVICE_CLASS, ATTR_UNIT_OF_MEASUREMENT)
    )
    if state.domain == "timer":
        return _of_timer(state)
    if kind == SensorDeviceClass.TIMESTAMP or state.domain in ("datetime", "input_datetime"):
        return _of_moment(state.state) or Reading(state.state)
    reading = Reading(state.state, decimals=_decimals(hass, state), unit=_unit(unit))
    if kind == SensorDeviceClass.DURATION and unit in DurationConverter.VALID_UNITS:
        try:
            seconds = DurationConverter.convert(float(state.state), unit, "s")
        except ValueError:
            return MISSING
        return reading._replace(kind="duration", seconds=round(seconds, 3))
    return reading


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
    try:
        return Reading(dt_util.as_utc(moment).isoformat(), kind="time") if moment else None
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
    chosen: int | None = options.get("display_precision")
    return options.get("suggested_display_precision") if chosen is None else chosen


def _of_attribute(hass: HomeAssistant, state: State, name: str) -> Reading:
    value = state.attributes.get(name)
    if isinstance(value, datetime | date):
        value = value.isoformat()
    if isinstance(value, timedelta):
        return Reading(value.total_seconds(), kind="duration")
    if isinstance(value, str) and value not in (STATE_UNKNOWN, STATE_UNAVAILABLE):
        return _of_moment(value) or Reading(str(value))
    if not (isinstance(value, int) or (isinstance(value, float) and math.isfinite(value))):
        return MISSING
    unit = state.attributes.get(f"{name}_unit")
    if name.endswith("temperature") and state.domain in ("weather", "climate", "water_heater"):
        unit = state.attributes.get("temperature_unit", hass.config.units.temperature_unit)
    return Reading(value, unit=_unit("%" if name.endswith("humidity") else unit))
