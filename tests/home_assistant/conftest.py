import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

# Imported before the test plugin mounts a folder of the same name.
import custom_components.led_sign  # noqa: F401
from tests.support.site import QUICK, Site, board_for, until


@pytest.fixture(autouse=True)
def _custom_integrations_and_loopback(enable_custom_integrations, socket_enabled):
    pass


@pytest.fixture
async def site(hass, tmp_path):
    async with Site(tmp_path) as site:
        yield site
        for entry in hass.config_entries.async_entries():
            await hass.config_entries.async_unload(entry.entry_id)
        await hass.async_block_till_done()


@pytest.fixture
def add_sign(hass, site):
    """Sets up a sign called Gate on a served board. Returns the board, with its entry on it."""

    async def add(
        protocol="dabit_hex", link="tcp", board=None, title="Gate", entry_id=None, **keys
    ):
        board = board or board_for(protocol=protocol, timezone=hass.config.time_zone)
        if "url" not in keys:
            board.line = await site.serve(board, link=link)
            keys["url"] = board.line.url
        data = {"protocol": protocol, **QUICK, **keys}
        board.entry = MockConfigEntry(domain="led_sign", title=title, data=data, entry_id=entry_id)
        board.entry.add_to_hass(hass)
        assert await hass.config_entries.async_setup(board.entry.entry_id)
        if board.powered:
            await until(lambda: state(hass, f"text.{title.lower()}_text") != "unavailable")
        return board

    return add


def state(hass, entity_id):
    return getattr(hass.states.get(entity_id), "state", None)


async def call(hass, action, entity_id, **data):
    domain = entity_id.partition(".")[0]
    await hass.services.async_call(domain, action, {"entity_id": entity_id, **data}, blocking=True)
