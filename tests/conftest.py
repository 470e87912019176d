import pytest
from hypothesis import HealthCheck, settings

from tests.support import generation

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")


@pytest.fixture(params=["current", "old"])
def firmware(request, monkeypatch):
    monkeypatch.setattr(generation, "FIRMWARE", request.param)
    return request.param
