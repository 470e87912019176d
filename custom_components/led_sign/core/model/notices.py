"""A table of notices: each row is a slide, and the whole is a `slides` command."""

import re
from collections.abc import Mapping
from datetime import date, datetime, time, timedelta
from typing import Any

from .calendar_words import date_or_moment
from .errors import InvalidInput
from .schema import slide
from .sheets import COLUMNS, read_sheet, sheet_text
from .values import validate
from .warnings import Warn

Cells = Mapping[str, str]
_OF_THE_WINDOW = ("from", "until", "days", "time")
_KOREAN_COLORS = {
    "red": "빨강 빨간 적",
    "green": "초록 녹 연두",
    "yellow": "노랑 노란 황",
    "blue": "파랑 파란 청",
    "magenta": "자홍 자주 보라 분홍",
    "cyan": "청록 하늘",
    "white": "하양 하얀 흰 백",
    "orange": "주황",
    "black": "검정 검은 흑",
}
_COLORS = {word: name for name, words in _KOREAN_COLORS.items() for word in words.split()}
_ALL_DAY = ("종일", "하루 종일", "24시간", "all day")
_SERIAL = re.compile(r"[4-7]\d{4}(\.\d+)?")  # a date that has lost its format in a spreadsheet
_FIRST_SERIAL = datetime(1899, 12, 30)


def _when(cell: str) -> date:
    if not _SERIAL.fullmatch(cell):
        return validate(date_or_moment, cell)
    moment = _FIRST_SERIAL + timedelta(minutes=round(float(cell) * 1440))
    return moment if "." in cell else moment.date()


def _dates(cells: Cells, mistakes: dict[str, InvalidInput]) -> dict[str, str]:
    found = {}
    for column in cells.keys() & {"from", "until"}:
        try:
            found[column] = _when(cells[column])
        except InvalidInput as error:
            mistakes[column] = error
    # Many programs write a date with a time of 0:00. That must not cut its last day off.
    midnights = [
        one.date() for one in found.values() if isinstance(one, datetime) and one.timetz() == time()
    ]
    if len(midnights) == len(found):
        found = dict(zip(found, midnights, strict=True))
    return {column: str(found[column]) for column in ("from", "until") if column in found}


def slide_of(
    cells: Cells, kept: Mapping[str, Any]
) -> tuple[dict[str, Any], dict[str, InvalidInput]]:
    """A row's keys, and its mistakes by column. `kept` are further keys that have no cell."""
    mistakes: dict[str, InvalidInput] = {}
    window = _dates(cells, mistakes) | {one: cells[one] for one in ("days", "time") if one in cells}
    if window.get("time", "").lower() in _ALL_DAY:
        del window["time"]
    keys: dict[str, Any] = {
        one: cells[one] for one in COLUMNS if one in cells and one not in _OF_THE_WINDOW
    }
    if "color" in keys:
        keys["color"] = _COLORS.get(keys["color"].removesuffix("색").strip(), keys["color"])
    if "text" not in keys and kept.keys().isdisjoint(("text", "rows")):
        mistakes["text"] = InvalidInput(None, "is empty")
    while True:  # the schema stops at the first mistake, so try again without it
        whole = {**keys, **({"during": window} if window else {}), **kept}
        try:
            validate(slide, whole)
        except InvalidInput as error:
            column = column_of(error.field)
            mistakes.setdefault(column, InvalidInput(None, error.cause))
            if column == "text" and keys.get("text") != "?" and "rows" not in kept:
                keys["text"] = "?"
            elif window.pop(column, None) is None and (
                column == "text" or keys.pop(column, None) is None
            ):
                return whole, mistakes
        else:
            return whole, mistakes


def column_of(field: str | None) -> str:
    """The column that a slide's field comes from. The text stands for all others."""
    return next((step for step in (field or "").split(".") if step in COLUMNS), "text")


def cells_of(keys: Mapping[str, Any]) -> tuple[dict[str, str], dict[str, Any]]:
    """The other way: a slide's cells, and those of its keys that no cell can hold."""
    cells, kept = {}, dict(keys)
    spans, during = kept.get("text", ()), kept.get("during")
    if len(spans) == 1 and spans[0].keys() == {"text"} and spans[0]["text"].strip():
        cells["text"] = kept.pop("text")[0]["text"]
    if isinstance(during, dict):
        for column, one in kept.pop("during").items():
            cells[column] = ",".join(one) if isinstance(one, list) else str(one)
    if (duration := kept.pop("duration", 5)) != 5:
        cells["duration"] = f"{duration:g}"
    return cells | {one: kept.pop(one) for one in ("color", "id") if one in kept}, kept


def table_command(table: bytes | str, warnings: list[str]) -> dict[str, Any]:
    """Raises InvalidInput for its first mistake, which it names by row and column."""
    sheet = read_sheet(sheet_text(table) if isinstance(table, bytes) else table)
    slides, ids = [], set()
    for place, row in enumerate(sheet.rows, 1):
        keys, mistakes = slide_of(row.cells, {})
        if (name := keys.get("id", str(place))) in ids:
            mistakes["id"] = InvalidInput(None, f"{name!r} is an earlier row's id, or its place")
        for column in (one for one in COLUMNS if one in mistakes):
            where = f"row {row.number}, column {sheet.headings.get(column, column)}"
            raise InvalidInput(where, mistakes[column].cause)
        slides.append(keys)
        ids.add(name)
    if sheet.left_out:
        warnings.append(Warn.OTHER_COLUMNS(columns=", ".join(sheet.left_out)))
    return {"slides": slides}
