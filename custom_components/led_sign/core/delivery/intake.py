"""Checks a command against one sign, then hands each of its keys to the part that serves it."""

import asyncio
from collections.abc import Awaitable, Callable
from datetime import datetime
from functools import partial

from ..model.commands import Brightness, Command, Message, output_key
from ..model.errors import InvalidInput
from ..model.results import DONE, QUEUED, SUPERSEDED, Outcome, PendingResult, Result
from ..protocols.driver import Feature, Talk
from ..scene.entries import CONTROLS, Entry
from .actions.queue import PagesAction, RelayAction, SingleAction
from .parts import Parts
from .states.composer import (
    alert_entry,
    auto_brightness_entry,
    setting_entry,
    slide_entry,
    text_entry,
)


class Intake:
    """One command on its way into one sign."""

    def __init__(self, parts: Parts, command: Command) -> None:
        self._parts = parts
        self._command = command
        self._receipt = PendingResult(parts.settings.id, command.request_id, [])
        self._entries: dict[str, Entry] = {}
        self._unsupported: dict[str, Outcome] = {}
        self._actions: list[Callable[[], None]] = []

    def run(self) -> asyncio.Future[Result]:
        """Raises InvalidInput before anything has changed."""
        self._parts.catch_up()
        self._check_states()
        if self._command.has_actions:
            self._check_actions()
        self._apply_states()
        self._messages = self._parts.states.messages
        for key, outcome in self._unsupported.items():
            self._receipt.waiter(key)(outcome)
        for add in self._actions:
            add()
        self._receipt.seal()
        return self._receipt.future

    def _has(self, key: str, feature: Feature) -> bool:
        if feature not in self._parts.features:
            self._unsupported[key] = self._parts.protocol.lacking(feature.value)
        return feature in self._parts.features

    def _section_of(self, key: str, message: Message) -> int | None:
        """The message's section, or None if the protocol has no such section."""
        protocol, section = self._parts.protocol, message.section
        if section is None:
            section = self._parts.settings.defaults.section or 0
        if section < protocol.sections:
            return section
        self._unsupported[key] = protocol.lacking(f"section {section}")
        return None

    def _check_states(self) -> None:
        command, parts = self._command, self._parts
        if command.message:
            self._check_text(command.message)
        for name in CONTROLS:
            value = getattr(command, name)
            if value is not None and self._has(name, Feature(name)):
                value = Brightness(value) if name == "brightness" else value
                self._entries[name] = setting_entry(parts, name, value)
        automatic = None if command.brightness else command.auto_brightness
        if automatic is not None and self._has("auto_brightness", Feature.AUTO_BRIGHTNESS):
            self._entries["auto_brightness"] = auto_brightness_entry(parts, automatic)
        warnings = self._receipt.warnings
        if command.alert:
            self._entries["alert"] = alert_entry(parts, command.alert, warnings)
        if command.slide and self._section_of("slide", command.slide.message) is not None:
            self._entries["slide"] = slide_entry(parts, command.slide, warnings)
        for entry in self._entries.values():
            parts.scene.check_room(entry)

    def _check_text(self, message: Message) -> None:
        if (section := self._section_of("text", message)) is None:
            return
        standing = self._parts.scene.wanted.get(("text", section))
        if message.text is not None:
            self._entries["text"] = text_entry(self._parts, message)
        elif standing and standing.value and standing.message:
            entry = self._entries["text"] = text_entry(self._parts, message.over(standing.message))
            if message.expire_after is None:  # a new colour does not make a value fresh
                entry.expires, entry.expires_at = standing.expires, standing.expires_at
                entry.restored = standing.restored
        else:
            self._receipt.warnings.append(f"section {section} has no text to restyle")
            self._receipt.waiter("text")(self._parts.states.done)

    def _check_actions(self) -> None:
        command, parts = self._command, self._parts
        limited = self._check_outputs()
        if command.sync_clock and self._has("sync_clock", Feature.CLOCK):
            limited.append("sync_clock")
            self._actions.append(partial(self._add_single, "sync_clock", self._set_clock))
        if command.pages is not None and self._has("pages", Feature.PAGES):
            for number, page in enumerate(command.pages):
                for part in page:
                    self._check_page(f"pages.{number}", part)
            parts.pages.plan(command.pages, force=command.force)
            limited.append("pages")
            self._actions.append(self._add_pages)
        if command.fill and self._has("fill", Feature.FILL):
            limited.append("fill")
            self._actions.append(partial(self._add_single, "fill", self._fill))
        if command.restart and self._has("restart", Feature.RESTART):
            limited.append("restart")
            self._actions.append(partial(self._add_single, "restart", self._restart))
        if limited:
            parts.actions.check_room(limited[0], len(self._actions))

    def _check_outputs(self) -> list[str]:
        """Returns the keys that count against the limit of waiting actions. An OFF does not."""
        wired, limited = self._parts.settings.relays, []
        for number, output in self._command.outputs.items():
            key = output_key(number, output)
            if not self._has(key, Feature.RELAYS):
                continue
            if number > wired:
                raise InvalidInput(key, f"this sign has {wired} outputs wired (setting: relays)")
            self._actions = [self._add_outputs]
            if output != "OFF":
                limited.append(key)
        return limited

    def _check_page(self, where: str, part: Message) -> None:
        if part.expire_after:
            self._receipt.warnings.append(f"{where}.expire_after: a stored page stays; ignored")
        try:
            self._receipt.warnings += self._parts.protocol.lay_out(part).warnings
        except InvalidInput as error:
            raise error.under(where) from None

    def _apply_states(self) -> None:
        parts = self._parts
        for entry in self._entries.values():
            if entry.alert:
                self._warn_if_it_lowers(entry)
            if entry.message:
                parts.states.end_fill()
                parts.states.messages += 1
                self._receipt.warnings += entry.value.warnings if entry.value else ()
        in_force = {key: parts.scene.put(entry) for key, entry in self._entries.items()}
        removals = self._remove("dismiss", "alert") + self._remove("remove_slide", "slide")
        parts.follow_scene()
        for key, entry in in_force.items():
            self._watch(key, entry)
        for key in removals:
            self._watch_all(key)

    def _warn_if_it_lowers(self, alert: Entry) -> None:
        old = self._parts.scene.wanted.get(alert.key)
        if old and old.rank[0] > alert.rank[0]:
            self._receipt.warnings.append(
                f"alert: replaced one of priority {old.rank[0]} that had the same id, "
                f"{alert.key[1]!r}; give each alert an id of its own"
            )

    def _remove(self, key: str, kind: str) -> list[str]:
        """Returns the key, if the command has it."""
        if not (name := getattr(self._command, key)):
            return []
        if not self._parts.scene.remove(kind, name) and name is not True:
            self._receipt.warnings.append(f"{key}: there is no {kind} {name!r}")
        return [key]

    def _watch(self, key: str, entry: Entry) -> None:
        parts = self._parts
        slot = parts.states.slots.get(entry.key[0] if entry.section is None else entry.section)
        slot = slot if slot and slot.entry is entry else None
        if parts.scene.wanted.get(entry.key) is not entry:  # removed by this very command
            self._receipt.waiter(key)(SUPERSEDED)
        elif slot and key == "alert":
            self._watch_all(key, entry)
        elif slot:
            parts.states.watch(slot, entry, self._receipt.waiter(key))
            for dropped in parts.states.waiting_to_be_put_back(slot):
                parts.states.watch(dropped, None, self._receipt.waiter(key))
        elif (
            key == "screen"
            and not parts.has_screen_switch
            and (entry.value or not parts.scene.woken)
        ):
            self._watch_all(key)
        else:
            entry.kept = True
            self._receipt.waiter(key)(QUEUED)

    def _watch_all(self, key: str, subject: Entry | None = None) -> None:
        """The key has done its work once everything on screen is as it should be."""
        states, relays = self._parts.states, self._parts.relays
        watched = [
            slot
            for slot in states.slots.values()
            if slot.name != "brightness" and slot.entry and (slot.differs or slot.entry is subject)
        ]
        if states.fill:  # what lies under a fill stays there
            watched = [slot for slot in watched if not slot.paused]
        for slot in watched:
            states.watch(slot, subject, self._receipt.waiter(key))
        if key in ("alert", "dismiss"):
            relays.try_again()
            if relays.needed():
                relays.watch(self._receipt.waiter(key))
        if not watched:
            self._receipt.waiter(key)(states.done)

    def _add_outputs(self) -> None:
        outputs = {
            number: (output, self._receipt.waiter(output_key(number, output)))
            for number, output in self._command.outputs.items()
        }
        self._parts.actions.add(RelayAction(self._parts.relays, outputs))

    def _add_pages(self) -> None:
        self._parts.states.end_fill()
        self._messages = self._parts.states.messages = self._messages + 1
        command, parts, waiter = self._command, self._parts, self._receipt.waiter("pages")
        parts.actions.add(PagesAction(parts.pages, command.pages or (), command.force, waiter))

    def _add_single(self, key: str, run: Callable[[Talk], Awaitable[Outcome]]) -> None:
        self._parts.actions.add(SingleAction(run, self._receipt.waiter(key)))

    async def _set_clock(self, talk: Talk) -> Outcome:
        wanted = self._command.sync_clock
        moment = wanted if isinstance(wanted, datetime) else None
        return await self._parts.clock.set(moment, asyncio.get_running_loop().time(), talk)

    async def _fill(self, talk: Talk) -> Outcome:
        color = self._command.fill or "black"
        outcome = await talk(self._parts.protocol.fill(color), Feature.FILL)
        if outcome.status in DONE:
            states = self._parts.states
            states.filled(color, lasting=states.messages == self._messages)
        return outcome

    async def _restart(self, talk: Talk) -> Outcome:
        return await talk(self._parts.protocol.restart(), Feature.RESTART)
