"""DABIT Modbus RTU."""

from .decoder import Modbus
from .driver import DabitModbus
from .simulator import ModbusBoard

PROTOCOLS = {"dabit_modbus": (DabitModbus, ModbusBoard, Modbus)}
