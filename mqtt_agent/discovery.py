"""A sign's Home Assistant discovery message."""

from importlib.metadata import PackageNotFoundError, version
from typing import Any

from led_sign import Sign
from led_sign.delivery import REPLIES
from led_sign.model import NOTIFY_ID

from .abbreviations import abbreviate, with_base
from .topics import Topics

try:
    VERSION = version("ha-led-sign")
except PackageNotFoundError:  # run from a checkout
    VERSION = "unknown"

Component = dict[str, Any]
_NOTIFY_TEMPLATE = "{{ {'alert': {'id': '" + NOTIFY_ID + "', 'text': value | string} } | to_json }}"
_EXTRAS = ("icon", "availability")
_SENSORS = {
    "temperature": {"device_class": "temperature", "unit_of_measurement": "°C"},
    "humidity": {"device_class": "humidity", "unit_of_measurement": "%"},
    "light": {"icon": "mdi:white-balance-sunny", "unit_of_measurement": "%"},
}


def _value(key: str) -> str:
    # Home Assistant adds and removes entities in the background, so one may meet a state
    # that lacks its key.
    return f"value_json.get('{key}')"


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
        if feature:  # it is offline whenever its sign is
            found[key]["availability"] = _needs(topics, f"{root}/availability/{feature}")

    def reads(expression: str) -> Component:
        return {"value_template": "{{" + expression + "}}"}

    def add_switch(key: str, name: str, feature: str, icon: str) -> None:
        state = reads(_value(key))
        add(key, "switch", name, feature, command_topic=f"{root}/set/{key}", icon=icon, **state)

    add(
        "text",
        "text",
        "Text",
        command_topic=f"{root}/set/text",
        icon="mdi:message-text",
        **reads("(value_json.text or '')[:255]"),  # all that a state can hold
    )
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
        found["auto_brightness"]["entity_category"] = "config"
    if sign.offers("restart"):
        add(
            "restart",
            "button",
            "Restart",
            command_topic=f"{root}/set/restart",
            payload_press="true",
            device_class="restart",
            entity_category="config",
        )
    for name in sign.settings.sensors:
        kind = {"state_class": "measurement", **_SENSORS[name], **reads(_value(name))}
        add(name, "sensor", name.capitalize(), None, **kind)
    for number in range(1, sign.settings.relays + 1):
        add_switch(f"relay_{number}", f"Relay {number}", "relays", "mdi:electric-switch")
    add(
        "sync_clock",
        "button",
        "Sync clock",
        "clock",
        command_topic=f"{root}/set/sync_clock",
        payload_press="true",
        entity_category="config",
        icon="mdi:clock-check",
    )
    add(
        "alert",
        "notify",
        "Alert",
        command_topic=f"{root}/set",
        command_template=_NOTIFY_TEMPLATE,
    )
    add(
        "dismiss",
        "button",
        "Dismiss alerts",
        command_topic=f"{root}/set/dismiss",
        payload_press="true",
        icon="mdi:bell-off",
    )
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


def essentials(found: dict[str, Component]) -> dict[str, Component]:
    """For a broker that takes no more. Each entity is then available while its sign is."""
    return {
        name: {key: value for key, value in component.items() if key not in _EXTRAS}
        for name, component in found.items()
    }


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
