"""The actions that the lobby's guide prints."""

import re

import pytest
import yaml

from tests.docs.pages import blocks_of
from tests.support.screen import picture
from tests.support.site import ROOT


@pytest.mark.parametrize("name", ["lobby.md", "lobby.ko.md"])
async def test_the_lobbys_actions_show_what_the_guide_says(hass, add_sign, name):
    board = await add_sign(title="Lobby")
    hass.states.async_set("input_number.outside", "21.4", {"unit_of_measurement": "°C"})
    actions = [
        yaml.safe_load(b.text) for b in blocks_of(ROOT / "docs/guides" / name) if b.kind == "yaml"
    ]
    for action, shown in zip(actions, (r"Welcome\|\d\d:\d\d +21℃", "Doorbell"), strict=True):
        domain, service = action["action"].split(".")
        await hass.services.async_call(
            domain, service, action["data"], True, target=action["target"]
        )
        assert re.fullmatch(shown, "|".join(row.strip() for row in picture(board)))
