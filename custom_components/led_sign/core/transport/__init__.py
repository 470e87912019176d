"""One request at a time on a line, over a link: serial, TCP, UDP or listen."""

from .buses import Buses, check_sharing, line_of
from .line import FRAME_LOGGER, Frame
from .simulated import SimulatedLine
