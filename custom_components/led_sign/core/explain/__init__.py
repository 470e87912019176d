"""Explains captured frames, field by field."""

from .base import Explainer
from .dabit_ascii import Ascii
from .dabit_hex import Hex
from .dabit_modbus import Modbus
from .ocs import Comfile, Onechips
from .stream import fields_of

__all__ = ["Ascii", "Comfile", "Explainer", "Hex", "Modbus", "Onechips", "fields_of"]
