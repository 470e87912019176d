"""DABIT HEX."""

from .decoder import Hex
from .driver import DabitHex
from .simulator import HexSign

PROTOCOLS = {"dabit_hex": (DabitHex, HexSign, Hex)}
