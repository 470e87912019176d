"""The config's `journal`."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from led_sign.model import InvalidInput, matching, record, seconds, switch, takes, wrong

from . import fields
from .files import path_of

_DAY = 86400
_UNITS = {"kb": 10**3, "mb": 10**6, "gb": 10**9, "kib": 2**10, "mib": 2**20, "gib": 2**30}
_SIZE = r"\s*(\d{1,15}(?:\.\d{1,6})?) ?([KkMmGg][Ii]?[Bb])?\s*"


@dataclass(frozen=True, kw_only=True)
class JournalSettings:
    file: Path
    keep: float = 400 * _DAY
    max_size: int = 10**9


@takes({"type": "integer", "minimum": 10**5}, matching(_SIZE))
def _size(value: Any) -> int:
    found = re.fullmatch(_SIZE, str(value))
    size = int(float(found[1]) * _UNITS.get((found[2] or "").lower(), 1)) if found else 0
    if size < 10**5:
        raise wrong("a size of at least 100 kB, such as 500 MB", value)
    return size


_keys = record({"file": fields.file_name, "keep": seconds(3600, 36500 * _DAY), "max_size": _size})


@takes(switch, _keys)
def journal_keys(value: Any) -> dict[str, Any] | None:
    if isinstance(value, dict):
        return _keys(fields.given(value))
    return {} if switch(value) else None


def build_journal(keys: dict[str, Any], folder: Path, state_file: Path) -> JournalSettings:
    name = keys.pop("file", None)
    file = path_of("journal.file", name, folder) if name else state_file.with_name("journal.db")
    if file == state_file:
        raise InvalidInput("journal.file", "is the state file")
    return JournalSettings(file=file, **keys)
