"""The styles that a sign can show without a warning, for forms and composers to offer."""

from collections.abc import Iterable
from typing import Any
from weakref import WeakKeyDictionary

from ..model.commands import COLORS
from ..model.message_schema import message
from ..model.text_schema import EFFECT_CHOICES
from ..model.warnings import Warn, WarningText
from ..typeset.panel import FONT_CODES, UNSURE_SIZE
from ..typeset.symbols import STANDARD
from .driver import Driver

_CANDIDATES: dict[str, Iterable[Any]] = {
    "color": COLORS[1:],
    "background": COLORS,
    "font_size": ("fit", *sorted(FONT_CODES)),
    "align": ("left", "center", "right"),
    "valign": ("top", "middle", "bottom"),
    "effect": EFFECT_CHOICES,
}
# The warnings that say that a sign lacks a style, beside those that name its key.
_KINDS = {
    "color": (Warn.NO_BLUE,),
    "background": (Warn.NO_BLUE, Warn.NO_BACKGROUND),
    "font_size": (
        Warn.NO_SIZE,
        Warn.TOO_TALL,
        Warn.SIZE_AVOIDED,
        Warn.TOO_NARROW,
        Warn.MADE_SMALLER,
    ),
    "effect": (Warn.NO_MODULE_EFFECT, Warn.SHORT_BOUNCE),
}
_DEFAULTS_SHOWN = ("color", "font_size", "align", "valign", "effect")
_known_choices: WeakKeyDictionary[Driver, tuple[object, dict[str, list[Any]]]] = WeakKeyDictionary()


def shows_style(driver: Driver, key: str, value: Any) -> bool:
    layout = driver.lay_out(message({"text": "sample", key: value}))
    if value == UNSURE_SIZE == layout.font_size:  # its warning ends once the board is known
        return True
    return not any(_is_about(warning, key) for warning in layout.warnings)


def _is_about(warning: str, key: str) -> bool:
    if not isinstance(warning, WarningText):
        return False
    return warning.facts.get("key") == key or warning.kind in _KINDS.get(key, ())


def choices(driver: Driver) -> dict[str, list[Any]]:
    """By message key, and `symbols`. A style with nothing to choose from has an empty list."""
    found = {}
    for key, candidates in _CANDIDATES.items():
        served = [value for value in candidates if shows_style(driver, key, value)]
        found[key] = served if len(served) > 1 else []
    if not found["font_size"]:  # it has one row
        found["valign"] = []
    return found | {"symbols": [char for char in STANDARD if driver.has_symbol(char)]}


def composer_styles(driver: Driver) -> dict[str, Any]:
    """The `choices` and `defaults` of a sign's view, in the card and in the console."""
    # Choices take milliseconds, and change only with what is known of the board.
    if driver not in _known_choices or _known_choices[driver][0] is not driver.kind:
        _known_choices[driver] = driver.kind, choices(driver)
    defaults = driver.settings.defaults.as_dict()
    return {
        "choices": _known_choices[driver][1],
        "defaults": {key: defaults[key] for key in _DEFAULTS_SHOWN if key in defaults},
    }


def titled(driver: Driver, title: str | None, text: str) -> dict[str, Any]:
    """A notification's keys. Its title stands in a row above it, where the sign has two."""
    if not title:
        return {"text": text}
    sample = driver.lay_out(message("A"))
    if driver.sections == 1 or driver.settings.height < 2 * sample.row_height:
        return {"text": f"{title}\n{text}"}
    return {"rows": [title, text]}
