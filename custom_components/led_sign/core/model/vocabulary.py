"""The names that users write for effects and fields, with DABIT's numbers for them."""

_SIDES = ("left", "right", "up", "down")
_CORNERS = ("up_left", "down_left", "up_right", "down_right", "center")
_BLINKS = ("red", "green", "blue", "white", "each")


def _family(prefix: str, first: int, names: tuple[str, ...]) -> dict[str, int]:
    return {f"{prefix}_{name}": code for code, name in enumerate(names, first)}


EFFECTS: dict[str, int] = {
    "none": 0,
    "static": 1,
    **_family("fade", 2, ("in", "out")),
    **_family("mirror", 4, ("horizontal", "vertical")),
    **_family("scroll", 6, (*_SIDES, "left_up", "up_down")),
    **_family("wipe", 12, (*_SIDES, "left_up", "right_down")),
    **_family("blind", 18, (*_SIDES, "left_up", "right_down")),
    **_family("curtain_horizontal", 24, ("out", "in")),
    **_family("curtain_vertical", 26, ("out", "in")),
    **_family("curtain", 28, ("horizontal_split", "vertical_split")),
    **_family("shrink", 30, _CORNERS),
    **_family("grow", 35, _CORNERS),
    **_family("rotate", 40, ("anticlockwise", "clockwise")),
    **_family("rotate_split", 42, ("anticlockwise", "clockwise")),
    **_family("blink_background", 44, _BLINKS),
    **_family("blink", 49, _BLINKS),
    "turn_3d": 54,
    "blink": 55,
    "random": 122,
}
EFFECT_NAMES = {code: name for name, code in EFFECTS.items()}
# Current boards have these in the place of blue.
EFFECTS |= {"blink_yellow": 51, "blink_background_yellow": 46}
SIDEWAYS = ("scroll_left", "scroll_right", "turn_3d")
ROLLING = ("scroll_up", "scroll_down")
SPEEDS = ("slow", "normal", "fast")

# A field's number, and a stand-in as wide as what the sign puts there. No board has number 0.
FIELDS: dict[str, tuple[int, str]] = {
    "year": (17, "--"),
    "month": (18, "--"),
    "day": (19, "--"),
    "hour": (20, "--"),
    "hour_12": (21, "--"),
    "minute": (22, "--"),
    "second": (23, "--"),
    "am_pm": (24, "--"),
    "am_pm_korean": (0, "----"),
    "weekday_korean": (26, "--"),
    "weekday": (27, "---"),
    "month_name": (28, "---"),
    "colon": (31, ":"),
    "temperature": (34, "--"),
    "humidity": (36, "--"),
    "pm10": (48, "---"),
    "pm2_5": (51, "---"),
}
