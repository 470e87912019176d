"""Checks the state keys of a command against one sign, and then puts them into its scene."""

from collections.abc import Callable, Iterator, Set

from ...model.commands import Brightness, Command, Message
from ...model.results import QUEUED, SUPERSEDED, PendingResult
from ...model.warnings import Warn
from ...protocols.driver import Driver, Feature
from ...scene.entries import CONTROLS, Entry
from ...scene.scene import Scene
from ...typeset.together import spoils
from ..actions.relays import Relays
from .composer import Composer
from .slots import Slots


class StateKeys:
    def __init__(self, driver: Driver, scene: Scene, slots: Slots, relays: Relays) -> None:
        self._driver = driver
        self._scene = scene
        self._slots = slots
        self._relays = relays
        self._compose = Composer(driver, scene)

    def check(self, command: Command, result: PendingResult) -> dict[str, Entry]:
        """Returns an entry for each key. Raises InvalidInput, and changes nothing."""
        entries, compose = {}, self._compose
        if command.message and (text := self._text(command.message, result)):
            entries["text"] = text
        for name in CONTROLS:
            value = getattr(command, name)
            if value is not None and self._driver.serves(name, Feature(name), result):
                value = Brightness(value) if name == "brightness" else value
                entries[name] = compose.control(name, value)
        key, automatic = "auto_brightness", None if command.brightness else command.auto_brightness
        if automatic is not None and self._driver.serves(key, Feature.AUTO_BRIGHTNESS, result):
            entries[key] = compose.auto_brightness(automatic)
        if command.alert:
            entries["alert"] = compose.alert(command.alert, result.warnings)
        if command.slide and self._section_of("slide", command.slide.message, result) is not None:
            entries["slide"] = compose.slide(command.slide, result.warnings)
        for entry in entries.values():
            self._scene.check_room(entry)
        if command.values:
            self._scene.values.crowded_out(command.values, self._names_in_use(entries))
        return entries

    def _names_in_use(self, entries: dict[str, Entry]) -> Iterator[str]:
        for entry in (*self._scene.wanted.values(), *entries.values()):
            yield from entry.drawn.names if entry.drawn else ()

    def _section_of(self, key: str, message: Message, result: PendingResult) -> int | None:
        """The message's section, or None if the protocol has no such section."""
        section = 0 if message.rows else message.section
        if section is None:
            section = self._driver.settings.defaults.section or 0
        if section < self._driver.sections:
            return section
        result.waiter(key)(self._driver.lacking(f"section {section}"))
        return None

    def _text(self, message: Message, result: PendingResult) -> Entry | None:
        if (section := self._section_of("text", message, result)) is None:
            return None
        if message.has_words:
            return self._compose.text(message)
        standing = self._scene.wanted.get(("text", section))
        if standing and standing.value:
            return self._compose.restyled(standing, message)
        result.warn(Warn.NOTHING_TO_RESTYLE(section=section))
        result.waiter("text")(self._slots.done)
        return None

    def apply(
        self,
        command: Command,
        entries: dict[str, Entry],
        result: PendingResult,
        follow_scene: Callable[[], None],
    ) -> None:
        for entry in entries.values():
            if entry.alert:
                self._warn_if_it_lowers(entry, result)
            if entry.message:
                self._slots.message_came()
        if command.values:
            self._scene.values.take(command.values, self._names_in_use(entries), self._scene.now)
            self._scene.revision += 1
        in_force = {key: self._scene.put(entry) for key, entry in entries.items()}
        removals = []
        for key, kind in (("dismiss", "alert"), ("remove_slide", "slide")):
            if name := getattr(command, key):
                removals.append(key)
                if not self._scene.remove(kind, name) and name is not True:
                    result.warn(Warn.NOTHING_TO_END(key=key, what=kind, id=repr(name)))
        follow_scene()
        for key, entry in in_force.items():
            if entry.message and entry.value:
                self._warn(entry, result)
            self._watch(key, entry, result)
        if command.alert and self._scene.is_dark:
            result.warn(Warn.SCREEN_OFF())
        if command.values:
            self._watch_values(command.values.keys(), result)
        for key in removals:
            self._watch_all(key, None, result)

    def _warn(self, entry: Entry, result: PendingResult) -> None:
        result.warn(*self._compose.warnings(entry))
        if self._driver.board_due:
            result.warn_at_the_end(lambda: entry.warnings)
        else:
            result.warn(*entry.warnings)

    def _watch_values(self, names: Set[str], result: PendingResult) -> None:
        """Values that nothing shows now have done their work at once."""
        showing = []
        for entry in self._scene.wanted.values():
            if entry.drawn and not names.isdisjoint(entry.drawn.names):
                showing.append(entry)
                for warning in entry.warnings:
                    if warning.startswith(("values", "text")):
                        result.warn(warning)
        for slot in self._slots:
            if slot.entry in showing and slot.differs and not slot.is_under_fill:
                self._slots.watch(slot, None, result.waiter("values"))
        if not result.awaits("values"):
            result.waiter("values")(self._slots.done)

    def _warn_if_it_lowers(self, alert: Entry, result: PendingResult) -> None:
        old = self._scene.wanted.get(alert.key)
        if old and old.priority > alert.priority:
            result.warn(Warn.ALERT_LOWERED(priority=old.priority, id=repr(alert.id)))

    def _watch(self, key: str, entry: Entry, result: PendingResult) -> None:
        scene, slots = self._scene, self._slots
        slot = slots.get(entry.key[0] if entry.section is None else entry.section)
        slot = slot if slot and slot.entry is entry else None
        by_blanking = key == "screen" and not self._driver.has_screen_switch
        if not scene.wants(entry):  # removed by this very command
            result.waiter(key)(SUPERSEDED)
        elif (
            slot and entry.message and (entry.covers or slots.uncovering or self._is_spoiled(entry))
        ):
            self._watch_all(key, entry, result)
        elif slot:
            slots.watch(slot, entry, result.waiter(key))
            for dropped in slots.waiting_to_be_put_back(slot):
                slots.watch(dropped, None, result.waiter(key))
        elif by_blanking and (entry.value or not scene.woken):
            self._watch_all(key, None, result)
        else:
            scene.keep(entry)
            result.waiter(key)(QUEUED)

    def _is_spoiled(self, entry: Entry) -> bool:
        """By what another section shows, until that has made room."""
        others = (slot for slot in self._slots if slot.is_section and slot.name != entry.section)
        return any(
            entry.value and slot.shown and spoils(slot.shown, entry.value) for slot in others
        )

    def _watch_all(self, key: str, subject: Entry | None, result: PendingResult) -> None:
        """The key has done its work once everything on screen is as it should be."""
        slots = self._slots
        on_screen = (slot for slot in slots if slot.name != "brightness" and slot.entry)
        watched = [slot for slot in on_screen if slot.is_pending or slot.entry is subject]
        watched = [slot for slot in watched if not slot.is_under_fill]  # that stays there
        for slot in watched:
            slots.watch(slot, subject, result.waiter(key))
        if key in ("alert", "dismiss"):
            self._relays.reset_retries()
            if self._relays.needed():
                self._relays.watch(result.waiter(key))
        if not watched:
            result.waiter(key)(slots.done)
