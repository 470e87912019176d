"""Listens to the dispatcher and to the signs, and makes the journal's rows."""

import re
from collections.abc import Mapping
from functools import lru_cache

from led_sign import Result, Sign, Status
from led_sign.model import SUCCESSFUL, Outcome, Output, output_key, request_id_of
from led_sign.scene import Entry

from ..dispatch.dispatcher import Observer, Order
from ..dispatch.parts import is_only_values, parts_of
from ..dispatch.roster import Listener
from .database import Row
from .writer import Writer

_OF_A_RELAY = re.compile(r"(relay|pulse)_\d")


@lru_cache(maxsize=8)  # once for all the signs of a group
def _subjects(order: Order) -> list[tuple[str | None, str]]:
    """The words of its rows, each with its key if it is a relay's."""
    request_id = request_id_of(order.keys)
    note = "" if request_id is None else f" (request {request_id})"
    parts = [(key, f"{key}: {words}" if words else key) for key, words in parts_of(order)]
    relays = [(key, words + note) for key, words in parts if _OF_A_RELAY.fullmatch(key)]
    return [(None, "; ".join(words for _, words in parts) + note), *relays]


def _cause_of(result: Result) -> str:
    field, message = result.field or "", result.message or ""
    return message if message.startswith(field) else f"{field}: {message}"


def _same(one: Entry, other: Entry) -> bool:
    """Whether both were written alike."""
    return one is other or (one.key, one.message) == (other.key, other.message)


def _in_words(entry: Entry) -> str:
    kind = {"text": f"text {entry.section}" if entry.section else "text", "base": "base_text"}.get(
        entry.key[0]
    )
    return f"{kind or f'{entry.key[0]} {entry.id}'}: {entry.caption}"


class Recorder(Observer, Listener):
    hears_switches = True

    def __init__(self, writer: Writer) -> None:
        self.writer = writer
        self._unanswered: dict[tuple[int, Sign], list[tuple[str | None, Row]]] = {}
        self._up: dict[str, list[tuple[Entry, str]]] = {}  # by sign, those that have a `shown`
        self._away: set[str] = set()

    def note(
        self,
        sign: str | None,
        kind: str,
        what: str,
        status: str | None = None,
        source: str | None = None,
    ) -> None:
        self.writer.put(Row(self.writer.new_id(), sign, kind, None, source, status, what))

    # Commands.

    def _rows_of(self, order: Order, sign: Sign) -> list[tuple[str | None, Row]]:
        """Until its result replaces that, each says what is true if we are killed."""
        known = sign.settings.id, order.who, order.source
        return [
            (
                key,
                Row(
                    self.writer.new_id(),
                    known[0],
                    "relay" if key else "command",
                    *known[1:],
                    Status.UNCONFIRMED,
                    what,
                ),
            )
            for key, what in _subjects(order)
        ]

    def submitted(self, order: Order) -> None:
        for sign in () if is_only_values(order) else order.signs:
            rows = self._unanswered[order.number, sign] = self._rows_of(order, sign)
            for _, row in rows:
                self.writer.put(row)

    def answered(self, order: Order, sign: Sign, result: Result) -> None:
        if is_only_values(order):
            return
        for key, row in self._unanswered.pop((order.number, sign), None) or self._rows_of(
            order, sign
        ):
            status = (result.results or {}).get(key or "", result.status)
            is_its_cause = status not in SUCCESSFUL and status is result.status
            why = _cause_of(result) if is_its_cause else ""
            self.writer.put(
                row._replace(status=status, what=" - ".join(filter(None, (row.what, why))))
            )

    def forbidden(self, order: Order, why: str) -> None:
        for sign in () if is_only_values(order) else order.signs:
            for _, row in self._rows_of(order, sign):
                self.writer.put(row._replace(status="forbidden", what=f"{row.what} - {why}"))

    # What the signs do.

    def switched(
        self, sign: Sign, outputs: Mapping[int, Output], why: str, outcome: Outcome
    ) -> None:
        for number, output in sorted(outputs.items()):
            what = f"{output_key(number, output)}: {output}"
            self.note(sign.settings.id, "relay", what, outcome.status, why)

    def changed(self, sign: Sign) -> None:
        name = sign.settings.id
        if sign.is_away and name not in self._away:
            self._away.add(name)
            self.note(name, "offline", str(sign.failure))
        elif sign.online and name in self._away:
            self._away.remove(name)
            self.note(name, "online", "it answers again")
        if sign.online:
            self._follow_messages(sign)

    def _follow_messages(self, sign: Sign) -> None:
        name, up = sign.settings.id, []
        standing: dict[object, list[Entry]] = {}
        for entry in sign.views.standing():
            standing.setdefault(entry.key, []).append(entry)
        for entry, words in self._up.get(name, ()):
            if same := next(
                (one for one in standing.get(entry.key, ()) if _same(one, entry)), None
            ):
                up.append((same, words))
            else:
                self.note(name, "ended", words)
        for entry in sign.views.confirmed():
            if not any(_same(entry, other) for other, _ in up):
                up.append((entry, words := _in_words(entry)))
                self.note(name, "shown", words, Status.OK if sign.driver.replies else Status.SENT)
        self._up[name] = up

    def removed(self, sign: Sign, *, for_good: bool) -> None:
        if for_good:
            self._up.pop(sign.settings.id, None)
            self._away.discard(sign.settings.id)
