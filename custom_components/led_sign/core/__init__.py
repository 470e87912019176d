"""The protocol core of LED Sign. Only the names below are public; its modules are not."""

from .buses import Buses
from .errors import InvalidInput
from .results import Result, Status
from .settings_schema import parse_settings
from .sign import Sign

__all__ = ["Buses", "InvalidInput", "Result", "Sign", "Status", "parse_settings"]
