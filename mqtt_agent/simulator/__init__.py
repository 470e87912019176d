"""Lets other programs reach the core's simulated boards, for `led-sign simulate` and the demo."""

from .search_responder import SearchResponder
from .served_line import ServedLine

__all__ = ["SearchResponder", "ServedLine"]
