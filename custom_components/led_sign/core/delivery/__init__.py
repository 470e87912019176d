"""Brings one sign to the wanted state."""

from .actions.clock import MAX_OFFSET
from .health.health import REPLIES
from .leaving import abandon_record
