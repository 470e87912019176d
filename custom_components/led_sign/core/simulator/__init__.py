"""Signs in software. They share no code with the protocols, so that each checks the other."""

from .base import FIRMWARES, SimulatedSign
from .dabit_ascii import AsciiSign
from .dabit_hex import HexSign
from .dabit_modbus import ModbusSign
from .ocs import ComfileSign, OnechipsSign

__all__ = [
    "FIRMWARES",
    "AsciiSign",
    "ComfileSign",
    "HexSign",
    "ModbusSign",
    "OnechipsSign",
    "SimulatedSign",
]
