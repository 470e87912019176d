"""The journal's file. All of this blocks, so it belongs on a thread."""

import json
import os
import sqlite3
import time
from collections.abc import Collection
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

from ..config.journal import JournalSettings

VERSION = 1
MICROSECONDS = 10**6
_LOCK_PATIENCE = 0.5  # seconds
_PRUNED_AT_ONCE = 20_000
_TABLES = f"""
PRAGMA auto_vacuum = INCREMENTAL;
BEGIN;
CREATE TABLE rows (
    id INTEGER PRIMARY KEY,
    sign TEXT, kind TEXT NOT NULL, who TEXT, source TEXT, status TEXT, what TEXT
);
CREATE INDEX by_sign ON rows (sign);
PRAGMA user_version = {VERSION};
COMMIT;
"""
# One statement for all: after each, this thread would have to wait for the busy loop.
_ADD = f"""
INSERT OR REPLACE INTO rows
SELECT {", ".join(f"json_extract(value, '$[{at}]')" for at in range(7))} FROM json_each(?)
"""


class Row(NamedTuple):
    id: int  # its Unix time in microseconds, so that rows are in the order of their times
    sign: str | None
    kind: str
    who: str | None
    source: str | None
    status: str | None
    what: str


class Search(NamedTuple):
    signs: Collection[str] | None = None
    kind: str | None = None
    who: str | None = None
    since: int = 0  # these two are ids
    before: int = 2**62
    limit: int = 200


def _open(path: Path, mode: str) -> sqlite3.Connection:
    """Raises sqlite3.Error."""
    uri = f"{path.absolute().as_uri()}?mode={mode}"
    connection = sqlite3.connect(uri, timeout=_LOCK_PATIENCE, isolation_level=None, uri=True)
    connection.text_factory = lambda data: data.decode(errors="replace")
    try:
        if _number(connection, "user_version") > VERSION:
            raise sqlite3.OperationalError("it was written by a newer release")
    except sqlite3.Error:
        connection.close()
        raise
    return connection


def _number(connection: sqlite3.Connection, pragma: str) -> int:
    return int(connection.execute(f"PRAGMA {pragma}").fetchone()[0])


def is_damage(error: Exception) -> bool:
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    return code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


def find(path: Path, search: Search) -> list[Row]:
    """The newest first. Raises sqlite3.Error."""
    tests: dict[str, object] = {"id >= ?": search.since, "id < ?": search.before}
    tests |= {f"{key} = ?": one for key, one in (("kind", search.kind), ("who", search.who)) if one}
    if (signs := search.signs) is not None:
        if len(signs) == 1:
            tests["sign = ?"] = min(signs)
        else:
            tests["sign IN (SELECT value FROM json_each(?))"] = json.dumps(list(signs))
    if not path.exists():
        return []
    with closing(_open(path, "ro")) as connection:
        if not _number(connection, "user_version"):  # it is just being made
            return []
        query = f"SELECT * FROM rows WHERE {' AND '.join(tests)} ORDER BY id DESC LIMIT ?"
        return [Row(*row) for row in connection.execute(query, [*tests.values(), search.limit])]


class Database:
    """For writing. Its methods raise sqlite3.Error or OSError, and then it opens anew."""

    def __init__(self) -> None:
        self._connection: sqlite3.Connection | None = None
        self._opened: tuple[Path, int] | None = None

    def _connected(self, path: Path) -> sqlite3.Connection:
        with suppress(FileNotFoundError):  # someone may have moved it away
            if self._connection and self._opened == (path, path.stat().st_ino):
                return self._connection
        self.close()
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            _remove_its_log(path)
            os.close(os.open(path, os.O_CREAT | os.O_WRONLY, 0o600))  # texts may be private
        self._connection = connection = _open(path, "rw")
        if not _number(connection, "user_version"):
            connection.executescript(_TABLES)
        connection.executescript(
            "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA secure_delete = ON;"
            "PRAGMA journal_size_limit = 1000000;"
        )
        self._opened = path, path.stat().st_ino
        return connection

    def add(self, path: Path, rows: list[Row]) -> None:
        """A row replaces the one with its id."""
        self._connected(path).execute(_ADD, [json.dumps(rows)])

    def prune(self, settings: JournalSettings) -> bool:
        """Some of the rows that are too old, or too many. Returns whether more may have to go."""
        connection = self._connected(settings.file)
        pages = _number(connection, "page_count") - _number(connection, "freelist_count")
        size = _number(connection, "page_size")
        most, before = _PRUNED_AT_ONCE, int((time.time() - settings.keep) * MICROSECONDS)
        if (excess := pages * size - settings.max_size) > 0:
            most, before = min(most, 20 + excess // 500), Search().before
        oldest = "SELECT id FROM rows WHERE id < ? ORDER BY id LIMIT ?"
        gone = connection.execute(
            f"DELETE FROM rows WHERE id IN ({oldest})", [before, most]
        ).rowcount
        if _number(connection, "page_count") * size > settings.max_size:
            connection.executescript("PRAGMA incremental_vacuum(2000)")
        return gone == most

    def set_aside(self, path: Path) -> Path:
        self.close()
        aside = path.replace(path.with_name(f"{path.name}.damaged"))
        _remove_its_log(path)
        return aside

    def close(self) -> None:
        connection, self._connection, self._opened = self._connection, None, None
        if connection:
            with suppress(sqlite3.Error):
                connection.close()


def _remove_its_log(path: Path) -> None:
    for ending in ("-wal", "-shm"):
        path.with_name(path.name + ending).unlink(missing_ok=True)
