"""The protocols, one line each."""

from typing import NamedTuple

from . import explain, simulator
from .protocols.base import Protocol
from .protocols.dabit_ascii import DabitAscii
from .protocols.dabit_hex import DabitHex
from .protocols.dabit_modbus import DabitModbus
from .protocols.ocs_comfile import OcsComfile
from .protocols.ocs_onechips import OcsOnechips


class Registered(NamedTuple):
    driver: type[Protocol]
    simulator: type[simulator.SimulatedSign]
    explainer: type[explain.Explainer]


PROTOCOLS = {
    "dabit_hex": Registered(DabitHex, simulator.HexSign, explain.Hex),
    "dabit_ascii": Registered(DabitAscii, simulator.AsciiSign, explain.Ascii),
    "dabit_modbus": Registered(DabitModbus, simulator.ModbusSign, explain.Modbus),
    "ocs_onechips": Registered(OcsOnechips, simulator.OnechipsSign, explain.Onechips),
    "ocs_comfile": Registered(OcsComfile, simulator.ComfileSign, explain.Comfile),
}
