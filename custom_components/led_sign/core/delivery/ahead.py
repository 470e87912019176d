"""Sending a text ahead of the bookkeeping, which takes ten times as long as the write.

Otherwise a group's last sign would wait until all other signs had updated their state. So each
sign that is idle asks the planner for its first frame, as if the message were in the picture
already, and writes that. Then the command takes its usual way: in batches, or as soon as the sign
has anything else to do. The planner gives the same frame again, and the line finds it sent. Should
another go out instead, the section counts as unknown, and nothing is lost.
"""

import asyncio
from collections import deque
from collections.abc import Callable, Iterable
from typing import NamedTuple

from ..model.commands import Alert, Command, Message
from ..scene.entries import Entry
from ..scene.scene import Scene
from ..transport.line import Line
from .states.composer import alert_message
from .states.events import WentAhead
from .states.picture import Part, Picture
from .states.planner import next_frame
from .states.plans import Send
from .states.states import States

_BATCH = 25


class LoneMessage(NamedTuple):
    message: Message
    entry: Entry  # stands for the one that each sign will make
    answers: dict[object, bool]  # the planner is asked once for all signs that hold the same


def lone_message(command: Command) -> LoneMessage | None:
    """Of a command that is just a text or just an alert. Another key might have it refused."""
    text, alert, request_id = command.message, command.alert, command.request_id
    is_plain_text = text and text.text and text.is_plain
    if text and is_plain_text and command == Command(message=text, request_id=request_id):
        return LoneMessage(text, Entry(("text", 0), None), {})
    if alert and alert.message.is_plain and command == Command(alert=alert, request_id=request_id):
        entry = Entry(("alert", alert.id), None, alert=alert)
        return LoneMessage(alert_message(alert), entry, {})
    return None


def send_ahead(lone: LoneMessage, states: States, line: Line) -> bool:
    driver, scene = states.driver, states.scene
    if driver.settings.fallback_after or not (found := driver.lone_request(lone.message)):
        return False
    layout, request = found
    if layout.repeat or layout.section or not _would_show(scene, lone.entry.alert):
        return False  # a finite repeat must not go twice
    slots = states.belief.slots.items()
    holdings = id(layout), *[(at, id(h.part.value), h.certainty, id(h.trouble)) for at, h in slots]
    if holdings not in lone.answers:
        picture = Picture({**states.picture.parts, 0: Part(lone.entry, layout)}, scene.wanted)
        frame = next_frame(picture, states.belief, states.traits, scene.now)
        lone.answers[holdings] = isinstance(frame, Send) and frame.slot == 0 and frame.interrupt
    if not (lone.answers[holdings] and line.send_ahead(request, driver.settings)):
        return False
    states.tell(WentAhead(0, layout))
    return True


def _would_show(scene: Scene, alert: Alert | None) -> bool:
    """Whether it will be in section 0 just as it is laid out by itself."""
    top = scene.top
    if alert is None:
        is_alone = scene.turns.keys() <= {0} and not any(entry.slide for entry in scene.ring(0))
        return top is None and is_alone
    if top is None or alert.priority > top.priority:
        return not scene.is_dark
    return top.key == ("alert", alert.id) and alert.priority == top.priority


class Batches:
    """One batch in each turn of the loop, so that signs that were busy need not wait for all."""

    def __init__(self, jobs: Iterable[Callable[[], None]]) -> None:
        self.waiting = deque(jobs)
        asyncio.get_running_loop().call_later(0, self._run)

    def _run(self) -> None:
        batch = [self.waiting.popleft() for _ in range(min(_BATCH, len(self.waiting)))]
        if self.waiting:
            asyncio.get_running_loop().call_later(0, self._run)
        for job in batch:
            job()
