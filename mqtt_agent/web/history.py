"""The last commands, from every door."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from led_sign import Result, Sign
from led_sign.model import cause_of

from ..dispatch.dispatcher import Order
from ..dispatch.parts import is_only_values, parts_of

KEPT = 200
KEPT_OF_VALUES = 20  # apart from the others, or a counter would push every gate opening out


@dataclass(slots=True)
class _Line:
    at: float
    source: str
    target: str
    name: str | None  # of a lone sign
    parts: list[tuple[str, str]]
    statuses: Counter[str] = field(default_factory=Counter)
    message: str | None = None
    cause_kind: str | None = None


class History:
    def __init__(self) -> None:
        self._lines: dict[int, _Line] = {}  # by the order's number
        self._of_values: dict[int, _Line] = {}

    def note(self, order: Order, sign: Sign, result: Result) -> None:
        if order.is_the_configs:
            return
        lines, most = (
            (self._of_values, KEPT_OF_VALUES) if is_only_values(order) else (self._lines, KEPT)
        )
        if (line := lines.get(order.number)) is None:
            name = sign.settings.name if order.target == sign.settings.id else None
            line = _Line(order.at, order.source, order.target, name, parts_of(order))
            lines[order.number] = line
            if len(lines) > most:
                del lines[min(lines)]
        line.statuses[result.status.value] += 1
        line.message = line.message or result.message or next(iter(result.warnings), None)
        line.cause_kind = cause_of(line.message)

    def lines(self) -> list[dict[str, Any]]:
        """The newest first."""
        newest = sorted((self._lines | self._of_values).items(), reverse=True)
        return [{key: getattr(line, key) for key in _Line.__slots__} for _, line in newest]
