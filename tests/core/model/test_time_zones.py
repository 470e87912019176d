"""A slim container, like Windows, has no zone files."""

import zoneinfo
from datetime import datetime, timedelta

import pytest

from led_sign import InvalidInput, parse_settings


@pytest.fixture(autouse=True)
def _no_zone_files():
    zoneinfo.reset_tzpath([])
    zoneinfo.ZoneInfo.clear_cache(only_keys=["Asia/Seoul"])
    yield
    zoneinfo.reset_tzpath()


def test_a_zone_is_known_all_the_same():
    zone = parse_settings("a", {"url": "COM3", "timezone": "Asia/Seoul"}).timezone
    assert zone.utcoffset(datetime(2026, 1, 1)) == timedelta(hours=9)


@pytest.mark.parametrize("name", ["Seoul", "Asia", "Asia/Seoul/x", "__init__/x", "__init__.py"])
def test_a_wrong_one_is_still_refused(name):
    with pytest.raises(InvalidInput, match="expected a time zone"):
        parse_settings("a", {"url": "COM3", "timezone": name})
