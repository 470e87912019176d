"""Checks the state keys of a command against one sign, and then puts them into its scene."""

from collections.abc import Iterator, Set

from ...model.commands import Brightness, Command, Message
from ...model.results import OK, SENT, PendingResult
from ...model.warnings import ABOUT_THE_WORDS, Warn, kind_of
from ...protocols.driver import Driver, Feature
from ...scene.controls import CONTROLS, control
from ...scene.entries import BASE, OFF, Entry, SlotName
from ...scene.scene import Scene
from ...scene.slides import crowded_out, replace_list
from ..actions.relays import Relays
from .belief import Certainty, Held
from .composer import Composer
from .picture import FILL, Part
from .slide_keys import checked_slide, if_none_is_due
from .states import States
from .verdict import Wish, slots_of


class StateKeys:
    def __init__(self, driver: Driver, scene: Scene, states: States, relays: Relays) -> None:
        self._driver = driver
        self._scene = scene
        self._states = states
        self._relays = relays
        self._compose = Composer(driver, scene)

    def check(self, command: Command, result: PendingResult) -> dict[str, Entry]:
        """Returns an entry for each key. Raises InvalidInput, and changes nothing."""
        entries, compose = self._controls(command, result), self._compose
        if command.message and (text := self._text(command.message, result)):
            entries = {"text": text} | entries
        if command.alert:
            entries["alert"] = compose.alert(command.alert, result.warnings)
        slides = {f"slides.{at}": one for at, one in enumerate(command.slides or ())}
        if command.slide and self._section_of("slide", command.slide.message, result) is not None:
            slides["slide"] = command.slide
        for key, slide in slides.items():
            entries[key] = checked_slide(self._driver, compose, slide, key, result.warnings)
        self._crowded_out(command, entries)
        for entry in entries.values():
            self._scene.check_room(entry)
        if command.values:
            self._scene.values.crowded_out(command.values, self._names_in_use(entries))
        return entries

    def _crowded_out(self, command: Command, entries: dict[str, Entry]) -> list[Entry]:
        slides = [entry for entry in entries.values() if entry.slide]
        return slides and crowded_out(self._scene, slides, is_a_list=command.slides is not None)

    def _controls(self, command: Command, result: PendingResult) -> dict[str, Entry]:
        entries = {}
        for name in CONTROLS:
            value = getattr(command, name)
            if value is not None and self._driver.serves(name, Feature(name), result):
                value = Brightness(value) if name == "brightness" else value
                entries[name] = self._compose.control(name, value)
        key, automatic = "auto_brightness", None if command.brightness else command.auto_brightness
        if automatic is not None and self._driver.serves(key, Feature.AUTO_BRIGHTNESS, result):
            entries[key] = self._compose.auto_brightness(automatic)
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
        result.waiter("text")(OK if self._driver.replies else SENT)
        return None

    def apply(
        self, command: Command, entries: dict[str, Entry], result: PendingResult, order: int
    ) -> None:
        """`order`: the command's place among those of the sign."""
        in_force, listed = self._put(command, entries, result)
        removals = self._remove(command, result)
        self._states.follow()
        self._relays.hold(self._scene.held, self._scene.top)

        def wish(key: str, subject: Entry | None, slots: list[SlotName]) -> None:
            since = self._states.belief.frames
            clearing = self._if_it_uncovers_the_base(in_force.get(key, OFF))
            self._states.wish(Wish(subject, slots, since, order, clearing), result.waiter(key))

        for entry in (*listed, *in_force.values()):
            if entry.message and entry.value:
                self._warn(entry, result)
            if entry.parts:  # now, or one save would have to write out all the rows of a burst
                entry.as_keys()
        for key, entry in in_force.items():
            wish(key, *self._awaited_by(entry))
        for key, slides in (("slide", [in_force.get("slide", OFF)]), ("slides", listed)):
            if queued := if_none_is_due(slides):
                result.waiter(key)(queued)
        if command.alert and self._scene.is_dark:
            result.warn(Warn.SCREEN_OFF())
        if command.values:
            wish("values", None, self._showing(command.values.keys(), result))
        for key in removals + ["slides"] * (command.slides is not None):
            wish(key, None, self._pending())
        if "alert" in in_force and self._scene.top is in_force["alert"]:
            self._await_the_outputs("alert", result)
        if command.dismiss:
            self._await_the_outputs("dismiss", result)

    def _await_the_outputs(self, key: str, result: PendingResult) -> None:
        self._relays.reset_retries()
        if self._relays.needed():
            self._relays.watch(result.waiter(key))

    def _put(
        self, command: Command, entries: dict[str, Entry], result: PendingResult
    ) -> tuple[dict[str, Entry], list[Entry]]:
        """Returns the entries that are in force: those of single keys, and those of `slides`."""
        for ended in self._crowded_out(command, entries):
            self._scene.remove("slide", str(ended.id))
        for entry in entries.values():
            if entry.alert:
                self._warn_if_it_lowers(entry, result)
            if entry.message:
                self._scene.message_came()
        if command.values:
            self._scene.values.take(command.values, self._names_in_use(entries), self._scene.now)
            self._scene.revision += 1
        coming = [entries.pop(f"slides.{at}") for at in range(len(command.slides or ()))]
        listed = [] if command.slides is None else replace_list(self._scene, coming)
        return {key: self._scene.put(entry) for key, entry in entries.items()}, listed

    def _remove(self, command: Command, result: PendingResult) -> list[str]:
        """Returns the keys that remove something."""
        keys = []
        for key, kind in (("dismiss", "alert"), ("remove_slide", "slide")):
            if name := getattr(command, key):
                keys.append(key)
                if not self._scene.remove(kind, name) and name is not True:
                    result.warn(Warn.NOTHING_TO_END(key=key, what=kind, id=repr(name)))
        return keys

    def _warn(self, entry: Entry, result: PendingResult) -> None:
        result.warn(*self._compose.warnings(entry))
        if self._driver.board_due:
            result.warn_at_the_end(lambda: entry.warnings)
        else:
            result.warn(*entry.warnings)

    def _showing(self, names: Set[str], result: PendingResult) -> list[SlotName]:
        """The sections that have one of these values, or are to have it."""

        def shows(entry: Entry) -> bool:
            return entry.drawn is not None and not names.isdisjoint(entry.drawn.names)

        for entry in filter(shows, self._scene.wanted.values()):
            result.warn(*(one for one in entry.warnings if kind_of(one) in ABOUT_THE_WORDS))
        belief, sections = self._states.belief, self._states.picture.sections()
        on_the_wire = belief.on_the_wire and shows(belief.on_the_wire.part.entry)

        def may_show(held: Held, part: Part) -> bool:
            is_unknown = held.certainty is Certainty.UNKNOWN  # it may hold any earlier message
            return bool(on_the_wire or is_unknown or any(map(shows, (part.entry, *held.messages))))

        return [at for at, part in sections if may_show(belief.held(at), part)]

    def _warn_if_it_lowers(self, alert: Entry, result: PendingResult) -> None:
        old = self._scene.wanted.get(alert.key)
        if old and old.priority > alert.priority:
            result.warn(Warn.ALERT_LOWERED(priority=old.priority, id=repr(alert.id)))

    def _pending(self) -> list[SlotName]:
        """The slots that keep the screen from being as it should be."""
        belief, traits = self._states.belief, self._states.traits
        return [
            name
            for name, part in self._states.picture.parts.items()
            if name != FILL and not control(name).is_in_flash
            if belief.held(name).is_pending(part) or not belief.is_sure(name, traits)
        ]

    def _if_it_uncovers_the_base(self, entry: Entry) -> Entry | None:
        is_a_clearing = entry.key == ("text", 0) and not entry.value
        return entry if is_a_clearing and BASE in self._scene.wanted else None

    def _awaited_by(self, entry: Entry) -> tuple[Entry | None, list[SlotName]]:
        """The subject and the slots of its key's wish."""
        scene, states, name = self._scene, self._states, entry.key[0]
        by_blanking = name == "screen" and not self._driver.has_screen_switch
        if by_blanking and (entry.value or not scene.woken):
            return None, self._pending()
        if not states.picture.shows(entry) and scene.wants(entry):
            scene.keep(entry)
        if not entry.is_active or self._if_it_uncovers_the_base(entry):
            return None, self._pending()
        if entry.section is None:
            return entry, states.belief.undone_by(name, states.traits)
        pending = self._pending()
        others = pending if entry.covers else [at for at in pending if isinstance(at, int)]
        return entry, [name for name in others if name not in slots_of(entry)]
