"""The code that a board gets for an effect: the one asked for, or the nearest that draws."""

from ..model.board import Generation
from ..model.vocabulary import EFFECT_NAMES, EFFECTS
from ..model.warnings import Warn

STATIC, NONE = EFFECTS["static"], EFFECTS["none"]
# Firmware V8 takes these, and then draws nothing.
_DARK_ON_OLD_BOARDS = {
    "none": "static",
    "scroll_left_up": "scroll_left",
    "wipe_left_up": "wipe_left",
    "wipe_right_down": "wipe_right",
    "blind_left_up": "blind_left",
    "blind_right_down": "blind_right",
    "curtain_horizontal_split": "curtain_horizontal_out",
    "curtain_vertical_split": "curtain_vertical_out",
}
_UNNAMED_ON_OLD_BOARDS = range(115, 119)
# Current boards blink yellow at the codes at which old ones blink blue. V8 blinks yellow text at
# the code that its manual gives to white.
_OTHER_COLOR_IF_CURRENT = {"blink_blue": "yellow", "blink_background_blue": "yellow"}
_OTHER_COLOR_IF_OLD = {
    "blink_yellow": "yellow or white",
    "blink_white": "yellow or white",
    "blink_background_yellow": "blue",
}

Effect = str | int


def _name_of(effect: Effect | None) -> str | None:
    return EFFECT_NAMES.get(effect) if isinstance(effect, int) else effect


def depends_on_generation(effect: Effect | None) -> bool:
    name = _name_of(effect)
    is_unnamed = effect is not None and name is None
    return is_unnamed or name in (
        _DARK_ON_OLD_BOARDS | _OTHER_COLOR_IF_CURRENT | _OTHER_COLOR_IF_OLD
    )


def for_board(
    key: str, wanted: Effect, code: int, generation: Generation | None
) -> tuple[int, list[str]]:
    """With the warnings. A board that has not told its generation may be of either."""
    if generation is not Generation.OLD and wanted in _OTHER_COLOR_IF_CURRENT:
        color = _OTHER_COLOR_IF_CURRENT[str(wanted)]
        return code, [Warn.BLINKS_OTHERWISE(key=key, wanted=wanted, boards="current", color=color)]
    if generation is Generation.CURRENT:
        return code, []
    if wanted in _OTHER_COLOR_IF_OLD:
        code = EFFECTS["blink_white"] if wanted == "blink_yellow" else code
        color = _OTHER_COLOR_IF_OLD[str(wanted)]
        return code, [Warn.BLINKS_OTHERWISE(key=key, wanted=wanted, boards="old", color=color)]
    name = _name_of(code)
    if name in _DARK_ON_OLD_BOARDS or (name is None and code not in _UNNAMED_ON_OLD_BOARDS):
        used = _DARK_ON_OLD_BOARDS.get(name or "", "static")
        differs: list[str] = (
            [] if code == NONE else [Warn.DARK_EFFECT(key=key, wanted=wanted, used=used)]
        )
        return EFFECTS[used], differs
    return code, []


def clears(code: int) -> bool:
    """Whether, as an exit, it leaves the area dark."""
    name = EFFECT_NAMES.get(code, "")
    return name.startswith(("scroll", "wipe", "blind", "curtain")) and name != "scroll_up_down"


def is_in_place(code: int) -> bool:
    """Whether the text can be read all through it."""
    return code in (NONE, STATIC) or EFFECT_NAMES.get(code, "").startswith("blink")
