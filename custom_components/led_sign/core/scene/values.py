"""The values that a sign's messages may show, each with the time at which it was set."""

import asyncio
import logging
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from ..model.errors import LimitReached
from ..model.spans import Reading, Scalar, Source
from ..model.text_schema import MAX_VALUES, scalar
from ..model.values import validate

_LOGGER = logging.getLogger(__name__)
_LONG_AGO = -1e9
_MOST_TOLD = 10_000
# For all of a program's signs together, since a thousand may show the same value.
_TOLD: WeakKeyDictionary[asyncio.AbstractEventLoop, set[str]] = WeakKeyDictionary()


def tell_of_unreadable(names: Iterable[str]) -> None:
    """Not what they hold, which may be a number plate."""
    for name in names:
        told = _TOLD.setdefault(asyncio.get_running_loop(), set())
        if name not in told and len(told) < _MOST_TOLD:
            told.add(name)
            _LOGGER.warning("The value %s is not the number or moment that a message needs", name)


class Held(NamedTuple):
    value: Scalar
    set_at: float  # on the scene's clock
    restored: bool = False  # from before the host's boot, so its age rests on the host's clock


class Values(dict[str, Held]):
    """By name, the oldest first."""

    __slots__ = ("revision", "source")

    def __init__(self, source: Source | None = None) -> None:
        self.source = source
        self.revision = 0  # rises whenever any of them may have changed, at the source too

    def find(self, name: str) -> Held | Reading | None:
        return (self.source and self.source(name)) or self.get(name)

    def crowded_out(self, told: Mapping[str, Scalar | None], used: Iterable[str]) -> list[str]:
        """Those that must make room. Raises LimitReached."""
        if len(self) + len(told) <= MAX_VALUES:
            return []
        change = sum((value is not None) - (name in self) for name, value in told.items())
        if (excess := len(self) + change - MAX_VALUES) <= 0:
            return []
        kept = {*used, *told}
        unused = [name for name in self if name not in kept]
        if len(unused) < excess:
            raise LimitReached("values", f"the sign holds {MAX_VALUES}, and its messages use them")
        return unused[:excess]

    def take(self, told: Mapping[str, Scalar | None], used: Iterable[str], now: float) -> None:
        self.revision += 1
        for name in (*self.crowded_out(told, used), *told):
            self.pop(name, None)
        for name, value in told.items():
            if value is not None:
                self[name] = Held(value, now)

    def doubt_ages(self, *, clock_is_behind: bool) -> None:
        """The host has booted. If its clock is plainly wrong, no value may pass for fresh."""
        for name, held in self.items():
            self[name] = Held(held.value, _LONG_AGO if clock_is_behind else held.set_at, True)

    def correct_times(self, unseen: float) -> None:
        for name, held in self.items():
            if held.restored:
                self[name] = held._replace(set_at=held.set_at - unseen)

    def with_ages(self, now: float) -> dict[str, tuple[Scalar, float]]:
        return {name: (held.value, max(0, now - held.set_at)) for name, held in self.items()}

    def report(self) -> dict[str, Scalar]:
        return {name: held.value for name, held in self.items()}

    def dump(self) -> list[list[Any]]:
        return [
            [name, held.value, round(held.set_at, 3), held.restored] for name, held in self.items()
        ]

    def load(self, stored: list[list[Any]]) -> None:
        for name, value, set_at, restored in stored:
            self[str(name)] = Held(validate(scalar, value), float(set_at), bool(restored))
