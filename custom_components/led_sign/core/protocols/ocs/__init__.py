"""The OCS-DT01 module, with its two command sets."""

from .comfile import OcsComfile
from .decoder import Comfile, Onechips
from .onechips import OcsOnechips
from .simulator import ComfileSign, OnechipsSign

PROTOCOLS = {
    "ocs_onechips": (OcsOnechips, OnechipsSign, Onechips),
    "ocs_comfile": (OcsComfile, ComfileSign, Comfile),
}
