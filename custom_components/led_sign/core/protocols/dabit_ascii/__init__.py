"""DABIT ASCII."""

from .decoder import Ascii
from .driver import DabitAscii
from .simulator import AsciiBoard

PROTOCOLS = {"dabit_ascii": (DabitAscii, AsciiBoard, Ascii)}
