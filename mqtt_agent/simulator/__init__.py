"""Lets other programs reach the core's simulated boards, for `led-sign simulate` and the demo."""

from .search_responder import SearchResponder
from .served_line import ServedLine
from .terminal import TerminalView, can_draw, print_line

__all__ = ["SearchResponder", "ServedLine", "TerminalView", "can_draw", "print_line"]
