"""What a driver is asked for, to send a frame of the planner's."""

from collections.abc import Callable
from dataclasses import replace

from ...model.results import TOO_LATE, Outcome
from ...protocols.driver import Dialogue, Driver, Feature
from .belief import Held
from .plans import Send


def request_for(driver: Driver, frame: Send, held: Held) -> tuple[Dialogue, Feature | None]:
    value = frame.part.value
    match frame.slot:
        case int(section):
            if frame.part.entry.alert and frame.part.entry is not held.part.entry:
                driver.doubt_messages()  # it must show, even after a power cut that went unseen
            layout = value or driver.section_off(section, held.part.value)
            if frame.interrupt != layout.interrupt or frame.cycles:
                repeat = frame.cycles or layout.repeat
                layout = layout._replace(interrupt=frame.interrupt, repeat=repeat)
            return driver.show_as_set(layout), None
        case "fill":
            return driver.fill(value), Feature.FILL
        case "screen":
            return driver.screen(value), Feature.SCREEN
        case "image":
            return driver.image(value), Feature.IMAGE
        case "brightness" if value.automatic:
            return driver.auto_brightness(), Feature.AUTO_BRIGHTNESS
        case "brightness":
            return driver.brightness(value.percent), Feature.BRIGHTNESS
    raise ValueError(f"there is no request for the slot {frame.slot}")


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
