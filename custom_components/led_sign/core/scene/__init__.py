"""What should be on screen now, from commands and time. No I/O."""

from .controls import CONTROLS
from .listing import mark_of
from .timetable import Calendar, timetable_of
