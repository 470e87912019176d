"""Home Assistant puts probatio in voluptuous's place. The core's errors must read the same."""

import voluptuous

from tests.core.model.test_schema import *  # noqa: F403


def test_voluptuous_is_probatio_here():
    assert voluptuous.Schema.__module__.startswith("probatio")
