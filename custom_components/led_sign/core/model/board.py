"""What a board has told of itself."""

from enum import StrEnum
from typing import NamedTuple


class Generation(StrEnum):
    OLD = "old"  # V6 to V8, until 2022
    CURRENT = "current"  # V2 and up, from 2024: the numbers began anew


class Board(NamedTuple):
    """None is not known."""

    model: str | None = None
    firmware: str | None = None
    generation: Generation | None = None
    width: int | None = None  # pixels
    height: int | None = None
    colors: str | None = None
    arrangement: int | None = None  # how its modules are chained
    auto_brightness: bool | None = None
    sections_apart: bool | None = None  # each runs a cycle of its own
    sections: int = 4  # unless it tells of fewer
