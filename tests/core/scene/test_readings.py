"""Numbers and moments, written as devices do by code that shares nothing with their readers."""

import time
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from led_sign.model.spans import Value
from led_sign.scene.moments import moment_of
from led_sign.scene.numbers import number_of
from led_sign.scene.readout import read_out

seeded = settings(derandomize=True, deadline=None, max_examples=300)
NAMES = ("Asia/Seoul", "Europe/Berlin", "America/St_Johns", "Australia/Lord_Howe", "UTC")
ZONES = st.sampled_from([ZoneInfo(name) for name in NAMES])
UNITS = st.sampled_from(["", "℃", " °C", "%", " kWh", "대", " µg/m3", " ㎍/㎥"])
KINDS = ("text", "time", "duration", "countdown", "elapsed", "days", "bar")


@seeded
@given(st.integers(-(10**13), 10**13), st.sampled_from([".", ",", ".,", ",.", ", ", ".'"]), UNITS)
def test_a_number_is_read_with_any_separators_and_unit(cents, marks, unit):
    point, group = marks[0], marks[1:]
    whole = f"{abs(cents) // 100:_}".replace("_", group)
    written = f"{'-' * (cents < 0)}{whole}{point}{abs(cents) % 100:02}{unit}"
    assert number_of(written) == Decimal(cents) / 100


@seeded
@given(st.integers(-(10**14), 10**14))
def test_a_float_keeps_its_cents(cents):
    shown = read_out(cents / 100, Value("v", decimals=2, thousands=True), datetime.now(UTC))
    assert shown.text == f"{Decimal(cents) / 100:,.2f}"


@seeded
@given(st.integers(1_000_000_000 // 60, 4_000_000_000 // 60), ZONES, ZONES)
def test_a_moment_is_read_in_each_form_and_zone(minutes, own, other):
    seconds, now = 60 * minutes, datetime.now(own)
    there, here = datetime.fromtimestamp(seconds, other), datetime.fromtimestamp(seconds, own)
    exact = seconds, str(seconds), 1000 * seconds, there.isoformat(), str(there)
    for written in (*exact, f"{there.astimezone(UTC):%Y-%m-%dT%H:%M:%S}.000Z"):
        assert moment_of(written, now) == seconds
    forms = "%Y%m%d%H%M", "%Y%m%d%H%M%S", "%Y-%m-%d %H:%M", "%Y/%m/%d %H:%M:%S", "%Y.%m.%d %H:%M"
    for written in (*map(here.strftime, forms), int(here.strftime(forms[1]))):
        assert read_out(written, Value("v", "time"), now).text == f"{here:%H:%M}"


@seeded
@given(st.dates(datetime(1990, 1, 1).date(), datetime(2090, 1, 1).date()), ZONES)
def test_the_end_of_a_day_is_the_start_of_the_next(day, zone):
    now, following = datetime.now(zone), f"{day + timedelta(1):%Y%m%d}"
    for written in (f"{day} 24:00", f"{day}T24:00:00", f"{day:%Y%m%d}2400"):
        assert moment_of(written, now) == moment_of(following, now)


@seeded
@given(st.text("0123456789.,:-+eETZ /x℃", max_size=24) | st.floats(allow_nan=False), ZONES)
def test_nothing_makes_a_reader_raise(value, zone):
    for kind in KINDS:
        readout = read_out(value, Value("v", kind), datetime.now(zone))
        assert readout is None or readout.changes_in > 0


@pytest.mark.parametrize(
    ("now", "target", "text"),
    [("23:55", "00:15", "20:00"), ("21:10", "00:15", "0:00"), ("08:00", "07:40", "0:00")],
)
def test_a_countdown_to_a_bare_time_goes_to_tomorrows_when_that_is_near(now, target, text):
    moment = datetime.fromisoformat(f"2026-12-25 {now}+09:00")
    readout = read_out(target, Value("v", "countdown"), moment)
    assert readout.text == text
    assert readout.changes_in <= (300 if now == "21:10" else 3600)


def test_a_countdown_into_the_hour_that_comes_twice_is_right_in_the_hosts_zone(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "Europe/Berlin")
        time.tzset()
        readout = read_out("2026-10-25T01:30Z", Value("v", "countdown"), datetime(2026, 10, 25, 1))
    time.tzset()
    assert readout.text == "2:30:00"
