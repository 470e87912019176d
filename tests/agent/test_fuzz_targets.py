"""Keeps the fuzzer's MQTT targets working. Add any input that it finds to FOUND."""

import pytest

from tests.support.mqtt_targets import SEEDS, TARGETS

FOUND = []


@pytest.mark.parametrize("name", TARGETS)
def test_no_known_input_or_beginning_of_one_breaks_the_reader(name):
    for data in (*SEEDS, *FOUND):
        for size in (*range(0, len(data), 5), len(data)):
            assert TARGETS[name](data[:size]) is None
