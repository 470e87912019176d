"""What a driver is asked for, to put a value into a slot."""

from typing import Any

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
