"""What should be on screen now, from commands and time. No I/O."""

from .controls import CONTROLS
