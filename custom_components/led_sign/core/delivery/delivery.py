"""All that one sign is to show and to do. It owns the states and the actions, and joins them."""

import math
from collections.abc import Awaitable, Callable, Collection, Mapping
from datetime import datetime
from functools import partial
from itertools import count
from typing import Any

from ..model.commands import Command, Message
from ..model.errors import InvalidInput
from ..model.results import DEFERRED, Outcome, PendingResult
from ..model.settings import Settings
from ..model.spans import Source
from ..protocols.driver import Driver, Request, Talk
from ..scene.scene import Scene
from .actions.clock import Clock
from .actions.fallback_page import FallbackPage
from .actions.fill import Fill
from .actions.keys import ActionKeys
from .actions.pages import Pages
from .actions.queue import Queue
from .actions.relays import Relays
from .ahead import LoneMessage, send_ahead
from .health.readings import Readings
from .saves import Saves, or_skip
from .states import record, report
from .states.composer import BLANK, Composer
from .states.escort import Escort
from .states.keys import StateKeys
from .states.ration import Ration
from .states.redraw import next_redraw, redraw
from .states.slot import Slot
from .states.slot_state import SlotState
from .states.slots import Slots
from .states.timeline import Timeline
from .states.tries import Tries, Way
from .views import Views

# Version 1 lacks auto_brightness, ration, host_clock and ended_alert. Up to version 2, every alert
# has a duration and an id of its own, and there are no rows, values or fallback.
RECORD_VERSION = 3

Step = Callable[[Talk], Awaitable[object]]  # one use of the line


class Delivery:
    def __init__(self, driver: Driver, saves: Saves, changed: Callable[[], None]) -> None:
        order = count(1)  # states and actions go out in the order in which they came
        self.readings = Readings(driver)
        self._driver = driver
        self._saves = saves
        self._changed = changed
        self._applied: str | None = None  # names the last command that was to apply only once
        self._timeline = timeline = Timeline()
        self._scene = scene = Scene(None if driver.has_screen_switch else driver.lay_out(BLANK))
        self._ration = ration = Ration(driver.settings, timeline.now)
        self._slots = slots = Slots(driver, scene, ration, order)
        self._tries = Tries(driver, scene, slots, ration, timeline)
        self._queue = Queue(order)
        self._relays = relays = Relays(driver, saves, changed)
        self._pages = Pages(driver)
        self._fallback = FallbackPage(driver, self._pages)
        self._clock = Clock(driver, self.forget)
        self._state_keys = StateKeys(driver, scene, slots, relays)
        self.views = Views(driver, scene, slots, self._pages, self._state_keys, timeline)
        fill = Fill(driver, slots, self._tries, self._pages, timeline.now)
        self._action_keys = ActionKeys(
            driver, self._queue, relays, self._pages, self._clock, fill, self._fallback
        )

    def take(self, command: Command, result: PendingResult) -> None:
        """Raises InvalidInput before anything has changed."""
        self._scene.advance(self._timeline.now())
        entries = self._state_keys.check(command, result)
        actions = self._action_keys.check(command, result) if command.has_actions else []
        self._state_keys.apply(command, entries, result, self.follow_scene)
        self._action_keys.apply(command, actions, result)

    def is_new(self, name: str | None) -> bool:
        """Whether a command of this name differs from the last one that was to apply only once."""
        before, self._applied = self._applied, name
        return name != before

    def started(self) -> None:
        self._fallback.tell_if_no_page_is_known()

    def send_ahead(self, lone: LoneMessage, write: Callable[[Request], bool]) -> bool:
        return send_ahead(lone, self._driver, self._scene, self._slots, write)

    def set_defaults(self, defaults: Message) -> None:
        self._scene.advance(self._timeline.now())
        self._driver.set_defaults(defaults)
        Composer(self._driver, self._scene).lay_out_again()
        self._slots.overtake()
        self.follow_scene()

    def take_values_from(self, source: Source) -> None:
        self._scene.values.source = source

    def rename_values(self, change: Callable[[str], str]) -> None:
        self._scene.rename_values(change)

    def follow_scene(self) -> None:
        self._scene.advance(self._timeline.now())
        redraw(self._driver, self._scene)
        self._slots.follow_scene()
        self.follow_leases()
        self._relays.hold(self._scene.held, self._scene.top)

    def follow_host_clock(self) -> bool:
        """Returns whether it has stepped."""
        if step := self._timeline.host_step():
            self._scene.advance(self._timeline.now())
            self._scene.correct_times(step.unseen)
            redraw(self._driver, self._scene, all_of_them=True)
            self._pages.correct_times(step.seconds)
            self._clock.host_stepped()
            self.follow_scene()
        return step is not None

    def next_change(self) -> float:
        """When time alone will change something, on the loop's clock."""
        scene = self._scene
        moments = scene.next_change(), next_redraw(scene), self._slots.fill_ends
        return self._timeline.on_the_loop(min(*moments, self._ration.next_change()))

    def next_renewal(self) -> float:
        """When a fallback's count is due, on the same clock."""
        leases = self._tries.leases
        return self._timeline.on_the_loop(leases.next_change()) if leases else math.inf

    def follow_leases(self) -> None:
        if self._tries.leases:
            self._tries.leases.follow()

    # What the sender asks for.

    def relay_step(self, now: float) -> Step | None:
        return self._relays.correct if self._relays.is_due(now) else None

    def is_urgent(self, now: float) -> bool:
        """Whether an alert or a relay frame waits."""
        return self._relays.is_due(now) or self._queue.has_relays or bool(self._slots.urgent(now))

    def next_step(self, now: float) -> Step | None:
        slot, action = self._slots.next(now), self._queue.next_order()
        if action and not (slot and slot.order and slot.order < action):
            return self._queue.step
        if slot:
            return partial(self._send, slot)
        if self._fallback.is_due(now):
            return self._fallback.store
        return partial(self._clock.set, None) if self._clock.sync_due else None

    def next_retry(self, now: float) -> float:
        retries = self._slots.next_retry(), self._relays.retry.at, self._fallback.retry_at
        return min((at for at in retries if at > now), default=math.inf)

    def to_send_again(self) -> Slot | None:
        return self._slots.to_send_again()

    async def _send(self, slot: Slot, talk: Talk, *, as_probe: bool = False) -> Outcome | None:
        if slot.entry and slot.entry.once:  # stored as spent, even if we die before the reply
            self._saves.request()
        if self._tries.leases and slot.is_section and not as_probe:
            return await Escort(self._tries, self._tries.leases, self._slots).send(slot, talk)
        return await self._tries.send(slot, talk, Way(as_probe=as_probe))

    async def send_as_probe(self, slot: Slot, talk: Talk) -> Outcome | None:
        outcome = await self._send(slot, talk, as_probe=True)
        self.follow_scene()
        self._changed()
        return outcome

    # What the sender tells of the sign.

    def exchange_begins(self) -> None:
        self._slots.overtake()

    def store_flash_write(self) -> None:
        """Have it counted, even if we die before its reply."""
        self._saves.request()
        self._changed()

    def clock_read(
        self, reading: datetime | None, now: float, latency: float, *, unwatched: bool
    ) -> bool:
        """Returns whether the clock has jumped. `unwatched`: the last tries to read it failed."""
        cannot_tell = unwatched and not self._clock.was_read
        if (jumped := self._clock.read(reading, now, latency)) or cannot_tell:
            self.forget()
            self._changed()
        return jumped

    def forget(self) -> None:
        """The sign may have lost power: assume nothing, and put its state back."""
        self._slots.forget()
        self._relays.forget()
        self._clock.forget()
        self.readings.forget()

    def met_silence(self) -> None:
        """A lost renewal must restart nothing. The probe that follows tells of a power cut."""
        if not any(slot.state is SlotState.RENEWING for slot in self._slots):
            self.forget()

    def forget_relays(self) -> None:
        self._relays.forget()

    def reconnected(self) -> None:
        """The link broke, which by itself says little of the sign."""
        self._slots.reconnected()
        self._relays.forget()

    def refresh(self) -> None:
        self._slots.refresh()

    def reset_retries(self) -> None:
        self._slots.reset_retries()
        self._relays.reset_retries()

    def defer(self, *, sections: bool) -> None:
        """The sign is away, so give its waiting commands their results."""
        self._slots.defer(sections=sections)
        self._queue.abandon()
        self._relays.settle(DEFERRED)

    def stopped(self) -> None:
        self._relays.end_timers()
        self.follow_host_clock()

    def take_down(self, successor: Settings | None) -> tuple[Collection[int], bool]:
        """End what must not outlast the sign. Returns the outputs and the alert that may be on."""
        self._scene.advance(self._timeline.now())
        if successor:
            self._relays.unwire_above(successor.relays)
        else:
            self._scene.remove("alert", True)
        self.follow_scene()
        outputs = self._relays.owed_offs | self._queue.waiting_offs()
        if successor:
            return {number for number in outputs if number > successor.relays}, False
        return outputs, self._slots.ended_alert() is not None

    # What front ends show and store.

    @property
    def pages_limited(self) -> bool:
        return self._pages.limited

    @property
    def brightness_limited(self) -> bool:
        return self._ration.ran_out

    def report(self) -> dict[str, Any]:
        states = report.state(self._driver, self._scene, self._slots)
        clock = {"clock_offset": self._clock.offset}
        return states | self._relays.report() | clock | self.readings.report()

    def summary(self) -> object:
        """Differs whenever a probe or a reading has changed something that a user can see."""
        return (
            self._clock.offset,
            self._ration.next_change(),
            self._driver.board,
            *self.readings.report().values(),
        )

    def revision(self) -> object:
        """Differs whenever dump() has something new to store."""
        counts = self._scene.revision, self._pages.revision, self._ration.in_hand
        outputs = self._relays.dump(self._queue.waiting_offs()).values()
        return (
            *counts,
            self._applied,
            self._fallback.stored,
            self._slots.ended_alert(),
            *map(tuple, outputs),
        )

    def dump(self) -> dict[str, Any]:
        served = {"applied": self._applied, "fallback_text": self._fallback.stored}
        return {
            "version": RECORD_VERSION,
            **self._timeline.dump(self._scene.now),
            **record.dump(self._scene, self._slots),
            "ration": self._ration.dump(),
            "relays": self._relays.dump(self._queue.waiting_offs()),
            "pages": self._pages.dump(),
            **{key: value for key, value in served.items() if value},
        }

    def load(self, data: Mapping[str, Any]) -> None:
        """Raises InvalidInput for what a newer release has stored."""
        if data.get("version") not in range(1, RECORD_VERSION + 1):
            raise InvalidInput(None, "its stored state is from a newer release; upgrade")
        settings = self._driver.settings
        record.load(data, self._driver, self._scene, self._slots, self._timeline)
        self._scene.advance(self._timeline.now())
        redraw(self._driver, self._scene, all_of_them=True)  # as of now, and not of the record
        self._applied = data.get("applied")
        self._fallback.load(data.get("fallback_text"))
        with or_skip(settings, "relays"):
            self._relays.load(data["relays"])
        with or_skip(settings, "pages"):
            self._pages.load(data["pages"])
        if data.get("ration"):
            with or_skip(settings, "count of brightness writes"):
                self._ration.load(data["ration"])
