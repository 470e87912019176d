import pytest
from hypothesis import given
from hypothesis import strategies as st

from led_sign import InvalidInput, parse_settings
from led_sign.model.schema import COMMAND_KEYS, message, parse_command
from led_sign.protocols.settings import SETTING_KEYS

WORDS = [*COMMAND_KEYS, "x", "width", "glyph", "field", "id", "duration", "ON", "red", "5", "COM3"]
JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text() | st.sampled_from(WORDS),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(WORDS), inner, max_size=3)
    ),
    max_leaves=6,
)


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ({"colour": "red"}, "colour: unknown key; did you mean 'color'?"),
        ({"text": None}, "text: expected text or a number, got None"),
        ({"area": {"x": 1.5}}, "area.x: expected a whole number, got 1.5"),
        (
            {"effect": "scrol left"},
            "effect: 'scrol left' is not known; did you mean 'scroll_left'?",
        ),
        (
            {"text": ["a", {}]},
            "text.1: a span needs exactly one of text, glyph, field, value and sum",
        ),
        (
            {"pages": ["a", [{"color": "red"}]]},
            "pages.1.0.text: is required, unless there are rows",
        ),
        ({"pulse_1": 0}, "pulse_1: expected a number from 0.1 to 6143.9, got 0"),
        ({"pulse_1": 1, "relay_1": 1}, "pulse_1: cannot go together with relay_1"),
        (
            {"sync_clock": "1999-01-01"},
            "sync_clock: expected a year from 2000 to 2099, got '1999-01-01'",
        ),
        ({"force": True}, "force: has a meaning only beside pages"),
    ],
)
def test_an_error_names_the_field_and_the_cause(command, expected):
    with pytest.raises(InvalidInput) as caught:
        parse_command(command)
    assert str(caught.value) == expected


@given(st.sampled_from(list(COMMAND_KEYS)), JSON)
def test_any_value_is_taken_or_refused_by_name(key, value):
    try:
        command = parse_command({key: value})
    except InvalidInput as error:
        assert key == "request_id" or error.field.startswith(key)
    else:
        if command.message and command.message.text is not None:
            assert message(command.message.as_dict()) == command.message


@given(st.sampled_from(list(SETTING_KEYS)), JSON)
def test_any_setting_is_taken_or_refused_by_name(key, value):
    try:
        assert parse_settings("a", {"url": "COM3", key: value}).id == "a"
    except InvalidInput as error:
        assert error.field.startswith(key)
