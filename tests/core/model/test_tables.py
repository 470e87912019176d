"""A table of notices, saved in each way that people save one."""

import csv
import io
import unicodedata
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from led_sign import InvalidInput
from led_sign.model import as_text_cell, csv_of, parse_command, read_sheet, table_command

ROWS = [
    ["문구", "시작", "종료", "요일", "시간", "색상"],
    ["승강기 점검", "2027. 1. 4.", "2027. 1. 8.", "평일", "09:00~18:00", "빨강"],
    ['"단수", 1;2동\n양해 바랍니다', "", "2027-01-15", "토,일", "", ""],
]
WINDOW = {"from": "2027-01-04", "until": "2027-01-08", "days": "workdays", "time": "09:00-18:00"}
SLIDES = parse_command(
    {
        "slides": [
            {"text": "승강기 점검", "color": "red", "during": WINDOW},
            {"text": ROWS[2][0], "during": {"until": "2027-01-15", "days": "sat,sun"}},
        ]
    }
).slides
ENCODINGS = ["cp949", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"]


def saved(rows, separator=",", end="\r\n", **how):
    csv.writer(text := io.StringIO(), delimiter=separator, lineterminator=end, **how).writerows(
        rows
    )
    return text.getvalue()


def meaning(slides):
    return [(one.id, one.message, one.during and one.during.windows) for one in slides]


def read(table, warnings=None):
    return meaning(parse_command(table_command(table, [] if warnings is None else warnings)).slides)


def test_every_encoding_separator_line_end_and_quoting_gives_the_same_slides():
    quotings = csv.QUOTE_MINIMAL, csv.QUOTE_ALL
    for encoding, separator, end, how in product(ENCODINGS, ",;\t|", ("\r\n", "\n"), quotings):
        assert read(saved(ROWS, separator, end, quoting=how).encode(encoding)) == meaning(SLIDES)


@pytest.mark.parametrize(
    "text",
    [
        saved([["1월 공지", "", ""], [], *ROWS]),
        saved([ROWS[0], [""] * 6, ROWS[1], [], ROWS[2], [""] * 6, [" "]]),
        saved([["", *row, "", ""] for row in ROWS]),
        saved([row[::-1] for row in ROWS]),
        saved([[" Text ", "FROM", "종료일", "요일 (선택)", "Time", "Colour"], *ROWS[1:]]),
        saved([["내용", "시작 날짜", "종료일자", *ROWS[0][3:]], *ROWS[1:]]),
        "sep=;\r\n" + saved(ROWS, ";"),
        saved(ROWS).replace("\r\n", "\r"),
        saved(ROWS).rstrip() + "\x1a",
        unicodedata.normalize("NFD", saved(ROWS)),
        f"```csv\n{saved(ROWS)}```\n",
    ],
    ids=[
        "title",
        "empty rows",
        "margins",
        "order",
        "headings",
        "longer headings",
        "sep",
        "old Mac",
        "DOS",
        "NFD",
        "chat",
    ],
)
def test_so_does_a_sheet_as_people_keep_it(text):
    assert read(text.encode()) == meaning(SLIDES)


@pytest.mark.parametrize(
    ("column", "spellings"),
    [
        (1, ["2027-01-04", "2027/1/4", "2027.01.04", "20270104", "2027년 1월 4일", "46391"]),
        (1, ["2027-01-04(월)", "2027년 1월 4일 월요일", "4-Jan-2027", "January 4, 2027"]),
        (3, ["workdays", " 평일 ", "주중"]),
        (
            4,
            [
                "9:00-18:00",
                "9시~18시",
                "오전 9시 ~ 오후 6시",
                "9am-6pm",
                "0900-1800",
                "０９：００～１８：００",
                "09:00:00–18:00",
            ],
        ),
        (5, ["빨간색", "적색", "RED"]),
    ],
)
def test_and_each_usual_spelling_of_a_cell(column, spellings):
    for spelling in spellings:
        row = [spelling if at == column else cell for at, cell in enumerate(ROWS[1])]
        assert read(saved([ROWS[0], row, ROWS[2]])) == meaning(SLIDES), spelling


@pytest.mark.parametrize(
    ("written", "hours"),
    [
        ("오후 1시~3시", (13, 15)),
        ("오후 12시~1시", (12, 13)),
        ("오후 9시~12시", (21, 24)),
        ("오전 9시~12시", (9, 12)),
        ("12-2 pm", (12, 14)),
        ("2-5 pm", (14, 17)),
        ("오전 9시~11시", (9, 11)),
        ("9:00~오후 6:00", None),
        ("09:00~오후 6:00", (9, 18)),
        ("22:00~6:00", (22, 6)),
        ("09:00-06:00", (9, 6)),
        ("11:00-10:00", (11, 10)),
        ("9:00~0:00", (9, 24)),
    ],
)
def test_hours_are_taken_where_only_one_half_of_the_day_can_be_meant(written, hours):
    if hours is None:
        with pytest.raises(InvalidInput, match="24-hour"):
            read(f"text,time\nA,{written}")
    else:
        [(_, _, [window])] = read(f"text,time\nA,{written}")
        assert window.time == tuple(3600 * hour for hour in hours)


def test_dates_that_a_program_wrote_with_midnight_count_whole():
    row = [ROWS[1][0], "2027-01-04 00:00:00", "2027-01-08 0:00", *ROWS[1][3:]]
    assert read(saved([ROWS[0], row, ROWS[2]])) == meaning(SLIDES)


def test_other_columns_are_left_out_with_a_warning():
    rows = [[*row, extra] for row, extra in zip(ROWS, ["담당", "시설", ""], strict=True)]
    assert read(saved(rows), warnings := []) == meaning(SLIDES)
    assert warnings == ["table: left out the columns 담당"]


@pytest.mark.parametrize(
    ("table", "error"),
    [
        ("공지\n문구,시작\nA,\n\nB,01/02/2027", "row 5, column 시작: .* more than one day"),
        ("text,until\nA,1월 4일", "row 2, column until: .* more than one day"),
        ("text,until\nA,2027-02-30", "row 2, column until: expected a date"),
        ("text,from,until\nA,2027-02-02,2027-02-01", "row 2, column until: is not later"),
        ("text,time\nA,9-5", "row 2, column time: .*24-hour"),
        *(
            (f"text,time\nA,{hours}", "row 2, column time: .*24-hour")
            for hours in ("9:00~6:00", "오전 9시~6시", "12:30~1:30", "오후 10시~6시", "9-5 pm")
        ),
        ("text,from\nA,2027년 1월 4일 (화)", "row 2, column from: .* is a Monday"),
        ("text,days\n,mon", "row 2, column text: is empty"),
        ("text,id\nA,a\nB,a", "row 3, column id"),
        ("text,days\nA,sat,sun", "row 2: has more cells"),
        ('text,days\n"A,mon', "row 2: has a quotation mark"),
        ("문구,내용\nA,B", "has both 문구 and 내용"),
        ("text,days\n,\n", "has no rows"),
        ("A,B\nC,D", "has no row of headings"),
        ("text\n" + "A\n" * 101, "has 101 rows"),
        (b"PK\x03\x04\x14\0", "is a workbook"),
        (b"text\n\xff\xff", "is not text"),
    ],
)
def test_anything_else_is_an_error_that_names_its_place_and_cause(table, error):
    with pytest.raises(InvalidInput, match=error):
        table_command(table, [])


@settings(derandomize=True, max_examples=200)
@given(st.text("=+-@'\", ;|\t\n01e.가a", min_size=1).map(str.strip).filter(bool))
def test_a_text_comes_back_from_a_file_as_it_was_and_is_no_formula(text):
    assert as_text_cell(text)[0] not in "=+-@"
    [row] = read_sheet(csv_of([["text", "id"], [as_text_cell(text), ""]])).rows
    assert row.cells == {"text": text}
