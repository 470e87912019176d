"""A sign's Home Assistant discovery message."""

from collections.abc import Iterator
from typing import Any

from led_sign import Sign
from led_sign.delivery import REPLIES
from led_sign.model import NOTIFY_ID

from ..version import VERSION
from .abbreviations import abbreviate, with_base
from .topics import Topics

Component = dict[str, Any]
_NOTIFY_TEMPLATE = "{{ {'alert': {'id': '" + NOTIFY_ID + "', 'text': value | string} } | to_json }}"
_CONFIG = {"entity_category": "config"}
_EXTRAS = ("icon", "availability")
_LEAST_NEEDED = ("image", "pulse_4", "pulse_3", "pulse_2", "pulse_1", "clock_offset", "last_reply")
_SENSORS = {
    "temperature": {"device_class": "temperature", "unit_of_measurement": "°C"},
    "humidity": {"device_class": "humidity", "unit_of_measurement": "%"},
    "light": {"icon": "mdi:white-balance-sunny", "unit_of_measurement": "%"},
}


def _value(key: str) -> str:
    # Home Assistant adds and removes entities in the background, so one may meet a state
    # that lacks its key.
    return f"value_json.get('{key}')"


def _cut(key: str) -> str:
    return f"(value_json.{key} or '')[:255]"  # all that a state can hold


def _needs(topics: Topics, availability: str) -> list[dict[str, str]]:
    return [{"topic": topics.agent}, {"topic": availability}]


def components(sign: Sign, topics: Topics) -> dict[str, Component]:
    root = topics.sign(sign.settings.id)
    found: dict[str, Component] = {}

    def add(key: str, platform: str, name: str, feature: str | None = None, **more: Any) -> None:
        if feature and not sign.offers(feature):
            return
        unique_id = f"{topics.base}_{sign.settings.id}_{key}"
        found[key] = {"platform": platform, "name": name, "unique_id": unique_id, **more}
        if platform in ("text", "switch") and not sign.driver.replies:
            found[key]["optimistic"] = True  # which marks its state as assumed
        if feature == "relays":  # hidden, it is left out when its area or device is the target
            found[key]["visible_by_default"] = False
        if feature:  # it is offline whenever its sign is
            found[key]["availability"] = _needs(topics, f"{root}/availability/{feature}")

    def reads(expression: str) -> Component:
        return {"value_template": "{{" + expression + "}}"}

    def add_switch(key: str, name: str, feature: str, icon: str) -> None:
        state = reads(_value(key))
        add(key, "switch", name, feature, command_topic=f"{root}/set/{key}", icon=icon, **state)

    def add_button(key: str, name: str, feature: str | None, press: str, **more: Any) -> None:
        topic = f"{root}/set/{key}"
        add(key, "button", name, feature, command_topic=topic, payload_press=press, **more)

    topic = f"{root}/set/text"
    add("text", "text", "Text", command_topic=topic, icon="mdi:message-text", **reads(_cut("text")))
    add("showing", "sensor", "Showing", icon="mdi:eye", **reads(_cut("showing")))
    alert_up = reads("'ON' if value_json.alert else 'OFF'")
    add("alert_up", "binary_sensor", "Alert", icon="mdi:bell", **alert_up)
    add(
        "brightness",
        "light",
        "Brightness",
        "brightness",
        command_topic=f"{root}/set/screen",
        state_value_template="{{value_json.screen}}",
        brightness_command_topic=f"{root}/set/brightness",
        brightness_state_topic=f"{root}/state",
        brightness_value_template="{{value_json.brightness or ''}}",
        brightness_scale=100,
    )
    add_switch("screen", "Screen", "screen", "mdi:monitor")
    if sign.offers("auto_brightness"):
        add_switch("auto_brightness", "Automatic brightness", "brightness", "mdi:brightness-auto")
        found["auto_brightness"] |= _CONFIG
    if sign.offers("restart"):
        add_button("restart", "Restart", None, "true", device_class="restart", **_CONFIG)
    if sign.offers("image"):
        add(
            "image",
            "number",
            "Stored image",
            command_topic=f"{root}/set/image",
            min=0,
            max=255,
            mode="box",
            enabled_by_default=False,
            icon="mdi:image",
            **reads("value_json.image"),
        )
    for name in sign.settings.sensors:
        kind = {"state_class": "measurement", **_SENSORS[name], **reads(_value(name))}
        add(name, "sensor", name.capitalize(), None, **kind)
    for number in range(1, sign.settings.relays + 1):
        add_switch(f"relay_{number}", f"Relay {number}", "relays", "mdi:electric-switch")
        add_button(f"pulse_{number}", f"Pulse relay {number}", "relays", "1", icon="mdi:pulse")
    add_button("sync_clock", "Sync clock", "clock", "true", icon="mdi:clock-check", **_CONFIG)
    add(
        "alert",
        "notify",
        "Alert",
        command_topic=f"{root}/set",
        command_template=_NOTIFY_TEMPLATE,
    )
    add_button("dismiss", "Dismiss alerts", None, "true", icon="mdi:bell-off")
    add("preview", "image", "Preview", image_topic=f"{root}/preview", content_type="image/svg+xml")
    if sign.driver.replies:
        add(
            "last_reply",
            "sensor",
            "Last reply",
            device_class="enum",
            options=REPLIES,
            entity_category="diagnostic",
            icon="mdi:swap-horizontal",
            **reads("value_json.last_reply"),
        )
    add(
        "clock_offset",
        "sensor",
        "Clock offset",
        "clock",
        device_class="duration",
        unit_of_measurement="s",
        suggested_display_precision=0,
        entity_category="diagnostic",
        **reads("value_json.clock_offset"),
    )
    return found


def forms(found: dict[str, Component]) -> Iterator[dict[str, Component]]:
    """Ever smaller, for a broker's limit. Without extras, an entity is available with its sign."""
    yield found
    found = {
        name: {key: value for key, value in component.items() if key not in _EXTRAS}
        for name, component in found.items()
    }
    yield found
    for least in _LEAST_NEEDED:
        found = {name: component for name, component in found.items() if name != least}
        yield found


def message(sign: Sign, topics: Topics, found: dict[str, Component]) -> dict[str, Any]:
    root, board = topics.sign(sign.settings.id), sign.driver.board
    told = {"model_id": board.model, "sw_version": board.firmware}
    device = {
        "identifiers": [f"{topics.base}_{sign.settings.id}"],
        "name": sign.settings.name,
        "manufacturer": sign.driver.manufacturer,
        "model": sign.driver.title,
        **{key: value for key, value in told.items() if value},
    }
    return abbreviate(
        {
            "device": abbreviate(device),
            "origin": abbreviate({"name": "LED Sign", "sw_version": VERSION}),
            # These three hold for each component that has none of its own.
            "availability": _needs(topics, f"{root}/availability"),
            "availability_mode": "all",
            "state_topic": f"{root}/state",
            "components": {key: abbreviate(with_base(one, root)) for key, one in found.items()},
        }
    )
