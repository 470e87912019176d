"""What should be on screen now: a pure function of commands and time, with no I/O."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from ..model.commands import Alert, Message
from ..typeset.layout import Layout
from ..typeset.together import timekeeper
from . import alerts
from .entries import BASE, OFF, Entry, Key, on_the_scenes_clock, time_in
from .timetable import Phase
from .turn import Turn, ends_of, run, share_the_cycle
from .values import Values

MAX_WAIT = 300  # a doorbell that has waited this long is no longer news
_NEVER = math.inf, math.inf


@dataclass(slots=True)
class Fill:
    """One colour over the sections."""

    entry: Entry
    messages: int  # how many had come before it. It does not last if one more has
    under: list[Entry] | None = None  # it ends when the sections are to show anything else


class Scene:
    """Call advance() first: every other method acts at the time that it was given."""

    def __init__(self, blank: Layout | None = None) -> None:
        """`blank` is what hides the text on a sign that has no screen switch."""
        self.now = 0.0
        self.wanted: dict[Key, Entry] = {}
        self.values = Values()
        self.phases_hold = _NEVER  # from and until which Unix time; see slides.py
        self.ahead_by = 0.0  # of the host's clock, in a scene that shows what is to come
        self.rests_until = 0.0  # from drawing what is not on the screen; see outdated.py
        self.top: Entry | None = None  # the alert on screen
        self.turns: dict[int, Turn] = {}
        self.used: tuple[int, ...] = ()  # the sections that are ours to switch off, in order
        self.revision = 0  # rises with each change but a slide's turn
        self._taken: dict[Key, Entry] = {}  # the last value of each key that the sign took
        self._timeless = True  # only standing messages for good, and settings
        self.follows_passes = False  # else it has nothing that a new message might wait for
        self._rings: dict[int, list[Entry]] = {}
        self.fill: Fill | None = None
        self.messages = 0  # how many commands have brought one
        self.timekeeper: Layout | None = None  # for section 0, if that is empty; see together.py
        self.blank = Entry(("blank", 0), blank) if blank else None

    def restore(self, entries: list[Entry], turns: dict[int, Turn], now: float) -> None:
        self.now, self.turns, self.phases_hold = now, turns, _NEVER
        for entry in entries:
            self.wanted[entry.key] = entry
            self.confirm(entry)
        self.top = self._highest()
        self._settle()

    def use(self, *sections: int) -> None:
        self.used = tuple(sorted({*self.used, *sections}))

    def doubt_ages(self, *, clock_is_behind: bool) -> None:
        """The host has booted since all this was stored, and its clock may yet step."""
        self.values.doubt_ages(clock_is_behind=clock_is_behind)
        for entry in self.wanted.values():
            entry.restored = True

    def each(self, kind: str) -> Iterator[Entry]:
        return (entry for key, entry in self.wanted.items() if key[0] == kind)

    def advance(self, now: float) -> None:
        now = on_the_scenes_clock(now)
        if self._timeless:
            self.now = now
            return
        while True:
            deadline = min(map(self._deadline, self.wanted.values()), default=math.inf)
            before, self.now = self.now, max(self.now, min(deadline, now))
            if not self.top:
                run(self._rings, self.turns, before, self.now)
            if deadline > now:
                break
            for entry in [e for e in self.wanted.values() if self._deadline(e) <= self.now]:
                self._end(entry)
            self._changed()  # or a host that boots without the time would bring it back
        self._end_covered_repeats()

    def next_change(self) -> float:
        fill = self.fill.entry.expires if self.fill else math.inf
        if self._timeless:
            return fill
        turns = () if self.top else ends_of(self._rings, self.turns).values()
        return min((*map(self._deadline, self.wanted.values()), *turns, fill))

    def seconds_left(self, entry: Entry) -> float:
        """Until it ends by itself."""
        return max(0, self._deadline(entry) - self.now)

    def _holds_rows_back(self, entry: Entry) -> bool:
        """A finite repeat keeps its turn though it has played, or rows would cut a pass short."""
        if entry.expires_at or self.top or len(self._rings) < 2 or self.in_section(0) is not entry:
            return False
        return not entry.covers and self.turns[0].following(self._rings[0]).covers

    def _deadline(self, entry: Entry) -> float:
        if entry.spent and self._holds_rows_back(entry):
            return math.inf
        if entry.left == math.inf:
            return entry.expires
        return min(entry.expires, entry.since + (entry.left if entry is self.top else MAX_WAIT))

    def _end(self, entry: Entry) -> None:
        self._taken.pop(entry.key, None)
        if entry.key[0] == "text":
            off = Entry(entry.key, None, Message(text=(), section=entry.section), entry.section)
            self.wanted[entry.key], off.kept = off, True
        else:
            del self.wanted[entry.key]

    def _end_covered_repeats(self) -> None:
        """A finite repeat is never sent again, so once something covers it, it is over."""
        for entry in [entry for entry in self.each("text") if entry.spent]:
            first, own = self.in_section(0), self.in_section(entry.section or 0)
            if self.top or first.covers or own is not entry:
                entry.expires, entry.expires_at = self.now, None  # as if it had played
                self._end(entry)
                self._settle()

    def _highest(self) -> Entry | None:
        return max(self.each("alert"), key=lambda entry: entry.rank, default=None)

    def _settle(self) -> None:
        """Work out the top alert and the rings again."""
        before, self.top = self.top, self._highest()
        if self.top is not before:
            self._change_alerts(before, self.top)
        self._form_rings(anew=bool(before or self.top))
        for entry in self.wanted.values():
            if entry.parts and entry.is_active:
                self.use(*range(max(map(len, entry.screenfuls))))
        self._timeless = all(entry.is_for_good for entry in self.wanted.values())
        self.follows_passes = not self._timeless or any(e.drawn for e in self.wanted.values())

    def _change_alerts(self, before: Entry | None, top: Entry | None) -> None:
        if before:
            before.left -= self.now - before.since
            before.since = self.now
        if top:
            top.since = self.now
            if top.alert and top.alert.duration is None and top.pass_seconds:
                top.left = top.duration  # its pass begins anew

    def _form_rings(self, *, anew: bool) -> None:
        """`anew`: the turns that an alert has cut short begin again after it."""
        self._rings = {}
        if base := self.wanted.get(BASE):
            base.phase = Phase.WAITING if self.wanted.get(("text", 0), OFF).value else Phase.ACTIVE
        for entry in sorted(self.wanted.values(), key=lambda e: e.born):
            if entry.message and entry.value and entry.is_active and not entry.alert:
                self._rings.setdefault(entry.section or 0, []).append(entry)
        self.use(*self._rings)
        self.turns = {s: self.turns.get(s) or Turn() for s in self._rings}
        share_the_cycle(self._rings, self.turns)
        for section, ring in self._rings.items():
            if anew:
                self.turns[section].begin(self.now)
            self.turns[section].follow(ring, self.now)
        run(self._rings, self.turns, self.now, self.now)
        others = [] if 0 in self._rings else [e for ring in self._rings.values() for e in ring]
        layouts, is_counted = [e.value for e in others], any(e.may_lapse for e in others)
        self.timekeeper = timekeeper(layouts, is_counted=is_counted) if others else None
        if self.timekeeper:
            self.use(0)

    def check_room(self, entry: Entry) -> None:
        """Raises LimitReached."""
        if entry.alert and entry.key not in self.wanted:
            alerts.evicted_by(entry, list(self.each("alert")), self.top)

    def key_for(self, alert: Alert) -> Key:
        return alerts.key_for(alert, list(self.each("alert")), self.top)

    def put(self, entry: Entry, *, settle: bool = True) -> Entry:
        """Returns the entry now in force, which is the old one if nothing changed."""
        old = self.wanted.get(entry.key)
        if old and entry.repeats(old):
            return old
        if old:
            entry.lineage, entry.listed = old.lineage, old.listed
            if entry.turns_like(old):  # or rows that are sent again and again would never end
                entry.turn_to(old.screenful)
                entry.turns_at = old.turns_at
            # A finite repeat gets one try. Should that fail, no still older text may come back.
            if old.kept or (entry.once and not old.once):
                self._taken[entry.key] = old
        if entry.alert or entry.slide:
            last = max((other.born for other in self.wanted.values()), default=0)
            entry.born = old.born if old else last + 1
        if entry.alert:
            entry.left, entry.since = entry.duration or math.inf, self.now
            if not old:
                self._line_up(entry)
        self.wanted[entry.key] = entry
        if entry.timetable:
            self.phases_hold = _NEVER
        if entry.section is not None and entry.is_active:
            self.use(entry.section)
        elif self.blank and entry.key[0] == "screen" and not entry.value:
            self.use(0)
        alone = entry.section is None or (entry.section == 0 and len(self._rings) == 1)
        plain = not (self.follows_passes or entry.drawn) and entry.is_for_good
        if plain and alone and old and old.value and entry.value:
            self.revision += 1  # one standing value for another: the rings keep their shape
            if entry.section is not None:
                self._rings[entry.section] = [entry]
        elif settle:
            self._changed()
        return entry

    def _line_up(self, alert: Entry) -> None:
        raised = list(self.each("alert"))
        if evicted := alerts.evicted_by(alert, raised, self.top):
            self._end(evicted)
        for born, passed in enumerate(alerts.passed_by(alert, raised, self.top), alert.born + 1):
            passed.born = born

    def remove(self, kind: str, name: str | bool, *, settle: bool = True) -> bool:
        """Remove the alert or slide of this id, or with True all. Returns whether there was one."""
        leaving = [entry for entry in self.each(kind) if name is True or entry.id == name]
        for entry in leaving:
            self._end(entry)
        if leaving and settle:
            self._changed()
        return bool(leaving)

    def _changed(self) -> None:
        self.revision += 1
        self._settle()

    def confirm(self, entry: Entry) -> None:
        """The sign took this entry."""
        if (wanted := self.wanted.get(entry.key)) and wanted.lineage is entry.lineage:
            if entry.spent:  # only now is it stored
                self.revision += 1
            entry.kept = True
            if entry.once or not wanted.once:  # or put() has noted a newer one to go back to
                self._taken[entry.key] = entry

    def message_came(self) -> None:
        self.fill, self.messages = None, self.messages + 1

    def keep_fill(self, seconds: float) -> None:
        """The sign has it. What it covers is as good as queued."""
        if fill := self.fill:
            fill.entry.expires = self.now + (seconds if fill.messages == self.messages else 0)
            for entry in (fill.entry, *(fill.under or ())) if fill.entry.expires > self.now else ():
                self.keep(entry)

    def keep(self, entry: Entry) -> None:
        """It waits for its turn, and belongs in the reported state."""
        entry.kept = True

    def redrawn(self) -> None:
        """Some entries have other layouts or phases, which is nothing to store."""
        self._settle()

    def all_entries(self) -> list[Entry]:
        """With those to which we would go back if the sign refused a newer one."""
        return list(dict.fromkeys((*self.wanted.values(), *self._taken.values())))

    def rename_values(self, change: Callable[[str], str]) -> None:
        for entry in self.all_entries():
            entry.rename_values(change)
        self.revision += 1

    def wants(self, entry: Entry) -> bool:
        return self.wanted.get(entry.key) is entry

    def is_new(self, entry: Entry) -> bool:
        """Only a value that the sign has never taken can be to blame for a failure."""
        if entry.key[0] == "fill":
            return not entry.kept
        if entry.value is None or entry.key[0] in ("fixed", "blank"):  # one of our own
            return False
        return entry.once or not self.has_taken(entry)

    def spend(self, entry: Entry) -> None:
        entry.spent = True
        if self.has_taken(entry):  # it only waited or was restored, and may not arrive now
            del self._taken[entry.key]
        self.revision += 1

    def unspend(self, entry: Entry) -> None:
        """Its frame did not go out after all."""
        if entry.spent:
            entry.spent = False
            self.revision += 1

    def has_taken(self, entry: Entry) -> bool:
        return self._taken.get(entry.key) is entry

    def withdraw(self, entry: Entry) -> None:
        """The sign will not take this entry: go back to the one that it took before."""
        before = self._taken.get(entry.key)
        if not self.wants(entry) or entry.key == BASE:
            return
        self.phases_hold = _NEVER
        if before and before is not entry and not before.spent:
            self.wanted[entry.key] = before
        else:
            del self.wanted[entry.key]
            self._taken.pop(entry.key, None)
        self._changed()

    def correct_times(self, unseen: float) -> None:
        """The host's clock has stepped: what was restored is `unseen` seconds older."""
        self.values.correct_times(unseen)
        for entry in self.all_entries():
            if entry.restored:
                entry.expires -= unseen
                entry.since -= unseen
            if entry.expires_at:
                entry.expires_at = time_in(entry.expires - self.now)
        self.revision += 1

    def release(self, section: int) -> None:
        """The sign took nothing of ours in this section, so leave it as it is."""
        blanked = self.blank and section == 0 and ("screen", 0) in self.wanted
        keeps_time = section == 0 and self.timekeeper
        if not (blanked or keeps_time) and not any(
            e.section == section or section < len(e.parts) for e in self.wanted.values()
        ):
            self.used = tuple(other for other in self.used if other != section)

    def reported(self, key: Key) -> Entry | None:
        entry = self.wanted.get(key)
        entry = entry if entry and entry.kept else self._taken.get(key)
        return entry if entry and entry.expires > self.now else None

    @property
    def woken(self) -> bool:
        return bool(self.top and self.top.alert and self.top.alert.wake)

    @property
    def is_dark(self) -> bool:
        screen = self.wanted.get(("screen", 0))
        return screen is not None and not screen.value and not self.woken

    @property
    def held(self) -> int | None:
        return self.top.alert.relay if self.top and self.top.alert else None

    def ring(self, section: int) -> list[Entry]:
        """What takes turns there: the standing text and the slides."""
        return self._rings.get(section, [])

    def in_section(self, section: int) -> Entry:
        if ring := self._rings.get(section):
            return self.turns[section].current(ring) if len(ring) > 1 else ring[0]
        return self.wanted.get(("text", section), OFF)
