"""The protocols, one line each."""

from typing import NamedTuple

from .protocols.base import Protocol
from .protocols.dabit_hex import DabitHex
from .simulator.base import SimulatedSign
from .simulator.dabit_hex import HexSign


class Registered(NamedTuple):
    driver: type[Protocol]
    simulator: type[SimulatedSign]


PROTOCOLS = {
    "dabit_hex": Registered(DabitHex, HexSign),
}
