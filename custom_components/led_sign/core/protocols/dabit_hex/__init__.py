"""DABIT HEX."""

from .decoder import Hex
from .driver import DabitHex
from .simulator import HexBoard

PROTOCOLS = {"dabit_hex": (DabitHex, HexBoard, Hex)}
