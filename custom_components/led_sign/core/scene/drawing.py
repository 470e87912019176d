"""A message with its values and clock fields filled in, as of one moment."""

import math
from collections import Counter
from collections.abc import Collection
from datetime import datetime
from decimal import Decimal
from functools import cached_property

from ..model.commands import Message
from ..model.spans import Reading, Rule, Scalar, Span, Term, Value
from ..model.vocabulary import FIELDS
from .numbers import number_of
from .readout import (
    CLOCK_FIELDS,
    Readout,
    as_its_parts_say,
    as_its_source_says,
    clock_field,
    matches,
    read_out,
    says_nothing,
    word_of,
)
from .values import Held, Values

_MISSING = "--"
_TICKING = "--:--"
_CAPTIONS = {"year": "YY", "month": "MM", "month_name": "Mon", "day": "DD", "weekday": "Day"}
_CAPTIONS |= {"hour": "hh", "hour_12": "hh", "minute": "mm", "second": "ss", "am_pm": "AM/PM"}
_CAPTIONS |= {"weekday_korean": "요일", "am_pm_korean": "오전/오후"}
_NO_RULE, _IS_MISSING = -1, -2


def _shown_as(text: str, span: Span) -> Span:
    return Span(text, None, None, span.color, span.background, span.font_group)


def _first_match(rules: tuple[Rule, ...], value: Scalar | Decimal, readout: Readout) -> int:
    for number, rule in enumerate(rules):
        if matches(rule, value, readout):
            return number
    return _NO_RULE


class Drawing:
    """`without` names values that are to count as missing."""

    def __init__(
        self,
        message: Message,
        values: Values,
        moments: tuple[float, datetime],
        board_has_fields: bool,
        without: Collection[str] = (),
    ) -> None:
        self.changes_in = math.inf  # seconds until time alone changes it
        self.ticks = False  # every second
        self.unreadable: list[str] = []  # the names of values that are not what their spans need
        self.lengths: Counter[str] = Counter()  # the characters that each would save by going
        self._values, self._without = values, without
        self._scene_time, self._now = moments
        self._board_has_fields = board_has_fields
        self._cases: list[int] = []
        self._words: list[str] = []
        self._written = message
        self.message = message.with_spans(self._span)

    @cached_property
    def text(self) -> str:
        """For `state`, which no tick may change."""
        words = iter(self._words)
        return self._written.with_spans(lambda _: Span(next(words))).plain_text

    @cached_property
    def caption(self) -> str:
        """The same for people, who would take a clock's dashes for a missing value."""
        words = iter(self._words)

        def told(span: Span) -> Span:
            word = next(words)
            return Span("m:ss" if word == _TICKING else _CAPTIONS.get(span.field or "", word))

        return self._written.with_spans(told).plain_text

    @property
    def cases(self) -> tuple[int, ...]:
        """For each value, which rule it has met, or that it is missing."""
        return tuple(self._cases)

    def _note(self, readout: Readout) -> None:
        self.changes_in = min(self.changes_in, readout.changes_in)
        self.ticks |= readout.ticks

    def _span(self, span: Span) -> Span:
        if span.value:
            return self._value(span, span.value)
        number, dashes = FIELDS[str(span.field)]
        self._words.append(dashes)
        if span.field not in CLOCK_FIELDS:
            return span
        self._note(readout := clock_field(str(span.field), self._now))  # the preview ticks too
        return span if self._board_has_fields and number else _shown_as(readout.text, span)

    def _fresh(self, name: str, how: Value) -> Held | Reading | None:
        found = None if name in self._without else self._values.find(name)
        if found is None or not how.stale_after:
            return found
        if isinstance(found, Reading):
            age = self._now.timestamp() - found.reported_at
        else:
            age = self._scene_time - found.set_at
        if age >= how.stale_after:
            return None
        self.changes_in = min(self.changes_in, how.stale_after - age)
        return found

    def _note_unreadable(self, name: str | None, value: Scalar | Decimal | None) -> None:
        if name and value not in (None, "") and not says_nothing(value):
            self.unreadable.append(name)

    def _number(self, term: Term, how: Value, readings: list[Reading]) -> Decimal | None:
        """Of a name or a number. A name's reading is added to `readings`."""
        if not isinstance(term, str):
            return number_of(term)
        if (found := self._fresh(term, how)) is None or (value := found.value) is None:
            return None
        if isinstance(found, Reading):
            readings.append(found)
            value = value if found.seconds is None else found.seconds
        if (number := number_of(value)) is None:
            self._note_unreadable(term, value)
        return number

    def _worked_out(self, how: Value) -> tuple[Decimal | None, Value]:
        """A sum or a share, and how to show it."""
        total, readings = Decimal(0), list[Reading]()
        for term in how.sum or (str(how.name),):
            is_less = how.sum and isinstance(term, str) and term.startswith("-")
            if (part := self._number(str(term)[1:] if is_less else term, how, readings)) is None:
                return None, how
            total += -part if is_less else part
        if how.of is None:
            return total, as_its_parts_say(readings, how)
        whole, unit = self._number(how.of, how, readings), "%" if how.unit is None else how.unit
        share = 100 * total / whole if whole else None
        return share, how._replace(decimals=how.decimals or 0, unit=unit)

    def _look_up(self, how: Value) -> tuple[Scalar | Decimal | None, Value, str | None]:
        """The value, how to show it, and its source's word for it."""
        if how.name is None or how.of is not None:
            return *self._worked_out(how), None
        found = self._fresh(how.name, how)
        if isinstance(found, Reading):
            return *as_its_source_says(found, how), word_of(found, how)
        return found.value if found else None, how, None

    def _value(self, span: Span, how: Value) -> Span:
        value, how, word = self._look_up(how)
        missing = _MISSING if how.missing is None else how.missing
        if value is None or (readout := read_out(value, how, self._now)) is None:
            self._note_unreadable(how.name, value)
            self._cases.append(_IS_MISSING)
            self._words.append(missing)
            return _shown_as(missing, span)
        self._note(readout)
        rules = how.when or ()
        case = _first_match(rules, value, readout)
        self._cases.append(case)
        text = word or readout.text + (how.unit or "")
        if case != _NO_RULE:
            rule = rules[case]
            text = text if rule.text is None else rule.text
            span = span._replace(
                color=rule.color or span.color, background=rule.background or span.background
            )
        self._words.append(_TICKING if how.kind in ("countdown", "elapsed") else text)
        for name in how.names[:1]:
            self.lengths[name] += len(text) - len(missing)
        if how.kind != "bar" or readout.number is None or (case != _NO_RULE and rules[case].text):
            return _shown_as(text, span)
        low, high = how.range or (0, 100)
        return span._replace(
            value=None, share=min(max((float(readout.number) - low) / (high - low), 0), 1)
        )
