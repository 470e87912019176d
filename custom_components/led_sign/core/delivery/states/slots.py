"""Keeps a sign's slots equal to the scene, and says which one goes out next."""

import math
from collections.abc import Iterator

from ...model.commands import Levels
from ...model.results import DEFERRED, OK, QUEUED, SENT, SUPERSEDED, Waiter
from ...protocols.driver import Driver
from ...scene import passes
from ...scene.entries import Entry, SlotName
from ...scene.scene import Scene
from ...scene.view import view_of
from .ration import Ration
from .slot import Slot
from .slot_state import SlotEvent, SlotState, Stop

# On old boards an image lights the screen, and both drop the live messages. So they go first.
_BEFORE_SECTIONS = ("image", "screen")


class Slots:
    def __init__(self, driver: Driver, scene: Scene, ration: Ration, order: Iterator[int]) -> None:
        self.fill: Levels | None = None
        self.fill_ends = math.inf  # on the scene's clock
        self.messages = 0  # how many commands have brought one
        self.done = OK if driver.replies else SENT
        self._slots: dict[SlotName, Slot] = {}
        self._dropped: dict[Slot, None] = {}  # by an image, screen or fill, and not yet put back
        self._driver = driver
        self._scene = scene
        self._ration = ration
        self._order = order

    def __iter__(self) -> Iterator[Slot]:
        return iter(self._slots.values())

    def get(self, name: SlotName) -> Slot | None:
        return self._slots.get(name)

    def make(self, name: SlotName) -> Slot:
        if name not in self._slots:
            self._slots[name] = Slot(name)
        return self._slots[name]

    def restore(self, alert: Entry | None) -> None:
        """The sign may still show what an earlier run sent it, this alert among it."""
        for section in self._scene.used:
            self._slots[section] = Slot(section, SlotState.UNKNOWN)
        for section in range(len(alert.layouts) if alert else 0):
            if slot := self.get(section):
                slot.may_show(alert)

    def follow_scene(self) -> None:
        if self._scene.now >= self.fill_ends:
            self.end_fill()
        lacking = range(self._driver.sections, type(self._driver).sections)
        view = {name: one for name, one in view_of(self._scene).items() if name not in lacking}
        for name in view:
            self.make(name)
        for name in view | self._slots:  # first those that are in it, in its order
            slot, entry = self._slots[name], view.get(name)
            if entry is not slot.entry:
                self._replace(slot, entry)
            if slot.is_awaited:
                self._answer_covered(slot, view)
            self.review(slot)

    def overtake(self) -> None:
        """Another frame is to follow one that has gone ahead, and which the board may show."""
        for slot in self:
            if slot.went_ahead:
                slot.on(SlotEvent.OVERTAKEN)
                if slot.entry and slot.entry.alert and not self.has_ended_alert(slot):
                    slot.may_show(slot.entry)

    def _replace(self, slot: Slot, entry: Entry | None) -> None:
        if not (entry and slot.entry and entry.value_for(slot.name) == slot.value):
            slot.begin_anew()
            if slot.is_section:
                self.end_fill()
        elif slot.is_stopped:
            if entry.value is not None and not self.fill:  # it was the other that was given up
                slot.begin_anew()
        elif entry.key != slot.entry.key:  # the failures are not its own
            slot.begin_anew()
        self._keep_covered(slot)
        slot.should_hold(entry)

    def _keep_covered(self, slot: Slot) -> None:
        """What is covered before the sign has taken it is as good as queued."""
        if slot.entry and self._scene.wants(slot.entry):
            self._scene.keep(slot.entry)

    def _answer_covered(self, slot: Slot, view: dict[SlotName, Entry]) -> None:
        for subject, waiter in slot.take_waiting():
            if subject is None or subject in view.values():
                slot.wait(subject, waiter)
            else:
                waiter(QUEUED if self._scene.wants(subject) else SUPERSEDED)

    def review(self, slot: Slot) -> None:
        """Queue the slot if it must be sent, and answer those who wait if it need not."""
        if slot.is_on_its_way:
            return
        differs = slot.differs
        if slot.name == "brightness" and self._waits_for_ration(slot):
            slot.queue(None)
        elif not slot.is_stopped and slot.entry and (differs or slot.is_due_again):
            slot.queue(slot.order or next(self._order))
        else:
            slot.queue(None)
        if not differs:
            self._dropped.pop(slot, None)
            if slot.entry and not slot.entry.spent:
                self.confirm(slot.entry)
                slot.may_show(slot.entry)
            slot.settle(self.done)

    def confirm(self, entry: Entry) -> None:
        """The sign has taken a picture only once it has all of it."""
        if entry.parts and any(slot.entry is entry and slot.is_pending for slot in self):
            return
        if entry.parts:
            passes.screenful_taken(self._scene, entry)
        if not (self._scene.has_taken(entry) and entry.kept and not entry.spent):
            self._scene.confirm(entry)

    def _waits_for_ration(self, slot: Slot) -> bool:
        entry = slot.entry if slot.differs else None
        outcome = self._ration.hold_back(entry.value if entry else None, sure=slot.is_sure)
        if entry and outcome:
            self._scene.keep(entry)
            slot.settle(outcome)
        return outcome is not None

    def watch(self, slot: Slot, subject: Entry | None, waiter: Waiter) -> None:
        """Call the waiter once the slot is as it should be, or will not be."""
        slot.wait(subject, waiter)
        if slot.is_stopped:  # asked for anew, so it gets another chance
            slot.begin_anew()
        self.review(slot)

    def defer(self, *, sections: bool) -> None:
        for slot in self:
            if sections or not slot.is_section:
                slot.settle(DEFERRED)

    def summary(self) -> list[object]:
        """Differs whenever a frame has changed something that a user can see."""
        return [(slot.entry, slot.shown, slot.shown_entry, slot.differs) for slot in self]

    def urgent(self, now: float) -> list[Slot]:
        """The sections that keep an alert from showing, or from going."""
        if not (self._scene.top or self.ended_alert()):
            return []
        return [slot for slot in self if slot.is_section and slot.is_due(now) and slot.differs]

    def next(self, now: float) -> Slot | None:
        """An alert's slot, else the one that has waited longest; or one that must go before it."""
        due = [slot for slot in self if slot.is_due(now)]
        if len(due) < 2:
            return due[0] if due else None
        first = min(self.urgent(now) or due, key=lambda slot: slot.order or 0)
        if first.name == "brightness":
            return first
        for name in _BEFORE_SECTIONS:
            if (before := self.get(name)) and before in due:
                before.queue(first.order)
                return before
        return first

    def next_retry(self) -> float:
        return min((slot.retry_at for slot in self if slot.order), default=math.inf)

    def to_send_again(self) -> Slot | None:
        """A section that can be sent to learn whether the sign is there."""
        able = [slot for slot in self if slot.is_section and slot.entry and not slot.entry.spent]
        return max(able, key=lambda slot: slot.is_awaited, default=None)

    def lingering(self, slot: Slot | None) -> Entry | None:
        """A message that has ended, and that the sign has not yet taken down."""
        if slot is None or slot.is_under_fill:
            return None
        entry = slot.shown_entry
        if entry and entry.message and entry.value and self._scene.has_ended(entry):
            return entry
        return None

    def has_ended_alert(self, slot: Slot) -> bool:
        return bool(slot.shown_entry and slot.shown_entry.alert and self.lingering(slot))

    def ended_alert(self) -> Entry | None:
        for slot in self:
            if slot.shown_entry and self.has_ended_alert(slot):
                return slot.shown_entry
        return None

    @property
    def uncovering(self) -> bool:
        """Whether some section still shows a part of a whole screen that has had its time."""
        return any(slot.shown_entry and slot.shown_entry.parts and slot.is_pending for slot in self)

    def undone_by(self, slot: Slot) -> list[Slot]:
        """The slots that an old board loses when this one is sent."""
        if slot.name not in _BEFORE_SECTIONS or not self._driver.drops_messages:
            return []
        return [
            other
            for other in self
            if (other.is_section and other.shown)
            or (slot.name == "image" and other.name == "screen" and other.shown is False)
        ]

    def put_back_after(self, slot: Slot, event: SlotEvent) -> None:
        for other in self.undone_by(slot):
            other.queue(other.order or slot.order)  # before any action that came behind
            self.drop(other, event)

    def drop(self, slot: Slot, event: SlotEvent = SlotEvent.LOST) -> None:
        slot.on(event)
        self._dropped[slot] = None
        self.review(slot)

    def may_have_kept(self, slot: Slot) -> bool:
        """It is being put back, but the board may never have dropped it."""
        return slot in self._dropped

    def waiting_to_be_put_back(self, slot: Slot) -> list[Slot]:
        """An image or screen command has done its work only when these have."""
        dropped = [other for other in self.undone_by(slot) if other in self._dropped]
        return [other for other in dropped if not other.is_stopped]

    def dropped_parts(self, entry: Entry, sent: Slot) -> list[Slot]:
        """The other sections of a picture that such a command has dropped meanwhile."""
        parts = (slot for slot in self._dropped if slot.name in range(len(entry.parts)))
        return [slot for slot in parts if slot is not sent and not slot.is_stopped]

    def forget(self) -> None:
        """The sign may have lost its memory."""
        self.end_fill()
        self._driver.forget()
        for slot in self:
            slot.on(SlotEvent.LOST)
            self.review(slot)

    def _would_blank_the_text(self, slot: Slot) -> bool:
        """For nothing: a power cut leaves a DABIT screen on, and without an image."""
        as_at_power_up = (slot.name, slot.shown) in (("screen", True), ("image", 0))
        return as_at_power_up and self._driver.drops_messages

    def reconnected(self) -> None:
        """Many converters hang up when they are idle, so put all back without a trace of it."""
        self.end_fill()
        self._driver.forget()
        for slot in self:
            if slot.name != "brightness" and not self._would_blank_the_text(slot):
                slot.on(SlotEvent.RECONNECTED)
                self.review(slot)

    def reset_retries(self) -> None:
        for slot in self:
            slot.begin_anew()
            self.review(slot)

    def refresh(self) -> None:
        """Send the text again, and the screen's power. Brightness lives in flash, so not that."""
        if self.fill:
            return
        self._driver.forget()
        for slot in self:
            if slot.is_stopped:
                slot.begin_anew()
            lit = slot.is_section and slot.value
            power = slot.name == "screen" and not self._would_blank_the_text(slot)
            if lit or power or not self._driver.replies:  # OCS never says that a frame was lost
                slot.on(SlotEvent.REFRESH_DUE)
            self.review(slot)

    def perishable(self) -> list[Slot]:
        """The sections that hold something which time alone makes wrong."""
        return [slot for slot in self if slot.is_section and slot.good_until < math.inf]

    def message_came(self) -> None:
        self.end_fill()
        self.messages += 1

    def filled(self, color: Levels, ends: float, messages_before: int) -> None:
        """A fill has covered the sections. It does not last if a message came or an alert ended."""
        self.fill, self.fill_ends = color, ends
        for slot in self:
            if slot.is_section:
                slot.on(SlotEvent.LOST)
                must_go_out = slot.is_awaited or self.has_ended_alert(slot)
                if lasts := self.messages == messages_before and not must_go_out:
                    self._keep_covered(slot)
                slot.stop(Stop.UNDER_FILL if lasts else Stop.NONE)
                self.review(slot)

    def end_fill(self) -> None:
        if self.fill:
            self.fill, self.fill_ends = None, math.inf
            self._driver.forget()
            self.reset_retries()
