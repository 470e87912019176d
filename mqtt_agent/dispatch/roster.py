"""The signs that are running, by id and by group. Anyone may listen to their changes."""

import asyncio
import json
import logging
from collections import defaultdict
from collections.abc import Mapping
from functools import partial
from types import MethodType
from typing import Any

from led_sign import Buses, Sign
from led_sign.model import Outcome, Output
from led_sign.transport import Frame, Unplugged

from ..config import Config
from ..config.fitting import of_presets
from ..sources.table import Table
from ..store.state_file import StateFile
from .dispatcher import Dispatcher
from .schedule import Schedules
from .show import apply_show

_LOGGER = logging.getLogger(__name__)
_STARTS_AT_ONCE = 25  # thousands of connections in the making would fill memory, and time out


class Listener:
    """Override what you want to hear."""

    hears_frames = False
    hears_switches = False

    def added(self, sign: Sign) -> None:
        pass

    def removed(self, sign: Sign, *, for_good: bool) -> None:
        """Unless it is for good, a sign with other settings takes its place."""

    def regrouped(self) -> None:
        """All that were to be added or removed have been."""

    def changed(self, sign: Sign) -> None:
        """Its state, availability or screen may differ."""

    def relisted(self, sign: Sign) -> None:
        """Only the values that its state lists, and does not show, may differ."""
        self.changed(sign)

    def frame(self, sign: Sign, frame: Frame) -> None:
        pass

    def switched(
        self, sign: Sign, outputs: Mapping[int, Output], why: str, outcome: Outcome
    ) -> None:
        """With no command: for an alert, or to put an output right."""


class Roster:
    def __init__(self, store: StateFile, table: Table, dispatcher: Dispatcher) -> None:
        table.on_listing = self._relisted
        self.table = table
        self._dispatcher = dispatcher
        self.schedules = Schedules(dispatcher, table)
        self.signs: dict[str, Sign] = {}
        self.groups: dict[str, list[Sign]] = {}
        self._store = store
        self._buses, self._unplugged = Buses(), Unplugged()
        self.disabled: frozenset[str] = frozenset()
        self._listeners: tuple[Listener, ...] = ()
        self._dumps: dict[str, str] = {}  # by sign, until it changes

    def listen(self, listener: Listener) -> None:
        self._listeners += (listener,)
        for sign in self.signs.values():
            self._introduce(sign, listener)

    def stop_listening(self, listener: Listener) -> None:
        self._listeners = tuple(other for other in self._listeners if other is not listener)

    def _introduce(self, sign: Sign, listener: Listener) -> None:
        if listener.hears_frames:
            sign.on_frame = partial(self._frame, sign)
        if listener.hears_switches:
            sign.on_switch = partial(self._switched, sign)
        listener.added(sign)

    def _switched(
        self, sign: Sign, outputs: Mapping[int, Output], why: str, outcome: Outcome
    ) -> None:
        for listener in self._listeners:
            listener.switched(sign, outputs, why, outcome)

    def _changed(self, sign: Sign) -> None:
        for listener in self._listeners:
            listener.changed(sign)

    def _relisted(self, sign: Sign) -> None:
        for listener in self._listeners:
            listener.relisted(sign)

    def _frame(self, sign: Sign, frame: Frame) -> None:
        for listener in self._listeners:
            listener.frame(sign, frame)

    async def follow(self, config: Config, stored: Mapping[str, Any]) -> None:
        """Signs whose settings are the same notice nothing. `stored` has records for new ones."""
        wanted = config.signs
        self.schedules.close()
        toggled = self.disabled ^ config.disabled
        leaving = [
            one
            for name, one in self.signs.items()
            if one.settings != wanted.get(name) or name in toggled
        ]
        await asyncio.gather(
            *(sign.retire(self._buses_of(sign), wanted.get(sign.settings.id)) for sign in leaving)
        )
        self.disabled = config.disabled
        # All exist before the next await, so that no command or save finds one missing.
        records = {**stored, **{one.settings.id: self._remove(one, config) for one in leaving}}
        now, soon = self._store.save_now, self._store.save_soon
        added = [
            Sign(
                settings,
                records.get(name),
                save=now,
                save_soon=soon,
                source=MethodType(self.table.read, name),
            )
            for name, settings in wanted.items()
            if name not in self.signs
        ]
        for sign in added:
            self._add(sign)
        self._regroup()
        self._dispatcher.presets = config.presets
        for finding in of_presets(config, self.signs.values()):
            _LOGGER.log(logging.ERROR if finding.is_fault else logging.WARNING, "%s", finding.text)
        for name, sign in self.signs.items():
            apply_show(self._dispatcher, sign, config.shows.get(name))
        self.schedules.follow(self.signs.values(), config.schedules)
        for number, sign in enumerate(added, 1):
            await sign.start(self._buses_of(sign))
            if number % _STARTS_AT_ONCE == 0:
                await asyncio.sleep(0)

    def _buses_of(self, sign: Sign) -> Buses:
        return self._unplugged if sign.settings.id in self.disabled else self._buses

    def _add(self, sign: Sign) -> None:
        self.signs[sign.settings.id] = sign
        self.table.join(sign)
        # As partial() would, in half of the memory.
        sign.on_change = MethodType(self._changed, sign)
        sign.on_store = MethodType(self._note_store, sign.settings.id)
        for listener in self._listeners:
            self._introduce(sign, listener)

    def _remove(self, sign: Sign, config: Config) -> dict[str, Any]:
        del self.signs[sign.settings.id]
        self.table.leave(sign)
        self._note_store(sign.settings.id)
        for listener in self._listeners:
            listener.removed(sign, for_good=sign.settings.id not in config.signs)
        return sign.dump()

    def _regroup(self) -> None:
        groups = defaultdict(list)
        for sign in self.signs.values():
            for name in sign.settings.groups:
                groups[name].append(sign)
        self.groups = dict(groups)
        for listener in self._listeners:
            listener.regrouped()
        self._store.changed()

    async def stop(self) -> None:
        self.schedules.close()
        await asyncio.gather(*(sign.stop() for sign in self.signs.values()))

    def _note_store(self, sign_id: str) -> None:
        self._dumps.pop(sign_id, None)
        self._store.changed()

    def records(self) -> dict[str, str]:
        """In JSON, by sign."""
        for sign_id in self.signs.keys() - self._dumps.keys():
            self._dumps[sign_id] = json.dumps(self.signs[sign_id].dump())
        return self._dumps
