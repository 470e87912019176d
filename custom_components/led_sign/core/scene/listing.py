"""A scene's messages in words: for a sign's state, and for the list in the card and the console."""

from collections.abc import Callable
from operator import attrgetter
from typing import Any

from ..model.commands import Alert, Message, Slide
from .entries import BASE, Entry
from .scene import Scene


class Listing:
    """`lingering` are messages that have ended, and that the sign still shows."""

    def __init__(self, scene: Scene, sections: int, lingering: list[Entry]) -> None:
        def each(kind: str) -> list[Entry]:
            ended = (one for one in lingering if one.key not in scene.wanted)
            return [*scene.each(kind), *(one for one in ended if one.key[0] == kind)]

        texts = {str(at): one for at in range(sections) if (one := scene.reported(("text", at)))}
        self._texts = texts | {str(one.section): one for one in lingering if one.key[0] == "text"}
        self._slides = sorted(each("slide"), key=attrgetter("born"))
        base = scene.wanted.get(BASE)
        self._base = [base] if base and not ("0" in self._texts and self._texts["0"].value) else []
        self._alerts = sorted(each("alert"), key=attrgetter("rank"), reverse=True)
        self._scene = scene

    def words(self) -> dict[str, Any]:
        """These and the next are parts of the state."""
        sections = {at: entry.text for at, entry in self._texts.items() if entry.message}
        return {
            "showing": self.showing(attrgetter("text")),
            "text": sections.get("0"),
            "sections": sections,
            "expires_at": {at: one.expires_at for at, one in self._texts.items() if one.expires_at},
        }

    def alerts_and_slides(self) -> dict[str, Any]:
        alerts, slides = [*map(_described, self._alerts)], [*map(_described, self._slides)]
        return {"alert": alerts[0] if alerts else None, "alerts": alerts, "slides": slides}

    def showing(self, words_of: Callable[[Entry], str] = attrgetter("caption")) -> str:
        if self._alerts:
            return words_of(self._alerts[0])
        ring = self._scene.ring(0)
        beside = not ring or not all(one.covers for one in ring)  # or no other section ever shows
        texts = (self._texts[at] for at in sorted(self._texts))
        entries = [*self._base, *texts, *(one for one in self._slides if one.is_active)]
        return " | ".join(filter(None, (words_of(e) for e in entries if beside or not e.section)))

    def notices(self) -> list[dict[str, Any]]:
        """Two have the same `mark` if they were written alike, whatever their values are."""
        texts = (self._texts[at] for at in sorted(self._texts))
        entries = *self._alerts, *self._base, *(text for text in texts if text.text), *self._slides
        return [
            {"kind": one.key[0], "name": _name(one), "text": one.caption, "mark": _mark(one)}
            | ({} if one.is_active else {"phase": one.phase.value})
            | ({"listed": True} if one.listed else {})
            for one in entries
        ]

    def last_list(self) -> list[dict[str, Any]]:
        """What is left of the last `slides`, as the keys that would send it again."""
        return [one.as_keys() for one in self._listed()]

    def list_mark(self) -> int:
        """The same for two such lists that were written alike."""
        return hash(tuple(one.slide for one in self._listed()))

    def _listed(self) -> list[Entry]:
        return [one for one in self._slides if one.listed and self._scene.wants(one)]

    def written(self, kind: str, name: str) -> dict[str, Any] | None:
        """A text, a slide, an alert or the `slides`, as the keys that would send it again."""
        if kind == "slides":
            return {"slides": self.last_list()}
        found = (one for one in self._scene.each(kind) if one.message and _name(one) == name)
        return next((one.as_keys() for one in found), None)


def _name(entry: Entry) -> str:
    return entry.id or str(entry.key[1])


def mark_of(written: Alert | Slide | Message | None) -> str:
    return f"{hash(written):x}"


def _mark(entry: Entry) -> str:
    return mark_of(entry.alert or entry.slide or entry.message)


def _described(entry: Entry) -> dict[str, Any]:
    notice = entry.alert or entry.slide
    assert notice is not None
    keys: dict[str, Any] = {"section": entry.section} if entry.slide else {}
    keys |= {key: value for key, value in notice._asdict().items() if key != "message"}
    if entry.slide:
        during = entry.slide.during
        keys |= {"during": during and during.as_given(), "phase": entry.phase.value}
    return {**keys, "duration": entry.duration, "text": entry.text, "expires_at": entry.expires_at}
