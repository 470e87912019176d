"""The pieces of a message's text, and the rows that a whole screen is made of."""

from collections.abc import Callable
from typing import Any, NamedTuple

Scalar = str | int | float | bool  # what a value may be

Term = str | int | float  # of a sum or a share: a value's name, or a number
MOMENT_KINDS = ("time", "countdown", "elapsed", "days")


def given(record: Any) -> dict[str, Any]:
    return {key: value for key, value in record._asdict().items() if value is not None}


class Rule(NamedTuple):
    """One of a value's `when`."""

    equals: Scalar | None = None
    above: float | None = None
    below: float | None = None
    text: str | None = None
    color: str | None = None
    background: str | None = None
    at_least: float | None = None
    at_most: float | None = None

    def as_dict(self) -> dict[str, Any]:
        return {"is" if key == "equals" else key: value for key, value in given(self).items()}


class Value(NamedTuple):
    """How a span shows the value of this name."""

    name: str | None  # a sum has none
    kind: str | None = None  # its `as`
    decimals: int | None = None
    digits: int | None = None
    unit: str | None = None
    when: tuple[Rule, ...] | None = None
    range: tuple[float, float] | None = None
    stale_after: float | None = None  # 0 is never
    missing: str | None = None
    sum: tuple[Term, ...] | None = None  # a name with - in front is subtracted
    of: Term | None = None
    thousands: bool | None = None

    @property
    def names(self) -> tuple[str, ...]:
        parts = (term.removeprefix("-") for term in self.sum or () if isinstance(term, str))
        return tuple(one for one in (self.name, *parts, self.of) if isinstance(one, str))

    def with_names(self, change: Callable[[str], str]) -> "Value":
        def renamed(term: Term) -> Term:
            if not isinstance(term, str):
                return term
            return f"-{change(term[1:])}" if term.startswith("-") else change(term)

        return self._replace(
            name=self.name and change(self.name),
            sum=self.sum and tuple(map(renamed, self.sum)),
            of=change(self.of) if isinstance(self.of, str) else self.of,
        )

    @property
    def asks_for_a_number(self) -> bool:
        keys = self.decimals, self.digits, self.sum, self.of
        return bool(self.thousands or self.kind == "bar" or keys != (None,) * len(keys))

    def as_dict(self) -> dict[str, Any]:
        keys = {{"name": "value", "kind": "as"}.get(key, key): v for key, v in given(self).items()}
        if self.when is not None:
            keys["when"] = [rule.as_dict() for rule in self.when]
        return keys | {key: list(keys[key]) for key in ("range", "sum") if key in keys}


class Span(NamedTuple):
    """A run of text, a user glyph, a field or a value, with a style of its own."""

    text: str | None = None
    glyph: int | None = None
    field: str | None = None
    color: str | None = None
    background: str | None = None
    font_group: int | None = None
    value: Value | None = None
    width: int | None = None  # of a bar, in Latin characters
    share: float | None = None  # of a bar that is filled. A value has been drawn as this

    @property
    def plain_text(self) -> str:
        if self.text is not None:
            return self.text
        name = (self.value.name or "sum") if self.value else self.field
        return f"{{{name or f'glyph {self.glyph}'}}}"

    def as_dict(self) -> dict[str, Any]:
        keys = given(self)
        return keys | keys.pop("value").as_dict() if self.value else keys


Text = tuple[Span, ...]


class TableCell(NamedTuple):
    text: Text
    width: int | None = None  # in Latin characters, at least
    align: str | None = None

    def as_dict(self) -> dict[str, Any]:
        return given(self) | {"text": [span.as_dict() for span in self.text]}


class TableRow(NamedTuple):
    cells: tuple[TableCell, ...]
    font_size: int | str | None = None
    color: str | None = None
    background: str | None = None
    align: str | None = None
    effect: str | int | None = None
    speed: str | int | None = None

    @property
    def style(self) -> dict[str, Any]:
        """The message keys that it has of its own."""
        return {key: value for key, value in given(self).items() if key != "cells"}

    def as_dict(self) -> dict[str, Any]:
        return self.style | {"cells": [cell.as_dict() for cell in self.cells]}


class Reading(NamedTuple):
    """A value that a front end holds itself, and how its source says that it should be shown."""

    value: Scalar | None  # None is missing
    reported_at: float = 0  # Unix time
    kind: str | None = None
    decimals: int | None = None
    unit: str | None = None
    seconds: float | None = None  # of a duration whose value has another unit
    word: Scalar | None = None  # shown in place of the value, which rules still see


Source = Callable[[str], Reading | None]  # by name. None: it has no such value
