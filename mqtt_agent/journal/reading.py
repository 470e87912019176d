"""The journal as people ask for it, and as they get it."""

import re
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from led_sign.model import (
    Settings,
    as_text_cell,
    choice,
    csv_of,
    date_or_moment,
    integer,
    label,
    record,
    validate,
)
from led_sign.scene import Calendar

from .database import MICROSECONDS, Row, Search, find

KINDS = ("command", "relay", "shown", "ended", "offline", "online", "agent")
COLUMNS = ("at", "sign", "kind", "who", "source", "status", "what")
_EPOCH = datetime.fromtimestamp(0, UTC)
_PAGE = 1000
_keys = record(
    {
        "sign": label,
        "kind": choice(KINDS),
        "who": label,
        "from": date_or_moment,
        "until": date_or_moment,
        "before": integer(0, 2**53),
        "limit": integer(1, _PAGE),
    }
)


def _unspoilt(key: str, value: str) -> str:
    """In a URL, the plus of an offset becomes a blank."""
    return (
        re.sub(r"(:\d\d(?:\.\d+)?) (\d\d:\d\d)$", r"\1+\2", value)
        if key in ("from", "until")
        else value
    )


class Reader:
    """Its days and times are in the signs' zone if they all have one, and else in the host's."""

    def __init__(self, path: Path, signs: Mapping[str, Settings]) -> None:
        zones = {sign.timezone for sign in signs.values()}
        self._path, self._calendar = path, Calendar(zones.pop() if len(zones) == 1 else None, None)

    def search_of(self, given: Mapping[str, str], only: frozenset[str] | None = None) -> Search:
        """`only` are the signs of which the asker may know. Raises InvalidInput."""
        keys = validate(_keys, {key: _unspoilt(key, one) for key, one in given.items() if one})
        search = Search(
            only, keys.get("kind"), keys.get("who"), limit=keys.get("limit", Search().limit)
        )
        if sign := keys.get("sign"):
            search = search._replace(signs=[sign] if only is None or sign in only else [])
        ends = [keys.get("before", search.before)]
        if "until" in keys:
            ends.append(self._id_at(keys["until"], later_by=1))
        since = self._id_at(keys["from"], later_by=0) if "from" in keys else 0
        return search._replace(since=since, before=min(ends))

    def _id_at(self, when: Any, later_by: int) -> int:
        """A date counts whole."""
        calendar = self._calendar
        moment = (
            calendar.unix(when)
            if isinstance(when, datetime)
            else calendar.at(when + timedelta(later_by), 0)
        )
        return round(moment * MICROSECONDS)

    def page(self, search: Search) -> list[dict[str, Any]]:
        """This and the next block. They raise sqlite3.Error."""
        return [{"at": self._moment_of(row), **row._asdict()} for row in find(self._path, search)]

    def as_csv(self, search: Search, *, is_whole: bool) -> Iterator[bytes]:
        """In pieces. Excel takes a file for UTF-8 only by its mark."""
        lines, mark = [list(COLUMNS)], "\ufeff"
        while True:
            rows = self.page(search._replace(limit=_PAGE) if is_whole else search)
            lines += ([as_text_cell(row[key] or "") for key in COLUMNS] for row in rows)
            yield (mark + csv_of(lines)).encode()
            if len(rows) < _PAGE or not is_whole:
                return
            lines, mark, search = [], "", search._replace(before=rows[-1]["id"])

    def _moment_of(self, row: Row) -> str:
        moment = (_EPOCH + timedelta(microseconds=row.id)).astimezone(self._calendar.zone)
        return moment.isoformat(timespec="milliseconds")
