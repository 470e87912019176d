"""DABIT ASCII."""

from .decoder import Ascii
from .driver import DabitAscii
from .simulator import AsciiSign

PROTOCOLS = {"dabit_ascii": (DabitAscii, AsciiSign, Ascii)}
