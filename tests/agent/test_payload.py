"""Payloads as microcontrollers and flow editors really send them."""

import json

import pytest

from mqtt_agent.dispatch import payload

COMMAND = '{"text": "만차"}'


def read(data, key):
    warnings = []
    return payload.read(data, key, warnings), warnings


@pytest.mark.parametrize("end", ["\0", "\0" * 29, "\r\n\0", "\0\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "cp949", "utf-16"])
@pytest.mark.parametrize(
    ("key", "text"),
    [("relay_1", "OFF"), ("text", "만차"), ("alert", COMMAND), (None, COMMAND), (None, "만차")],
)
def test_the_nul_of_a_c_string_changes_nothing(key, text, encoding, end):
    assert read((text + end).encode(encoding), key) == read(text.encode(encoding), key)


def test_one_nul_byte_may_follow_utf_16_or_nothing():
    assert read("OFF".encode("utf-16") + b"\0", "relay_1") == ({"relay_1": "OFF"}, [])
    assert (read(b"\0", None), read(b"\0", "text")) == ((None, []), ({"text": ""}, []))


@pytest.mark.parametrize("key", [None, "text", "alert", "slide"])
@pytest.mark.parametrize(
    "text",
    [
        json.dumps(COMMAND),
        json.dumps(json.dumps(COMMAND)),
        json.dumps(f"\n  {COMMAND}"),
        json.dumps(f"[{COMMAND}]"),
        f" {json.dumps(COMMAND)}",
        f'"{COMMAND}"',
        f"'{COMMAND}'",
        str(COMMAND.encode()),
    ],
)
def test_json_in_quotes_is_text_only_with_a_warning(key, text):
    command, [warning] = read(text.encode(), key)
    assert (command, "encoded twice" in warning) == ({key or "text": text}, True)


@pytest.mark.parametrize("key", [None, "alert"])
@pytest.mark.parametrize("text", [f"[{COMMAND}]", f"[\n  {COMMAND}\n]"])
def test_a_list_of_commands_is_text_only_with_a_warning(key, text):
    assert "does not begin with {" in read(text.encode(), key)[1][0]


@pytest.mark.parametrize("text", ['"Welcome"', "[Notice] {name}", "b{"])
def test_other_quotes_and_brackets_are_plain_text(text):
    assert read(text.encode(), None) == ({"text": text}, [])


@pytest.mark.parametrize(
    ("bare", "value"),
    [(b"12E4", "12E4"), (b"6E+1", 60), (b"1.5e3", 1500), (b"1e-05", 0.00001), (b"10.30", 10.3)],
)
def test_digits_around_a_lone_e_are_no_number(bare, value):
    assert payload.read(bare, "values/v", []) == {"values": {"v": value}}
