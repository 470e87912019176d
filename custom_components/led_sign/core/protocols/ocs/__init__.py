"""The OCS-DT01 module, with its two command sets."""

from .comfile import OcsComfile
from .decoder import Comfile, Onechips
from .onechips import OcsOnechips
from .simulator import ComfileBoard, OnechipsBoard

PROTOCOLS = {
    "ocs_onechips": (OcsOnechips, OnechipsBoard, Onechips),
    "ocs_comfile": (OcsComfile, ComfileBoard, Comfile),
}
