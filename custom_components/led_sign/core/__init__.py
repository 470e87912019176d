"""The protocol core of LED Sign. Only the names below are public.

Its folders are layers, and each imports only those after it: installer, delivery, transport,
protocols, scene, typeset, model. Our front ends may also use what a layer's `__init__` offers.
"""

from .model import InvalidInput, Result, Status
from .protocols import parse_settings
from .sign import Sign
from .transport import Buses

__all__ = ["Buses", "InvalidInput", "Result", "Sign", "Status", "parse_settings"]
