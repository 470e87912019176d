"""The states that hold one value, and all that delivery must know of each.

A control's name is that of its command key, of its field in `Command` and of its `Feature`.
"""

from typing import NamedTuple


class Control(NamedTuple):
    # On an old board its command may drop the live messages. So it goes before them, and they are
    # sent again. That has a price: even an alert waits for its three tries.
    drops_messages: bool = False
    at_power_up: object = None  # it is not put back on a mere suspicion if it has this value
    is_in_flash: bool = False  # so a reconnect does not send it again, and no message waits for it
    is_refreshed: bool = False  # it is sent again every `refresh_interval`


CONTROLS = {
    "screen": Control(drops_messages=True, at_power_up=True, is_refreshed=True),
    "brightness": Control(is_in_flash=True),
    "image": Control(drops_messages=True, at_power_up=0),
}
_ORDINARY = Control()


def control(name: int | str) -> Control:
    """A slot that is no control has none of their properties."""
    return CONTROLS.get(str(name), _ORDINARY)
