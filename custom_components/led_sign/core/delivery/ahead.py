"""Sending a text ahead of the bookkeeping, which takes ten times as long as the write.

A group's last sign would wait for the books of all the others. So each sign that is idle first
writes the frame that its command is about to need. Then the command takes its usual way: in
batches, or as soon as the sign has anything else to do. The line finds that frame already sent.
Should another go out instead, nothing is lost: a message may be sent twice, and a slot that has
changed meanwhile counts as unknown.
"""

import asyncio
from collections import deque
from collections.abc import Callable, Iterable
from typing import NamedTuple

from ..model.commands import Alert, Command, Message
from ..protocols.driver import Driver, Request
from ..scene.scene import Scene
from .states.composer import alert_message
from .states.slots import Slots

_BATCH = 25


class LoneMessage(NamedTuple):
    message: Message
    alert: Alert | None


def lone_message(command: Command) -> LoneMessage | None:
    """Of a command that is just a text or just an alert. Another key might have it refused."""
    text, alert, request_id = command.message, command.alert, command.request_id
    if (
        text
        and text.text
        and text.is_plain
        and command == Command(message=text, request_id=request_id)
    ):
        return LoneMessage(text, None)
    if alert and alert.message.is_plain and command == Command(alert=alert, request_id=request_id):
        return LoneMessage(alert_message(alert), alert)
    return None


def send_ahead(
    lone: LoneMessage, driver: Driver, scene: Scene, slots: Slots, write: Callable[[Request], bool]
) -> bool:
    if driver.settings.fallback_after or not (found := driver.lone_request(lone.message)):
        return False
    layout, request = found
    if layout.repeat or not _would_show(scene, layout.section, lone.alert):
        return False  # a finite repeat must not go twice
    slot, screen = slots.get(layout.section), slots.get("screen")
    if slots.fill or (screen and screen.shown is False) or (slot and slot.shown == layout):
        return False
    if sent := write(request):
        slots.make(layout.section).sent_ahead(layout)
    return sent


def _would_show(scene: Scene, section: int, alert: Alert | None) -> bool:
    """Whether nothing in the scene will cover it."""
    top = scene.top
    if alert is None:
        if section or scene.turns.keys() - {0} or any(entry.slide for entry in scene.ring(0)):
            return False  # it must take turns, or be fitted to the sections beside it
        return top is None
    if top is None or alert.priority > top.priority:
        return True
    return top.key == ("alert", alert.id) and alert.priority == top.priority


class Batches:
    """One batch in each turn of the loop, so that signs that were busy need not wait for all."""

    def __init__(self, jobs: Iterable[Callable[[], None]]) -> None:
        self._jobs = deque(jobs)
        self._schedule()

    @property
    def under_way(self) -> bool:
        return bool(self._jobs)

    def _schedule(self) -> None:
        if self._jobs:
            asyncio.get_running_loop().call_later(0, self._run)

    def _run(self) -> None:
        batch = [self._jobs.popleft() for _ in range(min(_BATCH, len(self._jobs)))]
        self._schedule()
        for job in batch:
            job()
