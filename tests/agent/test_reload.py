"""`led-sign reload`, which needs no signal, and a config that is still being saved."""

import asyncio
from unittest.mock import AsyncMock

import pytest

from mqtt_agent.cli import reloading, run
from tests.support.site import until

GATE, DOOR = (f"  {name}: {{url: 'simulator://'}}\n" for name in ("gate", "door"))


@pytest.fixture
def config(tmp_path):
    (path := tmp_path / "config.yaml").write_text(f"signs:\n{GATE}")
    return path


def append(path, text):
    with path.open("a") as file:
        file.write(text)


async def test_the_command_has_the_agent_reload_and_tells_how_that_went(site, cli):
    client, _ = await site.gate()
    signs = {"door": {"url": "simulator://"}}
    command = ("reload", "--config", site.configure(signs))
    assert await cli(*command) == (0, "The agent has reloaded its config.\n", "")
    await until(lambda: "Reloaded the config" in site.agent.log)

    site.configure(signs, base_topic="other")
    code, _, err = await cli(*command)
    assert (code, "need a restart" in err) == (2, True)
    (site.folder / "main.yaml").write_text("signs: {door: {url: 'simul")
    code, _, err = await cli(*command)
    assert (code, "not valid YAML" in err) == (2, True)
    assert (await client.ask("door/set", "on we go"))["status"] == "ok"
    assert [await site.agent.times_logged(end) for end in ("Reloaded", "not reloaded")] == [1, 1]


async def test_without_an_agent_the_command_fails_and_leaves_no_request(config, cli, monkeypatch):
    monkeypatch.setattr(reloading, "_TAKEN_WITHIN", 0.1)
    config.with_name("state.json.reloaded").write_text("")  # an earlier success
    code, _, err = await cli("reload", "--config", config)
    assert (code, "no agent is running" in err) == (1, True)
    assert not config.with_name("state.json.reload").exists()


async def test_a_config_that_is_being_saved_is_read_once_it_is_whole(config, monkeypatch):
    """Its first half is valid too, and would take the door out of service."""
    rest = [DOOR, "  # and\n"]

    async def save_more(seconds):
        if rest:
            append(config, rest.pop())

    monkeypatch.setattr(asyncio, "sleep", save_more)
    await run.reload(agent := AsyncMock(), config)
    assert list(agent.reload.call_args.args[0].signs) == ["gate", "door"]


@pytest.mark.parametrize("when", ["without end", "as it is read"])
async def test_a_config_that_goes_on_changing_is_only_logged(config, monkeypatch, caplog, when):
    if when == "without end":
        monkeypatch.setattr(asyncio, "sleep", AsyncMock(side_effect=lambda _: append(config, "#")))
    else:
        load = run.load_config
        monkeypatch.setattr(run, "load_config", lambda path: (load(path), append(path, DOOR))[0])
    await run.reload(agent := AsyncMock(), config)
    assert (agent.reload.called, "is still being written" in caplog.text) == (False, True)
