"""A sign's `show` in the config."""

from typing import Any

from led_sign.model import InvalidInput, parse_command, takes


@takes(parse_command, {"type": "string"})
def checked_show(value: Any) -> dict[str, Any]:
    """Raises InvalidInput."""
    keys = value if isinstance(value, dict) else {"text": value}
    try:
        command = parse_command(keys)
    except InvalidInput as error:
        raise error.under("show") from None
    if command.has_actions:
        raise InvalidInput("show", "may hold only states, and no relay, pages or other action")
    return keys
