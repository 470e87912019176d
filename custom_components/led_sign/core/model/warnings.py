"""Every warning that a command can get from a sign. The card has the same kinds in Korean."""

from collections.abc import Iterable
from enum import Enum


class WarningText(str):
    """A warning in English, which also knows its kind and the facts that went into it."""

    kind: "Warn"
    facts: dict[str, str]


class Warn(Enum):
    """Call a kind with its facts to get the warning."""

    # Characters and colours
    STAND_IN = "text: the font lacks some characters; showing {pairs}"
    LEFT_OUT = "text: the sign has nothing like {characters}; left out"
    NO_FIELD = "text: this protocol has no field {field}"
    NO_FIELDS = "text: this module has no fields or user glyphs"
    UNREADABLE = "text: {color} on {color} cannot be read"
    NO_BLUE = "color: the sign has no blue; showing {wanted} as {used}"
    NO_BACKGROUND = "background: {why}; ignored"
    V6_DROPS = "text: takes {size} bytes; firmware V6 drops one over {most}"
    V6_GARBLES = "text: firmware V6 garbles characters from U+0100 to U+7FFF"
    # Size and room
    NO_SIZE = "font_size: the sign has no {wanted}; using {used}"
    TOO_TALL = "font_size: {size} is taller than the area's {height} pixels; using {used}"
    SIZE_UNSURE = (
        "font_size: 14 is 6 by 16 pixels on old boards and 7 by 14 on current ones, "
        "and this board has not told which it is"
    )
    SIZE_AVOIDED = f"{SIZE_UNSURE}; using 12"
    TOO_NARROW = "font_size: the area is too narrow for whole characters of {size}"
    MADE_SMALLER = f"{TOO_NARROW}; made smaller"
    AREA_FITTED = "area: fitted to the screen and to steps of 4 pixels"
    IN_SCREENFULS = (
        "text: does not fit its area, and shows a screenful at a time; effect auto would scroll it"
    )
    CUT_OFF = "text: does not fit the module; effect auto would scroll it"
    ROWS_EVENED = "rows: the sign has no room or sections for their styles; all are of size {size}"
    ROW_BROKEN = "rows: one is too wide and has no section to scroll in, so it is broken"
    OVERPRINT = (
        "text: overprints the text in section {section}, so that one hides the other; "
        "end that one first, or give each an area"
    )
    # Effects and time
    NO_EFFECT = "{key}: this protocol has no {wanted}; using {used}"
    DARK_EFFECT = "{key}: old boards draw nothing with {wanted}; using {used}"
    BLINKS_OTHERWISE = "{key}: on {boards} boards, {wanted} blinks {color}"
    ONLY_LEFTWARD = "effect: a long text would come in pieces in the wrong order; using scroll_left"
    NO_TURNS = "text: does not fit, and only section 0 can show a screenful at a time; it scrolls"
    NO_EXIT = "exit_effect: only section 0 can rest before it leaves; this text stays"
    NO_TIME_TO_READ = "hold: each screenful needs time to be read; using {used}"
    NO_MODULE_EFFECT = "effect: this module has no {wanted}; using {used}"
    SHORT_BOUNCE = "effect: bounce needs {least} characters or more; using {used}"
    NOT_IN_A_SCROLL = "{key}: a long scroll has none; ignored"
    NOT_ON_THIS_MODULE = "{key}: not on this module; ignored"
    NOT_ON_THIS_SIGN = "{key}: not on this sign; ignored"
    IMAGE_SECTION = "background_image: this protocol has one only in section 0"
    SPEED_LIMIT = "speed: this protocol goes up to {most}"
    MODULE_LIMIT = "{key}: this module goes up to {most} steps of 20 ms"
    NO_HOLD = "hold: the sign has no {wanted} seconds; using {used}"
    HOLD_LIMIT = "hold: this protocol goes up to {most} seconds"
    HOLD_UNSURE = "hold: a board that has not told its generation goes up to {most} seconds"
    HOLD_CUT = "hold: cut to {most} seconds, to fit fallback_after"
    FALLS_BACK_LATE = (
        "fallback_after: beside other sections, this may stay for {seconds} seconds "
        "if we fall silent"
    )
    BUSY_LINE = (
        "fallback_after: {signs} signs share this Modbus line, so its pages may show for a moment "
        "while we live; set it to {least} or more"
    )
    SLOW_SECONDS = "text: beside a scroll, seconds change only when its pass ends"
    VALUE_TOO_LONG = "values.{name}: the sign cannot hold it; shown as missing"
    # Alerts, slides and the rest
    NO_REPEAT = "{key}.repeat: its duration decides how long it shows; ignored"
    NO_COUNTRY = "days: the sign has no country, so workdays are Monday to Friday, holidays too"
    HAS_ENDED = "during: has no time left, so the slide {id} does not show"
    OTHER_COLUMNS = "table: left out the columns {columns}"
    NO_OUTPUT = "alert.relay: this sign has no output {number}; ignored"
    ALERT_SECTION = "alert.section: an alert covers all sections; ignored"
    ALERT_TOO_SHORT = (
        "alert.duration: ends before the text has gone by, which takes {seconds} seconds"
    )
    ALERT_LOWERED = (
        "alert: replaced one of priority {priority} that had the same id, {id}; "
        "give each alert an id of its own"
    )
    SCREEN_OFF = "alert: the screen is off, so nobody sees it; wake: true would light it"
    NOTHING_TO_END = "{key}: there is no {what} {id}"
    NOTHING_TO_RESTYLE = "section {section} has no text to restyle"
    PAGE_STAYS = "{key}.expire_after: a stored page stays; ignored"
    NO_PAGES = (
        "pages: with none, the board plays white diagonals whenever it has no text; "
        '[" "] keeps it dark'
    )
    FILL_ENDS = (
        "fill: on {protocol} it ends with the board's next cycle; "
        'to keep it, add such as "text": " ", "hold": "10 min"'
    )
    UNSAVED = "the change could not be stored, so a restart would lose it"

    def __call__(self, **facts: object) -> WarningText:
        told = {name: str(fact) for name, fact in facts.items()}
        text = WarningText(self.value.format_map(told))
        text.kind, text.facts = self, told
        return text


# What a new value can bring about.
ABOUT_THE_WORDS = frozenset(
    {
        *(Warn.STAND_IN, Warn.LEFT_OUT, Warn.UNREADABLE, Warn.V6_DROPS, Warn.V6_GARBLES),
        *(Warn.IN_SCREENFULS, Warn.NO_TURNS, Warn.CUT_OFF, Warn.VALUE_TOO_LONG),
    }
)


def kind_of(warning: str) -> Warn | None:
    """None for one that a front end has added."""
    return warning.kind if isinstance(warning, WarningText) else None


def kinds_of(warnings: Iterable[str]) -> list[dict[str, str]]:
    """For a page that shows them in another language."""
    return [
        {**one.facts, "kind": one.kind.name.lower()} if isinstance(one, WarningText) else {}
        for one in warnings
    ]
