"""What should be on screen now. No I/O and no clock of its own."""

from dataclasses import dataclass
from typing import Any

from .commands import Message
from .layout import Layout

Key = tuple[str, int | str]  # such as ("text", 0) or ("brightness", 0)
SlotName = int | str  # a section's number, or the name of a setting
SETTINGS = ("screen", "brightness", "image")


@dataclass(eq=False, slots=True)
class Entry:
    """One thing that the sign was told to show or to be."""

    key: Key
    value: Any  # a Layout, None for a section that is off, or the setting's value
    message: Message | None = None
    section: int | None = None
    kept: bool = False  # it belongs in the reported state
    spent: bool = False  # a message with a finite repeat that has gone out

    @property
    def once(self) -> bool:
        return isinstance(self.value, Layout) and self.value.repeat is not None


OFF = Entry(("off", 0), None)


class Scene:
    def __init__(self, blank: Layout | None = None) -> None:
        """`blank` is what hides the text on a sign that has no screen switch."""
        self.wanted: dict[Key, Entry] = {}
        self.used: set[int] = set()  # the sections that are ours to switch off
        self.revision = 0  # rises with each change worth storing
        self._taken: dict[Key, Entry] = {}  # the last value of each key that the sign took
        self._blank = blank and Entry(("blank", 0), blank)
        self._no_image = Entry(("blank", 1), 0)

    def put(self, entry: Entry) -> Entry:
        """Returns the entry now in force, which is the old one if nothing changed."""
        old = self.wanted.get(entry.key)
        if old and not entry.once and (old.value, old.message) == (entry.value, entry.message):
            return old
        if old and old.kept:
            self._taken[entry.key] = old
        self.wanted[entry.key] = entry
        if entry.section is not None:
            self.used.add(entry.section)
        self.revision += 1
        return entry

    def confirm(self, entry: Entry) -> None:
        """The sign took this entry."""
        if entry.key in self.wanted:
            entry.kept = True
            self._taken[entry.key] = entry

    def spend(self, entry: Entry) -> None:
        entry.spent = True
        self.revision += 1

    def withdraw(self, entry: Entry, *, refused: bool) -> None:
        """The sign will not take this entry: go back to the one that it took before."""
        before = self._taken.get(entry.key)
        if self.wanted.get(entry.key) is not entry or (before is entry and not refused):
            return
        if before and before is not entry:
            self.wanted[entry.key] = before
        else:
            self._remove(entry.key)
        self.revision += 1

    def release(self, section: int, refused: Entry) -> None:
        """The sign took nothing of ours in this section, so leave it as it is."""
        others = (entry for entry in self.wanted.values() if entry is not refused)
        if not any(entry.section == section for entry in others):
            self.used.discard(section)

    def _remove(self, key: Key) -> None:
        del self.wanted[key]
        self._taken.pop(key, None)

    def reported(self, key: Key) -> Entry | None:
        entry = self.wanted.get(key)
        return entry if entry and entry.kept else self._taken.get(key)

    def view(self) -> dict[SlotName, Entry]:
        """What each slot of the sign should hold, in the order in which to send it."""
        view: dict[SlotName, Entry] = {
            section: self.wanted.get(("text", section), OFF) for section in sorted(self.used)
        }
        for name in SETTINGS:
            if entry := self.wanted.get((name, 0)):
                view[name] = entry
        if self._blank and (screen := view.pop("screen", None)) and not screen.value:
            view.update(dict.fromkeys(self.used, OFF))
            view[0] = self._blank
            if "image" in view:
                view["image"] = self._no_image
        return view
