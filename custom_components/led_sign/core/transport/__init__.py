"""One request at a time on a line, over a link: serial, TCP, UDP or listen."""

from .buses import Buses, refuse_proxy
from .clock import uptime
from .line import FRAME_LOGGER, Frame
from .link import Link, Receiver, reason_for
from .sharing import check_sharing, line_of
from .simulated import SimulatedLine
from .stamps import age_of, stamp
from .tcp import reset_on_close
from .unplugged import Unplugged
