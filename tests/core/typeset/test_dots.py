"""The preview's characters at the two sizes below 16."""

import pytest

from led_sign.typeset import ksx1001
from led_sign.typeset.preview import dots
from tests.support.screen import GLYPHS

LATIN = [*map(chr, range(0x21, 0x7F))]
HANGUL = [*filter(ksx1001, map(chr, range(ord("가"), ord("힣") + 1)))]
WIDE = [*GLYPHS.values(), *map(chr, range(0xFF01, 0xFF5F)), dots.UNKNOWN_GLYPH]
small = pytest.mark.parametrize("size", [12, 14])


@small
def test_no_two_characters_look_the_same(size):
    for chars in (LATIN, HANGUL, WIDE):
        assert len({dots.lit(char, size) for char in chars} - {frozenset()}) == len(chars)


@small
def test_every_dot_is_inside_its_cell(size):
    for chars, width in ((LATIN, size // 2), (HANGUL + WIDE, size)):
        for char in chars:
            assert all(0 <= x < width and 0 <= y < size for x, y in dots.lit(char, size)), char


def test_a_word_keeps_its_strokes():
    rows = [
        " ".join("".join(".#"[(x, y) in dots.lit(char, 12)] for x in range(5)) for char in "Two")
        for y in range(3, 10)
    ]
    assert rows == [
        "##### ..... .....",
        "..#.. ..... .....",
        "..#.. #...# .###.",
        "..#.. #...# #...#",
        "..#.. #.#.# #...#",
        "..#.. #.#.# #...#",
        "..#.. .#.#. .###.",
    ]


def test_a_blank_has_no_dots_and_a_missing_character_no_answer():
    assert (dots.lit(" ", 12), dots.lit("西", 12)) == (frozenset(), None)
