import asyncio
import os

import pytest
from playwright.async_api import expect

from mqtt_agent.cli import main
from tests.support.brokers import BROKERS
from tests.support.browser import chromium
from tests.support.retaining_broker import RetainingBroker
from tests.support.scripted_broker import ScriptedBroker
from tests.support.site import Site


@pytest.fixture
async def site(tmp_path):
    async with Site(tmp_path) as site:
        yield site
    for agent in site.agents:
        assert "Traceback" not in agent.log, agent.log


@pytest.fixture(params=BROKERS)
def broker(request, site):
    site.broker_class = BROKERS[request.param]


def pytest_collection_modifyitems(items):
    """Mosquitto gets every test, board and link. For the others CI has less time."""

    def is_wanted(item):
        given = item.callspec.params if hasattr(item, "callspec") else {}
        if given.get("broker", "mosquitto") == "mosquitto" or os.environ.get("EVERY_BROKER"):
            return True
        if not item.get_closest_marker("brokers_differ"):
            return False
        return given.get("firmware") != "old" and given.get("link") != "pty"

    items[:] = filter(is_wanted, items)


@pytest.fixture
async def scripted(site):
    site.broker = await ScriptedBroker().up()
    site.push_async_callback(site.broker.stop)
    return site.broker


@pytest.fixture
async def retaining(site):
    site.broker = await RetainingBroker().up()
    site.push_async_callback(site.broker.stop)
    return site.broker


@pytest.fixture
def cli(capsys):
    """Runs `led-sign` on a thread, so that this loop can serve signs meanwhile."""

    async def run(*arguments):
        code = await asyncio.to_thread(main, [str(argument) for argument in arguments])
        return code, *capsys.readouterr()

    return run


@pytest.fixture
async def page():
    expect.set_options(timeout=20000)
    errors = []
    async with chromium(viewport={"width": 1100, "height": 900}) as page:
        page.on("pageerror", lambda error: errors.append(error))
        page.on("console", lambda said: "Content Security" in said.text and errors.append(said))
        yield page
    assert errors == []
