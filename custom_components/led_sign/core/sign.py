"""One sign, as a front end sees it."""

import asyncio
import json
import logging
import math
import time
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from hashlib import sha256
from typing import Any

from .base_text import add_base_text
from .delivery import (
    LEAVE_PATIENCE,
    Alarm,
    Batches,
    Delivery,
    Happening,
    Health,
    Save,
    Saves,
    Sender,
    Switched,
    Views,
    lone_message,
    tell_what_is_left,
    tell_what_stays,
)
from .foresight import Foreseen, foresee
from .model.commands import Command, Message, Output, Slide
from .model.errors import InvalidInput
from .model.results import (
    DIRECT,
    Arrival,
    Outcome,
    PendingResult,
    RequestId,
    Result,
    refusal,
    was_refused,
)
from .model.schema import parse_command, request_id_of
from .model.settings import Settings
from .model.spans import Source
from .protocols import PROTOCOLS, Feature
from .transport.buses import Buses
from .transport.line import Frame, Line, log_frame
from .transport.sharing import busy_line
from .typeset.preview import Screen, render

_LOGGER = logging.getLogger(__name__)


def _nothing(*_: object) -> None:
    pass


def _pass_on(result: asyncio.Future[Result], done: asyncio.Future[Result]) -> None:
    if not result.done():  # its caller may have been cancelled
        result.set_result(done.result())


class Sign:
    """Takes commands and brings the sign to the wanted state. Lives on one event loop."""

    def __init__(
        self,
        settings: Settings,
        stored: Mapping[str, Any] | None = None,
        *,
        save: Save | None = None,
        save_soon: Save | None = None,
        source: Source | None = None,
    ) -> None:
        """Relay frames, and the results of actions, alerts and dismissals, wait for `save`.

        Other results wait for `save_soon`, but only for a moment. A value that `source` has goes
        before one that was set, and is not stored.
        """
        self.on_change: Callable[[], None] = _nothing  # state, availability or screen may differ
        self.on_store: Callable[[], None] = _nothing  # dump() has something new
        self.on_frame: Callable[[Frame], None] = _nothing
        self.on_switch: Switched = _nothing  # for an alert, or to put an output right
        self.driver = PROTOCOLS[settings.protocol].driver(settings)
        self._loop = asyncio.get_running_loop()
        self._saves = Saves(save, save_soon, changed := self._changed, self._wake)
        self._delivery = Delivery(self.driver, self._saves, changed, self._switched)
        self._health = Health(self.driver)
        self._attached: tuple[Buses, Line] | None = None
        self._sender: Sender | None = None
        self._alarm = Alarm(self._tick)
        self._told_of_line = False
        if source:
            self._delivery.states.scene.values.source = source
        self.base_error: InvalidInput | None = None  # why its base text does not show
        self.base_warnings: tuple[str, ...] = ()
        try:
            self.base_warnings = add_base_text(self.driver, self._delivery.states.scene)
        except InvalidInput as error:
            self.base_error = error
        if stored:
            self._delivery.record.load(stored)
        self._revision = self._delivery.record.revision()
        self._delivery.follow()

    async def start(self, buses: Buses, *, probe_first: bool = True) -> None:
        """Returns without waiting for the sign. Raises InvalidInput if it clashes on its line."""
        line = await buses.join(self)
        self._delivery.started()
        if self.base_error:
            _LOGGER.error("%s: %s", self.settings.name, self.base_error)
        for warning in self.base_warnings:
            _LOGGER.warning("%s: base_text: %s", self.settings.name, warning)
        if not probe_first:
            self._health.assume_online()
        self._attach(buses, line)

    async def move(self) -> None:
        """Called by its line, when its path leads to another."""
        if self._sender and (attached := self._attached):
            await self._sender.stop()
            if self._attached is attached:  # else it was stopped meanwhile
                self._attach(attached[0], attached[0].move(attached[1], self))

    def _attach(self, buses: Buses, line: Line) -> None:
        self._attached = buses, line
        delivery, health = self._delivery, self._health
        self._sender = Sender(
            self.driver, delivery, health, line, self._trace, self._changed, self._saves
        )
        self._sender.link_changed()

    async def stop(self) -> None:
        """Give every waiting command its result, and leave the line. The sign stays as it is."""
        attached, self._attached = self._attached, None
        if self._sender and attached:
            await self._sender.stop()
            self._delivery.stopped()
            self._changed()
            await attached[0].leave(attached[1], self)
            await self._saves.drain()

    async def retire(self, buses: Buses, successor: Settings | None = None) -> list[str]:
        """Stop for good, or for a successor with other settings. Alerts must not outlast that.

        Returns what may still be on, which is logged too.
        """
        deadline = self._loop.time() + LEAVE_PATIENCE
        if self._sender:
            self._sender.catch_up()
        self._delivery.happened(Happening.FRESH_START)
        while True:  # again and again: commands may still come
            outputs, alert = self._delivery.take_down(successor)
            if not (outputs or alert) or self._loop.time() >= deadline:
                break
            if not self.started:
                await self.start(buses)
            self._wake()
            await asyncio.sleep(0.05)
        await self.stop()
        if not successor:
            tell_what_stays(self.settings.name, self.views.listing().showing())
        return tell_what_is_left(self.settings.name, outputs, alert=alert)

    def submit(
        self, command: Command | Mapping[str, Any], arrival: Arrival = DIRECT
    ) -> asyncio.Future[Result]:
        """Take a command at once, so that commands keep their order. Never raises."""
        try:
            parsed = command if isinstance(command, Command) else parse_command(command)
        except InvalidInput as error:
            return self._refuse(error, request_id_of(command))
        if self._sender and (lone := lone_message(parsed)):
            self._sender.send_ahead(lone)
        return self._take(parsed, arrival)

    @staticmethod
    def submit_to_all(
        signs: Sequence["Sign"], command: Command, arrival: Arrival = DIRECT
    ) -> list[asyncio.Future[Result]]:
        """The same for a group. All texts go out first, and the books are kept afterwards."""
        lone = lone_message(command)
        if lone is None:
            return [sign._take(command, arrival) for sign in signs]
        ahead = {
            sign: sign._sender for sign in signs if sign._sender and sign._sender.send_ahead(lone)
        }
        batches = Batches(sender.catch_up for sender in ahead.values())

        def take(sign: Sign) -> asyncio.Future[Result]:
            if sign not in ahead:
                return sign._take(command)
            result: asyncio.Future[Result] = sign._loop.create_future()
            ahead[sign].put_off(partial(sign._take_for, result, command), batches)
            return result

        return [take(sign) for sign in signs]

    def _take_for(self, result: asyncio.Future[Result], command: Command) -> None:
        self._take(command).add_done_callback(partial(_pass_on, result))

    def _take(self, command: Command, arrival: Arrival = DIRECT) -> asyncio.Future[Result]:
        if self._sender:
            self._sender.catch_up()
            self._sender.follow_host_clock()
        pending = PendingResult(self.settings.id, command.request_id, arrival)
        try:
            self._delivery.take(command, pending)
        except InvalidInput as error:
            return self._refuse(error, command.request_id)
        finally:
            self._wake()
        if (command.message or command.slide or command.slides) and (
            warning := self._line_warning()
        ):
            pending.warn(warning)
        pending.seal()
        return self._saves.once_stored(pending.future, urgent=command.must_be_stored)

    def _line_warning(self) -> str | None:
        """It is logged the first time."""
        warning = busy_line(self.settings, len(self._attached[1].members) if self._attached else 1)
        if warning and not self._told_of_line:
            self._told_of_line = True
            _LOGGER.warning("%s: %s", self.settings.name, warning)
        return warning

    def _refuse(self, error: InvalidInput, request_id: RequestId) -> asyncio.Future[Result]:
        result: asyncio.Future[Result] = self._loop.create_future()
        result.set_result(refusal(self.settings.id, error, request_id))
        return result

    def apply_once(
        self,
        command: Mapping[str, Any] | None,
        submit: Callable[[Mapping[str, Any]], asyncio.Future[Result]] | None = None,
    ) -> asyncio.Future[Result] | None:
        """For a command of a config: only if it differs from the last one that was taken here."""
        written, record = json.dumps(command, sort_keys=True, default=str), self._delivery.record
        name = sha256(written.encode()).hexdigest()[:16] if command else None
        result = (submit or self.submit)(command) if command and name != record.applied else None
        if not (result and was_refused(result)):
            record.applied = name
        return result

    def set_defaults(self, defaults: Message) -> None:
        """Change the default style, for the messages that are there too."""
        self.driver.set_defaults(defaults)
        self._delivery.follow()
        self._wake()

    def source_changed(self, rename: Callable[[str], str] | None = None) -> None:
        """Draw its values anew. If some have other names now, `rename` gives each its name."""
        if self._sender:
            self._sender.catch_up()
        scene = self._delivery.states.scene
        scene.values.revision += 1
        if rename:
            scene.rename_values(rename)
        self._delivery.follow()
        self._wake()

    def forget_value(self, name: str) -> None:
        """One that was set, and to which its source has something newer to say."""
        scene = self._delivery.states.scene
        if scene.values.pop(name, None):
            scene.revision += 1

    @property
    def views(self) -> Views:
        """For our own front ends. It may change in any release."""
        return self._delivery.views

    @property
    def settings(self) -> Settings:
        return self.driver.settings

    @property
    def started(self) -> bool:
        return self._attached is not None

    @property
    def online(self) -> bool:
        return self._health.online

    @property
    def is_away(self) -> bool:
        """Until it is first found or missed, it is neither that nor online."""
        return self._health.is_away

    @property
    def failure(self) -> str:
        """Why the sign was last away."""
        return self._health.failure

    def offers(self, feature: Feature | str) -> bool:
        """Whether this kind of sign has the feature at all."""
        if feature == Feature.RELAYS:
            return self.settings.relays > 0
        return self.driver.offers(Feature(feature))

    def available(self, feature: Feature | str) -> bool:
        return self.offers(feature) and self._health.available(Feature(feature), self._loop.time())

    @property
    def state(self) -> dict[str, Any]:
        own = {"groups": list(self.settings.groups), "last_reply": self._health.last_reply}
        return self._delivery.views.state() | own

    @property
    def standing_message(self) -> dict[str, Any] | None:
        """The state's `text` with its style, as a command that would send it again."""
        entry = self._delivery.states.scene.reported(("text", 0))
        return entry.message.as_dict() if entry and entry.message else None

    @property
    def pages_limited(self) -> bool:
        return self._delivery.views.pages_limited

    @property
    def brightness_limited(self) -> bool:
        return self._delivery.states.ration.ran_out

    def screen(self) -> Screen:
        """What the preview draws. It is for our own front ends, and may change in any release."""
        dark = Screen(self.settings.width, self.settings.height)
        return self._delivery.views.screen() if self.online else dark

    def preview(self) -> str:
        """An SVG of what the sign shows. One that is away is dark."""
        return render(self.screen())

    def overview(self) -> str:
        """The same, but with all the slides in one moving picture, which no turn changes."""
        return render(self._delivery.views.overview()) if self.online else self.preview()

    def draft(self, command: Mapping[str, Any]) -> tuple[str, list[str]]:
        """The preview and the warnings that a text, alert or slide would get. Nothing is sent.

        Raises InvalidInput.
        """
        pending = PendingResult(self.settings.id, None)
        screen = self._delivery.views.draft(parse_command(command), pending)
        return render(screen), list(dict.fromkeys(pending.warnings))

    def foresee(self, moment: float, slides: Sequence[Slide] | None = None) -> Foreseen:
        """What it will show at a Unix time, perhaps with another list. Raises InvalidInput."""
        self._delivery.states.advance()
        return foresee(self.driver, self._delivery.states.scene, moment, slides)

    @property
    def notes(self) -> Mapping[str, Any]:
        """JSON values of a front end's own, which are stored together with the sign's state."""
        return self._delivery.record.notes or {}

    @notes.setter
    def notes(self, notes: Mapping[str, Any]) -> None:
        self._delivery.record.notes = notes
        self._loop.call_soon(self._changed)

    def dump(self) -> dict[str, Any]:
        """JSON values to keep, and to pass as `stored` after a restart."""
        return self._delivery.record.dump()

    def link_changed(self) -> None:
        if self._sender:
            self._sender.link_changed()
            self._line_warning()

    def _tick(self) -> None:
        self._delivery.follow()
        self._wake()

    def _wake(self) -> None:
        if self._sender:
            self._sender.wake()
        self._loop.call_soon(self._changed)  # behind the sender, so the frame goes out first

    def _changed(self) -> None:
        self._alarm.set(self._delivery.next_change() if self._attached else math.inf)
        if (revision := self._delivery.record.revision()) != self._revision:
            self._revision = revision
            self.on_store()
        self.on_change()

    def _switched(self, outputs: Mapping[int, Output], why: str, outcome: Outcome) -> None:
        self.on_switch(outputs, why, outcome)

    def _trace(self, direction: str, data: bytes) -> None:
        log_frame(self.settings, direction, data)
        self.on_frame(Frame(time.time(), direction, data))
