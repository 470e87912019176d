import asyncio

import pytest

from mqtt_agent.cli import main
from tests.support.site import Site


@pytest.fixture
async def site(tmp_path):
    async with Site(tmp_path) as site:
        yield site
    for agent in site.agents:
        assert "Traceback" not in agent.log, agent.log


@pytest.fixture
def cli(capsys):
    """Runs `led-sign` on a thread, so that this loop can serve signs meanwhile."""

    async def run(*arguments):
        code = await asyncio.to_thread(main, [str(argument) for argument in arguments])
        return code, *capsys.readouterr()

    return run
