"""Finds, identifies, sets up and tests a board."""

from .connection import connect
from .masking import masked_frame, masked_text
from .survey import ANSWERING, SETTING_FACTS, Facts, answers, detect, identify, merged, speaking
from .udp_search import Found, PortInUse, search
