"""The blueprints arrive with the integration, and what the user did to them stays."""

import shutil

import pytest
from homeassistant.components.automation.helpers import async_get_blueprints
from homeassistant.const import EVENT_CALL_SERVICE, EVENT_HOMEASSISTANT_STARTED
from homeassistant.core import CoreState
from homeassistant.setup import async_setup_component
from homeassistant.util import yaml
from pytest_homeassistant_custom_component.common import async_capture_events

from custom_components.led_sign import automations
from tests.support.site import ROOT, until

from .conftest import state

RELEASE_1_0 = ROOT / "tests/data/blueprints-1.0"
SHIPPED = ROOT / "custom_components/led_sign/blueprints"
EDITED = (RELEASE_1_0 / "schedule.yaml").read_bytes() + b"# mine\n"


def files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def folder(hass, tmp_path):
    hass.config.config_dir = str(tmp_path)
    return tmp_path / "blueprints/automation/led_sign"


@pytest.fixture
def start(hass, folder, add_sign, tmp_path):
    """Starts Home Assistant with a sign, which is set up before the automations are."""

    async def start(*configs):
        config = {"automation": list(configs)}
        (tmp_path / "configuration.yaml").write_text(yaml.dump(config))
        hass.set_state(CoreState.starting)
        board = await add_sign()
        assert await async_setup_component(hass, "automation", config)
        await hass.async_block_till_done()
        hass.set_state(CoreState.running)
        hass.bus.async_fire(EVENT_HOMEASSISTANT_STARTED)
        await hass.async_block_till_done()
        return board

    return start


@pytest.fixture
def upgrade(hass, tmp_path, monkeypatch):
    """Installs from a later release, in which every blueprint has changed and one is new."""

    async def upgrade():
        later = shutil.copytree(SHIPPED, tmp_path / "later")
        shutil.copy(later / "schedule.yaml", later / "new.yaml")
        for path in later.iterdir():
            path.write_bytes(path.read_bytes() + b"# later\n")
        monkeypatch.setattr(automations, "SHIPPED", later)
        await automations.async_install_blueprints(hass)
        return files(later)

    return upgrade


async def test_they_arrive_beside_home_assistants_own(hass, start, folder, hass_storage):
    await start()
    assert files(folder) == files(SHIPPED)
    listed = await async_get_blueprints(hass).async_get_blueprints()
    assert {f"led_sign/{name}" for name in files(SHIPPED)} < listed.keys()
    assert "homeassistant/motion_light.yaml" in listed
    assert all(blueprint.name for blueprint in listed.values())
    assert hass_storage["led_sign.blueprints"]["version"] == 1


@pytest.mark.parametrize("line_end", [b"\n", b"\r\n"])
async def test_a_copy_of_release_1_0_is_updated_unless_edited(start, folder, line_end):
    folder.mkdir(parents=True)
    for name, content in files(RELEASE_1_0).items():
        (folder / name).write_bytes(content.replace(b"\n", line_end))
    (folder / "schedule.yaml").write_bytes(EDITED)
    await start()
    assert files(folder) == files(SHIPPED) | {"schedule.yaml": EDITED}


async def test_a_later_release_leaves_edits_and_deletions(start, folder, upgrade):
    await start()
    (folder / "schedule.yaml").write_bytes(EDITED)
    (folder / "alert_while_on.yaml").unlink()
    later = await upgrade()
    del later["alert_while_on.yaml"]
    assert files(folder) == later | {"schedule.yaml": EDITED}


async def test_a_deleted_folder_stays_away(hass, start, folder):
    await start()
    shutil.rmtree(folder)
    await automations.async_install_blueprints(hass)
    assert not folder.exists()


async def test_a_link_is_left_alone(start, folder):
    folder.mkdir(parents=True)
    (folder / "schedule.yaml").symlink_to(RELEASE_1_0 / "schedule.yaml")
    await start()
    assert (folder / "schedule.yaml").is_symlink()


@pytest.mark.parametrize("copied", [True, False], ids=["old", "missing"])
async def test_an_automation_gets_the_new_blueprint_at_once(hass, start, folder, copied):
    if copied:
        shutil.copytree(RELEASE_1_0, folder)
    hass.states.async_set("input_number.free", "43.0", {"step": 1.0})
    inputs = {"signs": {"entity_id": "text.gate_text"}, "sensor": "input_number.free"}
    board = await start({"use_blueprint": {"path": "led_sign/sensor_slide.yaml", "input": inputs}})
    await until(lambda: board.texts == {0: "43"})
    assert (folder.parent / "homeassistant").exists() is not copied


async def test_only_the_automations_of_a_changed_blueprint_are_reloaded(hass, start, folder):
    shutil.copytree(RELEASE_1_0, folder)
    calls = async_capture_events(hass, EVENT_CALL_SERVICE)
    inputs = {"signs": {"entity_id": "text.gate_text"}, "sensor": "counter.free"}
    ours = {"id": "ours", "use_blueprint": {"path": "led_sign/sensor_slide.yaml", "input": inputs}}
    await start(ours, {"id": "theirs", "triggers": [], "actions": []})
    reloads = [call.data["service_data"] for call in calls if call.data["service"] == "reload"]
    assert reloads == [{"id": "ours"}]


async def test_a_folder_that_cannot_be_written_is_tried_again(hass, start, folder, caplog):
    folder.parent.mkdir(parents=True)
    folder.touch()  # stops root too, as no file mode does
    await start()
    assert state(hass, "text.gate_text") == ""
    assert f"Could not put the blueprints into {folder}" in caplog.text
    folder.unlink()
    await automations.async_install_blueprints(hass)
    assert files(folder) == files(SHIPPED)


@pytest.mark.parametrize("name", sorted(files(RELEASE_1_0)))
def test_the_inputs_of_release_1_0_stay(name):
    old, new = (yaml.load_yaml(at / name)["blueprint"]["input"] for at in (RELEASE_1_0, SHIPPED))
    assert old.keys() <= new.keys()
    for key, field in new.items():
        if "default" in old.get(key, {}):
            assert field["default"] == old[key]["default"]
        assert key in old or "default" in field
