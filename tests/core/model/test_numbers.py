"""Numbers as programs write them: Java's BigDecimal has exponents, and any number of decimals."""

import time

import pytest

from led_sign import InvalidInput, parse_settings
from led_sign.model import parse_command
from mqtt_agent.dispatch.payload import parse_json


def everywhere(n):
    keys = ("brightness", "image", "speed", "font_size", "hold", "pulse_1")
    return [
        *({key: n} for key in keys),
        {"brightness": f"{n} %"},
        {"fill": [n, 0, 0]},
        {"area": {"x": n}},
        {"hold": f"{n}s"},
        {"hold": f"1 min {n} ms"},
        {"hold": {"minutes": n}},
        {"alert": {"text": "A", "priority": n, "duration": n}},
    ]


@pytest.mark.parametrize(
    "sixty", ["6E+1", "6e1", "6.0E1", "600E-1", ".6e+02", "60." + "0" * 30, "0" * 20 + "60"]
)
def test_any_notation_is_taken_wherever_a_number_is(sixty):
    assert list(map(parse_command, everywhere(sixty))) == list(map(parse_command, everywhere(60)))
    settings = parse_settings("a", {"url": "COM3", "width": sixty, "timeout": sixty})
    assert (settings.width, settings.timeout) == (60, 60)


def test_thirty_decimals_are_rounded():
    third = "33." + "3" * 30
    assert parse_command({"brightness": third}).brightness == 33
    for hold in (third, f"{third} s", f"00:00:{third}"):
        assert parse_command({"hold": hold}).message.hold == pytest.approx(100 / 3)


def test_a_switch_and_a_button_take_one_and_zero_so():
    one, zero = "1." + "0" * 30, "0E-8"
    command = parse_command({"relay_1": one, "relay_2": zero, "restart": one})
    assert (command.outputs, command.restart) == ({1: "ON", 2: "OFF"}, True)
    for wrong in ({"relay_1": "1E+1"}, {"relay_1": "0.5"}, {"restart": zero}):
        with pytest.raises(InvalidInput):
            parse_command(wrong)


def test_a_text_stays_as_it_is_written():
    assert parse_command({"text": "6E+1"}).message.text[0].text == "6E+1"


@pytest.mark.parametrize(
    "wrong",
    ["1e999999999", "1e-999999999", "1e-400", "1e" + "9" * 60_000, "9" * 60_000, "1e1" * 20_000],
    ids=range(6),
)
def test_a_huge_one_is_refused_at_once(wrong):
    began = time.process_time()
    for command in everywhere(wrong):
        with pytest.raises(InvalidInput):
            parse_command(command)
    assert time.process_time() - began < 2


def test_a_json_number_too_small_to_hold_is_not_taken_for_zero():
    with pytest.raises(InvalidInput):
        parse_command(parse_json('{"alert": {"text": "A", "duration": 1e-999999999}}'))
