"""All that one sign is to show and to do. It owns the states and the actions, and joins them."""

import math
from collections.abc import Awaitable, Callable, Collection
from datetime import datetime
from functools import partial
from itertools import count

from ..model.commands import Command
from ..model.results import DEFERRED, PendingResult
from ..model.settings import Settings
from ..protocols.driver import Driver, Talk
from ..scene.scene import Scene
from .actions.clock import Clock
from .actions.fallback_page import FallbackPage
from .actions.keys import ActionKeys
from .actions.pages import Pages
from .actions.queue import Queue
from .actions.relays import Relays, Switched
from .health.readings import Readings
from .record import Record
from .saves import Saves
from .states.composer import BLANK
from .states.events import Happening
from .states.keys import StateKeys
from .states.plans import Wait
from .states.redraw import redraw
from .states.states import States
from .states.timeline import Timeline
from .views import Views

# One use of the line. It returns False if it has changed nothing that a user can see.
Step = Callable[[Talk], Awaitable[object]]


class Delivery:
    def __init__(
        self, driver: Driver, saves: Saves, changed: Callable[[], None], switched: Switched
    ) -> None:
        self._order = order = count(1)  # states and actions go out in the order in which they came
        self._driver = driver
        self._changed = changed
        self._timeline = timeline = Timeline()
        self._scene = scene = Scene(None if driver.has_screen_switch else driver.lay_out(BLANK))
        self._queue = queue = Queue(order)
        self._relays = relays = Relays(driver, saves, changed, switched)
        self._pages = pages = Pages(driver, saves, partial(self.happened, Happening.CYCLE_CUT))
        self._fallback = fallback = FallbackPage(driver, pages)
        self._clock = clock = Clock(driver, self._lost_power)
        self._acted_last = False
        self.readings = Readings(driver)
        self.states = states = States(driver, scene, timeline, saves)
        self._state_keys = keys = StateKeys(driver, scene, states, relays)
        self._action_keys = ActionKeys(driver, queue, relays, pages, clock, states, fallback)
        self.views = Views(driver, scene, states, keys, pages, relays, clock, self.readings)
        self.record = Record(driver, scene, states, timeline, pages, fallback, relays, queue)

    def take(self, command: Command, result: PendingResult) -> None:
        """Raises InvalidInput before anything has changed."""
        self._scene.advance(self._timeline.now())
        entries = self._state_keys.check(command, result)
        actions = self._action_keys.check(command, result) if command.has_actions else []
        self._state_keys.apply(command, entries, result, next(self._order))
        self._action_keys.apply(command, actions, result)

    def follow(self) -> None:
        """Take up what time, a command or a source of values has done to the scene."""
        self.states.follow()
        self._relays.hold(self._scene.held, self._scene.top)

    def follow_host_clock(self) -> bool:
        """Returns whether it has stepped."""
        if step := self._timeline.host_step():
            self._scene.advance(self._timeline.now())
            self._scene.correct_times(step.unseen)
            redraw(self._driver, self._scene, all_of_them=True)
            self._pages.correct_times(step.seconds)
            self._clock.host_stepped()
            self.follow()
        return step is not None

    def next_change(self) -> float:
        """When time alone will change the scene, on the loop's clock."""
        return self._timeline.on_the_loop(self.states.next_change())

    def started(self) -> None:
        self._fallback.tell_if_no_page_is_known()

    # What the sender asks for.

    def is_urgent(self, now: float) -> bool:
        """Whether an alert or a relay frame waits."""
        return self._relays.is_due(now) or self._queue.has_relays or self.states.is_urgent()

    def next_step(self, now: float) -> Step | float:
        """Or, if there is none, when there may be one."""
        if self._relays.is_due(now):
            return self._relays.correct
        plan = self.states.plan()
        action = self._queue.next_order()
        if action and (isinstance(plan, Wait) or self._goes_first(action)):
            return self._act
        if not isinstance(plan, Wait):
            return self._send_states
        if self._fallback.is_due(now):
            return self._fallback.store
        if self._clock.sync_due:
            return partial(self._clock.set, None)
        retries = (at for at in (self._relays.retry_at, self._fallback.retry_at) if at > now)
        return min((self._timeline.on_the_loop(plan.until), *retries), default=math.inf)

    def _goes_first(self, action: int) -> bool:
        """Frames for which no command waits, such as renewals, take turns with the actions."""
        wishes = self.states.wishes
        return action < wishes[0][0].order if wishes else not self._acted_last

    async def _act(self, talk: Talk) -> None:
        self._acted_last = True
        await self._queue.step(talk)

    async def _send_states(self, talk: Talk) -> bool:
        self._acted_last = False
        is_news = await self.states.step(talk)
        self._relays.hold(self._scene.held, self._scene.top)
        return is_news

    # What the sender tells of the sign.

    def happened(self, happening: Happening) -> None:
        self.states.happened(happening)
        if happening is Happening.FRESH_START:
            self._relays.reset_retries()
        elif happening in (Happening.POWER_CUT, Happening.RECONNECT):
            self._relays.forget()
        if happening is Happening.POWER_CUT:
            self._clock.forget()
            self.readings.forget()
        self._relays.hold(self._scene.held, self._scene.top)

    def _lost_power(self) -> None:
        self.happened(Happening.POWER_CUT)

    def clock_read(
        self, reading: datetime | None, now: float, latency: float, *, unwatched: bool
    ) -> bool:
        """Returns whether the clock has jumped. `unwatched`: the last tries to read it failed."""
        cannot_tell = unwatched and not self._clock.was_read
        if (jumped := self._clock.read(reading, now, latency)) or cannot_tell:
            self._lost_power()
            self._changed()
        return jumped

    def defer(self, *, sections: bool) -> None:
        """The sign is away, so give its waiting commands their results."""
        self.states.defer(sections=sections)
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
        self.follow()
        outputs = self._relays.owed_offs | self._queue.waiting_offs()
        if successor:
            return {number for number in outputs if number > successor.relays}, False
        return outputs, self.states.ended_alert() is not None
