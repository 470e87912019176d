"""The last commands, from every door."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from led_sign import Result, Sign
from led_sign.model import Cause, cause_of

from ..config import User
from .dispatcher import Observer, Order
from .parts import is_only_values, parts_of

KEPT = 200
KEPT_OF_VALUES = 20  # apart from the others, or a counter would push every gate opening out
_MOST_MESSAGES = 20  # of one command. Signs that fail in further ways get only their status


@dataclass(slots=True)
class _Line:
    about: dict[str, Any]
    signs: dict[tuple[str, str | None], list[str]] = field(default_factory=dict)  # by outcome

    def add(self, sign: Sign, status: str, message: str | None) -> None:
        has_room = (status, message) in self.signs or len(self.signs) < _MOST_MESSAGES
        self.signs.setdefault((status, message if has_room else None), []).append(sign.settings.id)


class History(Observer):
    def __init__(self) -> None:
        self._lines: dict[int, _Line] = {}  # by the order's number
        self._of_values: dict[int, _Line] = {}

    def answered(self, order: Order, sign: Sign, result: Result) -> None:
        if not order.is_the_configs:
            message = result.message or next(iter(result.warnings), None)
            self._line_of(order, sign).add(sign, result.status.value, message)

    def forbidden(self, order: Order, why: str) -> None:
        for sign in order.signs:
            self._line_of(order, sign).add(sign, "forbidden", Cause.FORBIDDEN(why))

    def _line_of(self, order: Order, sign: Sign) -> _Line:
        lines, most = (
            (self._of_values, KEPT_OF_VALUES) if is_only_values(order) else (self._lines, KEPT)
        )
        if (line := lines.get(order.number)) is None:
            line = lines[order.number] = _Line(
                {
                    "at": order.at,
                    "who": order.user and order.who,
                    "source": order.source,
                    "target": order.target,
                    "name": sign.settings.name if order.target == sign.settings.id else None,
                    "parts": parts_of(order),
                }
            )
            if len(lines) > most:
                del lines[min(lines)]
        return line

    def lines(self, user: User) -> Iterator[dict[str, Any]]:
        """The newest first, as far as they are about the user's signs."""
        for _, line in sorted((self._lines | self._of_values).items(), reverse=True):
            statuses: dict[str, int] = {}
            first = None
            for (status, message), ids in line.signs.items():
                if count := len(ids if user.signs is None else user.signs.intersection(ids)):
                    statuses[status], first = statuses.get(status, 0) + count, first or message
            if statuses:
                yield line.about | {
                    "statuses": statuses,
                    "message": first,
                    "cause_kind": cause_of(first),
                }
