"""Colours and times, as people write them."""

from datetime import timedelta

import pytest

from led_sign import InvalidInput, parse_settings
from led_sign.model import parse_command


@pytest.mark.parametrize(
    ("value", "text", "background"),
    [
        ("#7a0000", "red", "black"),
        ("7A0000", "red", "black"),
        (990000, "red", "red"),
        ("#f00", "red", "red"),
        ("orange", "yellow", "yellow"),
        ("Dark Green", "green", "black"),
        ("green", "green", "green"),
        ("lime", "green", "green"),
        ("midnightblue", "blue", "black"),
        ("teal", "cyan", "cyan"),
        ("hotpink", "magenta", "magenta"),
        ("dimgray", "white", "black"),
        ("ivory", "white", "white"),
        ([0, 20, 0], "green", "black"),
        ("#101010", "black", "black"),
        ("000000", "black", "black"),
    ],
)
def test_a_text_keeps_its_hue_and_a_dark_background_stays_black(value, text, background):
    style = {"color": value, "background": value}
    message = parse_command({"text": [{"text": "A", **style}], **style}).message
    for styled in (message, message.text[0]):
        assert (styled.color, styled.background) == (text, background)


@pytest.mark.parametrize(
    ("value", "cause"),
    [("oragne", "did you mean 'orange'"), ("#12345", "#rrggbb"), (255, "name"), (None, "name")],
)
def test_a_wrong_colour_says_why(value, cause):
    with pytest.raises(InvalidInput, match=f"^color: .*{cause}"):
        parse_command({"color": value})


@pytest.mark.parametrize(
    ("value", "seconds"),
    [
        ("30", 30),
        ("30s", 30),
        (" 0.5 Min ", 30),
        ("500ms", 0.5),
        ("30초", 30),
        ("0min 30 seconds", 30),
        ("00:00:30", 30),
        ("0:00:30.5", 30.5),
        ({"hours": 0, "minutes": "0.5", "seconds": 1, "milliseconds": 500}, 31.5),
        (timedelta(minutes=1), 60),
    ],
)
def test_every_key_that_takes_seconds_takes_any_duration(value, seconds):
    notice = {"text": "A", "duration": value}
    keys = dict.fromkeys(("hold", "expire_after", "pulse_1"), value)
    command = parse_command({"alert": notice, "slide": notice, **keys})
    got = [command.alert.duration, command.slide.duration, command.outputs[1]]
    got += [command.message.hold, command.message.expire_after]
    names = ("timeout", "gap", "poll_interval", "refresh_interval")
    settings = parse_settings("a", {"url": "simulator://"} | dict.fromkeys(names, value))
    assert {*got, *(getattr(settings, name) for name in names)} == {seconds}


@pytest.mark.parametrize(
    ("value", "error"),
    [
        ("5:00", "pulse_1: expected all of hours, minutes and seconds"),
        ("5 parsecs", "pulse_1: expected a time in ms, s, min, h or d"),
        ("2h", "pulse_1: expected a time from 0.1 seconds to 6143.9 seconds, got '2h'"),
        ("-5s", "pulse_1: expected a number"),
        ({"minute": 5}, "pulse_1.minute: unknown key; did you mean 'minutes'"),
        ({"minutes": -1, "seconds": 70}, "pulse_1.minutes: expected a number"),
        ({}, "pulse_1: expected a number"),
    ],
)
def test_a_wrong_duration_says_why(value, error):
    with pytest.raises(InvalidInput, match=f"^{error}"):
        parse_command({"pulse_1": value})
