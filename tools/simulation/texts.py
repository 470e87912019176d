"""How the simulation writes its messages, so that a board's screen tells whose each section is.

A message begins with a name of its own. Each further row, if it has rows, is `+` and that name. A
value stands behind `=`, and no number is set twice. The screen has four bands, one a section.
"""

import re
from functools import lru_cache

STALE_AFTER = 12
BAND = 32  # pixels
SCREEN = {"width": 96, "height": 4 * BAND}
SCREENFULS = 3  # of the rows that are too long for one frame. Each has `#` and its number
# What follows a text's name, and its style. Most are plain.
_LOOKS = [
    *[("", {})] * 5,
    ("\nworld", {"align": "center"}),
    (" says that all is full", {"font_size": 20}),
    (" goes by", {"effect": "scroll_left", "speed": "fast"}),
    ("\na\nb\nc\nd", {"effect": "scroll_up", "hold": 1}),
    ("\nmore\nrows", {"effect": "static", "hold": 1.5}),
    ("", {"hold": 30}),
    ("", {"effect": "wipe_left"}),
    ("", {"effect": "blink"}),
]


def _rows(luck, name, first, sections):
    more, slow = f"+{name}", f"+{name} goes by slowly"
    in_turns = [row for n in range(SCREENFULS) for row in (name, f"{more}#{n}", *"------")]
    two = [[first, more], [first, slow]]
    return luck.choice(
        two
        if sections == 1  # a module, which holds no more
        else [
            *two * 3,
            [first, {"text": more, "font_size": 12}, slow],
            [first, slow, more, {"text": more, "font_size": 12}],
            in_turns,
        ]
    )


def message(luck, sections, name, section=0):
    """Only section 0 can have rows, and they name no section."""
    value = ["=", {"value": "v", "stale_after": STALE_AFTER}]
    kind = luck.choice([*["text"] * 7, "value", "rows", "rows"])
    if kind == "rows" and not section:
        return {"rows": _rows(luck, name, {"text": [name, *luck.choice([[], value])]}, sections)}
    more, style = luck.choice(_LOOKS)
    text = [name, more[:8], *value] if kind == "value" else name + more
    if text == name and luck.random() < 0.5:  # its area reaches the corner
        return {"text": text, "section": section, "area": {"y": section * BAND}, **style}
    return {"text": text, **in_section(section), **style}


def in_section(section):
    return {"section": section, "area": {"y": section * BAND, "height": BAND}}


def unspaced(text):
    """Rows are made of blanks."""
    return "".join(text.split())


@lru_cache(maxsize=1024)
def named(text):
    """Without its value and its further rows. Nothing is left of those by themselves."""
    return re.split("[=+]", unspaced(text))[0]


@lru_cache(maxsize=1024)
def further_rows(text):
    """The name in each."""
    return re.findall(r"\+([A-Z]\d+)", unspaced(text))


def screenful_in(text):
    found = re.search(r"#(\d)", text)
    return found and int(found[1])


@lru_cache(maxsize=1024)
def value_in(text):
    found = re.search(r"=(\d{6})", unspaced(text))
    return found and int(found[1])


def as_drawn(data):
    """A command or a state, with its texts as named() has them.

    Rows become their first text, with their `shape`, and the number of rows `beneath` it.
    """
    if isinstance(data, list):
        return [as_drawn(value) for value in data]
    if not isinstance(data, dict):
        return named(data) if isinstance(data, str) else data
    data = dict(data)
    during = {"during": data.pop("during")} if "during" in data else {}
    if rows := data.pop("rows", None):
        first = rows[0] if isinstance(rows[0], str) else rows[0]["text"]
        beneath = 1 if screenful_in(str(rows)) is not None else len(rows) - 1
        shape = len(rows), "slowly" in str(rows)
        data |= {"text": first, "section": 0, "beneath": beneath, "shape": shape}
    if isinstance(spans := data.get("text"), list):
        data["text"] = "".join(span for span in spans if isinstance(span, str))
    return {key: as_drawn(value) for key, value in data.items()} | during
