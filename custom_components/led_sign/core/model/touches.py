"""What a command touches. Each front end says who may touch what."""

from enum import Enum, auto

from .commands import Command


class Touch(Enum):
    MESSAGES = auto()  # texts, slides and values
    ALERTS = auto()  # raising one
    ENDING_ALERTS = auto()
    SCREEN = auto()
    BRIGHTNESS = auto()
    IMAGE = auto()
    PAGES = auto()
    UPKEEP = auto()  # the clock, a fill and a restart
    OUTPUTS = auto()
    UNCLASSIFIED = auto()  # a key that is missing below. Nobody may use it


BY_FIELD: dict[str, tuple[Touch, ...]] = {
    **dict.fromkeys(("message", "values", "slide", "slides", "remove_slide"), (Touch.MESSAGES,)),
    "alert": (Touch.ALERTS, Touch.ENDING_ALERTS),  # it ends the one with its id
    "dismiss": (Touch.ENDING_ALERTS,),
    "screen": (Touch.SCREEN,),
    **dict.fromkeys(("brightness", "auto_brightness"), (Touch.BRIGHTNESS,)),
    "image": (Touch.IMAGE,),
    **dict.fromkeys(("pages", "force"), (Touch.PAGES,)),
    **dict.fromkeys(("sync_clock", "fill", "restart"), (Touch.UPKEEP,)),
    "outputs": (Touch.OUTPUTS,),
    "request_id": (),
}


def touched_by(command: Command) -> set[Touch]:
    pairs = zip(command._fields, command, Command(), strict=True)
    given = (field for field, value, left_out in pairs if value != left_out)
    touched = {one for field in given for one in BY_FIELD.get(field, (Touch.UNCLASSIFIED,))}
    if command.alert and command.alert.wake:
        touched.add(Touch.SCREEN)
    if command.alert and command.alert.relay:
        touched.add(Touch.OUTPUTS)
    return touched
