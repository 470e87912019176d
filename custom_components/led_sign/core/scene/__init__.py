"""What should be on screen now, from commands and time. No I/O."""

from .alerts import MAX_ALERTS
from .controls import CONTROLS
from .entries import Entry
from .listing import mark_of
from .timetable import Calendar, timetable_of
