"""How the simulation writes its messages, so that a board's screen tells whose each section is.

A message begins with a name of its own. Its second row, if it has rows, is `+` and that name. A
value stands behind `=`, and no number is set twice.
"""

import re

STALE_AFTER = 12
# What follows a text's name, and its style. Most are plain.
_LOOKS = [
    *[("", {})] * 5,
    ("\nworld", {"align": "center"}),
    (" says that all is full", {"font_size": 20}),
    (" goes by", {"effect": "scroll_left", "speed": "fast"}),
    ("\na\nb\nc\nd", {"effect": "scroll_up", "hold": 1}),
    ("\nmore\nrows", {"effect": "static", "hold": 1.5}),
    ("", {"hold": 30}),
]


def message(luck, name, section=0):
    """Only section 0 can have rows, and they name no section."""
    value = ["=", {"value": "v", "stale_after": STALE_AFTER}]
    kind = luck.choice([*["text"] * 7, "value", "rows", "rows"])
    if kind == "rows" and not section:
        first = {"text": [name, *luck.choice([[], value])]}
        return {"rows": [first, f"+{name}{luck.choice(['', ' goes by slowly'])}"]}
    more, style = luck.choice(_LOOKS)
    if kind == "value":
        return {"text": [name, more[:8], *value], "section": section, **style}
    return {"text": name + more, "section": section, **style}


def unspaced(text):
    """Rows are made of blanks."""
    return "".join(text.split())


def named(text):
    """Without its value and its second row. Nothing is left of a second row by itself."""
    return re.split("[=+]", unspaced(text))[0]


def value_in(text):
    found = re.search(r"=(\d{6})", unspaced(text))
    return found and int(found[1])


def as_drawn(data):
    """A command or a state, with its texts as named() has them."""
    if isinstance(data, list):
        return [as_drawn(value) for value in data]
    if not isinstance(data, dict):
        return named(data) if isinstance(data, str) else data
    data = dict(data)
    if rows := data.pop("rows", None):
        data |= {"text": rows[0]["text"], "section": 0, "whole": True}
    if isinstance(spans := data.get("text"), list):
        data["text"] = "".join(span for span in spans if isinstance(span, str))
    return {key: as_drawn(value) for key, value in data.items()}
