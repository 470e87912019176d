"""The last commands, from every door."""

import json
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from led_sign import Result, Sign

from ..dispatch.dispatcher import Order

KEPT = 200
_LONGEST = 300  # characters of a command


@dataclass(slots=True)
class _Line:
    at: float
    source: str
    target: str
    command: str
    statuses: Counter[str] = field(default_factory=Counter)
    message: str | None = None


class History:
    def __init__(self) -> None:
        self._lines: dict[int, _Line] = {}  # by the order's number

    def note(self, order: Order, _: Sign, result: Result) -> None:
        if (line := self._lines.get(order.number)) is None:
            text = json.dumps(order.keys, ensure_ascii=False) if order.keys else ""
            command = text if len(text) <= _LONGEST else f"{text[:_LONGEST]}…"
            line = self._lines[order.number] = _Line(order.at, order.source, order.target, command)
            if len(self._lines) > KEPT:
                del self._lines[min(self._lines)]
        line.statuses[result.status.value] += 1
        line.message = line.message or result.message or next(iter(result.warnings), None)

    def lines(self) -> list[dict[str, Any]]:
        """The newest first."""
        newest = (self._lines[number] for number in sorted(self._lines, reverse=True))
        return [{key: getattr(line, key) for key in _Line.__slots__} for line in newest]
