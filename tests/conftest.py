import logging
import os

import pytest
from hypothesis import HealthCheck, settings

from tests.support import generation

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _log_levels():
    """A test that runs `led-sign` in this process sets them, and the next may read the log."""
    yield
    for name in ("led_sign", "led_sign.frames", "mqtt_agent"):
        logging.getLogger(name).setLevel(logging.NOTSET)


@pytest.fixture(params=["current", "old"])
def firmware(request, monkeypatch):
    monkeypatch.setattr(generation, "FIRMWARE", request.param)
    return request.param


# These test a broker or Home Assistant more than a board, and cost the most.
_PLUMBING = {"access", "discovery", "leaving", "notice_board", "operations", "replays", "restarts"}


def pytest_collection_modifyitems(items):
    def is_wanted(item):
        given = item.callspec.params if hasattr(item, "callspec") else {}
        if given.get("firmware") != "old":
            return True
        if str(given.get("protocol")).startswith("ocs_"):  # it has one generation
            return False
        costly = item.path.stem.removeprefix("test_") in _PLUMBING or given.get("link") == "pty"
        return bool(os.environ.get("EVERY_GENERATION")) or not (costly or "burst" in item.name)

    items[:] = filter(is_wanted, items)
