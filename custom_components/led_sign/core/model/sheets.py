"""A table as spreadsheets save it, or put it on the clipboard: from bytes to rows of cells."""

import codecs
import csv
import io
import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from .commands import MAX_SLIDES
from .errors import InvalidInput

# Each column by its name, with the other headings that it may have.
COLUMNS = {
    "text": ("문구", "내용"),
    "from": ("시작", "시작일", "시작일자", "시작일시", "시작날짜"),
    "until": ("종료", "종료일", "종료일자", "종료일시", "종료날짜"),
    "days": ("요일",),
    "time": ("시간",),
    "color": ("색상", "colour"),
    "duration": (),
    "id": (),
}
_BY_HEADING = {one: name for name, others in COLUMNS.items() for one in (name, *others)}
_SEPARATORS = "\t,;|"
_HEADER_WITHIN = 20  # rows, since a title may stand above it
_NOT_TEXT = {b"PK\x03\x04": "a workbook", b"\xd0\xcf\x11\xe0": "a workbook", b"%PDF": "a PDF"}
# A spreadsheet would take these for a formula, a number, a date or a truth.
_NOT_KEPT_AS_TEXT = re.compile(r"\s*[=+\-@\t\r'].*|[\d\s.,:/%eE+-]+|true|false", re.DOTALL | re.I)


class Row(NamedTuple):
    number: int  # as the spreadsheet has it
    cells: dict[str, str]  # by column, without the empty ones


class Sheet(NamedTuple):
    rows: list[Row]
    headings: dict[str, str]  # by column, as they were written
    left_out: list[str]  # the headings of other columns


def as_text_cell(text: str) -> str:
    """For a CSV file. `read_sheet` takes the apostrophe off again."""
    return f"'{text}" if _NOT_KEPT_AS_TEXT.fullmatch(text) else text


def csv_of(rows: list[list[str]]) -> str:
    csv.writer(text := io.StringIO()).writerows(rows)
    return text.getvalue()


def sheet_text(data: bytes) -> str:
    for start, what in _NOT_TEXT.items():
        if data.startswith(start):
            raise InvalidInput(
                "table", f"is {what}; save it as CSV, or copy its cells and paste them"
            )
    encodings = ["utf-8-sig", "cp949"]
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif b"\0" in data.rstrip(b"\0"):
        encodings = ["utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"]
    for encoding in encodings:
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    raise InvalidInput("table", "is not text in UTF-8, UTF-16 or CP949")


def _records(text: str, separator: str, *, strict: bool) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=separator, strict=strict, skipinitialspace=True)


def _column_of(heading: str) -> str | None:
    return _BY_HEADING.get(re.sub(r"\s|\(.*\)|\*", "", heading).lower())


def _find_header(text: str) -> tuple[str, int] | None:
    """The separator and the row that give the text's heading, and the most others."""
    best, found = 0, None
    for separator in _SEPARATORS:
        for number, cells in zip(
            range(_HEADER_WITHIN), _records(text, separator, strict=False), strict=False
        ):
            columns = set(map(_column_of, cells)) - {None}
            if "text" in columns and (score := 100 * len(columns) + len(cells)) > best:
                best, found = score, (separator, number)
    return found


def _all_records(text: str, separator: str) -> list[list[str]]:
    records: list[list[str]] = []
    try:
        records.extend(_records(text, separator, strict=True))
    except csv.Error:
        if separator != "\t":
            why = "has a quotation mark that is not closed, or not doubled"
            raise InvalidInput(f"row {len(records) + 1}", why) from None
        return [
            line.split("\t") for line in re.split("\r\n?|\n", text)
        ]  # a clipboard leaves them bare
    return records


def _headings(header: list[str]) -> dict[str, str]:
    headings: dict[str, str] = {}
    for heading in header:
        if (column := _column_of(heading)) in headings:
            raise InvalidInput(
                "table", f"has both {headings[column]} and {heading.strip()}; keep one"
            )
        if column:
            headings[column] = heading.strip()
    return headings


def _cell(text: str) -> str:
    text = re.sub("\r\n?", "\n", text).strip()
    return text[1:] if text.startswith("'") and _NOT_KEPT_AS_TEXT.fullmatch(text[1:]) else text


def read_sheet(text: str, *, needs_header: bool = True) -> Sheet:
    """Without a header, the cells are parted by tabs and in the order of COLUMNS."""
    text = re.sub(r"\A\"?sep=.\"?\r?\n", "", text.removeprefix("\ufeff").rstrip("\0\x1a"))
    text = unicodedata.normalize("NFC", text)  # a Mac may take Hangul apart
    text = re.sub(r"(?s)\A```\w*\r?\n(.*)```\s*\Z", r"\1", text)  # as copied from a chat
    try:
        found = _find_header(text)
    except csv.Error:
        raise InvalidInput("table", "has a cell that is far too long") from None
    if not found and needs_header:
        raise InvalidInput("table", "has no row of headings with text, 문구 or 내용 in it")
    separator, top = found or ("\t", -1)
    records = _all_records(text, separator)
    header = records[top] if found else list(COLUMNS)
    columns, rows = list(map(_column_of, header)), []
    for number, cells in enumerate(records[top + 1 :], top + 2):
        if any(map(str.strip, cells[len(header) :])):
            why = f"has more cells than the header; put a text that has {separator!r} in quotes"
            raise InvalidInput(f"row {number}", why)
        pairs = zip(columns, map(_cell, cells), strict=False)
        if known := {column: cell for column, cell in pairs if column and cell}:
            rows.append(Row(number, known))
    if not rows:
        raise InvalidInput("table", "has no rows")
    if len(rows) > MAX_SLIDES:
        raise InvalidInput("table", f"has {len(rows)} rows; a sign holds {MAX_SLIDES}")
    others = [one.strip()[:40] for one in header if one.strip() and not _column_of(one)]
    return Sheet(rows, _headings(header), others)
