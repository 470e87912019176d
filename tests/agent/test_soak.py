import pytest

from tests.soak.run import soak


@pytest.mark.timeout(240)
async def test_a_short_soak(site):
    report = await soak(site, commands=1000, seed=3)
    assert all(report["faults"][fault] for fault in ("link", "power", "broker", "agent"))
    assert report["results"]["ok"] > 100
