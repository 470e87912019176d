"""Everything that is known of one sign."""

import asyncio
import time
from collections.abc import Callable
from itertools import count

from ..model.commands import Area, Message, Span
from ..model.settings import Settings
from ..protocols.driver import Feature
from ..protocols.registry import PROTOCOLS
from ..scene.scene import Scene
from .actions.clock import Clock
from .actions.pages import Pages
from .actions.queue import Actions
from .actions.relays import Relays
from .health.health import Health
from .health.readings import Readings
from .saves import Save, Saves
from .states.ration import Ration
from .states.slots import States

_BLANK = Message(
    text=(Span(text=" "),),
    background="black",
    effect="static",
    repeat="forever",
    interrupt=True,
    section=0,
    area=Area(),
    background_image=0,
)
CLOCK_STEP = 2.0  # seconds; less is drift


class Parts:
    def __init__(
        self,
        settings: Settings,
        save: Save | None,
        changed: Callable[[], None],
        wake: Callable[[], None],
    ) -> None:
        self.protocol = protocol = PROTOCOLS[settings.protocol].driver(settings)
        self.has_screen_switch = Feature.SCREEN in protocol.features
        self.features = protocol.features | {Feature.SCREEN}  # without a switch, by blanking
        order = count(1)  # states and actions go out in the order in which they came
        self._loop = asyncio.get_running_loop()
        # The scene's clock is monotonic, and goes on from where it was after a restart.
        self.origin = self._loop.time()
        self.downtime = 0.0  # before this boot, by the host's clock, so it may be negative
        self.host_offset = time.time() - self._loop.time()
        self._wake = wake
        self.scene = Scene(None if self.has_screen_switch else protocol.lay_out(_BLANK))
        self.ration = Ration(settings, self.scene_time)
        self.states = States(self.scene, protocol, self.ration, order, self.catch_up)
        self.actions = Actions(order)
        self.saves = Saves(save, changed)
        self.relays = Relays(protocol, changed, self._record)
        self.pages = Pages(protocol)
        self.clock = Clock(protocol)
        self.health = Health(protocol)
        self.readings = Readings(protocol)

    @property
    def settings(self) -> Settings:
        return self.protocol.settings

    def _record(self) -> asyncio.Future[bool]:
        saved = self.saves.request()
        if not saved.done():
            saved.add_done_callback(lambda _: self._wake())
        return saved

    def follow_host_clock(self) -> float:
        """Returns how far it has stepped, as when NTP sets a host that booted without the time."""
        step = time.time() - self._loop.time() - self.host_offset
        self.host_offset += step
        if abs(step) < CLOCK_STEP:
            return 0
        unseen = max(0, self.downtime + step) - max(0, self.downtime)
        self.downtime += step
        self.catch_up()
        self.scene.correct_times(unseen)
        self.pages.correct_times(step)
        self.clock.host_stepped()
        self.follow_scene()
        return step

    def scene_time(self) -> float:
        return self._loop.time() - self.origin

    def scene_lag(self) -> float:
        """The seconds since the scene was last brought to the present."""
        return self.scene_time() - self.scene.now

    def catch_up(self) -> None:
        self.scene.advance(round(self.scene_time(), 3))

    def follow_scene(self) -> None:
        self.catch_up()
        self.states.update()
        self.relays.hold(self.scene.held, self.scene.top)

    def forget(self) -> None:
        """The sign may have lost power: assume nothing, and put its state back."""
        self.states.forget()
        self.relays.forget()
        self.clock.forget()
        self.readings.forget()

    def reconnected(self) -> None:
        """The link broke, which by itself says little of the sign."""
        self.states.reconnected()
        self.relays.forget()
