"""DABIT Modbus RTU."""

from .decoder import Modbus
from .driver import DabitModbus
from .simulator import ModbusSign

PROTOCOLS = {"dabit_modbus": (DabitModbus, ModbusSign, Modbus)}
