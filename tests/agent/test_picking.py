"""A payload is data: whatever it holds, each source gets a value, a trouble or nothing."""

import json
from unittest.mock import patch

import pytest

from mqtt_agent.config.sources import Pick
from mqtt_agent.sources.budget import Budget, OverBudget
from mqtt_agent.sources.picking import Payload


def found_in(payload, seconds=5, **how):
    data = payload.encode() if isinstance(payload, str) else payload
    return Payload(data).find_all([Pick(**how)], Budget(seconds, is_the_last=True))[0]


@pytest.mark.parametrize(
    ("payload", "how", "value"),
    [
        ("12E4", {}, "12E4"),
        ("6.0E1", {}, 60),
        ("10.30", {}, 10.3),
        ('{"v": "10.30"}', {"key": "v"}, "10.30"),
        ('{"free":7,"t":nan,"s":"nan"}', {"key": "free"}, 7),
        ('{"free":7,"t":-nan,"s":"a nan"}', {"key": "s"}, "a nan"),
        ('{"t":nan}', {"key": "t"}, None),
        ('{"t":NaN}', {"key": "t"}, None),
        ('{"10.0.0.5": {"free": 3}, "10": {}}', {"key": "10.0.0.5.free"}, 3),
        ('[{"pm2.5": 8}]', {"key": "0.pm2.5"}, 8),
        ('{"a": [[1], [2, 3]]}', {"query": "sum(a[])"}, 6),
        ('{"a": ["x", "y"]}', {"query": "join('', [to_string(length(a)), a[1]])"}, "2y"),
        ('{"v": "만차"}'.encode("cp949"), {"key": "v"}, "만차"),
    ],
)
def test_a_value_is_found(payload, how, value):
    assert found_in(payload, **how) == (value, None, True)


@pytest.mark.parametrize(
    ("payload", "how", "trouble"),
    [
        ("[" * 100_000, {"key": "a"}, "nested too deeply"),
        ('{"a": ' + "9" * 5000 + "}", {"key": "a"}, "too long"),
        ("x" * (1024 * 1024 + 1), {}, "1 MiB"),
        ('{"a": [1]}', {"key": "a"}, "not one value"),
        ('{"a": [1]}', {"key": "a.b"}, "left as it was"),
        ('{"a": "plate"}', {"query": "sum(a)"}, "does not suit"),
        ('{"a": "x", "b": 1}', {"query": "a < b"}, "does not suit"),
        ("[1]", {"query": " | ".join(["[@, @][]"] * 60)}, "too much work"),
        ("[1]", {"query": " | ".join(["[@, @]"] * 60 + ["to_string(@)"])}, "too much work"),
        ('"ab"', {"query": " | ".join(["join(@, [@, @])"] * 40)}, "too much work"),
    ],
    ids=lambda one: str(one)[:20],
)
def test_what_cannot_be_read_is_a_trouble(payload, how, trouble):
    found = found_in(payload, seconds=0.3, **how)
    assert found.value is None
    assert trouble in found.trouble


def test_a_payload_is_parsed_once_and_a_long_query_leaves_the_loop():
    payload = Payload(json.dumps({f"k{at}": [at] * 200 for at in range(64)}).encode())
    with patch("json.loads", wraps=json.loads) as loads:
        found = payload.find_all(
            [Pick(f"k{at}.0") for at in range(64)], Budget(0, is_the_last=False)
        )
    assert [one.value for one in found] == list(range(64))
    assert loads.call_count == 1
    with pytest.raises(OverBudget):
        payload.find_all([Pick(query="length(*[?@ > `1`])")], Budget(0, is_the_last=False))
