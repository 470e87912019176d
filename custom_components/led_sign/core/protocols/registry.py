"""The protocols. Each folder names its own in `PROTOCOLS`."""

from importlib import import_module
from typing import NamedTuple

from .decoder import Explainer
from .driver import Protocol
from .simulator import SimulatedSign

_FOLDERS = ("dabit_hex", "dabit_ascii", "dabit_modbus", "ocs")


class Registered(NamedTuple):
    driver: type[Protocol]
    simulator: type[SimulatedSign]  # it shares no code with the driver, so each checks the other
    explainer: type[Explainer]


PROTOCOLS = {
    name: Registered(*classes)
    for folder in _FOLDERS
    for name, classes in import_module(f".{folder}", __package__).PROTOCOLS.items()
}
