"""One sign, as a front end sees it."""

import asyncio
import math
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from .delivery import leaving, report, storage
from .delivery.courier import Courier
from .delivery.intake import Intake
from .delivery.parts import Parts
from .delivery.saves import Save
from .delivery.states.composer import restyle
from .model.commands import Command, Message
from .model.errors import InvalidInput
from .model.results import Result, refusal
from .model.schema import parse_command, request_id_of
from .model.settings import Settings
from .protocols.driver import Feature
from .transport.buses import Buses
from .transport.line import Frame, Line, log_frame
from .typeset.preview import render


def _nothing(*_: object) -> None:
    pass


class Sign:
    """Takes commands and brings the sign to the wanted state. Lives on one event loop."""

    def __init__(
        self,
        settings: Settings,
        stored: Mapping[str, Any] | None = None,
        *,
        save: Save | None = None,
    ) -> None:
        """Relay frames, and the results of actions, alerts and dismissals, wait for `save`."""
        self.on_change: Callable[[], None] = _nothing  # state, availability or screen may differ
        self.on_store: Callable[[], None] = _nothing  # dump() has something new
        self.on_frame: Callable[[Frame], None] = _nothing
        self._loop = asyncio.get_running_loop()
        self._parts = Parts(settings, save, self._changed, self._wake)
        self._attached: tuple[Buses, Line] | None = None
        self._courier: Courier | None = None
        self._timer: asyncio.TimerHandle | None = None
        self._timer_at = math.inf
        if stored:
            storage.load(self._parts, stored)
        self._revision = storage.revision(self._parts)
        self._parts.follow_scene()
        self.driver = self._parts.driver

    async def start(self, buses: Buses, *, probe_first: bool = True) -> None:
        """Returns without waiting for the sign. Raises InvalidInput if it clashes on its line."""
        line = await buses.join(self)
        self._attached = buses, line
        self._courier = Courier(self._parts, line, self._trace, self._changed)
        self._courier.start(probe_first=probe_first)

    async def stop(self) -> None:
        """Give every waiting command its result, and leave the line. The sign stays as it is."""
        attached, self._attached = self._attached, None
        if self._courier and attached:
            await self._courier.stop()
            self._parts.relays.end_timers()
            self._parts.follow_host_clock()
            self._changed()
            await attached[0].leave(attached[1], self)
            await self._parts.saves.drain()

    async def retire(self, buses: Buses, successor: Settings | None = None) -> list[str]:
        """Stop for good, or for a successor with other settings. Alerts must not outlast that.

        Returns what may still be on, which is logged too.
        """
        parts, deadline = self._parts, self._loop.time() + leaving.LEAVE_PATIENCE
        parts.relays.try_again()
        parts.states.pardon()
        while True:
            leaving.take_down(parts, successor)  # again and again: commands may still come
            outputs, alert = leaving.still_on(parts, successor)
            if not (outputs or alert) or self._loop.time() >= deadline:
                break
            if not self.started:
                await self.start(buses)
            self._wake()
            await asyncio.sleep(0.05)
        await self.stop()
        return leaving.tell_what_is_left(self.settings.name, outputs, alert=alert)

    def submit(self, command: Command | Mapping[str, Any]) -> asyncio.Future[Result]:
        """Take a command at once, so that commands keep their order. Never raises."""
        try:
            if not isinstance(command, Command):
                command = parse_command(command)
            result = Intake(self._parts, command).run()
            if command.must_be_stored:
                result = self._parts.saves.once_stored(result)
        except InvalidInput as error:
            result = self._loop.create_future()
            result.set_result(refusal(self.settings.id, error, request_id_of(command)))
        self._wake()
        return result

    def set_defaults(self, defaults: Message) -> None:
        """Change the default style, for the messages that are there too."""
        self._parts.catch_up()
        self.driver.settings = replace(self.settings, defaults=defaults)
        restyle(self._parts)
        self._parts.follow_scene()
        self._wake()

    @property
    def settings(self) -> Settings:
        return self._parts.settings

    @property
    def started(self) -> bool:
        return self._attached is not None

    @property
    def online(self) -> bool:
        return bool(self._parts.health.online)

    @property
    def failure(self) -> str:
        """Why the sign was last away."""
        return self._parts.health.failure

    def offers(self, feature: Feature | str) -> bool:
        """Whether this kind of sign has the feature at all."""
        if feature == Feature.RELAYS:
            return self.settings.relays > 0
        return feature in self._parts.features

    def available(self, feature: Feature | str) -> bool:
        health = self._parts.health
        return self.offers(feature) and health.available(Feature(feature), self._loop.time())

    @property
    def state(self) -> dict[str, Any]:
        return report.state(self._parts)

    @property
    def pages_limited(self) -> bool:
        return time.time() < self._parts.pages.limited_until

    @property
    def brightness_limited(self) -> bool:
        return self._parts.ration.ran_out

    def preview(self) -> str:
        """An SVG of what the sign shows."""
        return render(report.screen(self._parts))

    def dump(self) -> dict[str, Any]:
        """JSON values to keep, and to pass as `stored` after a restart."""
        return storage.dump(self._parts)

    def link_changed(self) -> None:
        if self._courier:
            self._courier.link_changed()

    def _tick(self) -> None:
        self._timer_at = math.inf
        self._parts.follow_scene()
        self._wake()

    def _wake(self) -> None:
        if self._courier:
            self._courier.wake()
        self._loop.call_soon(self._changed)  # behind the courier, so the frame goes out first

    def _set_timer(self) -> None:
        parts, at = self._parts, math.inf
        if self._attached:
            at = min(parts.scene.next_change(), parts.ration.next_change())
        if at != self._timer_at:
            self._timer_at = at
            if self._timer:
                self._timer.cancel()
            if at < math.inf:
                self._timer = self._loop.call_at(self._parts.origin + at + 0.001, self._tick)

    def _changed(self) -> None:
        self._set_timer()
        if (revision := storage.revision(self._parts)) != self._revision:
            self._revision = revision
            self.on_store()
        self.on_change()

    def _trace(self, direction: str, data: bytes) -> None:
        log_frame(self.settings, direction, data)
        self.on_frame(Frame(time.time(), direction, data))
