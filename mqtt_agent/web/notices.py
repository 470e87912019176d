"""The clerk's table of notices, on its ways to and from the console."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from led_sign import InvalidInput, Sign
from led_sign.model import (
    COLUMNS,
    MAX_SLIDES,
    Warn,
    as_text_cell,
    cells_of,
    csv_of,
    kinds_of,
    parse_command,
    read_sheet,
    sheet_text,
    slide_of,
)


class Row(NamedTuple):
    cells: dict[str, str]
    kept: dict[str, Any]  # keys for which the table has no cell


def rows_in(given: object) -> list[Row]:
    if not isinstance(given, list) or len(given) > MAX_SLIDES:
        raise InvalidInput("rows", f"expected a list of up to {MAX_SLIDES}")
    rows = []
    for row in given:
        match row:
            case {"cells": dict(cells), "kept": dict(kept)}:
                texts = {one: str(cells[one]).strip() for one in COLUMNS if one in cells}
                rows.append(Row({one: text for one, text in texts.items() if text}, kept))
            case _:
                raise InvalidInput("rows", "each needs its cells")
    return rows


def _row_of(keys: Mapping[str, Any]) -> dict[str, Any]:
    cells, kept = cells_of(keys)
    if cells.get("id", "").isdecimal():  # it is named by its place, which the clerk may change
        del cells["id"]
    words = parse_command({"slide": keys}).slide if "text" not in cells else None
    return {"cells": cells, "kept": kept, "words": words and words.message.plain_text}


def revision_of(signs: list[Sign]) -> str:
    """It differs once any of them has another list."""
    return f"{hash(frozenset(sign.views.listing().list_mark() for sign in signs)):x}"


def is_in_force(keys: dict[str, Any], signs: list[Sign]) -> bool:
    """As it is when the answer to a save was lost."""
    mark = hash(parse_command(keys).slides)
    return all(sign.views.listing().list_mark() == mark for sign in signs)


def table_of(signs: list[Sign]) -> dict[str, Any]:
    """Where they differ, the longest."""
    listings = {(one := sign.views.listing()).list_mark(): one for sign in signs}
    rows = max((one.last_list() for one in listings.values()), key=len)
    return {
        "revision": revision_of(signs),
        "differs": len(listings) > 1,
        "rows": [_row_of(keys) for keys in rows],
    }


def pasted(body: bytes, *, is_a_file: bool) -> dict[str, Any]:
    sheet = read_sheet(sheet_text(body), needs_header=is_a_file)
    warnings = [Warn.OTHER_COLUMNS(columns=", ".join(sheet.left_out))] if sheet.left_out else []
    rows = [{"cells": row.cells, "kept": {}} for row in sheet.rows]
    return {"rows": rows, "warnings": warnings, "warning_kinds": kinds_of(warnings)}


def as_csv(rows: list[Row], *, in_korean: bool) -> str:
    def cell(row: Row, column: str) -> str:
        text = row.cells.get(column, "")
        is_plain = column not in ("text", "id") and text[:1].isdigit()  # a date may stay a date
        return text if is_plain else as_text_cell(text)

    header = [others[0] if in_korean and others else name for name, others in COLUMNS.items()]
    return csv_of([header, *([cell(row, column) for column in COLUMNS] for row in rows)])


def command_of(rows: list[Row]) -> dict[str, Any]:
    """Raises InvalidInput."""
    slides = []
    for place, row in enumerate(rows, 1):
        keys, mistakes = slide_of(*row)
        for column, error in mistakes.items():
            raise InvalidInput(f"row {place}, column {column}", error.cause)
        slides.append(keys)
    return {"slides": slides}
