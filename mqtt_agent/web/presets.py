"""The presets, as the console's buttons need them."""

from collections.abc import Callable, Mapping
from typing import Any

from led_sign.model import Command
from led_sign.scene import mark_of

from ..config.commands import Preset


def _messages(command: Command) -> list[tuple[str, dict[str, Any]]]:
    """The mark of each that it puts up, with the command that ends it."""
    found: list[tuple[str, dict[str, Any]]] = []
    if alert := command.alert:
        found.append((mark_of(alert), {"dismiss": alert.id}))
    if slide := command.slide:
        found.append((mark_of(slide), {"remove_slide": slide.id}))
    if (message := command.message) and message.has_words:
        found.append((mark_of(message), {"text": "", "section": message.section or 0}))
    return found + [(mark_of(one), {"remove_slide": one.id}) for one in command.slides or ()]


def buttons_of(
    presets: Mapping[str, Preset],
    notices: list[dict[str, Any]],
    may: Callable[[dict[str, Any]], bool],
) -> list[dict[str, Any]]:
    """`notices` are the messages that the signs have. It ends only what is still its own."""
    marks = {one["mark"] for one in notices}
    listed = {one["mark"] for one in notices if one.get("listed")}
    by_hand = listed - {mark_of(one) for p in presets.values() for one in p.command.slides or ()}

    def button(name: str, preset: Preset) -> dict[str, Any]:
        messages = _messages(preset.command)
        return {
            "name": name,
            "label": preset.label,
            "places": [end for _, end in messages],
            "ends": [end for mark, end in messages if mark in marks and may(end)],
            "erases": 0 if preset.command.slides is None else len(by_hand),
        }

    return [button(name, preset) for name, preset in presets.items() if may({"preset": name})]
