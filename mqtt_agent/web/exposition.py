"""The metrics in Prometheus's words, a few signs at a time.

A thread would not help: the loop would wait for the interpreter's lock after each socket's read.
"""

import asyncio
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple, TypeVar

from prometheus_client import Metric, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily

from .metrics import REPLY_SECONDS, OfASign, Snapshot

_Row = TypeVar("_Row")
_AT_ONCE = 200
_OF_THE_AGENT = {
    "broker_online": "1 while the agent works with its broker.",
    "state_saved": "0 while the state file cannot be saved.",
    "loop_lag_seconds": "The most by which the event loop was late in the last minute.",
    "journal_writable": "0 while the journal cannot be written.",
    "journal_lost_rows_total": "Rows that could not be written to the journal.",
}


def _online(signs: Sequence[OfASign]) -> Metric:
    family = GaugeMetricFamily("led_sign_online", "1 while the sign answers.", labels=["sign"])
    for sign in signs:
        family.add_metric([sign.name], sign.is_online)
    return family


def _disabled(signs: Sequence[OfASign]) -> Metric:
    words = "1 for a sign that the config disables."
    family = GaugeMetricFamily("led_sign_disabled", words, labels=["sign"])
    for sign in signs:
        if sign.is_disabled:
            family.add_metric([sign.name], 1)
    return family


def _results(signs: Sequence[OfASign]) -> Metric:
    labels = ["sign", "status"]
    family = CounterMetricFamily("led_sign_results", "Results of commands.", labels=labels)
    for sign in signs:
        for status, count in sign.tally.results.items():
            family.add_metric([sign.name, status], count)
    return family


def _ages(sources: Sequence[tuple[str, str, float]]) -> Metric:
    words = "Since a source's last value; +Inf while it has none."
    family = GaugeMetricFamily("led_sign_source_age_seconds", words, labels=["name", "sign"])
    for name, owner, age in sources:
        family.add_metric([name, owner], age)
    return family


def _reply_times(signs: Sequence[OfASign]) -> Metric:
    tallies = [sign.tally for sign in signs]
    counts = (sum(one.replies[at] for one in tallies) for at in range(len(REPLY_SECONDS) + 1))
    bounds = [*map(str, REPLY_SECONDS), "+Inf"]
    return HistogramMetricFamily(
        "led_sign_reply_seconds",
        "From a frame to its reply.",
        list(zip(bounds, accumulate(counts), strict=True)),
        sum(one.reply_seconds for one in tallies),
    )


class _Collector(NamedTuple):
    family: Metric

    def collect(self) -> list[Metric]:
        return [self.family]


def _lines_of(family: Metric) -> bytes:
    return generate_latest(_Collector(family))


def _in_parts(
    family_of: Callable[[Sequence[_Row]], Metric], rows: Sequence[_Row]
) -> Iterator[bytes]:
    yield (header := _lines_of(family_of([])))
    for at in range(0, len(rows), _AT_ONCE):
        yield _lines_of(family_of(rows[at : at + _AT_ONCE])).removeprefix(header)


def _parts_of(snapshot: Snapshot) -> Iterator[bytes]:
    for family_of in (_online, _disabled, _results):
        yield from _in_parts(family_of, snapshot.signs)
    yield _lines_of(_reply_times(snapshot.signs))
    yield from _in_parts(_ages, snapshot.ages)
    for name, value in snapshot.of_the_agent.items():
        if value is not None:
            kind = CounterMetricFamily if name.endswith("_total") else GaugeMetricFamily
            yield _lines_of(kind(f"led_sign_{name}", _OF_THE_AGENT[name], float(value)))


async def text_of(snapshot: Snapshot) -> bytes:
    parts = []
    for part in _parts_of(snapshot):
        parts.append(part)
        await asyncio.sleep(0)
    return b"".join(parts)
