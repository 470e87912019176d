"""The package as users install it, away from the checkout."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.async_api import expect

from tests.support.browser import chromium
from tests.support.http import Web
from tests.support.site import ROOT, board_for, until

from .test_console import log_in

UV = Path(sys.executable).with_name("uv")


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def snapshot(folder):
    """A repository of the working tree as it is now, committed or not."""
    for name in run("git", "ls-files", "-co", "--exclude-standard", cwd=ROOT).splitlines():
        if (ROOT / name).exists():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name, follow_symlinks=False)
    run("git", "init", "-q", cwd=folder)
    run("git", "add", ".", cwd=folder)
    run(
        "git",
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@localhost",
        "commit",
        "-qm.",
        cwd=folder,
    )
    return folder


@pytest.mark.timeout(300)
@pytest.mark.parametrize("source", ["wheel", "git"])
async def test_an_install_runs_the_agent_without_home_assistant(site, tmp_path, source):
    repository, python = snapshot(tmp_path / "repository"), tmp_path / "venv/bin/python"
    target = f"git+{repository.as_uri()}"
    if source == "wheel":
        run(UV, "build", "--wheel", "-o", tmp_path / "dist", cwd=repository)
        [target] = (tmp_path / "dist").glob("*.whl")
    run(UV, "venv", "--python", sys.executable, "venv", cwd=tmp_path)
    run(UV, "pip", "install", "--python", python, target, cwd=tmp_path)
    assert "homeassistant" not in run(UV, "pip", "list", "--python", python, cwd=tmp_path)

    await site.start_broker()
    client, line = await site.connect(), await site.serve(board := board_for())
    config = site.configure({"gate": {"url": line.url}})
    command = python.with_name("led-sign")
    agent = site.run("installed", command, "agent", "--config", config, cwd=tmp_path)
    await client.sees("agent/main/availability", "online")
    assert (await client.ask("gate/set", "설치 Café"))["status"] == "ok"
    assert board.texts == {0: "설치 Cafe"}
    await agent.stop()

    web = Web(site)
    web.signs = {"gate": {"url": line.url}}
    refused = site.run("refused", command, "agent", "--config", web.configure(), cwd=tmp_path)
    await until(lambda: "http: needs the extra web" in refused.log)
    run(UV, "pip", "install", "--python", python, f"ha-led-sign[web] @ {target}", cwd=tmp_path)
    shutil.rmtree(repository)
    site.run("with-web", command, "agent", "--config", web.configure(), cwd=tmp_path)
    await web.up()
    async with chromium() as page:  # one missing module would leave it blank
        await log_in(page, f"{web.url}/#/signs/gate")
        await expect(page.get_by_role("img", name="설치 Cafe")).to_be_visible(timeout=20000)
