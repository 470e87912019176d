"""Commands, settings and results, and the schemas that check them."""

from .commands import COLORS, MAX_RELAYS, NOTIFY_ID, Command
from .errors import InvalidInput
from .results import DONE, SUCCESSFUL, Arrival, Result, Status, refusal
from .schema import (
    ALERT_KEYS,
    COMMAND_KEYS,
    MESSAGE_KEYS,
    SLIDE_KEYS,
    message,
    parse_command,
    request_id_of,
    style_defaults,
)
from .settings import SENSORS, Settings
from .settings_schema import CHARSETS, COLOR_DEPTHS, USER_FONTS, identifier
from .url import parse_url
from .values import Validator, at, choice, integer, record, switch, validate, wrong
