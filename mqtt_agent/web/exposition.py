"""The metrics in Prometheus's words. This runs on a thread, as a large site's take a while."""

from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from prometheus_client import Metric, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily

from .metrics import REPLY_SECONDS, Snapshot

_OF_THE_AGENT = {
    "broker_online": "1 while the agent works with its broker.",
    "state_saved": "0 while the state file cannot be saved.",
    "loop_lag_seconds": "The most by which the event loop was late in the last minute.",
    "journal_writable": "0 while the journal cannot be written.",
    "journal_lost_rows_total": "Rows that could not be written to the journal.",
}


class _Collector(NamedTuple):
    snapshot: Snapshot

    def collect(self) -> Iterator[Metric]:
        yield from self._of_signs()
        yield self._reply_times()
        ages = GaugeMetricFamily(
            "led_sign_source_age_seconds",
            "Since a source's last value; +Inf while it has none.",
            labels=["name", "sign"],
        )
        for name, owner, age in self.snapshot.ages:
            ages.add_metric([name, owner], age)
        yield ages
        for name, value in self.snapshot.of_the_agent.items():
            if value is not None:
                kind = CounterMetricFamily if name.endswith("_total") else GaugeMetricFamily
                yield kind(f"led_sign_{name}", _OF_THE_AGENT[name], float(value))

    def _of_signs(self) -> Iterator[Metric]:
        online = GaugeMetricFamily("led_sign_online", "1 while the sign answers.", labels=["sign"])
        disabled = GaugeMetricFamily(
            "led_sign_disabled", "1 for a sign that the config disables.", labels=["sign"]
        )
        results = CounterMetricFamily(
            "led_sign_results", "Results of commands.", labels=["sign", "status"]
        )
        for name, is_online, is_disabled, tally in self.snapshot.signs:
            online.add_metric([name], is_online)
            if is_disabled:
                disabled.add_metric([name], 1)
            for status, count in tally.results.copy().items():
                results.add_metric([name, status], count)
        yield from (online, disabled, results)

    def _reply_times(self) -> Metric:
        tallies = [tally for *_, tally in self.snapshot.signs]
        counts = (sum(one.replies[at] for one in tallies) for at in range(len(REPLY_SECONDS) + 1))
        bounds = [*map(str, REPLY_SECONDS), "+Inf"]
        return HistogramMetricFamily(
            "led_sign_reply_seconds",
            "From a frame to its reply.",
            list(zip(bounds, accumulate(counts), strict=True)),
            sum(one.reply_seconds for one in tallies),
        )


def text_of(snapshot: Snapshot) -> bytes:
    return generate_latest(_Collector(snapshot))
