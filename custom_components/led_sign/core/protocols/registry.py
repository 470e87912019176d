"""The protocols. Each folder names its own in `PROTOCOLS`."""

from importlib import import_module
from typing import NamedTuple

from .decoder import Decoder
from .driver import Driver
from .simulator import SimulatedBoard

_FOLDERS = ("dabit_hex", "dabit_ascii", "dabit_modbus", "ocs")


class Registered(NamedTuple):
    driver: type[Driver]
    simulator: type[SimulatedBoard]  # it shares no code with the driver, so each checks the other
    decoder: type[Decoder]


PROTOCOLS = {
    name: Registered(*classes)
    for folder in _FOLDERS
    for name, classes in import_module(f".{folder}", __package__).PROTOCOLS.items()
}
