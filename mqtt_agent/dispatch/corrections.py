"""What a command's `values` do to the sources of those names."""

from collections.abc import Sequence
from copy import copy

from led_sign import InvalidInput, Sign
from led_sign.model import Command, Scalar, integer, validate

from ..config.sources import Count
from ..sources.source import Source
from ..sources.table import Table


class Corrections:
    """They are made before the signs take the command, so that its result waits for them.

    A count is corrected for all signs. Any other source is overruled on these signs alone.
    """

    def __init__(self, table: Table, signs: Sequence[Sign], command: Command) -> None:
        """Raises InvalidInput, and changes nothing."""
        self._table, self._signs, self._values = table, signs, command.values or {}
        self._counts: dict[Source, int | None] = {}
        self._before: dict[Source, Source] = {}
        self._overruled: dict[Sign, list[Source]] = {}
        for name, value in self._values.items():
            for source in filter(None, {table.find(sign, name) for sign in signs}):
                if isinstance(source.spec, Count):
                    self._counts[source] = _checked(name, value, source.spec)

    def command_for(self, sign: Sign, command: Command) -> Command:
        """A sign holds no count itself."""
        counts = {
            name: None for name in self._values if self._table.find(sign, name) in self._counts
        }
        return command._replace(values={**self._values, **counts}) if counts else command

    @property
    def counts(self) -> list[Source]:
        return list(self._counts)

    def make(self, age: float, *, only_missing: bool) -> None:
        for source, value in self._counts.items():
            if source.value is None or not only_missing:
                self._before[source] = copy(source)
                source.set(value, age)
        self._overruled = {sign: self._table.overrule(sign, self._values) for sign in self._signs}

    def settle(self, refused: set[Sign]) -> None:
        """A command that was refused has changed nothing."""
        for sign in refused:
            for source in self._overruled[sign]:
                source.holders.discard(sign)
        takers = [sign for sign in self._signs if sign not in refused]
        for source, before in self._before.items():
            if any(self._table.find(sign, source.name) is source for sign in takers):
                self._table.announce(source, differs=source.value != before.value)
            else:
                source.restore(before.value, before.fresh_at)


def _checked(name: str, value: Scalar | None, count: Count) -> int | None:
    try:
        return None if value is None else validate(integer(*count.range), value)
    except InvalidInput as error:
        raise InvalidInput(f"values.{name}", f"is a count: {error.cause}") from None
