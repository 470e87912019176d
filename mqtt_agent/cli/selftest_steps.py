"""What `selftest` sends, and what it asks the person in front of the sign."""

from typing import Any, NamedTuple

from led_sign import Sign

CLOCK = "clock"
_ARROW, _HEART, _CELSIUS = 15, 2, 164  # in the user font that boards ship with


class Step(NamedTuple):
    name: str
    command: dict[str, Any]
    question: str
    offered: bool = True  # by the sign's protocol
    consent: str = ""  # to be asked before anything is sent


def _colours(sign: Sign, *, offered: bool) -> Step:
    names = ["red", "green", "yellow"]
    if sign.settings.colors != "3":
        names += ["blue", "white"]
    spans = [{"text": name[0].upper(), "color": name} for name in names]
    seen = ", ".join(f"{span['text']} in {span['color']}" for span in spans)
    return Step("colours", {"text": spans}, f"Do you see {seen}?", offered)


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
