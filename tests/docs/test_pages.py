"""The README and the guides work as they are written, and no link of the manual is broken."""

import os
import re
import subprocess
import sys
from urllib.parse import unquote

import pytest

from tests.agent.test_install import snapshot
from tests.support.site import ROOT, Site, until

from .pages import FOLLOWED, INSTALL, PAGES, blocks_of, prose_of

EVERY_PAGE = bool(os.environ.get("EVERY_PAGE"))
slow = pytest.mark.skipif(not EVERY_PAGE, reason="set EVERY_PAGE=1")


def name_of(page):
    return page.name


@pytest.mark.timeout(300)
@pytest.mark.parametrize(
    "page", [p for p in FOLLOWED if EVERY_PAGE or ".ko." not in p.name], ids=name_of
)
def test_a_page_can_be_followed(page, tmp_path):
    """A Korean page has the very same steps, as a test below makes sure."""
    alone = ["unshare", "--net", *([] if os.geteuid() == 0 else ["--map-root-user"])]
    follow = ["sh", "-c", 'ip link set lo up && exec "$@"', "sh", sys.executable]
    done = subprocess.run(
        [*alone, *follow, "-m", "tests.docs.follow", page],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(ROOT), "PATH": f"{os.environ['PATH']}:/usr/sbin"},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stdout[-1000:] + done.stderr


@pytest.mark.timeout(300)
def test_the_line_that_installs_it(tmp_path):
    command = f"{INSTALL} && cd / && led-sign --version && python -c 'import aiohttp'"
    quicker = os.environ | {"PIP_COMPILE": "0", "PIP_DISABLE_PIP_VERSION_CHECK": "1"}
    subprocess.run(["bash", "-c", command], cwd=snapshot(tmp_path), env=quicker, check=True)


@slow
@pytest.mark.timeout(300)
async def test_the_demo_starts_in_a_new_clone(tmp_path):
    async with Site(tmp_path) as site:
        script = snapshot(tmp_path / "clone") / "scripts/demo"
        demo = site.run("demo", script, "--port", "0", "--mqtt-port", "0")
        await until(lambda: "Ctrl-C stops the demo" in demo.log or not demo.running, timeout=280)
        assert demo.running, demo.log


@pytest.mark.parametrize("page", [one for one in FOLLOWED if ".ko." in one.name], ids=name_of)
def test_the_korean_page_has_the_same_steps(page):
    def steps(path):
        blocks = (block for block in blocks_of(path) if block.kind != "text")
        return [re.sub(r" {4}# .*", "", block.text) for block in blocks]

    assert steps(page) == steps(page.with_name(page.name.replace(".ko", "")))


def anchors_of(page):
    """As GitHub makes them."""
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_every_link_leads_somewhere(page):
    links = re.findall(r"""(?:\]\(|src=")([^)"]+)""", re.sub(r"`[^`\n]*`", "", prose_of(page)))
    broken = []
    for link in links:
        path, _, anchor = unquote(link).partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors_of(target)):
            broken.append(link)
    assert broken == []
