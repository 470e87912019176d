"""Makes a discovery message small, in the ways that Home Assistant undoes."""

from typing import Any

_SHORT = {
    "availability": "avty",
    "availability_mode": "avty_mode",
    "brightness_command_topic": "bri_cmd_t",
    "brightness_scale": "bri_scl",
    "brightness_state_topic": "bri_stat_t",
    "brightness_value_template": "bri_val_tpl",
    "command_template": "cmd_tpl",
    "command_topic": "cmd_t",
    "components": "cmps",
    "content_type": "cont_type",
    "device": "dev",
    "device_class": "dev_cla",
    "enabled_by_default": "en",
    "entity_category": "ent_cat",
    "icon": "ic",
    "identifiers": "ids",
    "image_topic": "img_t",
    "manufacturer": "mf",
    "model": "mdl",
    "model_id": "mdl_id",
    "optimistic": "opt",
    "options": "ops",
    "origin": "o",
    "payload_press": "pl_prs",
    "platform": "p",
    "state_class": "stat_cla",
    "state_topic": "stat_t",
    "state_value_template": "stat_val_tpl",
    "suggested_display_precision": "sug_dsp_prc",
    "sw_version": "sw",
    "topic": "t",
    "unique_id": "uniq_id",
    "unit_of_measurement": "unit_of_meas",
    "value_template": "val_tpl",
    "visible_by_default": "vis",
}


def abbreviate(fields: dict[str, Any]) -> dict[str, Any]:
    """The keys of one level. Those of `components` are ours, and must stay as they are."""
    short = {_SHORT.get(key, key): value for key, value in fields.items()}
    if "avty" in short:
        short["avty"] = [abbreviate(entry) for entry in short["avty"]]
    return short


def with_base(component: dict[str, Any], root: str) -> dict[str, Any]:
    """Writes `~` for the sign's own topic. A device cannot set it for all its components."""
    if "availability" not in component:  # it has one topic at most, so `~` would only add
        return component

    def relative(fields: dict[str, Any]) -> dict[str, Any]:
        return fields | {
            key: "~" + value.removeprefix(root)
            for key, value in fields.items()
            if key.endswith("topic") and value.startswith(f"{root}/")
        }

    availability = [relative(entry) for entry in component["availability"]]
    return relative(component) | {"~": root, "availability": availability}
