"""Brings one sign to the wanted state: `Delivery` knows what is to do, and `Sender` does it."""

from .actions.clock import MAX_OFFSET
from .actions.relays import Switched
from .ahead import Batches, lone_message
from .alarm import Alarm
from .delivery import Delivery
from .health.health import REPLIES, Health
from .leaving import LEAVE_PATIENCE, abandon_record, tell_what_is_left, tell_what_stays
from .saves import SAVE_PATIENCE, Save, Saves
from .sender import Sender
from .states.composer import Composer
from .states.events import Happening
from .views import Views
