import pytest

from tests.support.site import Site
from tools.soak.run import soak


@pytest.mark.timeout(240)
async def test_a_short_soak(tmp_path):
    async with Site(tmp_path) as site:
        report = await soak(site, commands=1000, seed=3)
    assert all(report["faults"][fault] for fault in ("link", "power", "broker", "agent"))
    assert report["results"]["ok"] > 100
