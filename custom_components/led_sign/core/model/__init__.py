"""Commands, settings and results, and the schemas that check them."""

from .calendar_words import HOLIDAYS, WORKDAYS, Days, date_or_moment, days, time_of_day
from .causes import Cause, cause_of
from .commands import (
    COLORS,
    MAX_RELAYS,
    MAX_SLIDES,
    NOTIFY_ID,
    Alert,
    Command,
    Output,
    Slide,
    output_key,
)
from .countries import country
from .durations import seconds
from .errors import InvalidInput, LimitReached
from .forms import Keys, list_of, matching, takes
from .message_schema import MESSAGE_KEYS, message, style_defaults
from .notices import cells_of, column_of, slide_of, table_command
from .results import (
    DONE,
    RELAY_PATIENCE,
    SUCCESSFUL,
    Arrival,
    Outcome,
    Result,
    Status,
    refusal,
    was_refused,
)
from .schema import ALERT_KEYS, COMMAND_KEYS, SLIDE_KEYS, parse_command, request_id_of
from .settings import SENSORS, Settings
from .settings_schema import CHARSETS, COLOR_DEPTHS, USER_FONTS, identifier, unreserved
from .sheets import COLUMNS, as_text_cell, csv_of, read_sheet, sheet_text
from .spans import Reading, Scalar, Source
from .text_schema import MAX_VALUE_LENGTH, MAX_VALUES, scalar
from .touches import Touch, touched_by
from .url import parse_url
from .values import (
    Validator,
    as_number,
    at,
    choice,
    hint,
    integer,
    label,
    record,
    switch,
    validate,
    wrong,
)
from .warnings import Warn, kind_of, kinds_of
from .windows import During
