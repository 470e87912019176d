"""Keeps the fuzzer's targets working. Add any input that it finds to FOUND."""

import pytest

from tests.support.targets import SEEDS, TARGETS

FOUND = []


@pytest.mark.parametrize("name", TARGETS)
def test_no_known_input_or_beginning_of_one_breaks_a_parser(name):
    for data in (*SEEDS, *FOUND):
        for size in (*range(min(len(data), 40)), len(data)):
            assert TARGETS[name](data[:size]) is None
