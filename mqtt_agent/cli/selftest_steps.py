"""What `selftest` sends, and what it asks the person in front of the sign."""

from typing import Any, NamedTuple

from led_sign import Sign
from led_sign.model import message

CLOCK = "clock"
FALLBACK_SECONDS = 30
_ARROW, _HEART, _CELSIUS = 15, 2, 164  # in the user font that boards ship with
_ASCII_REACH = 396  # the last pixel at which an area can begin


class Step(NamedTuple):
    name: str
    command: dict[str, Any]
    question: str
    offered: bool = True  # by the sign's protocol
    only_asks: bool = False  # either answer tells us something, and neither is a failure
    consent: str = ""  # to be asked before anything is sent


def _colours(sign: Sign, *, offered: bool) -> Step:
    names = ["red", "green", "yellow"]
    if sign.settings.colors != "3":
        names += ["blue", "white"]
    spans = [{"text": name[0].upper(), "color": name} for name in names]
    seen = ", ".join(f"{span['text']} in {span['color']}" for span in spans)
    return Step("colours", {"text": spans}, f"Do you see {seen}?", offered)


def _two_rows(sign: Sign) -> Step:
    width, command = sign.settings.width, dict[str, Any](text="Hello\nworld", align="center")
    if sign.settings.protocol == "dabit_modbus":  # a section may hold only 16 characters
        command["area"] = {"x": max(0, width - 48) // 8 * 4, "width": 48}
    question = "Do you see Hello above world, both whole and in the middle?"
    return Step("two rows", command, question, width >= 48 and sign.settings.height >= 32)


def _size_14(sign: Sign) -> Step:
    """Letters of 7 pixels fill the area, and letters of 6 leave a seventh of it."""
    x = max(0, sign.settings.width - 16 * 7) // 4 * 4
    letters = min(16, (sign.settings.width - x) // 7)
    command = {"text": "H" * letters, "font_size": 14, "area": {"x": x}}
    question = "Is there less than one letter's room between the last H and the right edge?"
    offered = letters > 6 and sign.settings.height >= 16 and x <= _ASCII_REACH
    return Step("size 14", command, question, offered, only_asks=True)


def _scroll_time(sign: Sign) -> Step:
    command = {"text": "Lap", "effect": "scroll_left", "speed": "slow"}
    seconds = round(sign.driver.lay_out(message(command)).pass_seconds)
    question = (
        f"Does 'Lap' come in from the right about every {seconds} seconds? "
        "If not, write the time after your no."
    )
    return Step("scroll time", command, question)


def steps_for(sign: Sign, relay: int | None) -> list[Step]:
    ocs = sign.settings.protocol.startswith("ocs_")
    if ocs:
        text = Step("text", {"text": "AB12"}, "Does it show AB12?")
        seen = "a won sign, an arrow to the right and one to the left"
        symbols = Step("symbols", {"text": "₩→←"}, f"Do you see {seen}?")
    else:
        text = Step("text", {"text": "AB12가"}, "Does it show AB12 and one Korean syllable, 가?")
        glyphs = [{"glyph": number} for number in (_ARROW, _HEART, _CELSIUS)]
        seen = "an arrow to the right, a heart and a Celsius sign"
        symbols = Step("symbols", {"text": glyphs}, f"Do you see {seen}?")
    scroll = {"text": "Scroll 123", "effect": "scroll_left"}
    switches, dims = sign.offers("screen"), sign.offers("brightness")
    steps = [
        text,
        Step("screen off", {"screen": "OFF"}, "Is the screen dark?", switches),
        Step("screen on", {"screen": "ON"}, "Is the same text back?", switches),
        _colours(sign, offered=not ocs),
        Step("scroll", scroll, "Does 'Scroll 123' move from right to left?"),
        _scroll_time(sign),
        _two_rows(sign),
        _size_14(sign),
        symbols,
        Step("dim", {"brightness": 10}, "Is the screen dim?", dims),
        Step("bright", {"brightness": 100}, "Did it get brighter?", dims),
        Step(CLOCK, {"sync_clock": True}, "Is that your local time?", sign.offers("clock")),
    ]
    if relay:
        consent = f"Relay {relay} will switch on for one second, with all that it drives. Now?"
        question = f"Did relay {relay} switch on, and off again?"
        steps.append(Step("relay", {f"pulse_{relay}": 1}, question, consent=consent))
    return steps


def fallback(sign: Sign) -> Step:
    question = (
        f"We have now fallen silent. Does 'Wait' go away by itself within {FALLBACK_SECONDS} "
        "seconds, but not in the first 15?"
    )
    return Step("fallback", {"text": "Wait"}, question, sign.driver.ends_by_itself)


def tidying(sign: Sign) -> list[Step]:
    """The text goes last: after a screen command, a board shows its address until a message."""
    return [
        Step("tidy brightness", {"brightness": 100}, "", sign.offers("brightness")),
        Step("tidy screen", {"screen": "ON"}, "", sign.offers("screen")),
        Step("tidy text", {"text": ""}, ""),
    ]


def announcement(sign: Sign, relay: int | None) -> str:
    lines = ["This test will:", "- replace the live text, and switch the screen off and on"]
    ending = "the test text off and the screen on"
    if sign.offers("brightness"):
        lines.append("- change the brightness, which ends automatic brightness")
        ending += ", at brightness 100"
    if sign.offers("clock"):
        lines.append("- set the sign's clock")
    if relay:
        lines.append(f"- pulse relay {relay} for one second, after asking again")
    lines.append(f"It ends with {ending}. Ctrl-C ends it early.")
    if not relay:
        lines.append("It touches no relay.")
    lines.append("Answer yes, no or skip. Words after the answer become a note: no, it is green")
    return "\n".join(lines)
