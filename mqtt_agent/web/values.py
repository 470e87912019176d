"""Values and their sources, as the console lists them."""

import time
from collections.abc import Callable, Mapping
from itertools import islice
from typing import Any

from led_sign import Sign

from ..config.sources import Count, Feed
from ..sources.source import Source
from ..sources.table import Table

_MOST = 200


def _age(source: Source) -> int | None:
    return None if source.value is None else max(0, round(time.time() - source.fresh_at))


def values_of(
    table: Table, sample: Sign, states: Mapping[Sign, dict[str, Any]]
) -> list[dict[str, Any]]:
    """Those that a sign holds, shows or could show. It says where a group's others differ."""
    own, held, shown = (
        states[sample]["values"],
        sample.views.held_values(),
        sample.views.value_names(),
    )
    others = [state["values"] for state in states.values() if state["values"] != own]
    names = dict.fromkeys(
        (*sorted(shown.union(own, *others))[:_MOST], *islice(table.of(sample), _MOST))
    )

    def row(name: str) -> dict[str, Any]:
        value, age = held.get(name) or (None, None)
        if (source := table.find(sample, name)) and sample not in source.holders:
            value, age = source.value, _age(source)
        differs = any(values.get(name) != own.get(name) for values in others)
        return {
            "name": name,
            "value": value,
            "age": age,
            "shown": name in shown,
            "differs": differs,
        }

    return [row(name) for name in names]


def _origin(source: Source) -> tuple[str, str]:
    if isinstance(spec := source.spec, Count):
        return "count", " ".join(f"{'+' if s.by > 0 else '-'}{s.topic}" for s in spec.steps)
    return ("topic", spec.topic) if isinstance(spec, Feed) else ("url", spec.request.place)


def sources_of(
    table: Table,
    signs: Mapping[str, Sign],
    search: str,
    may: Callable[[dict[str, Any], list[Sign]], bool],
) -> dict[str, Any]:
    """Those that are in trouble come first."""
    mine = (one for one in table if one.owner is None or one.owner in signs)
    found = [
        one for one in mine if search.casefold() in f"{one.title} {_origin(one)[1]}".casefold()
    ]
    found.sort(key=lambda source: not source.is_troubled)

    def row(source: Source) -> dict[str, Any]:
        kind, origin = _origin(source)
        takers = (name for name, sign in signs.items() if table.find(sign, source.name) is source)
        taker = source.owner or next(takers, None)
        correction = {"values": {source.name: None}}
        return {
            "name": source.name,
            "owner": source.owner and signs[source.owner].settings.name,
            "kind": kind,
            "origin": origin,
            "value": source.value,
            "age": _age(source),
            "trouble": source.trouble,
            "is_troubled": source.is_troubled,
            "sign": taker,
            "may_correct": kind == "count" and bool(taker and may(correction, [signs[taker]])),
        }

    return {"count": len(found), "sources": [row(source) for source in found[:_MOST]]}
