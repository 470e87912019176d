"""A sign's `show` in the config."""

from typing import Any

import voluptuous as vol

from led_sign.model import InvalidInput, parse_command, takes


@takes(parse_command, {"type": "string"})
def checked_show(value: Any) -> dict[str, Any]:
    keys = value if isinstance(value, dict) else {"text": value}
    try:
        command = parse_command(keys)
    except InvalidInput as error:
        raise vol.Invalid(error.cause, [error.field] if error.field else []) from None
    if command.has_actions:
        raise vol.Invalid("may hold only states, and no relay, pages or other action")
    return keys
