"""All sources, and which signs read which."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from led_sign import Sign
from led_sign.model import MAX_VALUES, Reading, Scalar

from ..config.sources import Count, Specs
from ..store.side_file import SideFile
from .source import Source
from .waves import Waves

# The seconds within which it is on disk, with room for the write.
_COUNT_STORED, _CHANGE_STORED, _RENEWAL_STORED = 0.5, 9, 55
_REDRAWS_APART, _LISTINGS_APART = 0.1, 8
Own = dict[str, Source]


class Table:
    def __init__(self, state_file: Path) -> None:
        self.on_listing: Callable[[Sign], None] = lambda _: None  # its `values` may differ
        self.signs: dict[str, Sign] = {}
        self._sources: dict[str | None, Own] = {None: {}}  # by owner
        self._values_file = SideFile(state_file, "values", self._dump_values)
        self._counts_file = SideFile(state_file, "counts", lambda: self._dump(counts=True))
        values, counts = self._values_file.load(), self._counts_file.load()
        self._stored = {**values.get("sources", {}), **counts.get("sources", {})}
        # By topic, the digests of its last payload and of the last that the broker retained.
        self.payloads: dict[str, list[str | None]] = values.get("payloads", {})
        self._redraws = Waves(Sign.source_changed, _REDRAWS_APART)
        self._listings = Waves(lambda sign: self.on_listing(sign), _LISTINGS_APART)

    def __iter__(self) -> Iterator[Source]:
        return (source for own in self._sources.values() for source in own.values())

    @property
    def has_sources(self) -> bool:
        return len(self._sources) > 1 or bool(self._sources[None])

    def find(self, sign: Sign, name: str) -> Source | None:
        """A sign's own goes first."""
        return self._sources.get(sign.settings.id, {}).get(name) or self._sources[None].get(name)

    def of(self, sign: Sign) -> Own:
        return self._sources[None] | self._sources.get(sign.settings.id, {})

    # Following the config.

    def follow(self, specs: Specs) -> None:
        before, self._sources = self._sources, {None: {}}
        for (owner, name), spec in specs.items():
            source, old = Source(owner, name, spec), before.get(owner, {}).pop(name, None)
            if old and old.mark == source.mark:
                source, old.spec = old, spec
                source.value = source.within_range(source.value)
            else:
                self._restore(source)
            self._sources.setdefault(owner, {})[name] = source
        self._stored = {}
        if specs or any(before.values()):
            for sign in self.signs.values():
                self._take_over(sign)
            self._redraws.ask_all(self.signs.values())
            self._listings.ask_all(self.signs.values())
            for file in (self._values_file, self._counts_file):
                file.changed(_CHANGE_STORED)

    def _restore(self, source: Source) -> None:
        match self._stored.get(_key(source)):
            case [source.mark, str() | int() | float() | None as value, int() | float() as at]:
                source.restore(value, at)
                source.has_read = True

    def join(self, sign: Sign) -> None:
        self.signs[sign.settings.id] = sign
        if self.has_sources:
            self._take_over(sign)
            if sign.views.value_names():
                sign.source_changed()  # before its first frame

    def _take_over(self, sign: Sign) -> None:
        """The values that the sign holds under a source's name."""
        for name in sign.views.held_values():
            if (source := self.find(sign, name)) is None:
                continue
            if isinstance(source.spec, Count):
                sign.forget_value(name)
            else:
                source.holders.add(sign)

    def leave(self, sign: Sign) -> None:
        del self.signs[sign.settings.id]
        for source in self.of(sign).values():
            source.readers.discard(sign)
            source.holders.discard(sign)
        self._redraws.drop(sign)
        self._listings.drop(sign)

    # Reading.

    def read(self, sign_id: str, name: str) -> Reading | None:
        """None where a value that was set on the sign is to show."""
        if (sign := self.signs.get(sign_id)) is None:  # it is loading, and reads again once it has
            return None
        if (source := self.find(sign, name)) is None:
            return None
        source.readers.add(sign)
        return None if sign in source.holders else source.reading()

    def _lists_all(self, sign: Sign) -> bool:
        return len(self._sources[None]) + len(self._sources.get(sign.settings.id, ())) <= MAX_VALUES

    def state_of(self, sign: Sign) -> dict[str, Any]:
        """A sign's state, with the sources' values among its own."""
        state = sign.state
        if self._sources[None] or sign.settings.id in self._sources:
            names = self.of(sign) if self._lists_all(sign) else sorted(sign.views.value_names())
            found = filter(None, (self.find(sign, name) for name in names))
            fed = {s.name: s.value for s in found if s.value is not None and sign not in s.holders}
            state["values"] = fed | state["values"]
        return state

    # Changing.

    def set(self, source: Source, value: Scalar | None, age: float = 0) -> None:
        """`age` is the seconds for which it may have been on its way."""
        self.announce(source, differs=source.set(value, age))

    def announce(self, source: Source, *, differs: bool) -> None:
        for sign in source.holders:
            sign.forget_value(source.name)
        self._redraws.ask(source.readers)
        source.readers.clear()
        source.holders.clear()
        if isinstance(source.spec, Count):
            self._counts_file.changed(_COUNT_STORED if differs else _RENEWAL_STORED)
        else:
            self._values_file.changed(_CHANGE_STORED if differs else _RENEWAL_STORED)
        if differs and source.owner in self.signs:
            self._listings.ask([self.signs[str(source.owner)]])
        elif differs and len(self._sources[None]) <= MAX_VALUES:
            self._listings.ask_all(self.signs.values())

    def overrule(self, sign: Sign, names: Iterable[str]) -> list[Source]:
        """A command is about to set these on the sign. Returns those that it overrules anew."""
        found = filter(None, (self.find(sign, name) for name in names))
        anew = [s for s in found if sign not in s.holders and not isinstance(s.spec, Count)]
        for source in anew:
            source.holders.add(sign)
        return anew

    def payloads_changed(self) -> None:
        self._values_file.changed(_RENEWAL_STORED)

    def _dump(self, *, counts: bool) -> dict[str, Any]:
        chosen = (one for one in self if isinstance(one.spec, Count) is counts)
        known = (one for one in chosen if one.has_read or one.value is not None)
        records = {_key(one): [one.mark, one.value, int(one.fresh_at)] for one in known}
        return {"sources": records} if records else {}

    def _dump_values(self) -> Mapping[str, Any]:
        return self._dump(counts=False) | ({"payloads": self.payloads} if self.payloads else {})

    async def close(self) -> None:
        self._redraws.close()
        self._listings.close()
        await self._values_file.close()
        await self._counts_file.close()


def _key(source: Source) -> str:
    return f"{source.owner or ''}/{source.name}"
