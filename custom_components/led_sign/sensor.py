"""What is showing, the board's own sensors, and diagnostic ones."""

from homeassistant.components.sensor import SensorEntity, SensorEntityDescription
from homeassistant.components.sensor.const import SensorDeviceClass, SensorStateClass
from homeassistant.const import (
    MAX_LENGTH_STATE_STATE,
    PERCENTAGE,
    EntityCategory,
    UnitOfTemperature,
    UnitOfTime,
)
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .core.delivery import REPLIES
from .entity import SignEntity
from .runtime import SignEntry

PARALLEL_UPDATES = 0  # the core orders commands, and lets the newest state win

SHOWING = SensorEntityDescription(key="showing", translation_key="showing")
LAST_REPLY = SensorEntityDescription(
    key="last_reply",
    translation_key="last_reply",
    device_class=SensorDeviceClass.ENUM,
    options=list(REPLIES),
    entity_category=EntityCategory.DIAGNOSTIC,
)
CLOCK_OFFSET = SensorEntityDescription(
    key="clock_offset",
    translation_key="clock_offset",
    device_class=SensorDeviceClass.DURATION,
    state_class=SensorStateClass.MEASUREMENT,
    native_unit_of_measurement=UnitOfTime.SECONDS,
    suggested_display_precision=0,
    entity_category=EntityCategory.DIAGNOSTIC,
    entity_registry_enabled_default=False,
)
BOARD_SENSORS = (
    SensorEntityDescription(
        key="temperature",
        device_class=SensorDeviceClass.TEMPERATURE,
        state_class=SensorStateClass.MEASUREMENT,
        native_unit_of_measurement=UnitOfTemperature.CELSIUS,
    ),
    SensorEntityDescription(
        key="humidity",
        device_class=SensorDeviceClass.HUMIDITY,
        state_class=SensorStateClass.MEASUREMENT,
        native_unit_of_measurement=PERCENTAGE,
    ),
    SensorEntityDescription(  # a share of the sensor's range, not lux
        key="light",
        translation_key="light",
        state_class=SensorStateClass.MEASUREMENT,
        native_unit_of_measurement=PERCENTAGE,
    ),
)


async def async_setup_entry(
    hass: HomeAssistant, entry: SignEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    runtime = entry.runtime_data
    async_add_entities([SignSensor(runtime, SHOWING)])
    fitted = runtime.sign.settings.sensors
    async_add_entities(SignSensor(runtime, one) for one in BOARD_SENSORS if one.key in fitted)
    if runtime.sign.driver.replies:
        async_add_entities([SignSensor(runtime, LAST_REPLY)])
    if runtime.sign.offers("clock"):
        async_add_entities([SignSensor(runtime, CLOCK_OFFSET, "clock")])


class SignSensor(SignEntity, SensorEntity):
    @property
    def native_value(self) -> str | float | None:
        value: str | float | None = self.runtime.state[self.entity_description.key]
        return value[:MAX_LENGTH_STATE_STATE] if isinstance(value, str) else value
