"""The tour. Run it with scripts/ha-tour."""

import argparse
import asyncio
import re
import shutil
import signal
import tempfile
from pathlib import Path

from playwright.async_api import expect

from tests.support.browser import chromium
from tests.support.site import Site, board_for

from .basics import see_the_dashboard, see_the_device, see_the_editors, unload, use_it
from .blueprints import build_automations
from .boards import build_boards, count_down_quietly
from .card import see_the_card
from .discovery import discover_by_mqtt
from .instance import onboard, start
from .tour import SCREENS, SHOTS, Tour

# Each needs only the sign called Lobby, and opens its own page.
PARTS = [
    use_it,
    see_the_device,
    see_the_dashboard,
    see_the_editors,
    build_automations,
    discover_by_mqtt,
    see_the_card,
    build_boards,
    count_down_quietly,
    unload,
]
# Our blueprints and discovered entities are logged by other integrations, and not by our name.
OURS = re.compile(
    r"led.sign|\.(lobby|gate)_|\[homeassistant\.(components\.(automation|mqtt)|helpers\.template)"
)


def our_warnings(log):
    records = re.split(r"\n(?=\d{4}-\d\d-\d\d )", log)
    loud = [r for r in records if re.match(r"\S+ \S+ (WARNING|ERROR)", r) and OURS.search(r)]
    # Every custom integration gets the first; the tour itself causes the others.
    expected = ("has not been tested by Home Assistant", "Lobby is offline", "Lobby has left")
    return [record for record in loud if not any(words in record for words in expected)]


def chosen_parts():
    names = [part.__name__ for part in PARTS]
    parser = argparse.ArgumentParser(prog="scripts/ha-tour")
    parser.add_argument("--only", nargs="+", choices=names, default=names)
    chosen = parser.parse_args().only
    return [part for part in PARTS if part.__name__ in chosen]


async def main(folder, parts):
    shutil.rmtree(SHOTS, ignore_errors=True)
    SHOTS.mkdir(parents=True)
    expect.set_options(timeout=40000)
    async with Site(folder) as site, chromium(viewport=SCREENS["desktop"]) as page:
        line = await site.serve(board := board_for())
        instance = await start(site)
        page.set_default_timeout(20000)
        tour = Tour(site, page, board, line, instance)
        try:
            await onboard()
            await tour.log_in()
            await tour.add_the_sign()
            for part in parts:
                await part(tour)
            await instance.stop(signal.SIGTERM)
        except Exception:
            await tour.shot("failed")
            raise
        finally:
            (SHOTS / "home-assistant.log").write_text(instance.log)
    if see_the_dashboard in parts:
        assert "Lobby is offline" in instance.log
    warnings = our_warnings(instance.log)
    assert not warnings, "\n".join(warnings)
    print(f"No warning from the integration. Screenshots and the log are in {SHOTS}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        asyncio.run(main(Path(name), chosen_parts()))
