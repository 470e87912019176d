"""Explains captured frames, field by field."""

from .base import Explainer, Explanation
from .dabit_ascii import Ascii
from .dabit_hex import Hex
from .dabit_modbus import Modbus
from .ocs import Comfile, Onechips

__all__ = ["Ascii", "Comfile", "Explainer", "Explanation", "Hex", "Modbus", "Onechips"]
