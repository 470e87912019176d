"""The one loop of a sign's states: it follows the scene, asks the planner, and sends its frames."""

import logging
import math
import time
from collections.abc import Callable
from functools import partial

from ...model.results import (
    DEFERRED,
    DONE,
    REFUSED,
    SILENCE,
    SUPERSEDED,
    TOO_LATE,
    Outcome,
    Waiter,
    deferred_for,
)
from ...protocols.driver import Driver, Talk
from ...scene import passes
from ...scene.entries import OFF, Entry, SlotName
from ...scene.outdated import next_redraw
from ...scene.scene import Fill, Scene
from ...scene.slides import follow_windows
from ...typeset.layout import cycle_of
from ..saves import Saves
from .belief import Belief, Certainty, Held
from .composer import Composer
from .events import Asked, Event, Happening, after
from .picture import FILL, Part, Picture, parts_of
from .planner import next_frame, probe_frame
from .plans import PREPARING, REPEATING, GiveUp, Plan, Reason, Send, Wait, traits_of
from .ration import Ration
from .redraw import redraw
from .requests import request_for, until_outdated
from .timeline import Timeline
from .verdict import Wish, verdict

_LOGGER = logging.getLogger(__name__)
_LATE = 1.0  # seconds by which a value may be out of date when its frame is written
_MOST_IN_A_ROW = 8  # frames, before the other signs on a line get their turn
_PAST_THE_EDGE = 0.002  # seconds; a timer may fire just before a window opens
_FRESH = 0.002  # seconds for which a planned frame need not be planned again


class States:
    def __init__(self, driver: Driver, scene: Scene, timeline: Timeline, saves: Saves) -> None:
        self.picture = Picture({}, scene.wanted)
        self.belief = Belief()
        self.ration = Ration(driver.settings, timeline.now)
        self.wishes: list[tuple[Wish, Waiter]] = []
        self.driver = driver
        self.traits = traits_of(driver)
        self._kind = driver.kind
        self.scene = scene
        self._timeline = timeline
        self._saves = saves
        self._stored_sections: tuple[int, ...] = ()
        self._plan: tuple[Plan, float] | None = None  # and until when it holds

    def tell(self, event: Event) -> None:
        self.belief, self._plan = after(self.belief, event, self.traits, self._timeline.now()), None

    def happened(self, happening: Happening) -> None:
        if happening in (Happening.POWER_CUT, Happening.RECONNECT):
            self.scene.fill = None
        if happening in (Happening.POWER_CUT, Happening.RECONNECT, Happening.REFRESH_DUE):
            self.driver.forget()
        self.tell(happening)
        self.follow()

    def restore(self, alert: Entry | None) -> None:
        """The sign may still show what an earlier run sent it, this alert among it."""
        covered = range(len(alert.layouts) if alert else 0)
        alerts = {at: alert if at in covered else None for at in self.scene.used}
        self.belief = Belief({at: Held(Certainty.UNKNOWN, alert=one) for at, one in alerts.items()})
        self._stored_sections = self.scene.used

    @property
    def is_renewing(self) -> bool:
        """Whether the frame on the wire only brings a new count."""
        frame = self.belief.on_the_wire
        return frame is not None and frame.reason in REPEATING and bool(self.traits.fallback_after)

    # The picture.

    def advance(self) -> None:
        self.scene.advance(self._timeline.now())
        follow_windows(self.scene, time.time())

    def follow(self) -> None:
        """Take up what time and commands have done to the scene, and answer whom that answers."""
        scene = self.scene
        self.advance()
        if self.driver.kind is not self._kind:  # it has other defaults, or knows its board better
            self._kind = self.driver.kind
            Composer(self.driver, scene).lay_out_again()
        self.traits = traits_of(self.driver)
        redraw(self.driver, scene)
        before, self.picture = self.picture, self._picture()
        for name, part in before.parts.items():
            now = self.picture.parts.get(name)
            if (now is None or now.entry is not part.entry) and scene.wants(part.entry):
                scene.keep(part.entry)  # it was covered, and is as good as queued
        self.tell(self.picture)
        self._confirm_what_is_held()
        self._answer()

    def _picture(self) -> Picture:
        scene, rationed = self.scene, None
        parts = parts_of(scene, self.driver.sections)
        if part := parts.get("brightness"):
            held, frame = self.belief.held("brightness"), self.belief.on_the_wire
            waits = held.is_changed(part) and not (frame and frame.slot == "brightness")
            is_sure = held.certainty >= Certainty.STALE
            if rationed := self.ration.hold_back(part.value if waits else None, sure=is_sure):
                scene.keep(parts.pop("brightness").entry)
        return Picture(parts, scene.wanted, rationed)

    def _confirm_what_is_held(self) -> None:
        """The sign has taken a message of several sections only once it has all of them."""
        scene, belief = self.scene, self.belief
        for held in belief.slots.values():
            entry = held.part.entry
            if entry is OFF or (entry.kept and scene.has_taken(entry)):
                continue
            parts = [belief.held(at) for at in range(len(entry.parts))] or [held]
            if all(one.part.entry is entry and one.certainty >= Certainty.STALE for one in parts):
                scene.confirm(entry)
        if (first := self.picture.parts.get(0)) and len(first.entry.screenfuls) > 1:
            sections = ((belief.held(at), part) for at, part in self.picture.sections())
            if all(_has_the_screenful(held, part) for held, part in sections):
                passes.screenful_taken(scene, first.entry)

    def next_change(self) -> float:
        """When time alone will change the picture."""
        scene = self.scene
        window = self._timeline.now() + scene.phases_hold[1] - time.time() + _PAST_THE_EDGE
        return min(scene.next_change(), window, next_redraw(scene), self.ration.next_change())

    def lingering(self) -> list[Entry]:
        """The messages that have ended, and that the sign has not yet taken down."""
        shown = [entry for _, held in self.belief.sections() for entry in held.messages]
        if (frame := self.belief.on_the_wire) and frame.part.entry.alert:
            shown.append(frame.part.entry)
        return list(dict.fromkeys(filter(self.picture.has_ended, shown)))

    def ended_alert(self) -> Entry | None:
        return next((entry for entry in self.lingering() if entry.alert), None)

    # The wishes.

    def wish(self, wish: Wish, waiter: Waiter) -> None:
        if any(self.belief.held(name).trouble for name in wish.all_slots):
            self.tell(Asked(wish.all_slots))
        self.wishes.append((wish, waiter))
        self._answer()

    def awaited_sections(self) -> set[SlotName]:
        return {at for wish, _ in self.wishes for at in wish.all_slots if isinstance(at, int)}

    def _answer(self, judge: Callable[..., Outcome | None] = verdict) -> None:
        waiting, self.wishes = self.wishes, []
        for wish, waiter in waiting:
            if outcome := judge(wish, self.picture, self.belief, self.traits):
                waiter(self._with_its_patience(outcome, wish.subject))
            else:
                self.wishes.append((wish, waiter))

    def defer(self, *, sections: bool) -> None:
        """The sign is away. Without `sections`, those still go out as its probes."""
        spared = set() if sections else self.awaited_sections()
        self._answer(lambda wish, *_: None if spared.issuperset(wish.all_slots) else DEFERRED)

    def _with_its_patience(self, outcome: Outcome, subject: Entry | None) -> Outcome:
        """A message that ends by itself is not kept until the sign is back, but only till then."""
        seconds = self.scene.seconds_left(subject) if subject and outcome is DEFERRED else math.inf
        return outcome if seconds == math.inf else deferred_for(seconds)

    # The frames.

    def is_urgent(self) -> bool:
        """Whether a frame keeps an alert from showing, or from going."""
        if not (self.scene.top or self.ended_alert()) or isinstance(plan := self.plan(), Wait):
            return False
        is_routine = isinstance(plan, Send) and plan.reason in (Reason.RENEWAL, Reason.REFRESH)
        sections = self.picture.sections()
        return not is_routine or any(self.belief.held(at).is_changed(part) for at, part in sections)

    def plan(self) -> Plan:
        now = self._timeline.now()
        if self._plan is None or now >= self._plan[1]:
            plan = next_frame(self.picture, self.belief, self.traits, now)
            self._plan = plan, plan.until if isinstance(plan, Wait) else now + _FRESH
        return self._plan[0]

    async def step(self, talk: Talk) -> bool:
        """Use the line once. Returns whether a user may see any difference."""
        is_news = False
        for _ in range(_MOST_IN_A_ROW):
            if self._timeline.has_slept or self._timeline.now() >= self.next_change():
                self.follow()  # after a stall, a value may be stale by now
                is_news = True
            if isinstance(plan := self.plan(), Wait):
                break
            if isinstance(plan, GiveUp):
                self.tell(plan)
                self._draw_conclusions(plan.slot, plan.part.entry, "it failed 3 times")
                return True
            was_sure = self.belief.held(plan.slot).certainty >= Certainty.STALE
            is_done = (await self._send(plan, talk)).status in DONE
            is_news |= not (is_done and was_sure and plan.reason in REPEATING)
            if not (is_done and self._cannot_wait(plan)):
                break
        return is_news

    def _cannot_wait(self, sent: Send) -> bool:
        """Whether a count could run out while the other signs on the line have their turns."""
        leases = [held.lease for held in self.belief.slots.values() if held.lease]
        soon = self._timeline.now() + _MOST_IN_A_ROW * self.traits.message_seconds
        return sent.reason in PREPARING or any(lease.ends < soon for lease in leases)

    def frame_as_probe(self) -> Send | None:
        picture, now = self.picture, self._timeline.now()
        return probe_frame(picture, self.belief, self.traits, now, self.awaited_sections())

    async def send_as_probe(self, talk: Talk) -> Outcome | None:
        self.follow()
        outcome = await self._send(frame, talk) if (frame := self.frame_as_probe()) else None
        return None if outcome is TOO_LATE else outcome

    async def _send(self, frame: Send, talk: Talk) -> Outcome:
        before, written_last = self.belief, self.ration.last
        dialogue, feature = request_for(self.driver, frame, before.held(frame.slot))
        if frame.part.value and frame.part.good_until < math.inf:
            dialogue = until_outdated(dialogue, partial(self._is_past, frame.part.good_until))
        self.tell(frame)
        outcome = SILENCE
        try:
            await self._note_first(frame, before.held(frame.slot))
            outcome = await talk(dialogue, feature)
        finally:
            self.tell(outcome)
        if outcome is TOO_LATE:
            self.scene.unspend(frame.part.entry)
        if frame.slot == "brightness" and outcome.status in REFUSED:
            self.ration.refund(written_last)
        if outcome.status in DONE:
            self._tell_the_scene(frame, before)
        self._draw_conclusions(frame.slot, frame.part.entry, outcome.message)
        return outcome

    async def _note_first(self, frame: Send, held: Held) -> None:
        """What must be stored even if we die before the reply."""
        if frame.slot == "brightness":
            self.ration.spend(frame.part.value)
        elif frame.part.entry.once:
            self.scene.spend(frame.part.entry)
            self._saves.request()
        if not held.part.value and self._may_be_left_in_the_way(frame):
            self._stored_sections = self.scene.used
            await self._saves.request()  # that it is ours, so that a restart mends it

    def _may_be_left_in_the_way(self, frame: Send) -> bool:
        """By a kill. A whole plain text that is alone in section 0 goes with the next message."""
        if not isinstance(frame.slot, int) or frame.slot in self._stored_sections:
            return False
        is_harmless = self.scene.used == (0,) and not frame.part.entry.drawn
        return self.driver.writes_in_pieces or not (is_harmless or frame.part.value is None)

    def _is_past(self, moment: float) -> bool:
        return self._timeline.has_slept or moment + _LATE < self._timeline.now()

    def _tell_the_scene(self, frame: Send, before: Belief) -> None:
        scene, entry, now = self.scene, frame.part.entry, self._timeline.now()
        if not isinstance(frame.slot, int) or frame.reason in REPEATING or not scene.follows_passes:
            return
        held = before.held(frame.slot)
        is_redrawn = held.part.entry is entry and held.certainty >= Certainty.LIKELY
        restarts = frame.interrupt and frame.reason not in (Reason.ASKED, Reason.NEW_TEXT)
        taken = passes.Taken(
            entry,
            is_update=is_redrawn or (not frame.interrupt and entry.updates(held.part.entry)),
            wait=0 if frame.interrupt else before.cycle_ends_within(now),
            cycle=cycle_of(self.belief.layouts().values()),
            restarted={at: one.part.entry for at, one in self.belief.sections() if restarts},
            is_last=not frame.others,
        )
        scene.advance(now)
        passes.taken(scene, taken)

    def _draw_conclusions(self, name: SlotName, entry: Entry, why: str | None) -> None:
        """The wishes hear first, since a value that is given up leaves the picture."""
        if self.belief.replaced:  # what plays on may have been ended while the frame was out
            self.tell(self.picture)
        self._confirm_what_is_held()
        self._answer()
        held = self.belief.held(name)
        if held.trouble and held.trouble.is_given_up and name != FILL:
            what = f"section {name}" if isinstance(name, int) else name
            _LOGGER.warning("%s: gave up a value for %s: %s", self.driver.settings.name, what, why)
            self.advance()
            self.scene.withdraw(entry)
            for section, other in self.belief.sections():
                if other.certainty is Certainty.UNTOUCHED:
                    self.scene.release(section)
        self.follow()

    async def fill(self, fill: Fill, seconds: float, talk: Talk) -> Outcome:
        """It is an action, so it gets one try. Then it is in the picture for so many seconds."""
        self.advance()
        self.scene.fill, outcome = fill, SUPERSEDED
        self.follow()
        while self.scene.fill and isinstance(frame := self.plan(), Send):
            outcome = await self._send(frame, talk)
            if outcome.status not in DONE or frame.slot == FILL:
                break
            outcome = SUPERSEDED
        is_in_the_way = outcome.status not in DONE or self.ended_alert()
        self.scene.keep_fill(0 if is_in_the_way else seconds)
        self.follow()
        return outcome


def _has_the_screenful(held: Held, part: Part) -> bool:
    """A newer value in it need not be there yet."""
    is_there = held.certainty >= Certainty.STALE and held.part.entry is part.entry
    return (is_there and held.part.look == part.look) or bool(held.trouble and not part.value)
