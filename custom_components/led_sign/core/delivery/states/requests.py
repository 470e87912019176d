"""What a driver is asked for, to put a value into a slot."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ...model.results import TOO_LATE, Outcome
from ...protocols.driver import Dialogue, Driver, Feature
from .slot import Slot


def request_for(
    driver: Driver, slot: Slot, value: Any, *, gently: bool, count: int | None
) -> tuple[Dialogue, Feature | None]:
    """`gently`: without interrupt. `count`: the cycles after which the board is to fall back."""
    match slot.name:
        case int(section):
            layout = value or driver.section_off(section, slot.shown)
            if gently or count:
                layout = layout._replace(
                    interrupt=layout.interrupt and not gently, repeat=count or layout.repeat
                )
            return driver.show(layout), None
        case "screen":
            return driver.screen(value), Feature.SCREEN
        case "image":
            return driver.image(value), Feature.IMAGE
        case _ if value.automatic:
            return driver.auto_brightness(), Feature.AUTO_BRIGHTNESS
        case _:
            return driver.brightness(value.percent), Feature.BRIGHTNESS


def until_outdated(dialogue: Dialogue, is_outdated: Callable[[], bool]) -> Dialogue:
    """Our process may stall between the making of a frame and its turn on the wire."""
    reply = None
    try:
        request = next(dialogue)
        while True:
            reply = yield replace(request, is_outdated=is_outdated)
            request = dialogue.send(reply)
    except StopIteration as end:
        outcome: Outcome = TOO_LATE if reply is TOO_LATE else end.value
        return outcome
