"""Everything that is known of one sign."""

import asyncio
from collections.abc import Callable
from itertools import count

from .actions import Actions
from .clock import Clock
from .commands import Area, Message, Span
from .health import Health
from .pages import Pages
from .protocols.base import Feature
from .ration import Ration
from .readings import Readings
from .registry import PROTOCOLS
from .relays import Relays
from .scene import Scene
from .settings import Settings
from .states import States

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


class Parts:
    def __init__(self, settings: Settings, changed: Callable[[], None]) -> None:
        self.protocol = protocol = PROTOCOLS[settings.protocol].driver(settings)
        self.has_screen_switch = Feature.SCREEN in protocol.features
        self.features = protocol.features | {Feature.SCREEN}  # without a switch, by blanking
        order = count(1)  # states and actions go out in the order in which they came
        self._loop = asyncio.get_running_loop()
        # The scene's clock is monotonic, and goes on from where it was after a restart.
        self.origin = self._loop.time()
        self.scene = Scene(None if self.has_screen_switch else protocol.lay_out(_BLANK))
        self.ration = Ration(settings, self.scene_time)
        self.states = States(self.scene, protocol, self.ration, order, self.catch_up)
        self.actions = Actions(order)
        self.relays = Relays(protocol, changed)
        self.pages = Pages(protocol)
        self.clock = Clock(protocol)
        self.health = Health(protocol)
        self.readings = Readings(protocol)

    @property
    def settings(self) -> Settings:
        return self.protocol.settings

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
        self.relays.hold(self.scene.held)

    def forget(self) -> None:
        """The sign may have lost power: assume nothing, and put its state back."""
        self.states.forget()
        self.relays.forget()
        self.clock.forget()
        self.readings.forget()
